"""At the verdict: what became of the player's design and of the optimizer's, side by side."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.plan import floor_plan
from kanbanlab.game.floor.still_views import tried_view
from kanbanlab.scenario.line import Line
from kanbanlab.tui import look
from kanbanlab.tui.widgets.bars import Rule
from kanbanlab.tui.widgets.floor.widget import Floor


class TwoFloors(Horizontal):
    def __init__(self) -> None:
        super().__init__()
        self._floors = Floor(may_be_a_list=True), Floor(may_be_a_list=True)

    def compose(self) -> ComposeResult:
        yield Vertical(Rule([("Your floor", f"bold {look.PLAYER}")]), self._floors[0])
        yield Vertical(Rule([("The optimizer's floor", f"bold {look.OPTIMIZER}")]), self._floors[1])

    def show(self, player: Result, optimizer: Result, width: int, rows: int) -> None:
        assert isinstance(player.scenario, Line)
        plan = floor_plan(player.scenario)
        for floor, result in zip(self._floors, (player, optimizer), strict=True):
            self.styles.height = 1 + floor.show(plan, tried_view(plan, result), width // 2, rows - 1)
