"""The charts that one key puts in place of the picture: the stock in the run that is playing, and the tries."""

from textual.app import ComposeResult
from textual.containers import Horizontal

from kanbanlab.game.tuning import Tuning
from kanbanlab.plotting import Plot
from kanbanlab.tui.content import bench_plots
from kanbanlab.tui.widgets.chart import Chart
from kanbanlab.tui.widgets.live_chart import LiveChart


class Panels(Horizontal):
    def __init__(self, tuning: Tuning, charts_per_second: float, shows_limits: bool = False) -> None:
        super().__init__()
        self._tuning, self._shows_limits = tuning, shows_limits
        self._live, self._still = LiveChart(charts_per_second), Chart()

    def compose(self) -> ComposeResult:
        yield from (self._live, self._still)

    def show(self, other: Plot | None = None) -> None:
        """Draw the run that is playing, or else `other`, or else the tries."""
        tuning, playback = self._tuning, self._tuning.playback
        self._live.display, self._still.display = tuning.stage.playing, not tuning.stage.playing
        if playback:
            self._live.follow(playback)
        if self._still.display:
            rival = tuning.rivals[-1] if tuning.rivals else None
            limits_of = playback.line if playback and self._shows_limits else None
            self._still.show(
                other or bench_plots.tries_plot(tuning.scenario, tuning.tries, rival, limits_of, tuning.shows_par)
            )
