"""One or more methods searching side by side on equal budgets, for a watcher on another thread."""

from collections.abc import Callable, Sequence

from kanbanlab.evaluation.referee import Referee
from kanbanlab.search.budgets import quick_budget
from kanbanlab.search.contest.entrant import Entrant
from kanbanlab.search.outcome import Outcome


class Lineup:
    def __init__(self, referee: Referee, methods: Sequence[str], seed: int, most_tries: int | None = None) -> None:
        budget = quick_budget(referee.scenario)
        if len(methods) > 1:
            # Rivals share the cores, so each gets less than it would alone.
            budget //= 2
        self.entrants = [Entrant(referee, method, None if method == "exact" else budget, seed) for method in methods]
        self._most_tries = most_tries
        # With the scenario, this is all that its outcomes depend on.
        self.scenario, self.terms = referee.scenario, (tuple(methods), seed, most_tries)

    def run(self, between_steps: Callable[[], None] = lambda: None) -> list[Outcome]:
        """Run the searches, and return their outcomes with the best first, by the referee's scores.

        Only the leader then tries designs on the referee. If all did, that would hide how the methods differ.
        """
        running = {entrant: entrant.steps() for entrant in self.entrants}
        while running:
            between_steps()
            # Whoever has spent least goes next, so that all keep level.
            entrant = min(running, key=lambda entrant: entrant.search.evaluations)
            if next(running[entrant], None) is None:
                del running[entrant]
        leader, *others = sorted(self.entrants, key=lambda entrant: entrant.outcome().winner.rank)
        for _ in leader.steps_on_the_referee(self._most_tries):
            between_steps()
        return [entrant.outcome() for entrant in (leader, *others)]
