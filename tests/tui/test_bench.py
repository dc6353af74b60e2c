"""The real app, through tune, run, optimize and verdict."""

import pytest

from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from kanbanlab.tui.screens.bench import Bench
from kanbanlab.tui.screens.contest import ContestPage
from tests.support.player import Player, in_event_loop, new_game, playing

LINES = ("sunroof", "auto-supplier", "gas-assembly")


@pytest.mark.parametrize("name", LINES)
@pytest.mark.usefixtures("short_searches")
@in_event_loop
async def test_tune_run_optimize_and_get_the_verdict(name):
    line = load(name)
    first, second = list(line.knobs)[:2]
    async with playing(line) as player:
        assert all(station.name in player.text for station in line.stations)
        await player.press("right", "tab", "1", "0", "r")
        design = line.design({first: line.knobs[first].start + 1, second: 10})
        assert player.page.tuning.playback.run.design == design
        await player.watch(3)
        assert "This is the first of" in player.text and not player.page.tuning.tries.results
        await player.press("e")
        assert player.page.tuning.tries.best.metrics == Referee(line).score(design).metrics

        await player.press("o")
        assert "The optimizer wins." in player.text and "Yours" in player.text
        fresh_luck = player.page.contest.fresh_luck.text
        assert fresh_luck not in player.text
        await player.press("d")
        assert fresh_luck in player.text
        await player.press("q")
        winner = player.page.contest.winner
        assert winner.feasible and winner.objective < player.page.contest.player.objective
        await player.press("r")
        await player.watch(2)
        assert player.page.duel.playback.run.clock.time == player.page.duel.rival.run.clock.time > 0
        assert "…" not in player.text
        await player.press("q", "a", "enter")
        assert player.page.tuning.design == winner.design
        assert player.page.tuning.tries.stars == 0, "a design taken from the optimizer wins nothing"


@pytest.mark.parametrize("name", LINES)
@pytest.mark.parametrize("moment", ["running", "scored", "verdict"])
def test_snapshot(name, moment, snap_compare):
    async def play(pilot):
        player = Player(pilot)
        await player.press("r")
        await player.watch(9)
        await player.press(*{"running": "", "scored": "e", "verdict": "eo"}[moment])

    assert snap_compare(new_game(load(name)), terminal_size=(80, 24), run_before=play)


@in_event_loop
async def test_pause_step_and_speed():
    async with playing(load("gas-assembly")) as player:
        await player.press("r")
        await player.watch(1)
        playback, clock = player.page.tuning.playback, player.page.tuning.playback.run.clock
        await player.press("space")
        paused_at = clock.time
        await player.watch(1)
        assert clock.time == paused_at and "paused" in player.text
        await player.press("full_stop")
        assert paused_at < clock.time <= paused_at + 17_000
        speed, stepped_to = playback.speed, clock.time
        await player.press("plus", "space")
        await player.watch(1)
        assert playback.speed > speed and clock.time == stepped_to + playback.speed * 1000


@in_event_loop
async def test_a_typed_number_out_of_range_is_refused_and_nothing_runs():
    async with playing(load("sunroof")) as player:
        await player.press("9", "9", "r")
        assert "needs a whole number from 1 to 15" in player.text
        assert player.page.tuning.design["K1"] == 4 and not player.page.tuning.playback.started


@in_event_loop
async def test_a_search_can_be_cancelled():
    async with playing(load("auto-supplier")) as player:
        await player.pilot.press("m")
        contest = player.page
        assert isinstance(contest, ContestPage) and "cancel" in player.text
        await player.press("q")
        assert isinstance(player.page, Bench) and "cancelled" in player.text
        assert contest.jobs.cancel.is_set() and not contest.contest.outcomes


@in_event_loop
async def test_a_player_who_finds_par_ties_and_is_told_so():
    line = load("sunroof")
    async with playing(line) as player:
        await player.set_knobs(line.best_known)
        await player.press("enter")
        assert "★★★" in player.rows[0]
        await player.press("o")
        assert "A tie!" in player.text


@pytest.mark.usefixtures("short_searches")
@in_event_loop
async def test_the_methods_race_on_one_budget():
    async with playing(load("sunroof", {"knobs.K1.max": 5})) as player:
        await player.press("m")
        outcomes = player.page.contest.outcomes
        assert len({outcome.method for outcome in outcomes}) == 6 and player.text.count("done in") == 6
        assert len({entrant.budget for entrant in player.page.contest.chase._lineup.entrants}) == 1


@in_event_loop
async def test_the_facts_page_tells_published_from_assumed():
    async with playing(load("sunroof"), size=(80, 60)) as player:
        await player.press("f")
        published, assumed = player.text.split("Assumed", 1)
        assert "assembly.time 550 s" in published and "supplier.pack 10" in assumed


@in_event_loop
async def test_a_jammed_line_says_why_on_the_bench():
    async with playing(load("auto-supplier")) as player:
        await player.set_knobs({"K6": 2})
        await player.press("enter")
        assert "cannot move" in player.text and "cover only 2" in player.text
