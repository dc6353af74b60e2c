"""The presets against their studies."""

import pytest

from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.stars import stars
from kanbanlab.scenario.loading import load, preset_names
from kanbanlab.scenario.provenance import facts
from tests.support.lines import line_of, means

SUNROOF_TABLE = {
    (2, 4, 4, 1): 15.947,
    (3, 7, 7, 1): 27.842,
    (4, 9, 9, 1): 35.842,
    (3, 5, 5, 2): 39.579,
    (3, 6, 6, 2): 45.684,
    (3, 7, 7, 2): 51.263,
    (2, 4, 5, 4): 51.632,
    (7, 8, 8, 2): 51.684,
    (5, 6, 7, 3): 51.789,
    (4, 8, 8, 4): 51.895,
    (4, 4, 3, 4): 47.947,
}
SWARM_SIZES = (10, 5, 15, 20, 20, 10, 5, 10)


def gas_design(sizes, cards, spiders):
    design = {f"size{number}": size for number, size in enumerate(sizes, 1)}
    return design | {f"cards{number}": count for number, count in enumerate(cards, 1)} | {"spiders": spiders}


@pytest.mark.parametrize(("knobs", "printed"), SUNROOF_TABLE.items())
def test_sunroof_gives_the_printed_throughputs(knobs, printed):
    design = dict(zip(("K1", "K2", "K3", "B"), knobs, strict=True))
    assert means(load("sunroof"), design)["throughput"] == pytest.approx(printed, rel=0.02)


def test_sunroof_demand_ships_680_a_month():
    assert means(load("sunroof-demand"), {"K3": 6})["throughput"] * 19 == pytest.approx(680, abs=1)


@pytest.mark.parametrize(
    ("design", "stock"),
    [
        (gas_design([50] * 8, (3, 4, 4, 4, 4, 4, 3, 3), 3), 1450),
        (gas_design(SWARM_SIZES, (5, 12, 4, 4, 4, 7, 7, 4), 2), 475),
        (gas_design([15] * 8, (4, 6, 4, 6, 6, 6, 3, 3), 4), 570),
        (gas_design([5] * 8, (16, 20, 16, 20, 20, 20, 10, 10), 2), 660),
    ],
)
def test_the_published_gas_designs_hardly_run_out(design, stock):
    found = means(load("gas-assembly"), design)
    assert found["parts_shortage"] < 0.005
    assert found["bin_capacity"] == stock
    assert found["cost"] == pytest.approx(0.08 * stock + 20 * design["spiders"], abs=0.2)


def test_the_swarm_design_with_half_its_cards_runs_out():
    design = gas_design(SWARM_SIZES, (3, 6, 2, 2, 2, 4, 4, 2), 2)
    assert means(load("gas-assembly"), design)["parts_shortage"] > 0.02


def test_auto_supplier_meets_its_calibration():
    line = load("auto-supplier")
    even = dict.fromkeys(line.knobs, 7) | {"K6": 8}
    start, best, spread = Referee(line, "compiled").score_all([{}, line.best_known, even])
    assert start.feasible and best.feasible and not spread.feasible
    assert 40 <= best.objective <= 44
    assert best.metrics["throughput"].mean * 260 >= 5000
    shares = start.stations
    busiest = max(shares, key=lambda name: shares[name]["working"].mean + shares[name]["down"].mean)
    assert (busiest, max(shares, key=lambda name: shares[name]["down"].mean)) == ("weld", "press")


@pytest.mark.parametrize("name", preset_names())
def test_every_number_is_marked_published_or_assumed(name):
    found = facts(load(name))
    assert len(found) > 10
    assert [fact.field for fact in found if not fact.published and not fact.reason] == []


def test_a_changed_number_is_no_longer_shown_as_published():
    def published(scenario):
        return {fact.field for fact in facts(scenario) if fact.published}

    assert published(load("sunroof")) - published(load("sunroof", {"Forming.time": "4 min"})) == {"forming.time"}


@pytest.mark.parametrize("name", preset_names())
def test_no_single_step_beats_par_and_flooding_earns_no_star(name):
    scenario = load(name)
    best, knobs = scenario.best_known, scenario.knobs
    flood = {knob: knobs[knob].values[-1] for knob in knobs}
    steps = [(knob, value + sign * knobs[knob].step) for knob, value in best.items() for sign in (-1, 1)]
    nearby = [best | {knob: value} for knob, value in steps if value in knobs[knob].values]
    par, start, flooded, *others = Referee(scenario, "compiled").score_all([best, {}, flood, *nearby])
    assert par.feasible and others
    assert [other.design for other in others if other.rank < par.rank] == []
    assert stars(start, par) < 3 and stars(flooded, par) == 0


@pytest.mark.parametrize(("cards", "earned"), [(100, 3), (101, 3), (102, 2), (108, 2), (109, 1), (125, 1), (126, 0)])
def test_stars_are_earned_within_1_8_and_25_per_cent_of_par(cards, earned):
    line = line_of(
        {"time": "1 min", "cards": "K"},
        length="1 h",
        knobs={"K": {"start": 100, "min": 1, "max": 200}},
        goal={"minimize": "cards"},
    )
    par, result = Referee(line).score_all([{}, {"K": cards}])
    assert stars(result, par) == earned
