"""One method at work on one scenario, in the scenario's own terms. Both a shell's advice and a contest build on it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from kanbanlab.errors import InputError, pick
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.search import budgets
from kanbanlab.search.catalog import METHODS
from kanbanlab.search.core import pareto
from kanbanlab.search.core.driver import Search
from kanbanlab.search.core.problem import TRADEOFF, Problem, Trial
from kanbanlab.search.methods.front_search import objectives
from kanbanlab.search.outcome import Outcome

# Someone at a shell will wait this many times as long as a player.
_PATIENCE_OF_A_SHELL = 2
# A search that converges has tried about this many designs for each knob by the time that it is half done.
_DESIGNS_FOR_A_KNOB = 10
_MOST_ON_A_FRONT = 120
# These map a front whether or not one is asked for.
_FRONT_METHODS = ("moga", "moga-direct", "exact")


class Sighting(NamedTuple):
    """A design as the search measured it, in the metrics' own units."""

    objective: float
    tradeoff: float
    feasible: bool


class MethodRun:
    def __init__(self, referee: Referee, problem: Problem, method: str, budget: int | None, seed: int) -> None:
        """Set up one method's search. With no `budget`, it gets the method's usual one."""
        scenario = referee.scenario
        self.referee, self.method, self.seed = referee, pick("method", method, METHODS), seed
        self.space, self._goal = problem.space, scenario.goal_in_force
        if not scenario.free_knobs:
            raise InputError(f"{scenario.name} has nothing to search: it needs a knob whose max is above its min")
        if budget is not None and budget < 1:
            raise InputError(f"the budget needs to be at least 1, not {budget}")
        self.budget = budget or self._usual_budget(problem)
        referee.check_workload(self.budget * problem.replications, "--budget")
        self.search = Search(problem, METHODS[self.method].search, self.budget, seed)
        # Evaluations spent, and the objective of the best feasible design, each time that changed.
        self.history: list[tuple[float, float]] = []

    def _usual_budget(self, problem: Problem) -> int:
        """Return enough evaluations to try every design, or the study's own number, or a few seconds' worth."""
        scenario = self.referee.scenario
        events = budgets.events_in_evaluation(scenario)
        if self.method == "exact" and not problem.solve:
            with_the_recheck = 2 * problem.space.size + budgets.LEAST_BUDGET
            return min(with_the_recheck, int(budgets.MOST_EVENTS_OF_ENUMERATION / events))
        if in_the_study := METHODS[self.method].usual_budget:
            return min(in_the_study, max(budgets.LEAST_BUDGET, int(budgets.MOST_EVENTS_OF_A_STUDY / events)))
        # A survey does in a moment what the first descent would spend half of the budget on.
        is_surveyed = self.method == "auto" and problem.space.triggers_with_cards
        return budgets.quick_budget(scenario) * (1 if is_surveyed else _PATIENCE_OF_A_SHELL)

    @property
    def progress(self) -> float:
        """How far the search has come, from 0 to just under 1. For one that ends when it converges, this is a guess."""
        share = self.search.evaluations / self.budget
        if not METHODS[self.method].usual_budget and self.method != "exact":
            designs = self.search.log.designs
            share = max(share, designs / (designs + _DESIGNS_FOR_A_KNOB * len(self.space.names)))
        return min(share, 0.99)

    @property
    def maps_front(self) -> bool:
        """Whether its outcome will have a Pareto front."""
        return bool(self._goal.tradeoff) and (self.search.problem.wants_front or self.method in _FRONT_METHODS)

    @property
    def best(self) -> Sighting | None:
        best = self.search.log.best
        return self.sighting(best) if best else None

    def sighting(self, trial: Trial) -> Sighting:
        """Turn a trial's columns, in which lower is always better, back into the metrics that they stand for."""
        _, sign_of_tradeoff = self._goal.tradeoff or ("", self._goal.sign)
        return Sighting(self._goal.sign * trial.objective, sign_of_tradeoff * trial.means[TRADEOFF], trial.feasible)

    def steps(self) -> Iterator[list[Trial]]:
        """Search a moment at a time, and yield what was tried in each."""
        for trials in self.search.steps():
            best, last_record = self.best, self.history[-1][1] if self.history else None
            if best and best.feasible and best.objective != last_record:
                self.history.append((self.search.evaluations, best.objective))
            yield trials

    def outcome_with(self, winner: Result, checked_on: int = 0) -> Outcome:
        """Return the finished search's outcome, with the referee's result for the design that it hands in."""
        front = self._front() if self.maps_front else None
        spent, designs = math.ceil(self.search.evaluations), self.search.log.designs
        return Outcome(
            self.method, self.seed, winner, spent, designs, self.history, front, self._notes(), checked_on=checked_on
        )

    def _notes(self) -> dict[str, Any]:
        """Return the method's notes, with the fit of each of its models called by its metric's name."""
        notes = dict(self.search.task.notes)
        if "r_squared" in notes:
            metrics = [self._goal.objective, self._goal.tradeoff[0]] if self._goal.tradeoff else [self._goal.objective]
            notes["r_squared"] = dict(zip(metrics, notes["r_squared"], strict=False))
        return notes

    def _front(self) -> list[Result]:
        """Have the referee score the search's front, and return the designs that are still on it by those scores."""
        assert self._goal.tradeoff and self.search.winner
        metric, sign = self._goal.tradeoff
        trials = pareto.front(self.search.log.trusted(), objectives) or [self.search.winner]
        evenly_thinned = trials[:: len(trials) // _MOST_ON_A_FRONT + 1]
        results = self.referee.score_all([self.space.design(trial.point) for trial in evenly_thinned])
        not_jammed = [result for result in results if not result.jam]
        return pareto.front(not_jammed, lambda result: (result.rank.objective, sign * result.metrics[metric].mean))
