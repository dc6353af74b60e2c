"""What explains a try: the worst stretch, the coach's remarks, the data sheet and the cost curve."""

import math
import re
from random import Random

import pytest

from kanbanlab.coach.advice import Advice, CardEffect, advise
from kanbanlab.coach.data_sheet import data_sheet
from kanbanlab.coach.reading import summary
from kanbanlab.coach.remarks import remarks, spared
from kanbanlab.coach.spread import in_words, quantile
from kanbanlab.coach.timeline import Timeline
from kanbanlab.course.progress import Progress, progress_file
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.floor.replay import Replay
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.tuning import Tuning
from kanbanlab.scenario.distributions import Distribution
from kanbanlab.scenario.loading import load, preset_names
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.tui.content.cost_plots import cost_curve
from tests.support.commands import json_of, refusal
from tests.support.lines import exponential, generated_line, generated_plant, line_of
from tests.support.player import in_event_loop, playing

MINUTE = 60_000


def line_with_one_stop():
    """The first station works for 10 h, and is then down for 20 min. An order comes each minute."""
    first = {"time": "1 min", "cards": 2, "uptime": "10 h", "repair": "20 min"}
    customer = {"every": "1 min", "due": "10 s"}
    return line_of(first, {"time": "30 s", "cards": 2}, customer=customer, length="15 h", warmup="1 h", replications=2)


def tuning_of(line, **rules):
    return Tuning(line, SaveSlot(Progress(progress_file("")), "line", **rules), Jobs())


def test_the_worst_stretch_has_the_one_stop_and_shows_it_starve_the_next_station():
    timeline = Timeline.of(Referee(line_with_one_stop()).score())
    assert timeline.stretch.start <= 600 * MINUTE and timeline.stretch.end >= 620 * MINUTE
    assert timeline.time_in(0, "down") == 20 * MINUTE and "was down for 20 min" in timeline.story
    first, second, orders = (strip.cells for strip in timeline.strips(50))
    stop = [at for at, cell in enumerate(first) if cell == "down"][4:]
    assert len(stop) >= 14 and {(second[at], orders[at]) for at in stop} == {("starved", "lost")}


def test_no_stretch_of_the_worst_run_lost_much_more():
    line = load("auto-supplier", {"run.length": "30 days", "run.replications": 4})
    result = Referee(line).score()
    timeline, heard = Timeline.of(result), []
    stretch, levels = timeline.stretch, result.samples["service_level"]
    assert levels[stretch.replication] == levels.min()
    run = Run(line, line.design(), line.seed, stretch.replication)
    run.clock.listener = heard.append
    run.advance_to(run.clock.end)
    lost = [(one.time, one.amount) for one in heard if one.what == "lost" and one.time > line.run.warmup]

    def lost_from(start):
        return sum(amount for time, amount in lost if start < time <= start + stretch.end - stretch.start)

    assert timeline.amounts["lost"] == lost_from(stretch.start) >= 0.8 * max(lost_from(time - 1) for time, _ in lost)


@pytest.mark.parametrize("generate", [generated_line, generated_plant])
def test_any_plant_has_a_timeline_that_accounts_for_all_its_time_and_a_data_sheet(generate):
    for seed in range(25):
        line = generate(seed)
        found = Timeline.of(Referee(line).score()).to_json()
        for times in found["stations"].values():
            assert sum(times.values()) == pytest.approx(found["end_seconds"] - found["start_seconds"])
        assert {station.name for station in line.stations} <= {
            entry.subject for entry in data_sheet(line, line.design())
        }


def test_a_replay_pauses_steps_and_rewinds():
    replay = Replay(Referee(line_with_one_stop()).score())
    replay.start(Jobs())
    opening = replay.view
    replay.tick(5)
    replay.step(1)
    at, view = replay.at, replay.view
    replay.tick(5)
    assert replay.paused and replay.at == at and view != opening
    replay.step(1)
    replay.step(-1)
    assert replay.view == view
    replay.leap(-1000)
    assert replay.view == opening


@in_event_loop
async def test_the_game_and_the_shell_tell_of_the_same_stretch():
    story = json_of("run", "sunroof", "--timeline")["timeline"]["story"]
    assert "Assembly, the busiest, was without a free card" in story
    async with playing(load("sunroof")) as player:
        await player.press("w")
        assert "no figures yet" in player.text
        await player.press("enter", "w")
        assert story in player.text and "rewind" in player.text
    assert "no run to show" in refusal("run", "supply-chain", "--timeline")


def test_a_card_that_the_coach_calls_spare_can_go():
    line = load("auto-supplier", {"run.length": "40 days", "run.replications": 10})
    tuning = tuning_of(line)
    knobs = {loop.name: loop.cards for loop in line.loops}
    for _ in range(6):
        tuning.score()
        result = tuning.shown_try
        assert result.feasible
        tuning.ask_coach()
        tuning.turn(knobs[spared(tuning.advice[result]).loop], -1)


def test_with_limited_tries_the_coach_is_silent_and_a_try_is_still_summed_up():
    tuning = tuning_of(load("auto-supplier", {"run.replications": 4}), most_tries=3)
    tuning.set(tuning.design | {"K6": 7})
    tuning.score()
    tuning.ask_coach()
    assert not tuning.advice
    assert summary(tuning.shown_try) == "The customer orders up to 10 at once, but the last pile can hold only 7."


@pytest.mark.parametrize("spread", [0.05, 0.4, 1.5])
def test_the_range_of_an_uneven_time_holds_nine_draws_in_ten(spread):
    rng, log = Random(1), math.log1p(spread**2)
    draws = {
        "gamma": lambda: rng.gammavariate(spread**-2, 100 * spread**2),
        "lognormal": lambda: rng.lognormvariate(math.log(100) - log / 2, math.sqrt(log)),
    }
    for kind, draw in draws.items():
        values = [draw() for _ in range(20_000)]
        for share in (0.05, 0.95):
            bound = quantile(Distribution(kind, (100, spread)), share)
            assert sum(value < bound for value in values) / len(values) == pytest.approx(share, abs=0.006)
    # -ln 0.95 and -ln 0.05 of a minute.
    assert in_words(Distribution("exponential", (MINUTE,))).endswith("very uneven: 9 in 10 are from 3.08 s to 180 s)")


@pytest.mark.parametrize("name", preset_names())
def test_a_data_sheet_has_no_jargon(name):
    scenario = load(name)
    text = " ".join(entry.text for entry in data_sheet(scenario, scenario.design()))
    assert text and not any(word in text for word in ("gamma", "cv", "triangular", "exponential", "uniform"))


def test_the_data_sheet_has_the_capacity_that_follows_from_its_figures():
    sheet = dict(data_sheet(load("auto-supplier"), load("auto-supplier").design()))
    # 24 min a pass, one pass in ten repeated, and 3 h of repair for 16 h of work.
    assert f"weld, could make {720 / (24 / 0.9 * 19 / 16):.1f} pallets a day" in sheet["capacity"]
    assert "24 min on average (fairly even: from 14 min to 36 min)" in sheet["weld"]


@pytest.mark.parametrize(("name", "knob"), [("supply-chain", "Q"), ("rework-cell", "K_c1p1s1")])
def test_the_cost_curve_is_the_referees_cost(name, knob):
    referee = Referee(load(name))
    design = referee.scenario.design()
    plot = cost_curve(referee, design, knob)
    total, now = plot.series
    assert [x for x, _ in now.points] == [design[knob]]
    for value, cost in total.points[::7]:
        assert cost == pytest.approx(referee.score(design | {knob: value}).objective, abs=0.5)


def test_the_sentence_and_the_coach_point_at_the_loop_with_waiting_on_both_sides():
    # Like stations, so one loop with a single card among loops of eight is the one that holds the line back.
    time = exponential("1 min")
    knobs = {f"K{number}": {"start": 1 if number == 2 else 8, "min": 1, "max": 9} for number in range(1, 4)}
    stations = [*({"time": time, "cards": knob} for knob in knobs), {"time": time, "cards": 1}]
    goal = {"minimize": "cards", "require": ["throughput >= 50"]}
    result = Referee(line_of(*stations, knobs=knobs, goal=goal, length="50 h")).score()
    blocked, starved = result.stations["s2"]["no_card"].mean, result.stations["s3"]["starved"].mean
    assert re.findall(r"S2 waited for a card (.+?) .* s3 waited for a part (.+?) ", summary(result)) == [
        (f"{blocked:.0%}", f"{starved:.0%}")
    ]
    assert next(remarks(result, advise(result))).startswith("One more card helps most in s2")


def test_the_best_buy_is_the_largest_clear_gain_for_its_price():
    gains = {"large": (Estimate(3, 0.1), 6), "cheap": (Estimate(2, 0.1), 1), "unclear": (Estimate(1, 2), 0.1)}
    effects = [CardEffect(name, 1, gain, None, price=price) for name, (gain, price) in gains.items()]
    assert Advice("throughput", 10, effects, effects[0], [], -1).best_buy.loop == "cheap"


def test_the_coach_gives_no_reason_that_the_figures_do_not_show():
    # With even times, the fast station is blocked and the slow one after it never starves.
    result = Referee(line_of({"time": "1 min", "cards": 3}, {"time": "2 min", "cards": 1}, length="5 h")).score()
    assert result.stations["s1"]["no_card"].mean > 0.4
    assert "waited for a card" not in summary(result)


def test_a_costly_shortage_is_named_before_idle_stock():
    referee = Referee(load("gas-assembly", {"run.replications": 4}))
    assert summary(referee.score({"cards4": 1, "size4": 5})).startswith("The c4 bins ran out most")
    assert summary(referee.score()).startswith("Most stock waited")
