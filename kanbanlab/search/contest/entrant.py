"""One method's entry in a contest: it searches on its own seeds, and may then try designs on the referee."""

from collections.abc import Iterator
from dataclasses import replace

from kanbanlab.evaluation.referee import Referee
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.advice.idle_cards import IdleCards
from kanbanlab.search.advice.scores import Scores
from kanbanlab.search.budgets import quick_budget
from kanbanlab.search.contest.referee_tries import RefereeTries
from kanbanlab.search.core.problem import Trial
from kanbanlab.search.method_run import MethodRun
from kanbanlab.search.outcome import Outcome

# The shares of the progress bar for the search, and for the tries on the referee. It is full only at the end.
_BAR_FOR_THE_SEARCH, _BAR_FOR_THE_TRIES = 0.8, 0.19
# After this many tries on the referee, their share of the bar is half full.
_USUAL_TRIES = 50


class Entrant(MethodRun):
    def __init__(self, referee: Referee, method: str, budget: int | None, seed: int) -> None:
        problem = problem_of(referee, seed)
        if method == "auto":
            # It need not vet its winner, since the referee will tell whether a requirement holds.
            problem = replace(problem, has_requirement=False)
        super().__init__(referee, problem, method, budget, seed)
        self._on_the_referee: RefereeTries | None = None
        self._outcome: Outcome | None = None

    @property
    def progress(self) -> float:
        if self._outcome:
            return 1.0
        searched = 1 if self.search.winner else super().progress
        tries = self._on_the_referee.tries if self._on_the_referee else 0
        return _BAR_FOR_THE_SEARCH * searched + _BAR_FOR_THE_TRIES * tries / (tries + _USUAL_TRIES)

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
        self._outcome, self.search.task.stage = None, "making scored tries"
        budget = quick_budget(self.referee.scenario)
        tries = self._on_the_referee = RefereeTries(self.referee, self.search, budget, self.seed, most_tries)
        yield from tries.steps(polish_first=self.method not in ("auto", "exact"))
        assert tries.search and tries.search.winner
        found = self.referee.score(self.space.design(tries.search.winner.point))
        winner, scores = min(searched.winner, found, key=lambda result: result.rank), Scores(self.referee)
        # Cards that do nothing cost it nothing, but would mislead a player who studies its design.
        if most_tries is None and self.search.problem.noisy:
            winner = IdleCards(scores, self.space).removed_from(winner, may_cost=0)
        self._outcome = replace(searched, winner=winner, referee_tries=tries.tries + scores.count)
