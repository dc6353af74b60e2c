"""Finds par: the best design on the referee's runs."""

from itertools import product

import numpy as np

from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.budgets import events_in_score
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.core.problem import FIRST_REQUIREMENT, OBJECTIVE, ROUNDING, Problem
from kanbanlab.search.core.space import Point

# About two seconds.
MOST_ENUMERATED_EVENTS = 60_000_000
# The game's searches have other seeds, so that the optimizer has to earn its result.
_FIRST_SEED = 1_000_003
_DESIGNS_AT_ONCE = 500


def find_par(referee: Referee, searches: int = 2, most_events: float = MOST_ENUMERATED_EVENTS) -> Result:
    """Try every design where that takes at most `most_events`. Otherwise take the best of the start and some searches.

    A cost model has no noise and has an exact solver, so one search is enough for it.
    """
    problem = problem_of(referee, seed=None)
    if problem.noisy and problem.space.size <= most_events / events_in_score(referee.scenario):
        return referee.score(problem.space.design(_best_of_all(problem)))
    seeds = range(_FIRST_SEED, _FIRST_SEED + (searches if problem.noisy else 1))
    found = [referee.score(), *(Lineup(referee, ["auto"], seed).run()[0].winner for seed in seeds)]
    return min(found, key=lambda result: result.rank)


def _best_of_all(problem: Problem) -> Point:
    """Score every design on all the referee's runs. Of equally good ones, return that with the lowest knobs."""
    points, runs = list(product(*map(range, problem.space.levels))), range(problem.referee_replications)
    batches = (points[first : first + _DESIGNS_AT_ONCE] for first in range(0, len(points), _DESIGNS_AT_ONCE))
    means = np.concatenate([problem.sample(batch, runs).mean(axis=1) for batch in batches])
    violations = np.maximum(0, means[:, FIRST_REQUIREMENT:] - ROUNDING).sum(axis=1)
    # The last key sorts first.
    best: int = np.lexsort((np.sum(points, axis=1), means[:, OBJECTIVE], violations))[0]
    return points[best]
