"""One or more methods searching side by side on equal budgets, for a watcher on another thread."""

from collections.abc import Callable, Sequence

from kanbanlab.evaluation.referee import Referee
from kanbanlab.search.budgets import quick_budget
from kanbanlab.search.contest.entrant import Entrant
from kanbanlab.search.core.problem import Trial
from kanbanlab.search.method_run import Sighting
from kanbanlab.search.outcome import Outcome

# More dots than this would only slow a chart down.
_MOST_SIGHTINGS = 6000


class Lineup:
    def __init__(self, referee: Referee, methods: Sequence[str], seed: int, most_tries: int | None = None) -> None:
        budget = quick_budget(referee.scenario)
        if len(methods) > 1:
            # Rivals share the cores, so each gets less than it would alone.
            budget //= 2
        self.entrants = [Entrant(referee, method, None if method == "exact" else budget, seed) for method in methods]
        self._most_tries = most_tries
        # An even sample of all that the searches have tried, each with the evaluations spent by then.
        self.sightings: list[tuple[float, Sighting]] = []
        self._trials_seen, self._keep_one_in = 0, 1
        # The leader's tries on the referee.
        self.on_the_referee: list[Sighting] = []

    def run(self, between_steps: Callable[[], None] = lambda: None) -> list[Outcome]:
        """Run the searches, and return their outcomes with the best first, by the referee's scores.

        Only the leader then tries designs on the referee. If all did, that would hide how the methods differ.
        """
        running = {entrant: entrant.steps() for entrant in self.entrants}
        while running:
            between_steps()
            # Whoever has spent least goes next, so that all keep level.
            entrant = min(running, key=lambda entrant: entrant.search.evaluations)
            if (trials := next(running[entrant], None)) is None:
                del running[entrant]
            else:
                self._sample(entrant, trials)
        leader, *others = sorted(self.entrants, key=lambda entrant: entrant.outcome().winner.rank)
        for trials in leader.steps_on_the_referee(self._most_tries):
            self.on_the_referee += map(leader.sighting, trials[: _MOST_SIGHTINGS - len(self.on_the_referee)])
            between_steps()
        return [entrant.outcome() for entrant in (leader, *others)]

    def _sample(self, entrant: Entrant, trials: list[Trial]) -> None:
        """Keep every nth trial as a sighting. When there are too many, drop every other one, and double n."""
        first_to_keep = -self._trials_seen % self._keep_one_in
        kept = trials[first_to_keep :: self._keep_one_in]
        self.sightings += [(entrant.search.evaluations, entrant.sighting(trial)) for trial in kept]
        self._trials_seen += len(trials)
        if len(self.sightings) > _MOST_SIGHTINGS:
            self.sightings, self._keep_one_in = self.sightings[::2], 2 * self._keep_one_in
