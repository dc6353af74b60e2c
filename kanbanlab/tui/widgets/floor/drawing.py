"""What the parts of the floor's picture share while one frame is drawn."""

from collections import defaultdict
from dataclasses import dataclass, field

from kanbanlab.game.floor.plan import FloorLoop, FloorPlan
from kanbanlab.game.floor.view import Dials, FloorView, Move
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Canvas, Cell
from kanbanlab.tui.widgets.floor import marks, tags


@dataclass
class Places:
    """Where things were drawn, so that a click can name them."""

    stations: dict[str, Area] = field(default_factory=dict)
    # The area that holds each loop's marks.
    loops: dict[str, Area] = field(default_factory=dict)
    dials: list[tuple[str, Area]] = field(default_factory=list)


class Drawing:
    def __init__(self, canvas: Canvas, plan: FloorPlan, view: FloorView, dials: Dials | None) -> None:
        self.canvas, self.plan, self.view, self.dials = canvas, plan, view, dials
        self.places = Places()
        self.moves: dict[str, list[Move]] = defaultdict(list)
        for move in view.moves:
            self.moves[move.who].append(move)

    def is_lit(self, loop: FloorLoop) -> bool:
        return self.dials is not None and self.dials.chosen in (loop.cards_knob, loop.size_knob)

    def letter(self, product: int | None) -> Cell | None:
        if product is None or not self.plan.products:
            return None
        return self.plan.products[product][0], f"bold {look.PRODUCTS[product % len(look.PRODUCTS)]}"

    def cards(self, loop: FloorLoop, area: Area) -> None:
        seen, full = self.view.loops[loop.name], self.letter(loop.product) or marks.FULL
        self.places.loops[loop.name] = area
        if seen.cards is None:
            marks.draw_pile(self.canvas, area, round(seen.parts), full[1])
        else:
            marks.draw_cards(self.canvas, area, seen.cards, self.moves[loop.name], full)

    def dial(self, x: int, y: int, knob: str) -> int:
        """Draw a knob, and return the column after it."""
        assert self.dials
        end = self.canvas.put(x, y, *tags.dial(self.dials, knob))
        self.places.dials.append((knob, Area(x, y, end - x, 1)))
        return end

    def figure_style(self, loop: FloorLoop) -> str:
        """Return a faint style if the figures are from an earlier design, or if there are knobs and none is this
        loop's.
        """
        return look.FAINT if self.view.stale or (self.dials and not loop.cards_knob) else ""

    def empty_style(self, loop: FloorLoop) -> str:
        return self.figure_style(loop) or (f"bold {look.BAD}" if self.view.loops[loop.name].need > 0 else "")
