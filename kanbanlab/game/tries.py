"""A player's tries on one scenario, this time and before."""

from kanbanlab.course.lesson import GAPS
from kanbanlab.course.record import Record
from kanbanlab.errors import InputError
from kanbanlab.evaluation.result import Result
from kanbanlab.game import stars
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design

# Only designs are stored, so earlier tries are scored again to be drawn. More would keep the player waiting.
_MOST_RESCORED = 8


def fits(scenario: Scenario, design: Design | None) -> bool:
    """Tell whether a design suits the scenario. A stored one may be from before its knobs were changed."""
    try:
        return design is not None and scenario.design(design) == design
    except InputError:
        return False


class Tries:
    def __init__(self, scenario: Scenario, gaps: tuple[float, ...] = GAPS, earlier: Record | None = None) -> None:
        earlier = earlier or Record()
        self.history = [design for design in earlier.tries if fits(scenario, design)]
        self.results: list[Result] = []
        self.par: Result | None = None
        self.earlier_best = earlier.best if fits(scenario, earlier.best) else None
        self._gaps, self._borrowed = gaps, list(earlier.borrowed)
        self._stars_already_earned, self.forfeited = earlier.stars, earlier.forfeited
        self.advised, self.medal, self.held_off = earlier.advised, earlier.medal, earlier.held_off

    @property
    def to_rescore(self) -> list[Design]:
        recent = self.history[-_MOST_RESCORED:]
        return recent if not self.earlier_best or self.earlier_best in recent else [self.earlier_best, *recent]

    def begin(self, design: Design) -> None:
        """Count a try from its start, since watching it tells most of its score."""
        if design not in self.history:
            self.history.append(design)

    def add(self, result: Result) -> None:
        self.begin(result.design)
        if not self.find(result.design):
            self.results.append(result)
            self.results.sort(key=lambda result: self.number(result))

    def consider_for_a_medal(self, result: Result) -> None:
        is_unaided = not (self.advised or self.forfeited or self._borrowed)
        if is_unaided and self.number(result) <= stars.TRIES_FOR_A_MEDAL and self.worth(result) == len(GAPS):
            self.medal = True

    def number(self, result: Result) -> int:
        return self.history.index(result.design) + 1

    def find(self, design: Design) -> Result | None:
        return next((result for result in self.results if result.design == design), None)

    def borrow(self, design: Design) -> None:
        """Note a design that the optimizer showed. It may be tried, but wins nothing."""
        if design not in self.history and design not in self._borrowed:
            self._borrowed.append(design)

    def forfeit(self, solution: Design) -> None:
        """Note that the solution has been shown. Stars already earned stay, and there will be no more."""
        self.borrow(solution)
        self._stars_already_earned, self.forfeited = self.stars, True

    def has_seen(self, design: Design) -> bool:
        return design in self.history or design in self._borrowed

    def is_own(self, design: Design) -> bool:
        return design not in self._borrowed

    @property
    def best(self) -> Result | None:
        own = [result for result in self.results if self.is_own(result.design)]
        return min(own, key=lambda result: result.rank, default=None)

    @property
    def entry(self) -> Result | None:
        """What meets the optimizer: the player's own best or, failing that, a borrowed design."""
        return self.best or min(self.results, key=lambda result: result.rank, default=None)

    def worth(self, result: Result) -> int:
        """Return the stars that a design is worth, whoever found it."""
        return stars.stars(result, self.par, self._gaps)

    def score_for_the_next_star(self, result: Result) -> float | None:
        """Return the score at which a design that meets the goal would earn one star more than this one."""
        if not self.par or (worth := self.worth(result)) == len(GAPS):
            return None
        return self.par.objective + result.goal.sign * self._gaps[worth] * abs(self.par.objective)

    @property
    def stars(self) -> int:
        return max(self._stars_already_earned, self.worth(self.best) if self.best and not self.forfeited else 0)

    def before(self, design: Design) -> Design | None:
        """Return where undo goes: from an untried design to the last try, and from a try to the one before."""
        earlier = self.history[: self.history.index(design)] if design in self.history else self.history
        return earlier[-1] if earlier else None

    def record(self) -> Record:
        best = None if self.forfeited else self.best
        return Record(
            stars=self.stars,
            best=best.design if best else None,
            rank=best.rank if best else (),
            tries=self.history,
            borrowed=self._borrowed,
            forfeited=self.forfeited,
            advised=self.advised,
            medal=self.medal,
            held_off=self.held_off,
        )
