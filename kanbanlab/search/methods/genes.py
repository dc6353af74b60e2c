"""Designs as strings of bits, for the two genetic algorithms."""

from random import Random

from kanbanlab.search.core.space import Point, Space


class Genes:
    """A chromosome is an int. Each knob takes the fewest bits that can count its values from 1.

    For a knob from 1 to 15 that is four bits holding the value itself, and 0 is no design.
    """

    def __init__(self, space: Space) -> None:
        self.levels = space.levels
        self.widths = [levels.bit_length() for levels in space.levels]
        self.length = sum(self.widths)

    def encode(self, point: Point) -> int:
        """Return the chromosome of a point. Each knob gets the first code that stands for its position."""
        chromosome = 0
        for at, levels, width in zip(point, self.levels, self.widths, strict=True):
            codes = 2**width - 1
            rounded_up = (at * codes + levels - 1) // levels
            chromosome = chromosome << width | (1 + rounded_up)
        return chromosome

    def decode(self, chromosome: int) -> Point | None:
        """Return a chromosome's point, or None if a knob's code is 0. Spare codes are spread evenly over the values."""
        point = []
        for levels, width in zip(reversed(self.levels), reversed(self.widths), strict=True):
            code = chromosome & (2**width - 1)
            if not code:
                return None
            point.append((code - 1) * levels // (2**width - 1))
            chromosome >>= width
        return tuple(reversed(point))

    def random(self, rng: Random) -> int:
        """Draw a code above 0 for each knob. Where a knob has more codes than values, some values are likelier."""
        chromosome = 0
        for width in self.widths:
            chromosome = chromosome << width | rng.randrange(1, 2**width)
        return chromosome

    def cross(self, mother: int, father: int, rng: Random) -> tuple[int, int]:
        """Cut both at one point and swap the tails."""
        tail = 2 ** rng.randrange(1, max(2, self.length)) - 1
        return mother & ~tail | father & tail, father & ~tail | mother & tail

    def mutate(self, chromosome: int, rng: Random) -> int:
        """Flip one bit."""
        return chromosome ^ 1 << rng.randrange(self.length)

    def breed(self, parents: list[int], crossover: float, mutation: float, rng: Random) -> list[int]:
        """Cross neighbouring pairs, then flip one bit in some. A child that is no design gives way to its parent."""
        children = list(parents)
        for first in range(0, len(parents) - 1, 2):
            if rng.random() < crossover:
                children[first : first + 2] = self.cross(parents[first], parents[first + 1], rng)
        children = [self.mutate(child, rng) if rng.random() < mutation else child for child in children]
        return [child if self.decode(child) else parent for child, parent in zip(children, parents, strict=True)]

    def point(self, chromosome: int) -> Point:
        """Decode a chromosome that is known to be a design."""
        point = self.decode(chromosome)
        assert point is not None
        return point
