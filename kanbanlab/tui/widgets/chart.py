"""A plotext chart under a rule that carries its title and legend."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual_plotext import PlotextPlot

from kanbanlab import plotting
from kanbanlab.plotting import Plot
from kanbanlab.tui import look
from kanbanlab.tui.widgets.bars import Rule
from kanbanlab.tui.widgets.canvas import Cell, width_of

_LEAST_WIDTH, _LEAST_HEIGHT = 12, 4


class PlotArea(PlotextPlot):
    def __init__(self) -> None:
        super().__init__()
        self.plot = Plot("")
        self.set_reactive(PlotextPlot.theme, "clear")

    def render(self) -> Text:
        width, height = self.size
        if width < _LEAST_WIDTH or height < _LEAST_HEIGHT:
            return Text()
        plotting.draw(self.plt, self.plot, width, height, getattr(self.app, "ascii_only", False))
        drawn = super().render()
        assert isinstance(drawn, Text)
        return drawn


class Chart(Vertical):
    """A chart takes about 10 ms to draw, so its owner should update it a few times a second at most."""

    DEFAULT_CSS = "Chart PlotArea { margin-right: 1; }"

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._rule, self._area = Rule(), PlotArea()

    def compose(self) -> ComposeResult:
        yield self._rule
        yield self._area

    @property
    def plot(self) -> Plot:
        return self._area.plot

    def show(self, plot: Plot) -> None:
        if plot == self._area.plot:
            return
        self._area.plot = plot
        self._area.refresh()
        self._write_caption()

    def on_resize(self) -> None:
        self._write_caption()

    def _write_caption(self) -> None:
        """Write the caption. The axes' names matter most, then the legend, and then the title."""
        plot = self.plot
        axes = [f"↑ {plot.y_name}"] if plot.y_name else []
        axes += [f"→ {plot.x_name}"] if plot.x_name and self.size.height <= plotting.HEIGHT_FOR_AN_X_NAME else []
        caption: list[Cell] = [("  ".join(axes) or plot.title, "bold")]
        room = self.size.width - 3
        for mark, label, colour in plot.legend:
            if width_of(longer := [*caption, (f"  {mark}", colour), (f" {label}", look.FAINT)]) <= room:
                caption = longer
        if axes and width_of(titled := [(f"{plot.title}  ", "bold"), (caption[0][0], ""), *caption[1:]]) <= room:
            caption = titled
        self._rule.show(caption)
