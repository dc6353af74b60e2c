"""A line that stops for good says why and in how many runs, and no other line does."""

from collections import Counter

import numpy as np
import pytest

import kanbanlab
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load, vary
from kanbanlab.search.adapter import problem_of
from kanbanlab.simulation.chance import Stream, shape_of_quantity
from kanbanlab.simulation.engines import Simulator
from kanbanlab.simulation.jams import doomed, foresee
from kanbanlab.simulation.tally import Cause
from tests.support.commands import command, json_of, refusal
from tests.support.lines import CASES, exponential, line_of, tight_line

RARE = CASES / "rare-large-order.toml"
ENGINES = pytest.mark.parametrize("engine", ["simpy", "compiled"])


def tally_of(line, engine="compiled", **run):
    line = vary(line, {f"run.{key}": value for key, value in run.items()})
    return Simulator(line, engine).run(np.array([list(line.design().values())], np.int64), 1, range(3))


def check_against_longer_runs(seed):
    """Gives each run's cause. The judge is only whether the same run, much later, still delivers."""
    line = tight_line(seed)
    early, settled = tally_of(line), tally_of(line, length="10 h")
    later = tally_of(line, warmup="602 min", length="50 h")
    from_the_end = tally_of(line, warmup="17 min", length="20 h")
    for run in range(3):
        jam = early.jams[0, run]
        if jam["cause"] and line.loops[jam["loop"]].kind != "bin":
            assert not from_the_end.counts["delivered"][0, run]
        if jam["cause"] or settled.jams["cause"][0, run]:
            # Past a station that lacks a component, the parts already made may still be sold.
            assert not later.counts["delivered"][0, run] or line.control.kind == "push"
        if not later.counts["delivered"][0, run]:
            assert later.jams["cause"][0, run] or foresee(line, line.design())
        if foresee(line, line.design()) and line.control.kind != "push":
            assert not tally_of(line, warmup="60 h", length="5 h").counts["delivered"][0, run]
    return early.jams["cause"][0].tolist()


def test_a_jam_is_found_just_where_a_far_longer_run_delivers_no_more():
    causes = Counter(cause for seed in range(120) for cause in check_against_longer_runs(seed))
    assert causes.keys() == {cause for cause in Cause if cause <= Cause.PART_FILLED} and causes[Cause.NOTHING] > 150


def test_the_engines_find_the_same_jams():
    for seed in range(80):
        line = tight_line(seed)
        one, other = (tally_of(line, engine, length="3 min") for engine in ("simpy", "compiled"))
        assert (one.jams == other.jams).all() and (one.counts == other.counts).all(), seed
        rows = np.array([list(line.design().values())], np.int64)
        assert doomed(line, rows)[0] == bool(foresee(line, line.design()))


def runs_with_an_order_above(line, parts):
    """From the order book alone."""
    found = 0
    for run in range(line.replications):
        gaps = Stream("/orders", shape_of_quantity(line.orders.every), line.seed, run)
        quantities, now = Stream("/quantities", shape_of_quantity(line.orders.quantity), line.seed, run), 0
        while (now := now + gaps.time()) <= line.run.length and quantities.quantity() <= parts:
            pass
        found += now <= line.run.length
    return found


@pytest.mark.parametrize("length", ["300 h", "10000 h"])
def test_run_says_that_a_rare_order_stopped_the_line(length):
    stopped = runs_with_an_order_above(load(RARE, {"run.length": length}), 20)
    told = f"an order larger than the loop stopped the line for good in {stopped} of 10 runs"
    report = json_of("run", RARE, f"run.length={length}")
    assert stopped and report["stopped_runs"] == stopped and not report["feasible"]
    assert told in report["jam"] and report["warnings"] == [report["jam"] + "."]
    answer = command("run", RARE, f"run.length={length}")
    assert told in answer.err and told[1:] in answer.out and "--replications" not in answer.err


def test_compare_sweep_and_the_api_say_so_too():
    longer = ("--set", "run.length=1000 h")
    report = json_of("compare", RARE, "K2=60", *longer)
    assert "for good" in report["base"]["jam"] and report["others"][0]["jam"] is None
    assert report["others"][0]["summary"].startswith("The first setting stopped for good in")
    assert "for good" in report["warnings"][0]
    report = json_of("sweep", RARE, "K2=60,15,59", *longer)
    assert [point["stopped_runs"] for point in report["points"]] == [0, 10, 0]
    assert any(text.startswith("K2=15: an order larger") for text in report["warnings"])
    assert "10 of 10 runs" in kanbanlab.simulate(RARE, {"K2": 15, "run.length": "1000 h"}).jam


def test_a_search_counts_one_stop_in_many_runs_against_a_design():
    line = load(RARE, {"run.replications": 200, "run.length": "10 h"})
    problem = problem_of(Referee(line, "compiled"), 1)
    points = [problem.space.point({"K1": 3, "K2": cards}) for cards in (20, 60)]
    sometimes, never = problem.sample(points, range(200))[:, :, -1]
    assert 0 < (sometimes > 0).sum() < 20 and sometimes.mean() > 0 > never.max()


@pytest.mark.parametrize("seed", range(1, 7))
def test_optimize_hands_in_a_design_that_keeps_moving(seed):
    line = load(RARE, {"run.length": "300 h"})
    winner = kanbanlab.optimize(line, budget=150, seed=seed).winner
    assert winner.feasible and not runs_with_an_order_above(line, winner.design["K2"])


def test_a_jam_that_the_numbers_foretell_is_refused_before_it_comes():
    rarely_five = "customer.quantity=[" + "1, " * 999 + "25]"
    assert "an order for 25 is served whole" in refusal("run", RARE, rarely_five, "run.length=1 h")


@ENGINES
@pytest.mark.parametrize(
    ("stations", "tables", "reason"),
    [
        # The first order leaves one part in a container that keeps its card.
        (
            [{"cards": 2, "size": 3, "release": "emptied"}],
            {"customer": {"every": "1 h", "quantity": 5, "if_short": "wait"}},
            "cover only 4 parts with one container opened",
        ),
        (
            [{"cards": 50, "withdrawal": {"cards": 3, "travel": "1 min"}}],
            {"customer": {"every": "5 min", "quantity": exponential(2), "if_short": "wait"}},
            'the cards of "s1 withdrawal" cover only 3',
        ),
        # Scrap leaves a remainder in the second container, and the cards that are left cannot fill the first.
        (
            [{"size": 4}, {"size": 4, "scrap": 0.1}],
            {"control": {"kind": "conwip", "cards": 5}},
            "5 of CONWIP's 5 cards sit in containers that cannot be filled",
        ),
        (
            [{"size": 2}],
            {"control": {"kind": "conwip", "cards": 3}, "customer": {"every": "1 h", "quantity": 3}},
            "the other 2 are too few for an order of 3",
        ),
    ],
)
def test_each_kind_of_jam_is_named(stations, tables, reason, engine):
    line = line_of(*({"time": "1 min"} | own for own in stations), length="20 h", warmup="0 s", **tables)
    result = Referee(line, engine).score()
    assert "for good in 4 of 4 runs" in result.jam and reason in result.jam


@ENGINES
@pytest.mark.parametrize(
    ("station", "customer"),
    [
        ({}, {"every": "9 h", "quantity": 4, "if_short": "wait"}),
        ({"time": "3 h"}, {"every": "1 h", "quantity": 4, "if_short": "wait"}),
        ({"uptime": "30 min", "repair": "500 h"}, {"every": "1 min", "if_short": "wait"}),
        ({}, {"every": "1 h", "quantity": exponential(4)}),
    ],
)
def test_a_line_that_is_only_idle_slow_or_down_has_no_jam(station, customer, engine):
    line = line_of({"time": "1 min", "cards": 4} | station, length="20 h", warmup="0 s", customer=customer)
    result = Referee(line, engine).score()
    assert (result.jam, result.stopped_runs) == (None, 0)
