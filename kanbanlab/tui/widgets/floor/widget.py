"""The floor as a widget. It knows no game: it is given a plan and a view, and says what was clicked."""

from collections.abc import Callable
from functools import lru_cache

from textual import events

from kanbanlab.game.floor.plan import FloorPlan
from kanbanlab.game.floor.view import Dials, FloorView
from kanbanlab.tui import keys, look
from kanbanlab.tui.widgets.canvas import Canvas, Painted
from kanbanlab.tui.widgets.floor.drawing import Drawing, Places, dial
from kanbanlab.tui.widgets.floor.layout import Layout, lay_out
from kanbanlab.tui.widgets.floor.overview import Overview
from kanbanlab.tui.widgets.floor.scene import Scene

_ROWS_IN_A_SCROLL = 3


@lru_cache(64)
def arranged(plan: FloorPlan, width: int, rows: int, has_knobs: bool, is_fine: bool) -> Layout | Overview:
    """Return the plant seen from the side if that fits whole, and otherwise its overview."""
    return lay_out(plan, width, rows, has_knobs, is_fine) or Overview(plan, width, has_knobs)


def draw_floor(drawing: Drawing, arrangement: Layout | Overview) -> Places:
    if isinstance(arrangement, Layout):
        Scene(drawing, arrangement).draw()
    else:
        arrangement.draw(drawing)
    return drawing.places


class Floor(Painted):
    def __init__(self, on_dial: Callable[[str, int], None] | None = None) -> None:
        """Set up the floor. `on_dial` is told of a click on a knob or its pile: the knob, and the steps to turn it."""
        super().__init__()
        self._on_dial = on_dial
        self._scene: tuple[FloorPlan, Layout | Overview] | None = None
        self.view: FloorView | None = None
        self._dials: Dials | None = None
        self._first_row = self._rows_given = 0
        self.places = Places()

    def show(self, plan: FloorPlan, view: FloorView, width: int, rows: int, dials: Dials | None = None) -> int:
        """Show a view in at most so many rows, and return how many it took."""
        arrangement = arranged(plan, width, rows, dials is not None, self.is_fine)
        chosen_before = self._dials.chosen if self._dials else None
        self._scene, self.view, self._dials = (plan, arrangement), view, dials
        self.styles.height = self._rows_given = min(rows, arrangement.height)
        if isinstance(arrangement, Overview) and dials and dials.chosen and dials.chosen != chosen_before:
            row = arrangement.row_of(dials.chosen)
            self._first_row = min(max(self._first_row, row + 2 - self._rows_given), row)
        self.scroll_by(0)
        self.redraw()
        return self._rows_given

    @property
    def in_words(self) -> str:
        """The knob that is being turned."""
        if not (self._scene and (dials := self._dials) and dials.chosen):
            return ""
        loops = [f"{loop.name} cards" for loop in self._scene[0].loops if loop.cards_knob == dials.chosen]
        return f"{loops[0] if len(loops) == 1 else dials.chosen}: {dial(dials, dials.chosen)[0]}"

    def scroll_by(self, steps: int) -> None:
        """Scroll an overview that is too tall. Its last row on the screen then says what lies out of sight."""
        if self._scene:
            too_many = self._scene[1].height - self._rows_given
            self._first_row = min(max(self._first_row + _ROWS_IN_A_SCROLL * steps, 0), too_many + 1 if too_many else 0)

    def paint(self, canvas: Canvas) -> None:
        if not self._scene or not self.view:
            return
        plan, arrangement = self._scene
        whole = Canvas(canvas.width, arrangement.height)
        self.places = draw_floor(Drawing(whole, plan, self.view, self._dials, self.is_fine), arrangement)
        room = canvas.height if whole.height <= canvas.height else canvas.height - 1
        shown = whole.rows[self._first_row : self._first_row + room]
        canvas.rows[: len(shown)] = shown
        if len(shown) < whole.height:
            hidden = {"above": self._first_row, "below": whole.height - self._first_row - len(shown)}
            words = " and ".join(f"{count} {side}" for side, count in hidden.items() if count)
            canvas.spans(
                2, room, [(f"More rows: {words}. ", look.WARN), (keys.SCROLL_LINE.shown, look.KEY), (" scroll", "")]
            )

    def on_click(self, event: events.Click) -> None:
        if not (self._on_dial and self._dials and self._scene):
            return
        x, y = event.x, event.y + self._first_row
        for knob, area in self.places.dials:
            if area.has(x, y):
                arrows = {area.x: -1, area.x + area.width - 1: 1} if knob == self._dials.chosen else {}
                self._on_dial(knob, arrows.get(x, 0))
                return
        for loop in self._scene[0].loops:
            areas = [area for kind, area in self.places.loops[loop.name].items() if kind in ("pile", "row")]
            if loop.cards_knob and any(area.has(x, y) for area in areas):
                self._on_dial(loop.cards_knob, 0)
