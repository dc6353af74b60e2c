"""Runs one method within its budget, then rechecks its finalists on fresh replications."""

from collections.abc import Generator, Iterator
from random import Random

from kanbanlab.search.ledger import Ledger
from kanbanlab.search.problem import MARGIN, Ask, Method, Optimizer, Problem, Task, Trial
from kanbanlab.search.space import Point

RECHECK_SHARE = 0.15
# More fresh replications than this many times the referee's would no longer change the choice.
_MOST_RECHECK = 6
_FRESH_REPLICATIONS = 10**9
_FINALISTS = 8


class Search:
    """`budget` counts full evaluations, the recheck included; a few replications cost a fraction of one."""

    def __init__(self, problem: Problem, method: Method, budget: int, seed: int) -> None:
        self.problem, self.budget = problem, budget
        self.ledger = Ledger(problem)
        self._fresh = Ledger(problem, _FRESH_REPLICATIONS)
        self._most_runs = budget * problem.replications
        self._reserve = min(
            int(budget * RECHECK_SHARE) * problem.replications if problem.noisy else 0,
            _FINALISTS * _MOST_RECHECK * problem.referee_replications,
        )
        self.task = Task(problem, Random(seed), (self._most_runs - self._reserve) / problem.replications)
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
        finalists = self._finalists()
        spare = self._most_runs - self.ledger.runs if self.problem.noisy else 0
        least = self.problem.replications
        finalists = finalists[: max(1, spare // least)]
        if len(finalists) > 1:
            replications = min(spare // len(finalists), _MOST_RECHECK * self.problem.referee_replications)
            points = [trial.point for trial in finalists]
            for count in [
                *range(least, replications, max(1, self.problem.batch // len(points))),
                replications,
            ]:
                finalists = self._fresh.evaluate(points, count)
                yield []
        self.winner = min(finalists, key=lambda trial: trial.rank)

    def _finalists(self) -> list[Trial]:
        """The best so far, then the best under bolder and safer margins, then the runners-up."""
        trials = self.ledger.proven() or list(self.ledger.trials.values())

        def best_by(margin: float) -> list[Trial]:
            def cautious(trial: Trial) -> tuple[float, float, float]:
                error = trial.spreads[0] / len(trial.samples) ** 0.5
                return trial.violation(margin), trial.objective + MARGIN * error, trial.rank[2]

            return sorted(trials, key=cautious)[:_FINALISTS]

        usual = best_by(MARGIN)
        others = [best_by(margin)[0] for margin in (2 * MARGIN, 0.0, 4 * MARGIN)]
        return list({trial.point: trial for trial in [usual[0], *others, *usual]}.values())[:_FINALISTS]
