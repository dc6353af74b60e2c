"""Makes a search's winner fit to put to a plant: the referee agrees that it meets the goal, and it has no idle card."""

from collections.abc import Callable
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.search.advice.close_calls import CloseCalls, saves_enough
from kanbanlab.search.advice.idle_cards import IDLE, IdleCards
from kanbanlab.search.advice.scores import Scores, one_card_away
from kanbanlab.search.core.driver import Search
from kanbanlab.search.core.paired_estimates import estimates_of, worst_misses
from kanbanlab.search.core.problem import FIRST_REQUIREMENT, OBJECTIVE, ROUNDING
from kanbanlab.search.core.rechecking import LEAST_VETTING
from kanbanlab.search.core.space import Point
from kanbanlab.search.methods import moves

_MOST_CARDS_ADDED = 30
# Of the safer designs, so many of the cheapest are tried, and about so many more, evenly spread over the rest.
_SAFER_DESIGNS = 5
# Today's design gets the referee's score if the search found it within this share of the winner.
_NEAR_THE_WINNER = 0.05
# In standard errors. It is less than the search's margin, or chance alone would turn away many good winners.
_MARGIN_OF_A_CHECK = 1.2

# Gives the same referee with more replications.
LongerReferee = Callable[[int], Referee]


class Recommendation(NamedTuple):
    result: Result
    # On how many runs, besides the referee's, its requirements are known to hold.
    checked_on: int = 0


class Adviser:
    def __init__(self, referee: Referee, search: Search) -> None:
        assert search.winner
        self._search, self._winner, self._space = search, search.winner, search.problem.space
        self._scores = Scores(referee)

    def recommend(self, longer_referee: LongerReferee | None = None) -> Recommendation:
        """Return the design to advise. `longer_referee` serves for one that the usual few runs are unlucky for."""
        problem, result = self._search.problem, self._score(self._winner.point)
        if not problem.noisy:
            is_vetted = problem.has_requirement and result.feasible and self._winner.feasible
            return Recommendation(result, self._winner.replications if is_vetted else 0)
        if not result.feasible:
            result = min(self._with_more_cards(result), self._first_safer_design(), key=lambda one: one.rank)
        if self._start_might_beat(result) and (today := self._score(self._space.start)).rank < result.rank:
            result = today
        cautious = self._leanest_that_holds(result)
        if not problem.has_requirement:
            return cautious
        return self._cheaper_close_call(cautious.result, longer_referee) or cautious

    def _score(self, point: Point) -> Result:
        return self._scores.of(self._space.design(point))

    def _leanest_that_holds(self, result: Result) -> Recommendation:
        """Take out idle cards, and check what is left. At a goal such as 99.9%, even one of those may be needed."""
        leaner = (IdleCards(self._scores, self._space, idle).removed_from(result) for idle in (IDLE, 0))
        if not (self._search.problem.has_requirement and self._winner.feasible and result.feasible):
            return Recommendation(next(leaner))
        runs = self._winner.replications
        # The winner was chosen for doing well on its runs. Where runs are dear and few, as many new ones are added.
        runs *= 2 if self._search.problem.vetting_replications < LEAST_VETTING else 1
        holds = cache(partial(self._holds_over, runs))
        for one in chain(leaner, [result], map(self._score, self._safer_designs()[:_SAFER_DESIGNS])):
            if one.feasible and holds(self._space.point(one.design)):
                return Recommendation(one, runs)
        return Recommendation(result)

    def _holds_over(self, runs: int, point: Point) -> bool:
        """Tell whether a design meets the goal on so many of the search's runs, with most of the usual margin."""
        problem, known = self._search.problem, self._search.log.trials.get(point)
        samples = known.samples if known else self._winner.samples[:0]
        if len(samples) < runs:
            samples = np.concatenate([samples, problem.sample([point], range(len(samples), runs))[0]])
        misses = samples[:, FIRST_REQUIREMENT:]
        margin = _MARGIN_OF_A_CHECK * problem.error_factor(len(samples)) * misses.std(axis=0)
        return bool((misses.mean(axis=0) + margin <= ROUNDING).all())

    def _with_more_cards(self, result: Result) -> Result:
        """Add cards to a design that misses the goal on the referee's runs, each where it mends most for its cost."""
        for _ in range(min(_MOST_CARDS_ADDED, self._scores.affordable // max(1, len(self._space.cards)))):
            others = map(self._scores.of, one_card_away(self._space, result.design, 1).values())
            nearer = [other for other in others if other.rank.faults < result.rank.faults]
            if not nearer:
                break
            prices = [_price_of_mending(result, other) for other in nearer]
            result = nearer[prices.index(min(prices))]
            if result.feasible:
                break
        return result

    def _first_safer_design(self) -> Result:
        """Score ever safer designs until one meets the goal. If none does, return the nearest."""
        results = []
        for point in self._safer_designs():
            results.append(self._score(point))
            if results[-1].feasible:
                break
        return min(results, key=lambda result: result.rank)

    def _safer_designs(self) -> list[Point]:
        """Return tried designs with ever more room, then the roomiest of all, the start, and those with many cards."""
        winner = self._winner
        trials = self._search.log.trusted() or [winner]
        estimates = estimates_of(winner, trials)
        worst_miss, tightness = worst_misses(winner, estimates), estimates[:, winner.tightest]
        # From the cheapest up, each feasible design that has more room than all the cheaper ones.
        ladder: list[int] = []
        for at in estimates[:, OBJECTIVE].argsort(kind="stable").tolist():
            if worst_miss[at] <= ROUNDING and (not ladder or tightness[at] < tightness[ladder[-1]]):
                ladder.append(at)
        spread_out = ladder[_SAFER_DESIGNS :: max(1, len(ladder) // _SAFER_DESIGNS)]
        roomiest = worst_miss.argsort(kind="stable")[:_SAFER_DESIGNS].tolist()
        points = [trials[at].point for at in [*ladder[:_SAFER_DESIGNS], *spread_out, *ladder[-1:], *roomiest]]
        return list(dict.fromkeys([*points, self._space.start, *moves.with_more_cards(self._space, winner.point)]))

    def _start_might_beat(self, result: Result) -> bool:
        """Tell whether the search found today's design feasible, and nearly as good as this result."""
        if not (start := self._search.log.trials.get(self._space.start)):
            return False
        estimates = estimates_of(self._winner, [start])
        is_feasible = worst_misses(self._winner, estimates)[0] <= ROUNDING
        is_near = estimates[0, OBJECTIVE] < result.rank.objective + _NEAR_THE_WINNER * abs(result.objective)
        return bool(is_feasible and is_near)

    def _cheaper_close_call(self, cautious: Result, longer_referee: LongerReferee | None) -> Recommendation | None:
        """Return a clearly cheaper design that many new runs prove to meet the goal, if there is one."""
        calls, many_runs = CloseCalls(self._search), self._search.problem.vetting_replications
        # With no idle card to take out, the same design is asked about twice.
        runs_to_prove = cache(calls.runs_to_prove)
        is_much_longer = many_runs >= 2 * self._scores.referee.scenario.replications
        for point in calls.candidates_cheaper_than(self._objective_on_search_seeds(cautious)):
            if not runs_to_prove(point):
                continue
            scores, design = self._scores, self._space.design(point)
            if not scores.of(design).feasible and longer_referee and is_much_longer:
                # It truly meets the goal, so the referee's few runs are unlucky for it.
                scores = Scores(longer_referee(many_runs))
            if not scores.of(design).feasible:
                continue
            result = IdleCards(scores, self._space).removed_from(scores.of(design))
            rival = scores.of(cautious.design)
            is_better = not rival.feasible or saves_enough(result.rank.objective, instead_of=rival.rank.objective)
            if is_better and (checked_on := runs_to_prove(self._space.point(result.design))):
                return Recommendation(result, checked_on)
        return None

    def _objective_on_search_seeds(self, result: Result) -> float:
        """Estimate what a design would have scored in the search, from its gap to the winner on the referee's runs."""
        return self._winner.objective + result.rank.objective - self._score(self._winner.point).rank.objective


def _price_of_mending(before: Result, after: Result) -> float:
    """Return what a change adds to the objective, for each unit of shortfall that it takes away."""
    return (after.rank.objective - before.rank.objective) / max(ROUNDING, before.rank.shortfall - after.rank.shortfall)
