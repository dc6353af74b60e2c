"""The closed-form models, against the studies' equations worked by hand and against brute force."""

from itertools import pairwise, product
from random import Random

import numpy as np
import pytest

from kanbanlab.costs.cell import cycle_costs
from kanbanlab.costs.models import costs_of
from kanbanlab.costs.sawtooth import plant_curves, stage_curves
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import build, held_at_users_values, load, vary
from kanbanlab.search.advice.optimizing import optimize
from kanbanlab.search.catalog import METHODS
from kanbanlab.studies.rework_cell import instance
from tests.support.commands import command, json_of, refusal
from tests.support.player import Player, in_event_loop, new_game, playing

CHAIN_KNOBS = ("Q", "n0", "k1", "k2", "k3", "n")


@pytest.mark.parametrize(
    ("values", "before", "cost"),
    [
        ((336, 1, 2, 4, 2, 1), True, 63_155.30),
        ((901, 6, 7, 4, 5, 5), True, 59_907.43),
        ((729, 5, 7, 8, 4, 4), True, 54_444.40),
        ((901, 6, 5, 7, 4, 5), False, 43_300.75),
    ],
)
def test_the_chains_recomputed_costs(values, before, cost):
    knobs = (f"{name}={value}" for name, value in zip(CHAIN_KNOBS, values, strict=True))
    report = json_of("run", "supply-chain", *knobs, "--set", f"stock_before_plants={str(before).lower()}")
    assert report["objective"] == pytest.approx(cost, abs=0.005)
    parts = [figure["mean"] for name, figure in report["metrics"].items() if name.endswith("_cost")]
    assert len(parts) == 4 and sum(parts) == pytest.approx(report["objective"])


@pytest.mark.parametrize("method", ["exact", "auto"])
def test_the_optima_of_the_examples(method):
    chain = json_of("optimize", "supply-chain", "--method", method)
    assert list(chain["design"].values()) == [729, 5, 7, 8, 4, 4] and chain["optimal"]
    classic = json_of("optimize", "supply-chain", "--method", method, "--set", "stock_before_plants=false")
    assert list(classic["design"].values()) == [901, 6, 5, 7, 4, 5]
    cell = json_of("optimize", "rework-cell", "--method", method)
    assert cell["objective"] == pytest.approx(61_333.38, abs=0.005) and cell["optimal"]
    assert [value for value in cell["design"].values() if value > 1] == [438, 282, 248, 321, 308, 408]


def test_the_printed_rework_solution():
    assert round(json_of("run", "rework-cell")["objective"]) == 87_856


def cheapest_by_brute_force(scenario):
    rows = np.array(list(product(*(knob.values for knob in scenario.knobs.values()))))
    costs = costs_of(scenario)
    return costs.yearly(rows)["cost"][costs.possible(rows)].min()


def small_chain(rng):
    demand = rng.choice([6, 40, 150])

    def price(most):
        return rng.choice([0, 1, 1, 1, 0.02]) * rng.uniform(0, most)

    plants = [
        {"name": f"p{at}", "rate": demand * rng.choice([1, 1.1, 3]), "setup": price(300)}
        | {"shipping": price(10), "holding": price(50)}
        for at in range(rng.randint(1, 3))
    ]
    names = ["n0", *(f"k{at}" for at in range(1, len(plants))), "n"]
    knobs = {name: {"min": rng.choice([1, 1, 2]), "max": 6, "step": rng.choice([1, 1, 2])} for name in names}
    tables = {"raw": {"ordering": price(10), "holding": price(50)}, "plant": plants}
    tables |= {"knobs": knobs | {"Q": {"step": rng.choice([1, 1, 3])}}, "stock_before_plants": rng.random() < 0.7}
    return build({"format": 1, "kind": "supply-chain", "demand": demand} | tables, "chain")


def small_cell(rng):
    products, stations, cells = rng.choice([(2, 1, 1), (1, 2, 1), (1, 1, 2), (1, 1, 1)])
    cell = instance(products, stations, cells, rng.random())
    changes = {f"{p.name}.shipping": rng.choice([0, 0.5, 3, 30]) for p in cell.products}
    changes |= {f"{p.name}.holding": rng.choice([0, 30, 300]) for p in cell.products}
    quantities = {"min": rng.randint(1, 40), "max": 900, "step": 29 if products * cells > 1 else 1}
    limits = {"Q": quantities, "K": {"max": 5}, "n": {"max": 4}}
    return vary(cell, changes | {f"knobs.{name}": limits[name[0]] for name in cell.knobs})


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("make", [small_chain, small_cell])
def test_the_exact_solvers_agree_with_brute_force(make, seed):
    scenario = make(Random(seed))
    outcome = optimize(scenario, "exact")
    assert outcome.optimal and outcome.winner.objective == pytest.approx(cheapest_by_brute_force(scenario), rel=1e-11)


def test_cards_matter_where_shipping_is_cheap():
    scenario = load("rework-cheap-shipping")
    par = Referee(scenario).score(scenario.best_known)
    assert par.objective == cheapest_by_brute_force(scenario)
    assert optimize(held_at_users_values(scenario, {"K": 1})).winner.objective > 1.1 * par.objective


def area(curve):
    return sum((t1 - t0) * (s0 + s1) / 2 for (t0, s0), (t1, s1) in pairwise(curve))


@pytest.mark.parametrize(("good", "cards", "runs"), list(product([0.75, 0.8, 1], [1, 3, 4], [1, 2, 3])))
def test_the_rework_curves_enclose_the_holding_terms(good, cards, runs):
    stage, demand, quantity = load("rework-cell").products[0].stages[0]._replace(good=good), 5500, 600
    curves, costs = stage_curves(stage, demand, quantity, cards, runs), cycle_costs(stage, demand, cards, runs)
    assert stage.rework_holding * area(curves["rework"]) == pytest.approx(costs.rework_holding * quantity**2)
    # The formula takes the reworked parts to fill whole containers, so it overcounts a last one that is part full.
    container = good * quantity / runs / cards
    left_over = (1 - good) * quantity % container
    overcount = left_over * (container - left_over) / (2 * demand)
    assert stage.holding * (area(curves["good"]) + overcount) == pytest.approx(costs.good_holding * quantity**2)


def test_the_chains_curves_enclose_its_holding_cost():
    chain = load("supply-chain")
    design = chain.design(chain.best_known)
    prices = [chain.raw.holding, *(plant.holding for plant in chain.plants)]
    per_cycle = sum(
        prices[at + (name == "after")] * area(curve)
        for at in range(4)
        for name, curve in plant_curves(chain, design, at).items()
    )
    assert per_cycle * 5000 / 729 == pytest.approx(Referee(chain).score(design).metrics["holding_cost"].mean)


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"auto", "exact"}))
@pytest.mark.parametrize(("name", "optimum"), [("supply-chain", 54_444.39), ("rework-cell", 61_333.37)])
def test_other_methods_never_beat_the_optimum_or_claim_it(name, optimum, method):
    outcome = optimize(load(name), method, 1000)
    assert outcome.winner.feasible and outcome.winner.objective > optimum and not outcome.optimal


def test_optimal_is_not_claimed_when_the_budget_cuts_the_solver_short():
    assert not json_of("optimize", "supply-chain", "--method", "exact", "--budget", 2)["optimal"]
    assert "k1 is at its max" in command("optimize", "supply-chain", "--set", "knobs.k1.max=3").out


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (("rework-cell", "--set", "1B.good=[0.79, 0.2]"), ('product "1B"', "station 2", "below the demand")),
        (("rework-cell", "--set", "2A.rework_rate=100"), ('product "2A"', "rework_rate")),
        (("rework-cell", "--set", "2C.shipping=-1"), ('product "2C"', "shipping", "-1")),
        (("rework-cell", "--set", "2C.setup=[1, 2, 3]"), ('product "2C"', "each of the 3 stations")),
        (("supply-chain", "--set", "plant3.rate=4000"), ('plant "plant3"', "below the demand")),
        (("supply-chain", "--set", "plant2.holding=-4"), ('plant "plant2"', "holding")),
        (("supply-chain", "--set", "knobs.k9.max=4"), ("k9", "k3")),
        (("supply-chain", "--set", "kind=chain"), ("kind", "supply-chain")),
        (("supply-chain", "Q=3"), ("Q = 3", "k2 = 4")),
        (("supply-chain", "Q=5001"), ("Q", "5,000")),
    ],
)
def test_impossible_data_is_refused_by_name(words, named):
    message = refusal("run", *words)
    assert all(word in message for word in named), message


@pytest.mark.parametrize("name", ["rework-cell", "supply-chain"])
@in_event_loop
async def test_the_picture_follows_each_knob_and_the_solver_wins(name):
    async with playing(load(name)) as player:
        before = player.page.workbench.picture.chart.plot
        await player.press("pageup")
        cost = Referee(load(name)).score(player.page.tuning.design).objective
        assert player.page.workbench.picture.chart.plot != before and f"{cost:,.2f}" in player.text
        await player.press("enter", "o")
        assert "The optimizer wins." in player.text and "worked out the best design" in player.text


@pytest.mark.parametrize("name", ["rework-cell", "supply-chain"])
def test_snapshot(name, snap_compare):
    async def play(pilot):
        await Player(pilot).press("tab", "right", "enter")

    assert snap_compare(new_game(load(name)), terminal_size=(80, 24), run_before=play)
