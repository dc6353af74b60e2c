"""The equations and the solver that go with each closed-form kind of scenario."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from kanbanlab.costs import cell_solver, chain_solver
from kanbanlab.costs.cell import CellCosts
from kanbanlab.costs.chain import ChainCosts
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.cell import ReworkCell
from kanbanlab.scenario.chain import SupplyChain
from kanbanlab.scenario.knobs import Design

Costs = CellCosts | ChainCosts


class Solver(NamedTuple):
    title: str
    how: str
    designs: Callable[[], Iterator[Design]]


def costs_of(scenario: Scenario) -> Costs:
    if isinstance(scenario, ReworkCell):
        return CellCosts(scenario)
    assert isinstance(scenario, SupplyChain)
    return ChainCosts(scenario)


def solver_of(scenario: Scenario) -> Solver | None:
    """Return a solver only if the goal is simply the least cost, which is all that the solvers prove."""
    goal = scenario.goal_in_force
    if goal.minimize != "cost" or goal.tradeoff or goal.require:
        return None
    if isinstance(scenario, ReworkCell):
        how = (
            "It guesses the yearly cost, works out the best design for that guess, and takes that design's "
            "cost as the next guess. When the guess stops falling, nothing is cheaper."
        )
        return Solver("Dinkelbach's iteration", how, lambda: cell_solver.solve(scenario))
    if isinstance(scenario, SupplyChain):
        how = (
            "It splits the lot sizes into ranges, works out a floor under the cost in each, and drops every "
            "range whose floor is above the best design so far."
        )
        return Solver("branch and bound", how, lambda: chain_solver.solve(scenario))
    return None
