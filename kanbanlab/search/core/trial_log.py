"""Keeps every point tried so far, and counts the runs spent on them. Nothing is simulated twice."""

from collections import defaultdict

import numpy as np

from kanbanlab.search.core.problem import Problem, Samples, Trial, best_of
from kanbanlab.search.core.space import Point

# With fewer replications a trial's deviation is too uncertain for it to count as the best.
_LEAST_REPLICATIONS_TO_TRUST = 4
# Past this many stored numbers the worse half of the trials is forgotten, which bounds a long search's memory.
_MOST_NUMBERS_STORED, _NUMBERS_BESIDE_THE_KNOBS = 4_000_000, 20


class TrialLog:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.trials: dict[Point, Trial] = {}
        # All the runs, and all the different designs, that have been simulated.
        self.runs = 0
        self.designs = 0
        # The best of the trials that can be trusted.
        self.best: Trial | None = None
        self._replications_to_trust = min(_LEAST_REPLICATIONS_TO_TRUST, problem.replications)

    def replications_of(self, point: Point) -> int:
        """Return how many replications a point has had so far."""
        trial = self.trials.get(point)
        return trial.replications if trial else 0

    def evaluate(self, points: list[Point], replications: int) -> list[Trial]:
        """Bring each point up to so many replications, and return their trials."""
        self._forget_if_full(keep=points)
        # Points that lack the same replications are simulated together.
        by_done = defaultdict(list)
        for point in dict.fromkeys(points):
            if (done := self.replications_of(point)) < replications:
                by_done[done].append(point)
        for done, group in by_done.items():
            samples = self.problem.sample(group, range(done, replications))
            self.runs += len(group) * (replications - done)
            if done:
                earlier = [self.trials[point].samples for point in group]
                samples = np.concatenate([earlier, samples], axis=1)
            else:
                self.designs += len(group)
            self._record(group, samples)
        return [self.trials[point] for point in points]

    def trusted(self) -> list[Trial]:
        """Return the trials with enough replications to be believed."""
        return [trial for trial in self.trials.values() if trial.replications >= self._replications_to_trust]

    def trusted_or_all(self) -> list[Trial]:
        """Return the trusted trials or, after a search too short to trust any, all of them."""
        return self.trusted() or list(self.trials.values())

    def _record(self, points: list[Point], samples: Samples) -> None:
        """Store a trial for each point, from an array by point, replication and column, and keep `best` up to date."""
        replications = samples.shape[1]
        means = samples.mean(axis=1)
        deviations = samples.std(axis=1, ddof=1) if replications > 1 else np.zeros_like(means)
        error_factor = self.problem.error_factor(replications)
        figures = zip(points, samples, means.tolist(), deviations.tolist(), strict=True)
        new = [Trial(*own, error_factor) for own in figures]
        self.trials.update(zip(points, new, strict=True))
        if replications < self._replications_to_trust:
            return
        if not self.best:
            self.best = best_of(*new)
        elif self.trials[self.best.point] is self.best:
            self.best = best_of(self.best, *new)
        else:
            # The best has had more runs, and may have fallen behind any other.
            self.best = best_of(*self.trusted())

    def _forget_if_full(self, keep: list[Point]) -> None:
        """Drop the worse half of the trials if there are too many, but never the best, nor those in `keep`."""
        if len(self.trials) * (len(self.problem.space.names) + _NUMBERS_BESIDE_THE_KNOBS) <= _MOST_NUMBERS_STORED:
            return
        kept = sorted(self.trials.values(), key=lambda trial: trial.rank)[: len(self.trials) // 2]
        kept += [self.trials[point] for point in keep if point in self.trials]
        kept += [self.best] if self.best else []
        self.trials = {trial.point: trial for trial in kept}
