"""Loops as a table, a row for each: the components' bins, or a whole plant where there is little room."""

from collections.abc import Mapping, Sequence

from rich.cells import cell_len

from kanbanlab.game.floor.plan import FloorLoop
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, fit
from kanbanlab.tui.widgets.floor import tags
from kanbanlab.tui.widgets.floor.boxes import time_bar
from kanbanlab.tui.widgets.floor.drawing import Drawing

_MOST_MARKS, _LEAST_MARKS = 30, 7
_WIDE = 70


def draw_table(
    drawing: Drawing, area: Area, loops: Sequence[FloorLoop], times: Mapping[str, Mapping[str, float]] | None = None
) -> None:
    """Draw loops as a table.

    The first row has the headings. `times` has the shares of time of the station that fills each loop.
    """
    canvas, view, dials = drawing.canvas, drawing.view, drawing.dials
    is_wide, is_tried = area.width >= _WIDE, view.moment == "tried"
    names = [f"{loop.name} {loop.station}" if area.width >= 36 and not times else loop.name for loop in loops]
    name_width = min(max(map(cell_len, names)) + 1, area.width // (3 if times else 4) + (not times))
    time_width = (12 if is_wide else 7) if times else 0
    has_sizes = any(view.loops[loop.name].size > 1 or loop.size_knob for loop in loops) and area.width >= 36
    has_sizes = has_sizes and area.width >= 36 + time_width
    counts_width = (6 if area.width >= 36 else 0) + 6 * has_sizes
    figures_width = 38 if is_wide and is_tried else 7 if dials else 5
    most_marks = min(_MOST_MARKS, 2 * max(loop.most_cards or _MOST_MARKS for loop in loops))
    marks_x = area.x + name_width + time_width
    marks_width = max(_LEAST_MARKS, min(most_marks, area.x + area.width - marks_x - counts_width - figures_width - 1))
    counts_x = marks_x + marks_width
    figures_x = counts_x + counts_width + 1
    headings = [(area.x, "loop" if times is not None else "bins"), (area.x + name_width, "time" if times else "")]
    headings += [(counts_x + 1, "cards" * bool(counts_width)), (counts_x + 7, "size" * has_sizes)]
    headings += [(figures_x, "empty" if is_tried else "left"), (figures_x + 10, "full" * (is_wide and is_tried))]
    for x, heading in headings:
        canvas.put(x, area.y, heading, look.FAINT)
    for y, (loop, name) in enumerate(zip(loops, names, strict=True), area.y + 1):
        seen = view.loops[loop.name]
        canvas.put(area.x, y, fit(name, name_width - 1), look.FAINT)
        canvas.put(area.x, y, fit(loop.name, name_width - 1), look.KEY if drawing.is_lit(loop) else "bold")
        if times and loop.name in times:
            canvas.spans(area.x + name_width, y, time_bar(times[loop.name], time_width - 1))
        drawing.cards(loop, Area(marks_x, y, marks_width, 1))
        counts = [(loop.cards_knob, sum(seen.cards or ()))] * bool(counts_width)
        for at, (knob, value) in enumerate(counts + [(loop.size_knob, seen.size)] * has_sizes):
            if dials and knob:
                drawing.dial(counts_x + 6 * at, y, knob)
            elif value:
                canvas.right(counts_x + 6 * at + 4, y, str(value))
        if seen.empty and seen.full:
            empty = tags.figure("", seen.empty, 9 if is_wide else 5, drawing.empty_style(loop))
            canvas.spans(figures_x, y, tags.sold(18 if is_wide else 5) if loop.sold_at_once else empty)
            if is_wide and not loop.sold_at_once:
                canvas.spans(figures_x + 10, y, tags.figure("", seen.full, 8))
            finding_x = figures_x + (19 if is_wide else 6)
            canvas.spans(finding_x, y, tags.finding(seen, area.x + area.width - finding_x))
        elif not is_tried:
            left = (f"{seen.parts:.0f}", "") if seen.parts else ("OUT", f"bold reverse {look.BAD}")
            canvas.right(figures_x + 4, y, *left)
