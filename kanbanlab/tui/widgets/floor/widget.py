"""The floor as a widget. It knows no game: it is given a plan and a view, and says what was clicked."""

from collections.abc import Callable

from textual import events

from kanbanlab.game.floor.plan import FloorPlan
from kanbanlab.game.floor.view import Dials, FloorView
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Canvas, Painted, fit
from kanbanlab.tui.widgets.floor import footer
from kanbanlab.tui.widgets.floor.drawing import Drawing, Places
from kanbanlab.tui.widgets.floor.layout import Layout, lay_out
from kanbanlab.tui.widgets.floor.picture import Picture
from kanbanlab.tui.widgets.floor.table import draw_table


def draw_floor(
    canvas: Canvas, layout: Layout, view: FloorView, dials: Dials | None = None, scroll: tuple[int, int] = (0, 0)
) -> Places:
    """Draw the floor. `scroll` is the first column of boxes, and the first row."""
    plan = layout.plan
    body = Canvas(canvas.width, max(0, canvas.height - layout.height + layout.body))
    drawing = Drawing(body, plan, view, dials)
    Picture(drawing, layout, *scroll).draw()
    canvas.rows[: body.height] = body.rows
    end = canvas.width - 1
    if layout.shown < layout.columns:
        where = f"[ ] scroll: {scroll[0] + 1}-{scroll[0] + layout.shown} of {layout.columns}"
        end = canvas.right(end, canvas.height - 1, where, look.KEY) - 1
    elif body.height < layout.body:
        end = canvas.right(end, canvas.height - 1, "[ ] more " + "↑" * bool(scroll[1]) + "↓", look.KEY) - 1
    if plan.has_orders:
        footer.draw_orders(canvas, body.height, plan, view)
    widths = [canvas.width - 2] * (layout.legend_rows - 1) + [end - 1]
    drawn = "".join(text for row in body.rows for text, _ in row) if view.moment == "tried" else ""
    for y, cells in enumerate(footer.legend(plan, view, widths, drawn), canvas.height - layout.legend_rows):
        canvas.spans(1, y, cells)
    return drawing.places


def draw_as_a_list(canvas: Canvas, plan: FloorPlan, view: FloorView) -> Places:
    """Draw a row for each loop. If they do not all fit, those with knobs go first."""
    loops, drawing = plan.loops, Drawing(canvas, plan, view, None)
    if len(loops) >= canvas.height:
        loops = [loop for loop in loops if loop.cards_knob or loop.size_knob] or loops
    if len(loops) >= canvas.height:
        more = f"and {len(loops) - canvas.height + 2} more loops"
        canvas.put(1, canvas.height - 1, fit(more, canvas.width - 2), look.FAINT)
        loops = loops[: max(0, canvas.height - 2)]
    boxes = zip(plan.bays, view.boxes, strict=True)
    times = {loop.name: box.shares for bay, box in boxes for loop in bay.loops if box.shares and loop in loops}
    if loops:
        draw_table(drawing, Area(1, 0, canvas.width - 2, canvas.height), loops, times)
    return drawing.places


class Floor(Painted):
    def __init__(self, on_dial: Callable[[str, int], None] | None = None, may_be_a_list: bool = False) -> None:
        """Set up the floor.

        `on_dial` is told of a click on a knob or its loop: the knob's name, and the steps to turn it.
        """
        super().__init__()
        self._on_dial, self._may_be_a_list = on_dial, may_be_a_list
        self._layout_in_use: Layout | None = None
        self.view: FloorView | None = None
        self._dials: Dials | None = None
        self._scroll, self._rows_given = (0, 0), 0
        self._is_a_list = False
        self.places = Places()

    def show(self, plan: FloorPlan, view: FloorView, width: int, rows: int, dials: Dials | None = None) -> int:
        """Show a view in at most so many rows, and return how many it took."""
        layout = lay_out(plan, width, rows, dials is not None, view.moment == "tried")
        chosen = dials and dials.chosen
        is_new = layout is not self._layout_in_use or chosen != (self._dials and self._dials.chosen)
        self._layout_in_use, self.view, self._dials = layout, view, dials
        self._is_a_list = self._may_be_a_list and (layout.shown < layout.columns or layout.height > rows)
        height = min(rows, len(plan.loops) + 1 if self._is_a_list else layout.height)
        self._rows_given = height
        if is_new and chosen:
            self._bring_into_view(layout, chosen)
        self.scroll_by(0)
        self.styles.height = height
        self.redraw()
        return height

    def scroll_by(self, steps: int) -> None:
        """Scroll along the line and, past its end, down a plant that is too tall."""
        if layout := self._layout_in_use:
            column, row = self._scroll
            last_column, last_row = layout.columns - layout.shown, max(0, layout.height - self._rows_given)
            if (steps > 0 and column >= last_column) or (steps < 0 and row):
                row += 3 * steps
            else:
                column += steps
            self._scroll = min(max(column, 0), last_column), min(max(row, 0), last_row)

    def _bring_into_view(self, layout: Layout, knob: str) -> None:
        plan, (column, row), pace = layout.plan, self._scroll, layout.ring_rows + layout.tag_rows
        others = [name for name, _ in plan.other_knobs]
        top, bottom = layout.pools_top, layout.table_top
        if knob in others:
            top = bottom = layout.knobs_top + others.index(knob) // layout.knobs_in_a_row + 1
        for at, loop in enumerate(plan.bins):
            if knob in (loop.cards_knob, loop.size_knob):
                top, bottom = layout.table_top, layout.table_top + at % layout.table_rows + 2
        for bay in reversed(plan.bays):
            for at, loop in zip(bay.lanes, bay.loops, strict=True):
                if knob == loop.cards_knob:
                    column = min(max(column, bay.column + 2 - layout.shown), bay.column)
                    top = layout.band_tops[bay.band]
                    bottom = top + layout.box_rows + (at + 1) * pace
        body = self._rows_given - layout.height + layout.body
        self._scroll = column, max(min(row, top), bottom - body)

    def paint(self, canvas: Canvas) -> None:
        if not (layout := self._layout_in_use) or not self.view:
            return
        if self._is_a_list:
            self.places = draw_as_a_list(canvas, layout.plan, self.view)
        else:
            self.places = draw_floor(canvas, layout, self.view, self._dials, self._scroll)

    def on_click(self, event: events.Click) -> None:
        if not (self._on_dial and self._dials and self._layout_in_use):
            return
        for knob, area in self.places.dials:
            if area.has(event.x, event.y):
                arrows = {area.x: -1, area.x + area.width - 1: 1} if knob == self._dials.chosen else {}
                self._on_dial(knob, arrows.get(event.x, 0))
        for loop in self._layout_in_use.plan.loops:
            if loop.cards_knob and (ring := self.places.loops.get(loop.name)) and ring.has(event.x, event.y):
                self._on_dial(loop.cards_knob, 0)
