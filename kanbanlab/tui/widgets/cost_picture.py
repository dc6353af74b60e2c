"""The picture of a cost model: the cost against one knob, and where the money goes."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.stage import Stage
from kanbanlab.tui import look
from kanbanlab.tui.content.cost_plots import cost_curve, stock_plot
from kanbanlab.tui.widgets.bars import Rule
from kanbanlab.tui.widgets.canvas import Canvas, Painted
from kanbanlab.tui.widgets.chart import Chart

# Each row's label, and whether it is only a part of the row above.
_ROWS = {
    "holding_cost": ("holding", False),
    "holding_for_rework": ("of it, rework", True),
    "holding_before_plants": ("of it, before", True),
    "setup_cost": ("set-ups", False),
    "shipping_cost": ("shipping", False),
    "ordering_cost": ("ordering", False),
}


class Breakdown(Painted):
    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self.previous: Result | None = None

    def paint(self, canvas: Canvas) -> None:
        if not (result := self.result):
            return
        if result.jam:
            canvas.paragraph(1, f"Impossible: {result.jam}.", look.BAD)
            return
        rows = {name: result.metrics[name].mean for name in _ROWS if name in result.metrics}
        # A full bar is the whole cost, so each shows its share.
        total = result.metrics["cost"].mean or 1
        room = canvas.width - 14 - len(f"{total:,.0f}")
        for y, (name, cost) in enumerate(rows.items(), 1):
            label, is_part = _ROWS[name]
            style = look.FAINT if is_part else ""
            canvas.put(1 + 2 * is_part, y, label, style)
            halves = 0 if is_part else round(2 * room * cost / total)
            canvas.put(12, y, "■" * (halves // 2) + "·" * (halves % 2), look.PLAYER)
            canvas.right(canvas.width - 1, y, f"{cost:,.0f}", style)
        if self.previous and not self.previous.jam and (change := result.objective - self.previous.objective):
            words = f"{'▲' if change > 0 else '▼'} {abs(change):,.2f} by that change"
            canvas.right(canvas.width - 1, len(rows) + 1, words, look.BAD if change > 0 else look.GOOD)


class CostPicture(Horizontal):
    DEFAULT_CSS = """
    CostPicture { height: 11; min-height: 45%; }
    CostPicture > Vertical { width: 32; min-width: 30%; }
    CostPicture > Chart { width: 1fr; }
    CostPicture Breakdown { height: 1fr; }
    """

    def __init__(self) -> None:
        super().__init__()
        self.chart, self.breakdown, self._rule = Chart(), Breakdown(), Rule()
        self._referee: Referee | None = None

    def compose(self) -> ComposeResult:
        yield self.chart
        with Vertical():
            yield self._rule
            yield self.breakdown

    def show(self, stage: Stage, knob: str | None, hides_cost: bool, with_curve: bool) -> None:
        """Draw a cost model.

        The chart has the cost against `knob` or, with no curve, the stock that the knob acts on.
        """
        scenario, design, breakdown = stage.scenario, stage.design, self.breakdown
        if not self._referee or self._referee.scenario is not scenario:
            self._referee, breakdown.result = Referee(scenario), None
        if hides_cost:
            breakdown.result = None
        elif not breakdown.result or breakdown.result.design != design:
            breakdown.previous, breakdown.result = breakdown.result, self._referee.score(design)
        result = breakdown.result
        total = "not tried" if not result else "" if result.jam else f"{result.metrics['cost'].mean:,.2f}"
        self._rule.show([("Cost a year  ", "bold"), (total, f"bold {look.WARN}")])
        breakdown.redraw()
        curve = with_curve and knob
        self.chart.show(cost_curve(self._referee, design, curve) if curve else stock_plot(stage, knob))
