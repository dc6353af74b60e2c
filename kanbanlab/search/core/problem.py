"""What an optimizer sees of a scenario, and the ask/tell interface that all of them share.

A *point* is a design. A *replication*, or run, is one simulation of a point. Every point meets the same random numbers
in its nth replication ("common random numbers"), so differences between points show after very few runs.
"""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kanbanlab.arithmetic import add_up
from kanbanlab.search.core.space import Point, Space

Samples = NDArray[np.float64]

# The columns of a sample. Lower is better in each. A requirement's column is its miss as a share of its bound, so it
# is at most 0 when the requirement is met.
OBJECTIVE, TRADEOFF, FIRST_REQUIREMENT = range(3)
# A noisy requirement has to hold by this many standard errors, so that 19 times in 20 a check on this many other runs
# agrees that it holds.
MARGIN, CHECK_REPLICATIONS = 1.65, 300
# A miss this small is a float's rounding.
ROUNDING = 1e-12
_MOST_VETTING_REPLICATIONS = 400
# For a method that needs one number: missing a requirement by 1% costs 10% of the objective.
_PENALTY = 10


@dataclass(frozen=True)
class Problem:
    space: Space
    # Simulates points on a range of replications, and gives an array by point, replication and column.
    sample: Callable[[list[Point], range], Samples]
    # The replications of one full evaluation, which is the unit of a budget.
    replications: int
    referee_replications: int
    has_tradeoff: bool = False
    noisy: bool = True
    # The goal has two objectives, so the whole trade-off is wanted and not one design alone.
    wants_front: bool = False
    # The number of runs that takes about a tenth of a second. It paces reports of progress, and tells a method how
    # dear runs are.
    batch: int = 1000
    # For a closed form: gives ever better points, the last of which is proven to be the best.
    solve: Callable[[], Iterator[Point]] | None = None
    # The replications are the referee's own, so all of them together give a score with no error in it.
    is_the_referee: bool = False
    # Whether a requirement is noisy, so that a design has to be vetted on many runs.
    has_requirement: bool = True
    # Each run is judged against the start's same run. That costs twice as much, and says far more.
    is_paired: bool = False

    @property
    def vetting_replications(self) -> int:
        """The runs that tell whether one design meets its requirements: as many as take under half a second."""
        if not self.has_requirement:
            return 0
        affordable = self.batch * (2 if self.is_paired else 4)
        return max(self.referee_replications, min(_MOST_VETTING_REPLICATIONS, affordable))

    def error_factor(self, replications: int) -> float:
        """Return what turns one run's standard deviation into the error of so many runs' mean, as a forecast.

        On the referee's runs, it forecasts the mean of all of them. Otherwise it forecasts a check on other runs.
        """
        if self.is_the_referee:
            return math.sqrt(max(0.0, 1 / replications - 1 / self.referee_replications))
        return math.sqrt(1 / replications + 1 / CHECK_REPLICATIONS)


class TrialRank(NamedTuple):
    """Orders trials, the best first."""

    # By how much the requirements are missed, with the safety margin. It is 0 for a design that meets them.
    violation: float
    objective: float
    # The mean of the tightest requirement's column. Of two equal designs, the one with more room to spare wins.
    tightness: float


class Trial:
    """All that is known of one point: a row of samples for each replication, and each column's mean and deviation."""

    __slots__ = ("deviations", "error_factor", "means", "point", "rank", "samples")

    def __init__(
        self, point: Point, samples: Samples, means: list[float], deviations: list[float], error_factor: float
    ) -> None:
        self.point, self.samples, self.means, self.deviations = point, samples, means, deviations
        self.error_factor = error_factor
        self.rank = TrialRank(self.violation(MARGIN), means[OBJECTIVE], means[self.tightest])

    @property
    def replications(self) -> int:
        return len(self.samples)

    @property
    def objective(self) -> float:
        return self.means[OBJECTIVE]

    @property
    def feasible(self) -> bool:
        """Whether it meets every requirement, with the safety margin."""
        return not self.rank.violation

    @property
    def tightest(self) -> int:
        """The column of the requirement with least room. Noisy ones go first, since only they need room."""
        columns = range(FIRST_REQUIREMENT, len(self.means))
        if len(columns) == 1:
            return FIRST_REQUIREMENT
        return max(columns, key=lambda column: (self.deviations[column] > 0, self.means[column]))

    def violation(self, margin: float) -> float:
        """Return the sum of its misses, if each requirement has to hold by `margin` standard errors."""
        margin_in_deviations = margin * self.error_factor
        columns = range(FIRST_REQUIREMENT, len(self.means))
        return add_up(
            max(0.0, self.means[at] + margin_in_deviations * self.deviations[at] - ROUNDING) for at in columns
        )

    def penalized(self, scale: float) -> float:
        """Return the objective plus a penalty for any violation. `scale` is a typical size of the objective."""
        return self.objective + _PENALTY * scale * self.rank.violation


def best_of(*trials: Trial) -> Trial:
    """Return the best of these trials. Of equals, the first wins."""
    return min(trials, key=lambda trial: trial.rank)


class Ask(NamedTuple):
    """Points to evaluate, each on its first `replications`, or in full if that is None."""

    points: list[Point]
    replications: int | None = None


@dataclass
class Task:
    """What a method is given."""

    problem: Problem
    rng: Random
    # Full evaluations left, kept up to date. The method is stopped when it asks for more.
    budget: float
    # Gives every trial so far, for a method that builds on an earlier stage.
    seen: Callable[[], list[Trial]] = list
    # For the method to fill: what it is doing, in a few words, and any figures worth reporting.
    stage: str = ""
    notes: dict[str, Any] = field(default_factory=dict)

    @property
    def space(self) -> Space:
        return self.problem.space

    @property
    def runs_left(self) -> float:
        return self.budget * self.problem.replications


# A method is a generator: `trials = yield Ask(points)` is its ask, and the answer is its tell.
Steps = Generator[Ask, list[Trial], None]
Method = Callable[[Task], Steps]
# A stage of a method that ends with one trial: `best = yield from stage(...)`.
Stage = Generator[Ask, list[Trial], Trial]


class Optimizer:
    """Drives a method by ask and tell."""

    def __init__(self, method: Method, task: Task) -> None:
        self._steps = method(task)
        self._next = next(self._steps, None)

    def ask(self) -> Ask | None:
        """Return what the method wants evaluated next, or None once it has finished."""
        return self._next

    def tell(self, trials: list[Trial]) -> None:
        """Give the method the trials that it asked for, and let it go on to its next ask."""
        try:
            self._next = self._steps.send(trials)
        except StopIteration:
            self._next = None
