"""Where the safety margin is dear, a sequential test on new runs shows whether a cheaper design meets the goal."""

import math

import numpy as np

from kanbanlab.search.core.driver import Search
from kanbanlab.search.core.paired_estimates import estimates_of, worst_misses
from kanbanlab.search.core.problem import FIRST_REQUIREMENT, OBJECTIVE, ROUNDING
from kanbanlab.search.core.space import Point

# The share of the objective that a design has to save, to be worth the runs.
_SAVING_WORTH_A_TEST = 0.018
# A requirement is proven when it holds by this many standard errors. That is more than the usual margin, since the
# question is put again after each doubling of the runs.
_STANDARD_ERRORS_FOR_PROOF = 2.5
# A design is given up when it is this many standard errors short of what proof would take.
_STANDARD_ERRORS_FOR_GIVING_UP = 1.5
# A test begins with so many runs. It ends at so many, or after so many batches: under two seconds.
_FIRST_RUNS, _MOST_RUNS, _MOST_BATCHES = 100, 4000, 16
# The test's replications are numbered from here, far beyond any that the search has used.
_FIRST_NEW_RUN = 1_000_000
_MOST_CANDIDATES = 3
# With fewer runs than this to spend, a test would seldom overturn the search's own verdict on a rival.
_FEWEST_RUNS_FOR_RIVALS = 1200


class CloseCalls:
    """Spends what a finished search has left of its budget."""

    def __init__(self, search: Search) -> None:
        assert search.winner
        self._search, self._winner = search, search.winner
        affordable = _MOST_BATCHES * search.problem.batch // (2 if search.problem.is_paired else 1)
        self._most_runs = min(_MOST_RUNS, affordable)

    def candidates_cheaper_than(self, objective: float) -> list[Point]:
        """Return the few designs that would save enough, and that a test might yet prove feasible, cheapest first."""
        winner = self._winner
        rivals = self._search.log.trusted() if self._most_runs >= _FEWEST_RUNS_FOR_RIVALS else []
        trials = [winner, *(trial for trial in rivals if trial.point != winner.point)]
        estimates = estimates_of(winner, trials)
        margin = self._least_room(winner.replications) / winner.error_factor
        might_be_proven, objectives = worst_misses(winner, estimates, margin) <= 0, estimates[:, OBJECTIVE]
        cheapest_first = objectives.argsort(kind="stable")
        chosen = [at for at in cheapest_first if might_be_proven[at] and saves_enough(objectives[at], objective)]
        return [trials[at].point for at in chosen[:_MOST_CANDIDATES]]

    def runs_to_prove(self, point: Point) -> int:
        """Test a design on new runs. Return how many it took to prove that it meets the goal, or 0 if they did not.

        The search's own runs would flatter it, since it was chosen for doing well on them.
        """
        search, problem = self._search, self._search.problem
        most = min(self._most_runs, search.budget * problem.replications - search.log.runs)
        runs, samples = _FIRST_RUNS, np.empty((0, len(self._winner.means)))
        while runs <= most:
            new = range(_FIRST_NEW_RUN + len(samples), _FIRST_NEW_RUN + runs)
            samples = np.concatenate([samples, problem.sample([point], new)[0]])
            search.log.runs += len(new)
            misses = samples[:, FIRST_REQUIREMENT:]
            means, deviations = misses.mean(axis=0), misses.std(axis=0, ddof=1)
            if (means + _STANDARD_ERRORS_FOR_PROOF / math.sqrt(runs) * deviations <= ROUNDING).all():
                return runs
            is_hopeless = (means + self._least_room(runs) * deviations > ROUNDING).any()
            if is_hopeless or runs == most:
                break
            runs = min(2 * runs, most)
        return 0

    def _least_room(self, runs: int) -> float:
        """Return the room, in one run's standard deviations, that a design needs after so many runs to stay in.

        With less, even the most runs would hardly prove it. Early on this is below 0, so a small miss is forgiven.
        """
        return _STANDARD_ERRORS_FOR_PROOF / math.sqrt(self._most_runs) - _STANDARD_ERRORS_FOR_GIVING_UP / math.sqrt(
            runs
        )


def saves_enough(objective: float, instead_of: float) -> bool:
    """Tell whether one objective is lower than another by enough to be worth a design with less margin."""
    return bool(objective < instead_of - _SAVING_WORTH_A_TEST * abs(instead_of))
