"""Seasons: their books, their replay, their files, and their way through a class."""

import json
from random import Random

import pytest

from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.classroom.submission import read_submission
from kanbanlab.course.progress import Progress, progress_file, read_saved
from kanbanlab.course.record import MOST_DECISIONS, Decision
from kanbanlab.course.season import load_season, season_names
from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.seasons import checking
from kanbanlab.game.seasons.checking import answering
from kanbanlab.game.seasons.managed import ManagedRun, replay
from kanbanlab.game.seasons.mistakes import dearest_mistake
from kanbanlab.game.seasons.money import Ledger, stars_for
from kanbanlab.game.seasons.play import SeasonPlay
from kanbanlab.game.seasons.review import stretches
from kanbanlab.game.seasons.rival_search import CashTrials, best_fixed
from kanbanlab.game.seasons.rivals import adaptive_line, cash_of_rivals
from kanbanlab.quantities.units import HOUR
from kanbanlab.scenario.loading import vary
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.tui.content.season_text import latest_news
from tests.support.commands import command, json_of
from tests.support.lines import generated_line, generated_plant
from tests.support.places import TESTS
from tests.support.player import in_event_loop, playing
from tests.support.terminals import Terminal

STORED = TESTS / "stored" / "format-2" / "season"
# An order of 2 comes at half past each hour, and from the fifth hour it is for 6.
SMALL = {
    "title": "Small",
    "scenario": {
        "run": {"length": "10 h", "warmup": "1 h"},
        "knobs": {"K": {"start": 4, "min": 1, "max": 9}, "B": {"start": 1, "min": 1, "max": 3}},
        "station": [{"name": "a", "time": "1 s", "cards": "K", "size": "B"}],
        "customer": {"at": [f"{hour}.5 h" for hour in range(24)], "quantity": 2},
    },
    "period": "1 h",
    "stars": [1, 5, 10],
    "prices": {"sale": 10, "missed": 3, "stock": 1},
    "lever": {"K": {"price": 0.25}, "B": {"price": 2, "takes": "2 h"}},
    "news": [{"title": "More", "text": "More", "at": "4 h", "event": {"factor": 3}}],
    "rivals": {"fixed": {"K": 6}, "adaptive": {}},
}


def finish(play, seconds=1000):
    play.start()
    while play.stage != "closed":
        play.paused = False
        play.tick(seconds)
    return play


def order(play, steps):
    play.turn(steps)
    play.order()


def test_the_books_agree_with_a_count_by_hand():
    season = load_season(SMALL)
    assert replay(season, 1, []).ledger == Ledger(sales=8 * 1000, missed=36 * 300, stock=4 * 10 * 100, bought=0)
    managed = replay(season, 1, [Decision(4 * HOUR, "K", 6)])
    assert managed.ledger[::3] == (44 * 1000, 50) and managed.ledger.missed == 0


def test_a_change_waits_for_its_time_and_a_card_until_it_is_free():
    season = load_season(SMALL)
    managed = ManagedRun(season, season.line_on(1))
    (loop,) = managed.run.loops
    managed.decide("K", 1)
    managed.decide("B", 3)
    assert (loop.cards, loop.leaving, loop.size) == (4, 3, 1)
    managed.advance_to(HOUR)
    assert (loop.cards, loop.leaving, loop.size) == (2, 1, 1)
    managed.advance_to(2 * HOUR)
    assert (loop.cards, loop.leaving, loop.size) == (1, 0, 3)


@pytest.mark.parametrize("generate", [generated_line, generated_plant])
def test_parts_and_cards_are_conserved_through_every_change(generate):
    turned = 0
    for seed in range(40):
        line, rng = generate(seed, warmup=False), Random(seed)
        run = Run(line, line.design(), seed, 0)
        uncounted = set()
        fixed = {loop.size for loop in line.loops if loop.kind == "withdrawal"}
        knobs = [k for k in line.knobs if k not in fixed and any(k in (loop.cards, loop.size) for loop in line.loops)]
        for step in range(30 * bool(knobs)):
            run.advance_to(1 + run.clock.end * step // 30)
            run.turn(knob := rng.choice(knobs), rng.choice(line.knobs[knob].values))
            turned += 1
            for loop in (loop for loop in run.loops if loop.plan.cards):
                places = (loop.free, loop.boxed, loop.claimed, loop.delayed, loop.full, loop.opened)
                assert min(places) >= 0 and sum(places) == loop.cards
                assert loop.cards - loop.leaving == run.design.get(loop.plan.cards, loop.plan.cards)
            for one in (one for one in run.operations if one.outlet is one.loop):
                assert one.loop.stock.now == len(one.made) + one.on_machines.now
                assert one.loop.delayed or len(one.made) == one.loop.available + one.filled
            if len(line.network.sources) == 1 and all(node.pieces == 1 for node in line.network.stations):
                counts, held = run.flow.counts, sum(loop.stock.now for loop in run.loops if not loop.plan.bought)
                # Parts that were begun at time 0 are not counted as started.
                uncounted.add(held + counts["delivered"] + counts["scrapped"] - counts["started"])
                assert len(uncounted) == 1
    assert turned > 600


@pytest.mark.parametrize("name", season_names())
def test_with_no_news_and_no_decisions_it_is_the_plain_run(name):
    season = load_season(name).with_keys(news=[])
    plain = Referee(vary(season.line, {"run.seed": 5, "run.replications": 1}), "compiled").score().metrics
    totals = replay(season, 5, []).totals()
    assert totals.delivered == pytest.approx(plain["throughput"].mean * season.length / season.line.rate_unit)
    assert totals.stock / season.length == pytest.approx(plain["stock"].mean, rel=1e-12)


@pytest.mark.parametrize("name", season_names())
def test_thought_wins_and_thoughtless_play_earns_no_star(name):
    season, lucks = load_season(name), range(1, 3)
    assert 0.5 <= season.rules.minutes / sum(len(news.answer) for news in season.rules.news) <= 1.25
    assert min(checking.leads(season, checking.answering, lucks)) > 0
    for policy in checking.THOUGHTLESS.values():
        assert not stars_for(season, max(checking.leads(season, policy, lucks[:1])))
    trials = CashTrials(season, [adaptive_line(season, 1)])
    assert trials.cash([trials.line.design(season.rules.rivals.adaptive)]) == [[cash_of_rivals(season, 1)[1]]]


def test_the_search_finds_the_best_of_all_fixed_designs():
    season = load_season("summer-rush").with_keys(news=[], lever={"K3": {}, "B": {}}, rivals=None)
    trials = CashTrials(season, map(season.line_on, range(2)))
    every = [trials.line.design({"K3": cards, "B": size}) for cards in range(1, 21) for size in range(1, 9)]
    assert best_fixed(trials, [trials.line.design()]) == trials.best_of(every)


def test_a_play_replays_to_the_cent_at_any_speed_and_after_a_kill():
    season, rng = load_season("summer-rush"), Random(1)
    play = SeasonPlay(season, SaveSlot(Progress(progress_file()), "season:x"), "Plum")
    play.start()
    for _ in range(25):
        play.paused = False
        play.change_speed(rng.choice([-1, 1]))
        play.tick(rng.random() * 9)
        play.choose(1)
        order(play, rng.choice([-1, 2]))
    resumed = SeasonPlay(season, SaveSlot(Progress(progress_file()), "season:x"))
    while resumed.stage == "resuming":
        resumed.tick(1)
    assert (resumed.word, resumed.own.totals(), resumed.paused) == ("plum", play.own.totals(), True)
    ledgers = {finish(play, 3).own.ledger, finish(resumed).own.ledger}
    assert ledgers == {replay(season, play.own.line.seed, play.own.decisions).ledger}
    assert sum(one.gap.cash for one in stretches(play.own, play.fixed)) == play.lead


@in_event_loop
async def test_a_typed_number_shows_its_price_and_enter_pays_it():
    season = load_season(SMALL)
    async with playing(season) as player:
        play = player.app.screen.play
        await player.press("enter", "space", "9")
        assert not play.moving and "enter: pay $1 for" in player.text and "4 → 9" in player.text
        await player.press("9", "enter")
        assert "from 1 to 9, not 99" in player.text and not play.moving and not play.own.decisions
        await player.press("8", "8", "backspace", "down", "2", "escape", "3", "enter")
        assert play.own.decisions == [Decision(0, "K", 8), Decision(0, "B", 3)]
        assert play.own.ledger.bought == 4 * 25 + 2 * 200
        await player.press("1", "escape", "up", "5", "right", "enter")
        assert play.own.wanted == {"K": 6, "B": 3}


def test_a_typed_number_cannot_sell_an_improvement():
    play = SeasonPlay(load_season("worn-press"))
    play.start()
    play.take(knob := next(name for name, lever in play.season.levers.items() if lever.kind == "improvement"), 1)
    play.order()
    play.type("0")
    play.once_typed(play.order)
    assert "cannot be sold back" in play.problem and play.own.wanted[knob] == 1


def test_an_order_that_the_cards_cannot_cover_is_pointed_out():
    play = SeasonPlay(load_season(SMALL))
    assert play.too_large is None
    assert finish(play).too_large == (6, 4)


def test_stored_files_with_a_season_open_whole():
    assignment = read_assignment(STORED / "assignment.json")
    (season,), progress = assignment.playables.values(), read_saved(STORED / "progress.json")
    assert json.loads(progress.text()) == json.loads((STORED / "progress.json").read_text())
    (work,) = read_submission(STORED / "submission.json").exercises.values()
    # As in the count by hand above.
    assert replay(season, assignment.seed, work.decisions).ledger[::3] == (44 * 1000, 50)


def test_old_news_goes_and_the_clock_stops_when_a_passing_event_ends():
    event = {"factor": 2, "at": "1 h", "until": "3 h"}
    news = [{"title": "Rush", "text": "In an hour", "at": "1 h", "event": event}]
    play = SeasonPlay(load_season(SMALL | {"news": news}))
    play.start()
    shown = {}
    while play.time < 4 * HOUR:
        play.paused = False
        play.tick(5)
        shown[play.time] = latest_news(play).plain
    assert play.paused and play.time == 4 * HOUR and '"Rush" is over.' in shown.pop(play.time)
    assert "In an hour" in shown[HOUR] and "has begun" in shown[max(shown)]


def test_the_clock_stops_for_news_and_a_word_moves_the_news():
    play = SeasonPlay(load_season(SMALL))
    play.start()
    play.pause_or_go_on()
    while play.moving:
        play.tick(1000)
    assert (play.time, len(play.news)) == (4 * HOUR, 1)
    season = load_season("worn-press")
    assert len({tuple(at for at, _ in SeasonPlay(season, word=word).all_news) for word in "abcd"}) == 4


@pytest.mark.parametrize(
    ("decisions", "words"),
    [
        ([(0, "K9", 2)], 'decision 1: .*"K9"'),
        ([(5, "K1", 2), (4, "K1", 3)], "decision 2: it is earlier"),
        ([(0, "K1", 99)], "decision 1: join cards"),
        ([(10**12, "K1", 2)], "outside the season"),
        ([(0, "kits", 1), (1, "kits", 0)], "decision 2: .*sold back"),
        ([(0, "K1", 2)] * (MOST_DECISIONS + 1), "501 decisions"),
    ],
)
def test_an_impossible_list_is_refused_by_name(decisions, words):
    with pytest.raises(InputError, match=words):
        replay(load_season("worn-press"), 1, [Decision(*one) for one in decisions])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"format": 2}, "upgrade"),
        ({"period": "3 h"}, "whole periods"),
        ({"lever": {"X": {}}}, '"X"'),
        ({"stars": [3, 2, 1]}, "stars"),
        ({"scenario": "supply-chain"}, "cost model"),
        ({"news": [{"title": "t", "text": "t", "at": "9 h", "shift": "2 h"}]}, "within the season"),
        ({"news": [{"title": "t", "text": "t", "answer": {"set": {"K": 50}}}]}, 'news "t", answer'),
    ],
)
def test_a_bad_season_is_named(keys, words):
    with pytest.raises(InputError, match=words):
        load_season(SMALL | keys)


@pytest.mark.parametrize(("kind", "words"), [("", 'needs the key "kind"'), ('kind = "saeson"', "saeson")])
def test_a_season_with_no_proper_kind_is_still_read_as_one(tmp_path, kind, words):
    written = (STORED.parent / "course" / "season.toml").read_text("utf-8")
    (path := tmp_path / "own.toml").write_text(written.replace('kind = "season"', kind), "utf-8")
    with pytest.raises(InputError, match=words):
        load_season(str(path))


def test_check_finds_a_season_that_cannot_be_won_and_a_weak_rival():
    faults = [one.text for one in checking.check_season(load_season(SMALL), lucks=range(2)) if one.is_fault]
    # The file has no answer to its news, so all that is lost is lost after it.
    assert any("on only 0 of 2" in fault and 'worst from "More"' in fault for fault in faults)
    weak = load_season(SMALL | {"rivals": {"fixed": {"K": 1}, "adaptive": {}}})
    faults = " ".join(one.text for one in checking.check_season(weak, lucks=range(2)) if one.is_fault)
    assert "is not the best" in faults and "doing nothing can earn a star" in faults


def test_check_suggests_stars_that_only_the_answers_earn():
    season = load_season("first-day").with_keys(stars=[5000, 6000, 7000])
    (finding,) = checking.check_season(season, lucks=range(1, 3))
    stars = json.loads(finding.text.partition("Try stars = ")[2])
    assert not list(checking.check_season(season.with_keys(stars=stars), lucks=range(1, 3)))


def test_marking_replays_the_decisions(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("assign", "summer-rush", "--seed", 7, "--tries", 1).code == 0
    assignment = read_assignment(tmp_path / "assignment.json")
    slot, season = assignment.slot(Progress(progress_file()), "summer-rush"), assignment.playables["summer-rush"]
    play = SeasonPlay(season, slot)
    play.start()
    for decision in checking.answering(season, 7):
        play.own.advance_to(decision.at)
        play.own.decide(*decision[1:])
    assert finish(play).stars and not play.may_play_again and not play.may_choose_luck
    assert SeasonPlay(season, slot).stage == "resuming"
    (folder := tmp_path / "in").mkdir()
    assert command("submit", "assignment.json", "--name", "Ada", "-o", "in/a.json").code == 0
    honest = json.loads((folder / "a.json").read_text())
    for name, decisions in (("Bo", []), ("Cy", [[0, "K1", 0]])):
        work = {"stars": 3, "cash": 10**9, "decisions": decisions}
        (folder / f"{name}.json").write_text(json.dumps(honest | {"student": name, "exercises": {"summer-rush": work}}))
    marks = {
        one["student"]: one["exercises"]["summer-rush"] for one in json_of("grade", "assignment.json", "in")["students"]
    }
    assert (marks["Ada"]["score"], marks["Ada"]["stars"]) == (play.own.ledger.cash / 100, play.stars)
    assert (marks["Bo"]["stars"], marks["Cy"]["stars"]) == (0, 0) and "decision 1" in marks["Cy"]["note"]
    assert "1 beat the best fixed design" in " ".join(command("grade", "assignment.json", "in").out.split())


def test_a_listed_season_can_be_played_left_and_resumed():
    name = json_of("list")["seasons"][1]["name"]
    with Terminal("play", name, "--challenge", "plum") as game:
        game.wait_for("Your rival")
        game.press("\r", "Each truck takes 6")
        game.press("\x1b[D", "pay $10")
        game.press("\r", "space go")
    with Terminal("play", name) as game:
        game.wait_for("cash -$10")


def test_an_order_that_is_served_late_is_both_sold_and_charged_for():
    # An order for 3 comes after 5 hours, and its last part is ready after 6.
    station = {"name": "a", "time": "2 h", "cards": "K", "size": "B"}
    customer = {"at": ["5 h"], "quantity": 3, "if_short": "wait"}
    scenario = SMALL["scenario"] | {"station": [station], "customer": customer, "run": {"length": "10 h"}}
    season = load_season(SMALL | {"scenario": scenario, "news": []})
    ledger = replay(season, 1, []).ledger
    assert (ledger.sales, ledger.missed) == (3 * 1000, 3 * 300)


def test_a_rival_pays_for_its_improvements_and_not_for_its_cards():
    station = SMALL["scenario"]["station"][0] | {"setup": "10 s"}
    jig = {"name": "jig", "station": "a", "shortens": "setup", "level": "J", "by": 0.5, "price": 7}
    knobs = SMALL["scenario"]["knobs"] | {"J": {"start": 0, "min": 0, "max": 3}}
    scenario = SMALL["scenario"] | {"station": [station], "improvement": [jig], "knobs": knobs}
    season = load_season(SMALL | {"scenario": scenario, "lever": SMALL["lever"] | {"J": {}}})
    assert ManagedRun(season, season.line_on(1), {"K": 9, "J": 2}).ledger.bought == 2 * 700


def test_the_dearest_mistake_is_what_a_replay_without_it_gains():
    season = load_season("first-day")
    seed, hour = season.rules.seed, 3_600_000
    good = answering(season, seed)

    def cash(decisions):
        return replay(season, seed, decisions).ledger.cash

    def mistake_in(decisions, slot=None):
        play = SeasonPlay(season, slot)
        play.own = replay(season, seed, decisions)
        return dearest_mistake(play)

    blunder = Decision(0, "K", 1)
    found = mistake_in([blunder, *good])
    assert found == (cash(good) - cash([blunder, *good]), (blunder,), "")
    late = [good[0], good[1]._replace(at=good[1].at + 5 * hour)]
    assert mistake_in(late) == (cash(good) - cash(late), (good[1],), "A quiet afternoon")
    assert mistake_in(good).cost == 0
    assert mistake_in(late, SaveSlot(Progress(progress_file()), "assigned", assigned=True)).cost == 0


def test_a_season_opens_level_even_where_the_rival_buys_something_at_once():
    play = SeasonPlay(load_season("worn-press"))
    assert play.lead == 2 * 4000_00 and play.lead_so_far == 0 == play.not_yet_due(play.fixed, play.season.length)
