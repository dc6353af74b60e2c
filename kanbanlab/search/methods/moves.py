"""The neighbours of a design, for `auto`."""

import math
from itertools import product
from random import Random

from kanbanlab.search.space import Point, Space

# Up to this many count knobs to one size, every mix of rounding up and down is tried.
_MOST_ROUNDINGS = 3


def steps(space: Space, point: Point, bold: bool) -> list[Point]:
    """One knob up or down by one, and if `bold`, by a third of its value too."""
    moved = []
    for knob, at in enumerate(point):
        distances = {1, max(1, (at + 1) // 3)} if bold else {1}
        moved += [space.moved(point, {knob: at + way * far}) for far in sorted(distances) for way in (-1, 1)]
    return moved


def resizings(space: Space, point: Point, reach: int) -> list[Point]:
    """Another container size, with the cards that hold about as much as before."""
    moved = []
    for size, counts in space.products:
        sizes = space.values[size]
        for at in range(max(0, point[size] - reach), min(len(sizes), point[size] + reach + 1)):
            if at == point[size]:
                continue
            ratio = sizes[point[size]] / sizes[at]
            wanted = [space.position(knob, space.values[knob][point[knob]] * ratio) for knob in counts]
            roundings = [(math.ceil(position) - 1, math.ceil(position)) for position in wanted]
            mixes: list[tuple[int, ...]]
            if len(counts) == 1:
                mixes = [(roundings[0][0] + extra,) for extra in (-1, 0, 1, 2)]
            elif len(counts) <= _MOST_ROUNDINGS:
                mixes = list(product(*roundings))
            else:
                mixes = list(zip(*roundings, strict=True))
            moved += [space.moved(point, {size: at, **dict(zip(counts, mix, strict=True))}) for mix in mixes]
    return moved


def scalings(space: Space, point: Point) -> list[Point]:
    """All the knobs of a family, or all sizes, scaled together: the quick way out of a flooded line."""
    return [
        space.moved(point, {k: round(space.position(k, space.values[k][point[k]] * factor)) for k in knobs})
        for knobs in (*space.families, tuple(size for size, _ in space.products))
        for factor in (0.5, 0.7, 0.85, 1.2, 1.5)
    ]


def changes(origin: Point, point: Point) -> dict[int, int]:
    return {knob: at for knob, (was, at) in enumerate(zip(origin, point, strict=True)) if at != was}


def kick(space: Space, point: Point, rng: Random) -> Point:
    """A few random moves at once, to get out of a dip."""
    for _ in range(rng.randint(2, 4)):
        point = rng.choice(resizings(space, point, 2) + steps(space, point, bold=True))
    return point
