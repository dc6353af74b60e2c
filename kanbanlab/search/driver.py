"""Runs one method within its budget, then rechecks its finalists on fresh replications."""

from collections.abc import Generator, Iterator
from random import Random

import numpy as np

from kanbanlab.search.anchoring import estimates_of, order
from kanbanlab.search.ledger import Ledger
from kanbanlab.search.problem import FIRST_REQUIREMENT, MARGIN, Ask, Method, Optimizer, Problem, Task, Trial
from kanbanlab.search.space import Point

RECHECK_SHARE = 0.2
# More fresh replications than this many times the referee's would no longer change the choice.
_MOST_RECHECK = 20
_FRESH_REPLICATIONS = 10**9
_FINALISTS = 8
# Pairing cancels most of the luck in a requirement, so less doubt is left than its spread suggests.
_PAIRED_DOUBT = 0.3


class Search:
    """`budget` counts full evaluations, the recheck included; a few replications cost a fraction of one."""

    def __init__(self, problem: Problem, method: Method, budget: int, seed: int) -> None:
        self.problem, self.budget = problem, budget
        self.ledger = Ledger(problem)
        self._fresh = Ledger(problem, _FRESH_REPLICATIONS)
        self._most_runs = budget * problem.replications
        self._reserve = min(
            int(budget * RECHECK_SHARE) * problem.replications if problem.noisy else 0,
            _FINALISTS // 2 * _MOST_RECHECK * problem.referee_replications,
        )
        self.task = Task(problem, Random(seed), (self._most_runs - self._reserve) / problem.replications)
        self.task.seen = lambda: list(self.ledger.trials.values())
        # Made here, so that a method which cannot take this problem says so before anything runs.
        self._optimizer = Optimizer(method, self.task)
        self.winner: Trial | None = None

    @property
    def evaluations(self) -> float:
        return (self.ledger.runs + self._fresh.runs) / self.problem.replications

    def steps(self) -> Iterator[list[Trial]]:
        """Do the search a moment's work at a time, giving the trials of each. Sets `winner` at the end."""
        while ask := self._optimizer.ask():
            trials = yield from self._answer(ask)
            if len(trials) < len(ask.points):
                break
            self._optimizer.tell(trials)
        self.task.stage = "rechecking the finalists"
        yield from self._recheck()

    def run(self) -> Trial:
        for _ in self.steps():
            pass
        assert self.winner
        return self.winner

    def _answer(self, ask: Ask) -> Generator[list[Trial], None, list[Trial]]:
        """Evaluate as many of the points as the budget allows."""
        replications = ask.replications or self.problem.replications
        left = self._most_runs - self._reserve - self.ledger.runs
        affordable: list[Point] = []
        paid = set()
        for point in ask.points:
            if point not in paid:
                paid.add(point)
                left -= max(0, replications - self.ledger.known(point))
            if left < 0:
                break
            affordable.append(point)
        trials: list[Trial] = []
        at_once = max(2, self.problem.batch // replications)
        for first in range(0, len(affordable), at_once):
            batch = self.ledger.evaluate(affordable[first : first + at_once], replications)
            self.task.budget = (self._most_runs - self._reserve - self.ledger.runs) / self.problem.replications
            trials += batch
            yield batch
        return trials

    def _recheck(self) -> Iterator[list[Trial]]:
        """The best of many tries is partly the luckiest, so the choice is made on replications not yet seen."""
        spare = self._most_runs - self.ledger.runs if self.problem.noisy else 0
        finalists = self._finalists()[: max(1, spare // self.problem.replications)]
        self.winner = finalists[0]
        if len(finalists) == 1:
            return
        most = _MOST_RECHECK * self.problem.referee_replications
        points = [trial.point for trial in finalists]
        each = min(max(self.problem.replications, spare * 2 // 3 // len(points)), most // 2)
        ranked = yield from self._rank_afresh(points, each)
        # Whether a requirement holds is told by one anchor's level; which design is best, by the leaders' own.
        leaders = ranked[: 1 if self.problem.has_tradeoff else 2]
        more = min((spare - each * len(points)) // len(leaders), most - each)
        leaders = yield from self._rank_afresh(leaders, each + more)
        if self.problem.has_tradeoff:
            leaders = yield from self._rank_afresh(ranked, each)
        self.winner = self._fresh.trials[leaders[0]]

    def _rank_afresh(self, points: list[Point], replications: int) -> Generator[list[Trial], None, list[Point]]:
        """The points, best first, judged against the first of them."""
        for count in range(1, replications, max(1, self.problem.batch // len(points)))[1:]:
            self._fresh.evaluate(points, count)
            yield []
        trials = self._fresh.evaluate(points, replications)
        return [points[at] for at in order(trials[0], estimates_of(trials[0], trials))]

    def _finalists(self) -> list[Trial]:
        """The best so far, then the best under safer and bolder margins, then the runners-up."""
        trials = self.ledger.proven() or list(self.ledger.trials.values())
        anchor = min(trials, key=lambda trial: (-len(trial.samples), trial.rank))
        estimates = estimates_of(anchor, trials)
        # Little evidence counts against a design, since one of many is bound to look good by luck.
        doubts = np.array([np.divide(trial.spreads, len(trial.samples) ** 0.5) for trial in trials])
        estimates[:, :FIRST_REQUIREMENT] += MARGIN * doubts[:, :FIRST_REQUIREMENT]
        estimates[:, FIRST_REQUIREMENT:] += _PAIRED_DOUBT * doubts[:, FIRST_REQUIREMENT:]
        usual = order(anchor, estimates)
        others = [order(anchor, estimates, margin * MARGIN)[0] for margin in (2, 0, 3, 1.5, 0.5, -0.5, 5)]
        return [trials[at] for at in dict.fromkeys([usual[0], *others, *usual[:_FINALISTS]])][:_FINALISTS]
