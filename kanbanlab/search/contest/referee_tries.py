"""The optimizer's tries on the referee, after its own search. In the game it has that right, as the player does."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from kanbanlab.evaluation.referee import Referee
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.contest.settling import settle
from kanbanlab.search.core.driver import Search
from kanbanlab.search.core.problem import Trial
from kanbanlab.search.core.rechecking import finalists
from kanbanlab.search.core.space import Point
from kanbanlab.search.methods import auto, exact, moves

_MOST_LAYOUTS = 4


class RefereeTries:
    """Goes on from a finished search. It is told no par, no solution and no design of the player's."""

    def __init__(self, referee: Referee, finished: Search, budget: int, seed: int, most_tries: int | None) -> None:
        self._referee, self._finished = referee, finished
        self._budget, self._seed, self._most_tries = budget, seed, most_tries
        # The search on the referee's runs, once it has begun.
        self.search: Search | None = None

    @property
    def tries(self) -> int:
        """How many designs it has put to the referee."""
        return self.search.log.designs if self.search else 0

    def steps(self, polish_first: bool) -> Iterator[list[Trial]]:
        """Search a moment at a time, and yield what was tried in each.

        `polish_first` is for a method that leaves off near a good design: `auto` then goes on from there, on its seeds.
        """
        finished = self._finished
        assert finished.winner
        space = replace(finished.problem.space, start=finished.winner.point)
        if polish_first and finished.problem.noisy:
            on_its_own_seeds = replace(finished.problem, space=space, wants_front=False, has_requirement=False)
            finished = Search(on_its_own_seeds, auto.search, self._budget, self._seed)
            yield from finished.steps()
        problem = replace(problem_of(self._referee, seed=None), space=space)
        method = exact.search if problem.solve else partial(settle, finalists=_designs_to_try_first(finished))
        self.search = Search(problem, method, self._budget, self._seed, self._most_tries)
        yield from self.search.steps()


def _designs_to_try_first(finished: Search) -> list[Point]:
    """Return a search's winner, its closest rivals, and the best design of each of its best layouts."""
    assert finished.winner
    best_of_layout: dict[Point, Point] = {}
    for trial in sorted(finished.log.trusted(), key=lambda trial: trial.rank):
        best_of_layout.setdefault(moves.layout(finished.problem.space, trial.point), trial.point)
    rivals = [*finalists(finished.log, finished.winner), *list(best_of_layout.values())[:_MOST_LAYOUTS]]
    return list(dict.fromkeys([finished.winner.point, *rivals]))
