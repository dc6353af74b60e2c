"""A player's tries on one scenario."""

from kanbanlab.course import stars
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.knobs import Design


class Tries:
    def __init__(self, gaps: tuple[float, ...] = stars.GAPS) -> None:
        self.results: list[Result] = []
        self.par: Result | None = None
        # Set once the player has been shown the solution.
        self.forfeited = False
        self._gaps = gaps
        # Designs copied from the optimizer, which are tries but win nothing.
        self._borrowed: list[Design] = []

    def add(self, result: Result) -> None:
        if not self.find(result.design):
            self.results.append(result)

    def find(self, design: Design) -> Result | None:
        return next((result for result in self.results if result.design == design), None)

    def borrow(self, design: Design) -> None:
        if not self.find(design):
            self._borrowed.append(design)

    def is_own(self, result: Result) -> bool:
        return result.design not in self._borrowed

    @property
    def best(self) -> Result | None:
        return min(filter(self.is_own, self.results), key=lambda result: result.rank, default=None)

    def worth(self, result: Result) -> int:
        """The stars that a design is worth, whoever found it."""
        return stars.stars(result, self.par, self._gaps)

    @property
    def stars(self) -> int:
        return self.worth(self.best) if self.best and not self.forfeited else 0

    def before(self, design: Design) -> Design | None:
        """Where undo goes: from an untried design to the last try, and from a try to the one before."""
        designs = [result.design for result in self.results]
        earlier = designs[: designs.index(design)] if design in designs else designs
        return earlier[-1] if earlier else None
