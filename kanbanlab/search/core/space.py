"""The designs that a search may try."""

import math
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# A design as each knob's position among its values: 0 is its least.
Point = tuple[int, ...]


class Container(NamedTuple):
    """A knob that sets a container's size, and the knobs for the cards of the loops that use that container."""

    size: int
    cards: tuple[int, ...]


@dataclass(frozen=True)
class Space:
    """The knobs that are free to turn. Below, a knob is known by its place in `names`."""

    names: tuple[str, ...]
    values: tuple[range, ...]
    start: Point
    # Sets of two or more knobs of one kind, between which a move may trade or swap.
    families: tuple[tuple[int, ...], ...] = ()
    # A move may trade a container's size against its cards.
    containers: tuple[Container, ...] = ()
    # The knobs that count cards, of which more can only help the output.
    cards: tuple[int, ...] = ()
    # A trigger or a lot, and its loop's cards. Moved together, they keep the stock at which a run is called for.
    triggers_with_cards: tuple[tuple[int, int], ...] = ()

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """How many values each knob has."""
        return tuple(len(values) for values in self.values)

    @property
    def size(self) -> int:
        """How many designs there are."""
        return math.prod(self.levels)

    def rows(self, points: list[Point]) -> NDArray[np.int64]:
        """Return the knobs' values, with a row for each point."""
        least, steps = self._least_and_steps
        rows: NDArray[np.int64] = least + steps * np.array(points, np.int64)
        return rows

    @cached_property
    def _least_and_steps(self) -> NDArray[np.int64]:
        return np.array([[v.start for v in self.values], [v.step for v in self.values]], np.int64)

    def design(self, point: Point) -> dict[str, int]:
        """Return each knob's value at a point, by its name."""
        return {name: values[at] for name, values, at in zip(self.names, self.values, point, strict=True)}

    def point(self, design: dict[str, int]) -> Point:
        """Return the point of a design. Knobs that are not free are passed over."""
        return tuple(values.index(design[name]) for name, values in zip(self.names, self.values, strict=True))

    def random(self, rng: Random) -> Point:
        return tuple(rng.randrange(levels) for levels in self.levels)

    def nearest(self, positions: list[float]) -> Point:
        """Round each knob's position to the nearest that it has."""
        return tuple(min(max(round(at), 0), levels - 1) for at, levels in zip(positions, self.levels, strict=True))

    def value(self, point: Point, knob: int) -> int:
        """Return one knob's value at a point."""
        return self.values[knob][point[knob]]

    def position(self, knob: int, value: float) -> float:
        """Return where a value would lie among a knob's values. It may be between two, or beyond them all."""
        return (value - self.values[knob].start) / self.values[knob].step

    def moved(self, point: Point, changes: dict[int, int]) -> Point:
        """Return the point with some knobs at new positions, each kept within its range."""
        moved = list(point)
        for knob, at in changes.items():
            moved[knob] = min(max(at, 0), self.levels[knob] - 1)
        return tuple(moved)
