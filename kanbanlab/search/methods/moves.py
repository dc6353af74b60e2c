"""The moves of `auto`. A move returns some neighbours of a design, and simulates nothing.

To add a move, write such a function here. Then call it from `single_moves` if it is a small change, whose effect the
descent should measure, or from `kicks` if it changes the layout, so that the cards have to adapt afterwards. A kick
that changes only cards is dropped, and a round tries only the first few. Use `space.moved` to stay within the ranges.
A move that rests on measured effects belongs in combined_moves.py, and is called from descent.py. What a move knows of
knobs comes from `Space`, which ../adapter.py fills. The contest polishes every method's winner with these moves too.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Set
from itertools import permutations, product

from kanbanlab.search.core.space import Container, Point, Space

# Where up to this many loops share a container, every mix of rounding their cards up and down is tried.
_MOST_LOOPS_ROUNDED_APART = 3
# A line may start with several times the cards that it needs, but seldom with far too few.
_SCALING_FACTORS = (0.3, 0.5, 0.7, 0.85, 1.2, 1.5)
# The last takes every loop to its max.
_MORE_CARDS_FACTORS = (1.5, 2.5, 5, 1e9)
# Of a loop's cards, these shares are tried as its trigger or its lot. 0 is the least that the knob allows.
SHARES_IN_A_RUN = (0, 0.5, 1)


def single_moves(space: Space, point: Point, with_long_steps: bool) -> list[Point]:
    """Return the small changes that a descent measures one by one."""
    return steps(space, point, with_long_steps) + resizings(space, point, reach=2)


def steps(space: Space, point: Point, with_long_steps: bool) -> list[Point]:
    """Turn one knob up or down by one step and, with long steps, by a third of its position too."""
    moved = []
    for knob, at in enumerate(point):
        distances = {1, max(1, (at + 1) // 3)} if with_long_steps else {1}
        moved += [space.moved(point, {knob: at + way * distance}) for distance in sorted(distances) for way in (-1, 1)]
    return moved + _trigger_with_its_cards(space, point, with_long_steps)


def _trigger_with_its_cards(space: Space, point: Point, with_long_steps: bool) -> list[Point]:
    """Turn a trigger and its loop's cards up or down together, which keeps the stock at which a run is called for."""
    return [
        space.moved(point, {trigger: point[trigger] + way, cards: point[cards] + way})
        for trigger, cards in space.triggers_with_cards
        for way in sorted({-1, 1, -(point[trigger] // 2) if with_long_steps else 1})
    ]


def with_runs_of(space: Space, point: Point, share: float) -> Point:
    """Set every trigger and lot to a share of its loop's cards."""
    wanted = {trigger: share * space.value(point, cards) for trigger, cards in space.triggers_with_cards}
    return space.moved(point, {knob: round(space.position(knob, value)) for knob, value in wanted.items()})


def _other_lengths_of_runs(space: Space, point: Point) -> list[Point]:
    """Change all the triggers and lots at once. A station's products share its time, so one alone seldom gains."""
    together = [
        space.moved(point, {knob: point[knob] + way for pair in space.triggers_with_cards for knob in pair})
        for way in (-1, 1)
    ]
    return together + [with_runs_of(space, point, share) for share in SHARES_IN_A_RUN]


def exchanges(space: Space, point: Point) -> list[Point]:
    """Take a card out of one loop, and put none, one or two into another."""
    return [
        space.moved(point, {giver: point[giver] - 1, taker: point[taker] + added})
        for giver, taker in permutations(space.cards, 2)
        for added in (0, 1, 2)
        if point[giver] > 0
    ]


def resizings(space: Space, point: Point, reach: int) -> list[Point]:
    """Change one container's size by up to `reach` steps, with the cards that hold about as many parts as before."""
    moved = []
    for container in space.containers:
        sizes, now = space.values[container.size], point[container.size]
        for at in range(max(0, now - reach), min(len(sizes), now + reach + 1)):
            if at == now:
                continue
            for cards in _cards_to_try(space, point, container, factor=sizes[now] / sizes[at]):
                moved.append(space.moved(point, {container.size: at, **dict(zip(container.cards, cards, strict=True))}))
    return moved


def _cards_to_try(space: Space, point: Point, container: Container, factor: float) -> list[tuple[int, ...]]:
    """Return sets of positions for a container's card knobs, each near `factor` times the cards that they have."""
    wanted = [math.ceil(space.position(knob, space.value(point, knob) * factor)) for knob in container.cards]
    if len(wanted) == 1:
        return [(wanted[0] + more,) for more in (-2, -1, 0, 1)]
    if len(wanted) <= _MOST_LOOPS_ROUNDED_APART:
        return list(product(*((at - 1, at) for at in wanted)))
    return [tuple(at - 1 for at in wanted), tuple(wanted)]


def scalings(space: Space, point: Point, held: Set[int]) -> list[Point]:
    """Scale all the knobs of one family, or all the sizes, together. That is the quick way down from far too many."""
    sizes = tuple(container.size for container in space.containers)
    return [
        _scaled(space, point, [knob for knob in knobs if knob not in held], factor)
        for knobs in (*space.families, sizes)
        for factor in _SCALING_FACTORS
    ]


def with_more_cards(space: Space, point: Point) -> list[Point]:
    """Give every loop more and more cards, and at last the most that it may have."""
    return [_scaled(space, point, space.cards, factor) for factor in _MORE_CARDS_FACTORS]


def _scaled(space: Space, point: Point, knobs: Iterable[int], factor: float) -> Point:
    """Multiply the values of some knobs, as nearly as their ranges allow."""
    return space.moved(point, {knob: round(space.position(knob, space.value(point, knob) * factor)) for knob in knobs})


def layout(space: Space, point: Point) -> Point:
    """Return a design's layout: all its knobs but the cards, such as sizes, spiders and improvements."""
    return tuple(at for knob, at in enumerate(point) if knob not in space.cards)


def kicks(space: Space, point: Point) -> list[Point]:
    """Return one design for each of several other layouts. A kick is the perturbation of iterated local search."""
    sizes = {container.size for container in space.containers}
    triggers = {trigger for trigger, _ in space.triggers_with_cards}
    others = [knob for knob in range(len(point)) if knob not in {*sizes, *triggers, *space.cards}]
    kicked = _resizings_of_alike_loops(space, point) + _other_lengths_of_runs(space, point)
    kicked += [space.moved(point, {knob: point[knob] + way}) for knob in others for way in (-1, 1)]
    # Such as one level of improvement moved from one station to another.
    kicked += [
        space.moved(point, {giver: point[giver] - 1, taker: point[taker] + 1})
        for family in space.families
        for giver, taker in permutations(set(family) & set(others), 2)
    ]
    kicked += _resizings_of_shared_containers(space, point)
    # Of several kicks to one layout the first is kept, in the place of the last.
    by_layout = {layout(space, kick): kick for kick in reversed(kicked)}
    by_layout.pop(layout(space, point), None)
    return list(reversed(by_layout.values()))


def _resizings_of_shared_containers(space: Space, point: Point) -> list[Point]:
    """Change a size that several loops share, or the only size, by a little and by a lot. The cards scale to suit."""
    moved = []
    for size, cards in space.containers:
        if len(cards) == 1 and len(space.containers) > 1:
            continue
        now = point[size]
        for at in (now - 1, now + 1, now // 2, 0, now + 2):
            resized = space.moved(point, {size: at})
            moved.append(_scaled(space, resized, cards, space.value(point, size) / space.value(resized, size)))
    return moved


def _resizings_of_alike_loops(space: Space, point: Point) -> list[Point]:
    """Give all loops that are set alike one card more or fewer, at the size that holds about as many parts.

    Loops that share a water spider pull each other along, so no one of them gains by changing alone.
    """
    # By their size and their cards: the pairs of knobs that set those.
    alike: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
    for container in space.containers:
        if len(container.cards) == 1:
            size_knob, card_knob = container.size, container.cards[0]
            alike[space.value(point, size_knob), space.value(point, card_knob)].append((size_knob, card_knob))
    moved = []
    for (size, cards), loops in sorted(alike.items(), key=lambda group: -len(group[1])):
        if len(loops) == 1 or cards <= 1:
            continue
        for new_cards in (cards + 1, cards - 1):
            positions = {}
            for size_knob, card_knob in loops:
                positions[size_knob] = round(space.position(size_knob, size * cards / new_cards))
                positions[card_knob] = round(space.position(card_knob, new_cards))
            moved.append(space.moved(point, positions))
    return moved
