"""The water spiders' tour: along the line on the upper row, and back through the supermarket on the lower."""

from collections.abc import Sequence

from kanbanlab.game.floor.view import SpiderView
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Canvas

_SUPERMARKET = " supermarket "
_Spot = tuple[int, int]


def draw_tour(canvas: Canvas, area: Area, stops: list[int], spiders: Sequence[SpiderView]) -> None:
    """Draw the spiders' tour. `stops` has a column for each station."""
    left, right, y = area.x, area.x + area.width - 1, area.y
    canvas.frame(area, "╭╮╰╯", look.FAINT)
    for x in stops:
        if left < x < right:
            canvas.put(x, y, "┴", look.FAINT)
    stops = [min(max(x, left), right) for x in stops]
    door, far_door = left + area.width // 6, right - area.width // 6
    canvas.put(door, y + 1, "┤" + "═" * (far_door - door - 1) + "├", look.FAINT)
    sign = (door + far_door - len(_SUPERMARKET)) // 2
    canvas.put(sign, y + 1, _SUPERMARKET, look.FAINT)
    # A spider steps aside for the sign and for other spiders, so that nothing is drawn over.
    taken = {(x, 1) for x in range(sign, sign + len(_SUPERMARKET))}
    for spider in spiders:
        way = {
            "out": [(door, 1), (left, 1), (left, 0)],
            "queue": [(left, 0)],
            "line": [(stops[spider.stop - 1] if spider.stop else left, 0), (stops[spider.stop], 0)],
            "back": [(stops[-1], 0), (right, 0), (right, 1), (far_door, 1)],
            "supermarket": [(far_door, 1), (door, 1)],
        }[spider.leg]
        wanted, down = _along(way, spider.progress)
        load = f"@{spider.bins or ''}"
        for x in sorted(range(left, right + 2 - len(load)), key=lambda x: abs(x - wanted)):
            if not (cells := {(at, down) for at in range(x, x + len(load))}) & taken:
                taken |= cells
                canvas.put(x, y + down, load, "bold reverse")
                break


def _along(corners: list[_Spot], progress: float) -> _Spot:
    cells = [corners[0]]
    for x, y in corners[1:]:
        from_x = cells[-1][0]
        cells += [(at, y) for at in range(from_x, x, 1 if x > from_x else -1)] + [(x, y)]
    return cells[round(progress * (len(cells) - 1))]
