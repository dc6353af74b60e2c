"""Pictures that take the rows which a text leaves over, and stay away if those are too few."""

from kanbanlab.game.floor.plan import FloorPlan
from kanbanlab.game.floor.view import FloorView
from kanbanlab.plotting import Plot
from kanbanlab.tui.widgets.chart import Chart
from kanbanlab.tui.widgets.floor.layout import lay_out
from kanbanlab.tui.widgets.floor.widget import Floor

_LEAST_CHART_ROWS = 10


class StillFloor(Floor):
    """It has no keys, so it shows only a plant that fits whole."""

    def __init__(self, scene: tuple[FloorPlan, FloorView] | None = None) -> None:
        super().__init__()
        self.scene = scene

    def fill(self, width: int, rows: int) -> None:
        fits = False
        if self.scene:
            plan, view = self.scene
            if fits := lay_out(plan, width, rows, False, False) is not None:
                self.show(plan, view, width, rows)
        self.display = fits


class StillChart(Chart):
    def __init__(self, plot: Plot) -> None:
        super().__init__()
        self._still = plot

    def fill(self, width: int, rows: int) -> None:
        self.display = rows >= _LEAST_CHART_ROWS and not self._still.is_empty
        if self.display:
            self.styles.height = rows
            self.show(self._still)


Illustration = StillFloor | StillChart
