"""What the parts of the floor's picture share while one frame is drawn."""

from collections import defaultdict
from dataclasses import dataclass, field

from kanbanlab.game.floor.plan import FloorLoop, FloorPlan
from kanbanlab.game.floor.view import Dials, FloorView
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Canvas, Cell, fit, width_of
from kanbanlab.tui.widgets.floor.layout import KNOB_IN_A_ROW

_FINDINGS = {1: ("▲ add", f"bold reverse {look.BAD}"), -1: ("▼ spare", f"bold reverse {look.GOOD}")}


@dataclass
class Places:
    """Where things were drawn, so that a click can name them."""

    machines: dict[str, Area] = field(default_factory=dict)
    # For each loop: its "wire", "road" and "pile", or its "row" in an overview.
    loops: dict[str, dict[str, Area]] = field(default_factory=lambda: defaultdict(dict))
    dials: list[tuple[str, Area]] = field(default_factory=list)


def dial(dials: Dials, knob: str, words: str = "", room: int = 99) -> Cell:
    """Return a knob's value with some words after it. The chosen one has arrows, which close up where room is short."""
    if knob != dials.chosen:
        return f"{dials.values[knob]}{words}", "bold"
    if dials.typed:
        typed = f"{dials.typed[-(room - 1) :]}_"
        return f" {typed} " if len(typed) + 2 <= room else typed, look.CHOSEN
    value = dials.values[knob]
    forms = (f"◀ {value}{words} ▶", f"◀{value}{words}▶", f"◀{value}▶")
    return next((form for form in forms if len(form) <= room), forms[-1]), look.CHOSEN


class Drawing:
    def __init__(self, canvas: Canvas, plan: FloorPlan, view: FloorView, dials: Dials | None, is_fine: bool) -> None:
        """Begin a frame. `is_fine` says that the terminal has colours, and blocks smaller than a cell."""
        self.canvas, self.plan, self.view, self.dials, self.is_fine = canvas, plan, view, dials, is_fine
        self.places = Places()

    def wire_style(self, loop: FloorLoop) -> str:
        is_chosen = self.dials is not None and self.dials.chosen == loop.cards_knob
        return "bold" if is_chosen else look.FAINT

    def card_styles(self, loop: FloorLoop) -> list[str]:
        cards = self.view.loops[loop.name].cards
        return [look.CARD] * cards.free + [look.FAINT] * cards.boxed

    def container_styles(self, loop: FloorLoop) -> list[str]:
        cards = self.view.loops[loop.name].cards
        return [look.CONTAINER] * cards.full + [look.OPENED] * cards.opened

    def cards_label(self, loop: FloorLoop, room: int) -> Cell:
        """Return how many cards a loop has, as a knob if the player may change that."""
        knob = loop.cards_knob if self.dials else ""
        count = self.dials.values[knob] if self.dials and knob else self.view.loops[loop.name].total
        words = " card" if count == 1 else " cards"
        if self.dials and knob in self.dials.named:
            text, style = dial(self.dials, knob, "", room - len(knob) - 1)
            return f"{knob}{'' if knob == self.dials.chosen else ':'} {text}", style
        if len(f"{count}{words}") > room:
            words = ""
        return dial(self.dials, knob, words, room) if self.dials and knob else (f"{count}{words}", look.FAINT)

    def put_knob(self, x: int, y: int, knob: str, cell: Cell) -> int:
        """Draw a cell, note it as the knob's place if there is a knob, and return the column after it."""
        end = self.canvas.put(x, y, *cell)
        if knob and self.dials:
            self.places.dials.append((knob, Area(x, y, end - x, 1)))
        return end

    def finding(self, loop: FloorLoop, room: int) -> Cell:
        """Return the coach's arrow for a loop, or an empty cell."""
        text, style = _FINDINGS.get(self.view.loops[loop.name].need, ("", ""))
        return text if len(text) <= room else text[:1], style

    def other_knobs(self, top: int) -> None:
        """Draw the knobs that belong to no one loop, in rows."""
        if not self.dials:
            return
        in_a_row = max(1, (self.canvas.width - 1) // KNOB_IN_A_ROW)
        shown = [(knob, words) for knob, words in self.plan.other_knobs if knob not in self.dials.untaught]
        for first in range(0, len(shown), in_a_row):
            knobs = shown[first : first + in_a_row]
            pitch = min(self.canvas.width // len(knobs), KNOB_IN_A_ROW + 8)
            for at, (knob, words) in enumerate(knobs):
                value = dial(self.dials, knob, room=9)
                name = f"{fit(f'{words} {knob}' if knob in self.dials.named else words, pitch - 8)} "
                x = (self.canvas.width - len(knobs) * pitch) // 2 + at * pitch
                x += (pitch - width_of([(name, ""), value])) // 2
                y = top + first // in_a_row
                self.put_knob(self.canvas.put(x, y, name), y, knob, value)
