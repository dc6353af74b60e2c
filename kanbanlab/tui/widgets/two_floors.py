"""The floors of two designs, to be compared."""

from collections.abc import Sequence
from typing import NamedTuple

from textual.app import ComposeResult
from textual.containers import Container, Vertical

from kanbanlab.game.floor.plan import FloorPlan
from kanbanlab.game.floor.view import Dials, FloorView
from kanbanlab.scenario.knobs import Design
from kanbanlab.tui.widgets.bars import Rule
from kanbanlab.tui.widgets.canvas import Cell
from kanbanlab.tui.widgets.floor.layout import lay_out
from kanbanlab.tui.widgets.floor.widget import Floor


class Side(NamedTuple):
    caption: Cell
    view: FloorView
    design: Design


class TwoFloors(Container):
    """They lie one above the other if both fit so, and otherwise side by side. It can also show just one."""

    DEFAULT_CSS = "TwoFloors { height: auto; } TwoFloors Vertical { height: auto; }"

    def __init__(self) -> None:
        super().__init__()
        self._parts = [(Rule(), Floor()), (Rule(), Floor())]

    def compose(self) -> ComposeResult:
        for rule, floor in self._parts:
            yield Vertical(rule, floor)

    def show(self, plan: FloorPlan, sides: Sequence[Side], width: int, rows: int) -> None:
        rows_each = rows // len(sides) - 1
        is_stacked = len(sides) == 1 or lay_out(plan, width, rows_each, True, False) is not None
        self.styles.layout = "vertical" if is_stacked else "horizontal"
        room = (width, rows_each) if is_stacked else (width // 2, rows - 1)
        for at, half in enumerate(self.children):
            half.display = at < len(sides)
        for (rule, floor), side in zip(self._parts, sides, strict=False):
            rule.show([side.caption])
            floor.show(plan, side.view, *room, Dials(side.design))
