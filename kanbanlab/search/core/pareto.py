"""Fronts of two objectives, both minimized."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Item = TypeVar("Item")
Pair = tuple[float, float]


def dominates(one: Pair, other: Pair) -> bool:
    """Tell whether one pair is no worse than the other on both objectives, and better on at least one."""
    return one[0] <= other[0] and one[1] <= other[1] and one != other


def front(items: Iterable[Item], objectives: Callable[[Item], Pair]) -> list[Item]:
    """Return the items that no other dominates, by their first objective. Of equals, one is kept."""
    kept, least = [], float("inf")
    for item in sorted(items, key=objectives):
        if (second := objectives(item)[1]) < least:
            kept.append(item)
            least = second
    return kept


def hypervolume(pairs: Iterable[Pair], reference: Pair) -> float:
    """Return the area that the pairs dominate, up to the reference."""
    area, ceiling = 0.0, reference[1]
    for first, second in front(pairs, lambda pair: pair):
        if first < reference[0] and second < ceiling:
            area += (reference[0] - first) * (ceiling - second)
            ceiling = second
    return area
