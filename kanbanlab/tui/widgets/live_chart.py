"""The chart of the stock in a run that is playing."""

from kanbanlab.game.floor.playback import Playback
from kanbanlab.tui.content import bench_plots
from kanbanlab.tui.widgets.chart import Chart


class LiveChart(Chart):
    def __init__(self, per_second: float, id: str | None = None) -> None:
        super().__init__(id)
        self._gap = 1 / per_second
        self._followed: Playback | None = None
        self._drawn_at = 0.0

    def follow(self, playback: Playback) -> None:
        """Follow a run. This may be called at every frame, but a moving run is drawn only `per_second` times."""
        if not self.display:
            self._followed = None
            return
        is_moving = playback is self._followed and playback.moving
        if not is_moving or playback.watched - self._drawn_at >= self._gap:
            self._followed, self._drawn_at = playback, playback.watched
            self.show(bench_plots.live_plot(playback))
