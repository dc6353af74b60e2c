"""Line feeding: the bins beside the line, and the aisle in which water spiders go to the supermarket and back."""

from itertools import groupby

from kanbanlab.coach.reading import SELDOM
from kanbanlab.game.floor.plan import FloorLoop
from kanbanlab.game.floor.view import SpiderView
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Cell, fit, width_of
from kanbanlab.tui.widgets.floor import machines, marks, sprites
from kanbanlab.tui.widgets.floor.drawing import Drawing, dial
from kanbanlab.tui.widgets.floor.layout import Layout

_SUPERMARKET = "supermarket"
_WIDEST_BIN, _WIDTH_OF_A_CART = 24, 8


def draw_feeding(drawing: Drawing, layout: Layout) -> None:
    bins = drawing.plan.bins
    pitch = min(_WIDEST_BIN, (layout.width - 1) // len(bins))
    left = (layout.width - pitch * len(bins)) // 2
    shelves = {
        loop: Area(left + at * pitch + 1, layout.bins_top + 1, pitch - 2, layout.bin_rows)
        for at, loop in enumerate(bins)
    }
    sizes = marks.CONTAINERS[(3, 2, 1)[layout.zoom] if drawing.is_fine else -2 :]
    mark = marks.largest(sizes, [(shelf, drawing.view.loops[loop.name].total) for loop, shelf in shelves.items()])
    for loop, shelf in shelves.items():
        _draw_bin(drawing, loop, shelf, mark)
    stops, signs = {}, _signs(drawing, pitch - 2)
    for station, group in groupby(bins, key=lambda loop: loop.station):
        own = list(group)
        first, width = shelves[own[0]], len(own) * pitch - 2
        heading = "" if any(signs[loop][0] for loop in own) else fit(f" for {station} ", width - 2)
        drawing.canvas.put(first.x, layout.bins_top, f"╭{heading:─^{width - 2}}╮", look.FAINT)
        stops[station] = first.x + width // 2
    for loop, shelf in shelves.items():
        drawing.canvas.centre(shelf.x, layout.bins_top, shelf.width, *signs[loop])
    _draw_aisle(
        drawing, layout, Area(left, layout.aisle_top, pitch * len(bins), layout.knobs_top - layout.aisle_top), stops
    )


def _signs(drawing: Drawing, room: int) -> dict[FloorLoop, Cell]:
    """Return what stands over each shelf: the coach's finding, or a word on the bins that ran out most in a try."""
    view = drawing.view
    signs = {loop: drawing.finding(loop, room) for loop in drawing.plan.bins}
    worst = max(signs, key=lambda loop: view.loops[loop.name].empty)
    if view.moment == "tried" and view.loops[worst.name].empty >= SELDOM and not signs[worst][0]:
        signs[worst] = "ran out", f"bold reverse {look.BAD}"
    return signs


def _draw_bin(drawing: Drawing, loop: FloorLoop, shelf: Area, mark: marks.Mark) -> None:
    """Draw a component's bins on their shelf. Under it are their name, how often they ran out, and their knobs."""
    canvas, seen = drawing.canvas, drawing.view.loops[loop.name]
    styles, y = drawing.container_styles(loop), shelf.y + shelf.height
    marks.draw_pile(canvas, shelf, mark, styles, max(2, -(-seen.total // max(1, mark.down(shelf)))))
    ran_out = seen.empty >= SELDOM
    canvas.put(shelf.x, y, " " * shelf.width, f"reverse {look.FAINT}")
    if ran_out:
        # Even a rare shortage stops the line, so the least that is drawn is wide enough to see.
        share = max(seen.empty, 0.5 / shelf.width)
        red = machines.time_bar({"no_parts": share, "working": 1 - share}, shelf.width, drawing.is_fine)
        canvas.spans(shelf.x, y, [(text, style.replace(look.GOOD, look.FAINT)) for text, style in red])
    if seen.empty < 1:
        canvas.right(shelf.x + shelf.width, y, fit(loop.name, shelf.width - 2), f"bold reverse {look.FAINT}")
    else:
        canvas.centre(shelf.x, y, shelf.width, f"NO {loop.name}", f"bold reverse {look.BAD}")
    waiting = Area(shelf.x + shelf.width, shelf.y + shelf.height - 1, 2, 2)
    if seen.cards.free:
        _draw_empties(drawing, waiting, seen.cards.free)
    drawing.places.loops[loop.name] |= {"pile": shelf, "wire": waiting}
    _draw_bins_knobs(drawing, loop, shelf.x + shelf.width // 2, y + 1)


def _draw_empties(drawing: Drawing, area: Area, count: int) -> None:
    """Draw the empty bins that wait for a spider, beside their shelf. Each is a free card."""
    drawing.canvas.put(area.x, area.y + 1, marks.CARD, look.CARD)
    drawing.canvas.put(area.x, area.y, str(count) if count > 1 else "", look.CARD)


def _draw_bins_knobs(drawing: Drawing, loop: FloorLoop, middle: int, y: int) -> None:
    """Write "3 × 50" for three bins of 50 pieces."""
    seen, dials = drawing.view.loops[loop.name], drawing.dials

    def value(knob: str, number: int) -> Cell:
        return dial(dials, knob, room=4) if dials and knob else (str(number), look.FAINT)

    count, size = value(loop.cards_knob, seen.total), value(loop.size_knob, seen.size)
    times = (" × " if width_of([count, size]) <= 5 else "×", look.FAINT)
    x = drawing.put_knob(middle - width_of([count, times, size]) // 2, y, loop.cards_knob, count)
    drawing.put_knob(drawing.canvas.put(x, y, *times), y, loop.size_knob, size)


def _draw_aisle(drawing: Drawing, layout: Layout, aisle: Area, stops: dict[str, int]) -> None:
    """Draw the tour as a ring: along the bins on its upper row, and back through the supermarket on its lower."""
    canvas, view, (left, top, width, height) = drawing.canvas, drawing.view, aisle
    right, bottom = left + width - 1, top + height - 1
    canvas.frame(aisle, "╭╮╰╯", look.FAINT)
    sign = left + (width - len(_SUPERMARKET)) // 2
    canvas.put(sign - 1, bottom, f" {_SUPERMARKET} ", f"reverse {look.FAINT}")
    for loop in drawing.plan.bins:
        drawing.places.loops[loop.name]["road"] = aisle
    if not view.spiders:
        away = sum(view.loops[loop.name].cards.away for loop in drawing.plan.bins)
        if away:
            canvas.spans(
                left + 2, bottom, [(" being refilled ", look.FAINT), *_load(away, sign - left - 20), (" ", "")]
            )
        return
    places = [stops.get(bay.name) for bay in drawing.plan.bays if bay.kind == "station"]
    taken = {(x, bottom) for x in range(sign - 1, sign + len(_SUPERMARKET) + 1)}
    for spider in view.spiders:
        wanted, is_at_the_bins = _place_of(spider, [place or left for place in places], left, right)
        cells, y = [(marks.PERSON, "bold reverse"), *_load(spider.bins, 5)], top if is_at_the_bins else bottom
        room = max(width_of(cells), _WIDTH_OF_A_CART if layout.zoom else 0)
        # A spider steps aside for the sign and for other spiders, so that nothing is drawn over.
        for x in sorted(range(left, right + 2 - room), key=lambda x: abs(x - wanted)):
            if not (under := {(at, y) for at in range(x, x + room)}) & taken:
                taken |= under
                canvas.spans(x, y, cells)
                if layout.zoom:
                    sprites.draw_sprite(canvas, x, top + 1, "cart", look.WARN)
                break


def _load(bins: int, room: int) -> list[Cell]:
    return marks.in_a_row([(marks.CONTAINER, look.CONTAINER, bins)], room)


def _place_of(spider: SpiderView, stops: list[int], left: int, right: int) -> tuple[int, bool]:
    """Return a spider's column, and whether it is on the upper row."""
    before = stops[spider.stop - 1] if spider.stop else left
    start, end = {
        "out": (left + 6, left),
        "queue": (left, left),
        "line": (before, stops[spider.stop]),
        "back": (stops[-1], right),
        "supermarket": (right, left + 6),
    }[spider.leg]
    return round(start + (end - start) * spider.progress), spider.leg in ("queue", "line", "back")
