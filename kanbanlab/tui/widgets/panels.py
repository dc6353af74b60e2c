"""The charts and the data sheet, side by side. It shows as many as fit, of those that have something to show."""

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widget import Widget

from kanbanlab.coach.data_sheet import Paragraph, data_sheet
from kanbanlab.game.floor.stage import Stage
from kanbanlab.game.tuning import Tuning
from kanbanlab.plotting import Plot
from kanbanlab.tui import keys, look
from kanbanlab.tui.content import bench_plots
from kanbanlab.tui.widgets.canvas import Canvas, Painted, fit
from kanbanlab.tui.widgets.chart import Chart
from kanbanlab.tui.widgets.live_chart import LiveChart
from kanbanlab.tui.wrapping import wrap

_LEAST_WIDTH = 55
_MOST_SUBJECT = 14


class SheetPanel(Painted):
    DEFAULT_CSS = "SheetPanel { width: 1fr; height: 1fr; }"

    def __init__(self) -> None:
        super().__init__()
        self._stage: Stage | None = None
        self._entries: list[Paragraph] = []

    def show(self, stage: Stage) -> None:
        if stage is not self._stage:
            self._stage, self._entries = stage, data_sheet(stage.scenario, stage.design)
            self.redraw()

    def paint(self, canvas: Canvas) -> None:
        """Paint as many whole paragraphs as fit."""
        canvas.put(0, 0, "─" * canvas.width, look.FAINT)
        caption_end = canvas.put(1, 0, " Data sheet ", "bold")
        left, y = 3 + min(_MOST_SUBJECT, max((cell_len(entry.subject) for entry in self._entries), default=0)), 1
        for subject, text in self._entries:
            lines = wrap(text, canvas.width - left - 1)
            if y + len(lines) > canvas.height:
                canvas.spans(
                    caption_end, 0, [(f" {keys.DATA_SHEET.shown}", look.KEY), (" shows all of it ", look.FAINT)]
                )
                return
            canvas.put(1, y, fit(subject, left - 3), "bold")
            for line in lines:
                canvas.put(left, y, line)
                y += 1


class Panels(Horizontal):
    def __init__(self, tuning: Tuning, charts_per_second: float, shows_limits: bool = False) -> None:
        super().__init__()
        self._tuning, self._shows_limits = tuning, shows_limits
        self._live, self._tries, self._other, self._sheet = LiveChart(charts_per_second), Chart(), Chart(), SheetPanel()
        # What the chart of the tries was last made for.
        self._plotted: object = None

    def compose(self) -> ComposeResult:
        yield from (self._live, self._other, self._tries, self._sheet)

    def show(self, with_tries: bool = True, other: Plot | None = None, less_width: int = 0) -> None:
        """Draw the panels. `other` is a plot that goes before the tries."""
        playback = self._tuning.playback
        self._plot_tries()
        has_run = bool(playback and playback.started and len(playback.curve) > 1)
        wanted: list[Widget] = [self._live] if has_run and self._tuning.stage.playing else []
        wanted += ([self._other] if other else []) + (
            [self._tries] if with_tries and not self._tries.plot.is_empty else []
        )
        wanted = list(dict.fromkeys([*wanted, self._sheet, *([self._live] if has_run else [])]))
        shown = wanted[: max(1, (self.app.size.width - less_width) // _LEAST_WIDTH)]
        for panel in (self._live, self._other, self._tries, self._sheet):
            panel.display = panel in shown
        if playback:
            self._live.follow(playback)
        if other:
            self._other.show(other)
        if self._sheet in shown:
            self._sheet.show(self._tuning.stage)

    def _plot_tries(self) -> None:
        tuning, tries, playback = self._tuning, self._tuning.tries, self._tuning.playback
        news = (tries, tries.par, len(tries.history), len(tries.results), len(tuning.rivals))
        if news != self._plotted:
            self._plotted = news
            rival = tuning.rivals[-1] if tuning.rivals else None
            limits_of = playback.line if playback and self._shows_limits else None
            self._tries.show(
                bench_plots.tries_plot(tuning.scenario, tries, rival, limits_of, not tuning.slot.hides_par)
            )
