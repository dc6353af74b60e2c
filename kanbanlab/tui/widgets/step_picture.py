"""A step's own picture, which stands in place of the floor."""

from rich.cells import cell_len, set_cell_size
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from kanbanlab.coach.states import STATES, apportion
from kanbanlab.game.lessons.pictures import Bars, Drawn, Sketch, TimeSplit
from kanbanlab.plotting import Plot
from kanbanlab.tui import look
from kanbanlab.tui.widgets.bars import Rule, Words
from kanbanlab.tui.widgets.chart import Chart

_LEAST_PLOT_ROWS, _SHARE_FOR_A_PLOT = 11, 0.45
_MOST_WIDTH, _ROOM_FOR_A_FIGURE = 100, 14


class StepPicture(Vertical):
    DEFAULT_CSS = "StepPicture { height: auto; display: none; } StepPicture Words { text-wrap: nowrap; }"

    def __init__(self) -> None:
        super().__init__()
        self._chart, self._rule, self._words = Chart(), Rule(), Words(classes="text")

    def compose(self) -> ComposeResult:
        yield from (self._chart, self._rule, self._words)

    def show(self, drawn: Drawn | None) -> None:
        self.display = drawn is not None
        self._chart.display = isinstance(drawn, Plot)
        self._rule.display = self._words.display = not isinstance(drawn, Plot)
        if isinstance(drawn, Plot):
            self._chart.styles.height = max(_LEAST_PLOT_ROWS, int(self.app.size.height * _SHARE_FOR_A_PLOT))
            self._chart.show(drawn)
        elif drawn is not None:
            self._rule.show([(drawn.title, "bold")] if drawn.title else [])
            self._words.show(_written(drawn, min(self.app.size.width, _MOST_WIDTH) - 2))


def _written(drawn: Sketch | Bars | TimeSplit, width: int) -> Text:
    if isinstance(drawn, Sketch):
        return Text(drawn.text)
    labels = drawn.values if isinstance(drawn, Bars) else drawn.shares
    left = min(width // 2, max(map(cell_len, labels)) + 2)
    rows = [Text(set_cell_size(label, left)) for label in labels]
    room = width - left - _ROOM_FOR_A_FIGURE
    if isinstance(drawn, Bars):
        most = max(drawn.values.values())
        for row, value in zip(rows, drawn.values.values(), strict=True):
            row.append("█" * round(room * value / most if value > 0 else 0), look.PLAYER)
            row.append(f" {value:,.0f}" if most >= 1000 else f" {round(value, 1):g}", "bold")
        return Text("\n").join(rows)
    legend = Text(" " * left)
    for state, words in STATES.items():
        for row, shares in zip(rows, drawn.shares.values(), strict=True):
            row.append(words.mark * apportion(shares, room).get(state, 0), look.STATES[state])
        if any(apportion(shares, room).get(state) for shares in drawn.shares.values()):
            legend.append(words.mark, look.STATES[state]).append(f" {words.words}   ", look.FAINT)
    for row, shares in zip(rows, drawn.shares.values(), strict=True):
        row.append(f" works {shares['working']:.0%}")
    return Text("\n").join([*rows, legend])
