"""One method's entry in a contest: it searches on its own seeds, and may then try designs on the referee."""

from collections.abc import Iterator
from dataclasses import replace

from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.knobs import Design
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.advice.idle_cards import IdleCards
from kanbanlab.search.advice.scores import Scores
from kanbanlab.search.budgets import quick_budget
from kanbanlab.search.contest.referee_tries import RefereeTries
from kanbanlab.search.core.driver import Search
from kanbanlab.search.core.problem import Trial
from kanbanlab.search.core.space import Point
from kanbanlab.search.method_run import MethodRun
from kanbanlab.search.outcome import Outcome


class Entrant(MethodRun):
    def __init__(self, referee: Referee, method: str, budget: int | None, seed: int) -> None:
        problem = problem_of(referee, seed)
        if method == "auto":
            # It need not vet its winner, since the referee will tell whether a requirement holds.
            problem = replace(problem, has_requirement=False)
        super().__init__(referee, problem, method, budget, seed)
        self._on_the_referee: RefereeTries | None = None
        self._outcome: Outcome | None = None
        self._tried: set[Point] = set()

    @property
    def designs(self) -> int:
        """How many different designs it has tried, on its own runs and on the referee's."""
        return len(self._tried)

    @property
    def doing(self) -> str:
        return (self._latest_search.task.stage or "starting") if not self._outcome else "waiting for the others"

    @property
    def favourite(self) -> Design | None:
        """The design that it takes for its best so far."""
        best = self._latest_search.log.best
        return self.space.design(best.point) if best else None

    @property
    def solves(self) -> bool:
        """Whether it works out the best design from the model, with no search."""
        return self.search.problem.solve is not None and self.method in ("auto", "exact")

    @property
    def _latest_search(self) -> Search:
        return (self._on_the_referee and self._on_the_referee.search) or self.search

    def steps(self) -> Iterator[list[Trial]]:
        return self._counted(super().steps())

    def _counted(self, steps: Iterator[list[Trial]]) -> Iterator[list[Trial]]:
        for trials in steps:
            self._tried.update(trial.point for trial in trials)
            yield trials

    def outcome(self) -> Outcome:
        """Return its best result so far. At first, that is the referee's score of its finished search's winner."""
        if not self._outcome:
            assert self.search.winner
            self._outcome = self.outcome_with(self.referee.score(self.space.design(self.search.winner.point)))
        return self._outcome

    def steps_on_the_referee(self, most_tries: int | None = None) -> Iterator[list[Trial]]:
        """After the search, try designs on the referee as a player does. The outcome is then the best of those."""
        searched = self.outcome()
        if searched.optimal:
            self._outcome = replace(searched, referee_tries=1)
            return
        self._outcome, self.search.task.stage = None, "polishing its best"
        budget = quick_budget(self.referee.scenario)
        tries = self._on_the_referee = RefereeTries(self.referee, self.search, budget, self.seed, most_tries)
        yield from self._counted(tries.steps(polish_first=self.method not in ("auto", "exact")))
        assert tries.search and tries.search.winner
        found = self.referee.score(self.space.design(tries.search.winner.point))
        winner, scores = min(searched.winner, found, key=lambda result: result.rank), Scores(self.referee)
        # Cards that do nothing cost it nothing, but would mislead a player who studies its design.
        if most_tries is None and self.search.problem.noisy:
            winner = IdleCards(scores, self.space).removed_from(winner, may_cost=0)
        self._outcome = replace(searched, winner=winner, referee_tries=tries.tries + scores.count)
