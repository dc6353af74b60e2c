"""The methods by name, with what a player is told of each."""

from typing import NamedTuple

from kanbanlab.costs.models import solver_of
from kanbanlab.scenario.base import Scenario
from kanbanlab.search.core.problem import Method
from kanbanlab.search.methods import annealing, auto, exact, ga, moga, pso, scatter


class MethodInfo(NamedTuple):
    search: Method
    title: str
    # How it works, for a player.
    how: str
    # The evaluations that the method takes in its study, or None to suit the budget to the scenario.
    usual_budget: int | None = None


METHODS = {
    "auto": MethodInfo(
        auto.search,
        "racing search",
        "It knows nothing of factories. It tries every small change to a design, drops the poor ones after "
        "a run or two, and gives the rest more runs.",
    ),
    "moga": MethodInfo(
        moga.search,
        "genetic algorithm on a fitted model",
        "It simulates a grid of designs, fits a formula to the results, breeds designs against that "
        "formula, and then simulates the ones it bred.",
        1500,
    ),
    "moga-direct": MethodInfo(
        moga.search_directly,
        "genetic algorithm on the simulator",
        "It breeds designs, favouring those that no other beats on both aims, and simulates every one.",
        4500,
    ),
    "scatter": MethodInfo(
        scatter.search,
        "scatter search",
        "It keeps a few good and a few very different designs, blends them in pairs, and walks on from "
        "the best blend, never undoing a recent step.",
        scatter.DESIGNS,
    ),
    "pso": MethodInfo(
        pso.search,
        "particle swarm",
        "Forty designs fly through the settings, each drawn to its own best so far and to the best of "
        "its four neighbours.",
        pso.PARTICLES * pso.ITERATIONS,
    ),
    "annealing": MethodInfo(
        annealing.search,
        "simulated annealing",
        "It makes one random change at a time. It keeps even bad ones at first, and fewer and fewer as it cools.",
        50_000,
    ),
    "ga": MethodInfo(
        ga.search,
        "genetic algorithm",
        "It writes designs as strings of bits, and breeds the cheaper ones by cutting, splicing and flipping.",
        ga.POPULATION * ga.GENERATIONS,
    ),
    "exact": MethodInfo(exact.search, "trying every design", "It tries every design there is."),
}


def method_on(scenario: Scenario, method: str) -> MethodInfo:
    """Return a method as it works on a scenario. `auto` and `exact` use the scenario's own solver, if it has one."""
    info, solver = METHODS[method], solver_of(scenario)
    return info._replace(title=solver.title, how=solver.how) if solver and method in ("auto", "exact") else info
