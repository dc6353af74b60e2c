"""The marks for a card and for a container, in several sizes, and how they are stacked.

A card is always white and hollow, and a container always blue and solid. Too many to draw become a count.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Canvas, Cell


class Mark(NamedTuple):
    rows: tuple[str, ...]
    # The columns from one mark to the next.
    pitch: int

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def across(self, area: Area) -> int:
        return max(0, (area.width + self.pitch - self.width) // self.pitch)

    def down(self, area: Area) -> int:
        return area.height // len(self.rows)

    def room_in(self, area: Area) -> int:
        return self.across(area) * self.down(area)


CARD, CONTAINER, PERSON = "□", "■", "@"
# Only where there is no road to put it on: a container that is on its way.
AWAY = "░"
# Each from the largest to the smallest.
CARDS = (Mark(("┌─┐", "└─┘"), 3), Mark((CARD,), 2), Mark((CARD,), 1))
CONTAINERS = (
    Mark(("▄▄▄▄▄▄", "██████"), 7),
    Mark(("▄▄▄▄", "████"), 5),
    Mark(("▆▆▆▆",), 5),
    Mark(("▆▆",), 3),
    Mark((CONTAINER,), 2),
    Mark((CONTAINER,), 1),
)
Spot = tuple[int, int]


def largest(marks: Sequence[Mark], needs: Iterable[tuple[Area, int]]) -> Mark:
    """Return the largest mark of which each area holds its count, or else the smallest."""
    needs = list(needs)
    return next((mark for mark in marks if all(mark.room_in(area) >= count for area, count in needs)), marks[-1])


def stamp(canvas: Canvas, spot: Spot, mark: Mark, style: str) -> None:
    for row, text in enumerate(mark.rows, spot[1]):
        canvas.put(spot[0], row, text, style)


def draw_pile(canvas: Canvas, area: Area, mark: Mark, styles: Sequence[str], columns: int) -> None:
    """Stack a container for each style, from the floor up, in so many columns."""
    columns = max(1, min(columns, mark.across(area)))
    left = area.x + (area.width - (columns - 1) * mark.pitch - mark.width) // 2
    bottom, drawn = area.y + area.height, len(styles)
    if drawn > columns * mark.down(area):
        # The top row counts all that the rows below have no room for.
        drawn = columns * (area.height - 1)
        rest = count_text(len(styles) - drawn, CONTAINER, area.width)
        canvas.centre(area.x, area.y, area.width, f"+{rest}" if drawn and len(rest) < area.width else rest, styles[0])
    for number, style in enumerate(styles[:drawn]):
        level, column = divmod(number, columns)
        stamp(canvas, (left + column * mark.pitch, bottom - (level + 1) * len(mark.rows)), mark, style)


def draw_road(canvas: Canvas, area: Area, mark: Mark, trips: Sequence[float], count: int) -> None:
    """Put each container as far along the road as it has come. Where they crowd, they are stacked."""
    if count > mark.room_in(area):
        text = count_text(count, CONTAINER, area.width)
        canvas.centre(area.x, area.y + area.height - 1, area.width, text, look.CONTAINER)
        return
    taken: set[Spot] = set()
    for progress in [*trips, *[0.0] * count][:count]:
        wanted = round(min(progress, 1) * (area.width - mark.width))
        x, level = next(spot for spot in _places_on_a_road(area, mark, wanted, count) if _is_clear(spot, mark, taken))
        taken.add((x, level))
        stamp(canvas, (area.x + x, area.y + area.height - (level + 1) * len(mark.rows)), mark, look.CONTAINER)


def _places_on_a_road(area: Area, mark: Mark, wanted: int, count: int) -> Iterator[Spot]:
    """Yield columns and levels, the best first. Only on a road with room to spare may a mark stand in any column."""
    step = 1 if 2 * count <= mark.room_in(area) else mark.pitch
    columns = range(0, area.width - mark.width + 1, step)
    spots = [(x, level) for level in range(mark.down(area)) for x in columns]
    yield from sorted(spots, key=lambda spot: (abs(spot[0] - wanted) // mark.pitch, spot[1], abs(spot[0] - wanted)))


def _is_clear(spot: Spot, mark: Mark, taken: set[Spot]) -> bool:
    return not any((x, spot[1]) in taken for x in range(spot[0] - mark.pitch + 1, spot[0] + mark.pitch))


def draw_wire_cards(canvas: Canvas, area: Area, mark: Mark, styles: Sequence[str], returning: Sequence[float]) -> None:
    """Hang a card for each style, from the machine's end of the wire. Returning cards slide in from the other end."""
    total, across = len(styles) + len(returning), mark.across(area)
    if total > mark.room_in(area):
        canvas.put(area.x, area.y, count_text(total, CARD, area.width), look.CARD)
        return
    spots = [(column * mark.pitch, row * len(mark.rows)) for row in range(mark.down(area)) for column in range(across)]
    for (x, y), style in zip(spots, styles, strict=False):
        stamp(canvas, (area.x + x, area.y + y), mark, style)
    open_spots = spots[len(styles) :]
    for progress in returning:
        wanted = (1 - progress) * (area.width - 1)
        x, y = spot = min(open_spots, key=lambda spot: (spot[1], abs(spot[0] - wanted)))
        open_spots.remove(spot)
        stamp(canvas, (area.x + x, area.y + y), mark, look.CARD)


def count_text(count: int, mark: str, room: int) -> str:
    """Write so many marks as a count, such as "12■". A count that is too long for the room is cut to thousands."""
    text = f"{count if count > 1 else ''}{mark}"
    return text if len(text) <= room else str(count) if len(str(count)) <= room else f"{count // 1000}k"


def in_a_row(kinds: Sequence[tuple[str, str, int]], room: int) -> list[Cell]:
    """Return marks side by side, each kind with its style and count. The most numerous become counts until all fit."""
    texts = [mark * count for mark, _, count in kinds]
    for at in sorted(range(len(kinds)), key=lambda at: -kinds[at][2]):
        if sum(map(len, texts)) > room and kinds[at][2] > 2:
            texts[at] = f"{kinds[at][2]}{kinds[at][0]}"
    return [(text, style) for text, (_, style, _) in zip(texts, kinds, strict=True) if text]
