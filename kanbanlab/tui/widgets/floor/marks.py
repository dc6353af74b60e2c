"""A loop's cards, each in one place: one mark for each, or counts where there are too many to draw."""

from collections.abc import Iterable, Sequence

from kanbanlab.game.floor.view import Cards, Move
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Canvas, Cell

FREE: Cell = ("□", look.WARN)
FILLING: Cell = ("▄", look.GOOD)
AWAY: Cell = ("░", look.PLAYER)
FULL: Cell = ("■", look.PLAYER)
OPENED: Cell = ("▌", look.PLAYER)
# After a count: cards in any state, where there is no room even for a count of each state.
ANY: Cell = ("◇", "")
# A part that has no card of its own.
PART: Cell = ("•", look.PLAYER)

_Slot = tuple[int, int]


def draw_cards(canvas: Canvas, area: Area, cards: Cards, moves: Sequence[Move] = (), full: Cell = FULL) -> None:
    """Draw a loop's cards.

    Containers gather at the top right, by their taker, and free cards at the bottom left, by their maker.
    """
    total = sum(cards)
    if total > area.width * area.height:
        _draw_counts(canvas, area, cards, full)
        return
    spacing = 2 if area.width >= 20 and total <= area.width // 2 * max(1, area.height - 1) else 1
    across, down = range(area.width // spacing), range(area.height)
    taken: dict[_Slot, Cell] = {}

    def place(mark: Cell, count: int, slots: Iterable[_Slot]) -> None:
        open_slots = (slot for slot in slots if slot not in taken)
        for _ in range(count):
            taken[next(open_slots)] = mark

    cards, travelling = _on_their_way(cards, moves)
    from_the_maker = [(x, y) for y in down for x in across]
    from_the_taker = [(x, y) for y in down for x in reversed(across)]
    place(FREE, cards.free, reversed(from_the_taker))
    place(FILLING, cards.filling, from_the_maker)
    place(OPENED, cards.opened, from_the_taker)
    place(full, cards.full, from_the_taker)
    place(AWAY, cards.away, from_the_maker)
    for is_card, progress in travelling:
        along, lane = (1 - progress, down[-1]) if is_card else (progress, 0)
        goal = along * across[-1]
        nearest = min((abs(y - lane), abs(x - goal), (x, y)) for x, y in from_the_maker if (x, y) not in taken)
        taken[nearest[-1]] = FREE if is_card else full
    for (x, y), mark in taken.items():
        canvas.put(
            area.x + x * spacing, area.y + y, mark[0] + " " * (spacing - 1) * ("reverse" not in mark[1]), mark[1]
        )


def draw_pile(canvas: Canvas, area: Area, parts: int, style: str) -> None:
    """Draw as many parts as fit, so that a flood looks like one. The loop's tag has the exact count."""
    for row in range(area.height):
        count = min(area.width, max(0, parts - row * area.width))
        canvas.right(area.x + area.width, area.y + row, PART[0] * count, style)


def _on_their_way(cards: Cards, moves: Sequence[Move]) -> tuple[Cards, list[tuple[bool, float]]]:
    """Find the cards that are drawn in motion.

    A card that is drawn on its way is taken out of the place that it has already reached.
    """
    counts, travelling = cards._asdict(), []
    for move in moves:
        reached = {"card": ("free", "filling"), "ready": ("full", "opened")}.get(move.what, ())
        if place := next((place for place in reached if counts[place]), None):
            counts[place] -= 1
            travelling.append((move.what == "card", move.progress))
    return Cards(**counts), travelling


def _draw_counts(canvas: Canvas, area: Area, cards: Cards, full: Cell) -> None:
    marks = (FREE, FILLING, AWAY, full, OPENED)
    counts = [
        (f"{count if count > 1 else ''}{mark}", style)
        for count, (mark, style) in zip(cards, marks, strict=True)
        if count
    ]
    rows: list[list[Cell]] = [[]]
    for count in counts if area.height == 1 else reversed(counts):
        if sum(len(text) for text, _ in [*rows[-1], count]) > area.width:
            rows.append([])
        rows[-1].append(count)
    if len(rows) > area.height:
        rows = [[(f"{sum(cards)}{ANY[0]}", ANY[1])]]
    for y, row in enumerate(rows, area.y):
        gap = " " * (sum(len(text) + 1 for text, _ in row) <= area.width)
        canvas.spans(area.x, y, [(text + gap, style) for text, style in row])
