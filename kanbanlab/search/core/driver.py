"""Runs one method within its budget, and then rechecks its finalists on more replications."""

from collections.abc import Generator, Iterator
from random import Random

from kanbanlab.search.core.problem import Ask, Method, Optimizer, Problem, Task, Trial
from kanbanlab.search.core.rechecking import Recheck
from kanbanlab.search.core.space import Point
from kanbanlab.search.core.trial_log import TrialLog

# The share of the budget that is kept back for the recheck.
RECHECK_SHARE = 0.2
# More runs than it takes to vet this many designs would no longer change the choice.
_MOST_DESIGNS_VETTED = 4
# Where no requirement needs vetting, a design is taken to need this many times the referee's runs.
_REFEREES_RUNS_FOR_A_DESIGN = 4


class Search:
    """One method on one problem. `budget` counts full evaluations, and a few replications cost a fraction of one."""

    def __init__(
        self, problem: Problem, method: Method, budget: int, seed: int, most_designs: int | None = None
    ) -> None:
        self.problem, self.budget = problem, budget
        self.log = TrialLog(problem)
        self._most_runs, self._most_designs = budget * problem.replications, most_designs
        self._runs_kept_back = self._runs_for_the_recheck()
        self.task = Task(problem, Random(seed), self._evaluations_left(), seen=lambda: list(self.log.trials.values()))
        # Made here, so that a method which cannot take this problem says so before anything runs.
        self._optimizer = Optimizer(method, self.task)
        self.winner: Trial | None = None

    @property
    def evaluations(self) -> float:
        """What has been spent of the budget."""
        return self.log.runs / self.problem.replications

    def steps(self) -> Iterator[list[Trial]]:
        """Search for a moment at a time, and yield what was tried in each. `winner` is set at the end."""
        yield from self._drive(self._optimizer)
        self.task.stage = "checking the best"
        self._runs_kept_back = 0
        self.task.budget = self._evaluations_left()
        recheck = Recheck(self.log)
        for _ in self._drive(Optimizer(recheck.steps, self.task)):
            # A recheck tries no new design, so there is nothing to show.
            yield []
        self.winner = recheck.best

    def run(self) -> Trial:
        """Search to the end, and return the winner."""
        for _ in self.steps():
            pass
        assert self.winner
        return self.winner

    def _runs_for_the_recheck(self) -> int:
        problem = self.problem
        if not problem.noisy:
            return 0
        for_a_design = max(problem.vetting_replications, _REFEREES_RUNS_FOR_A_DESIGN * problem.referee_replications)
        return min(int(self.budget * RECHECK_SHARE) * problem.replications, _MOST_DESIGNS_VETTED * for_a_design)

    def _runs_left(self) -> int:
        return self._most_runs - self._runs_kept_back - self.log.runs

    def _evaluations_left(self) -> float:
        return self._runs_left() / self.problem.replications

    def _drive(self, optimizer: Optimizer) -> Iterator[list[Trial]]:
        """Answer an optimizer's asks until it finishes, or asks for more than the budget covers."""
        while (ask := optimizer.ask()) is not None:
            if not ask.points:
                # The method only pauses in a long piece of its own work.
                yield []
            trials = yield from self._answer(ask)
            if len(trials) < len(ask.points):
                break
            optimizer.tell(trials)

    def _answer(self, ask: Ask) -> Generator[list[Trial], None, list[Trial]]:
        """Evaluate as many of the points as the budget allows. Yield each batch of trials, and return them all."""
        replications = ask.replications or self.problem.replications
        points = self._affordable(ask.points, replications)
        # With the first point that was too dear, if there is one.
        considered = ask.points[: len(points) + 1]
        if all(self.log.replications_of(point) >= replications for point in considered):
            return [self.log.trials[point] for point in points]
        trials: list[Trial] = []
        at_once = max(2, self.problem.batch // replications)
        for first in range(0, len(points), at_once):
            batch = self.log.evaluate(points[first : first + at_once], replications)
            self.task.budget = self._evaluations_left()
            trials += batch
            yield batch
        return trials

    def _affordable(self, points: list[Point], replications: int) -> list[Point]:
        """Return the points up to the first that would pass the budget, or the limit on different designs."""
        runs_left, designs = self._runs_left(), self.log.designs
        paid_for = set()
        for at, point in enumerate(points):
            if point not in paid_for:
                paid_for.add(point)
                done = self.log.replications_of(point)
                runs_left -= max(0, replications - done)
                if not done:
                    designs += 1
            if runs_left < 0 or (self._most_designs and designs > self._most_designs):
                return points[:at]
        return points
