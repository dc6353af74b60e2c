"""The knobs of a cost model, which has no floor to put them on."""

from rich.cells import cell_len
from textual import events

from kanbanlab.game.knob_cursor import KnobCursor
from kanbanlab.scenario.base import Scenario
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Canvas, Painted, fit
from kanbanlab.tui.widgets.floor.drawing import dial

_MOST_WORDS = 30


class KnobList(Painted):
    def __init__(self, knobs: KnobCursor) -> None:
        super().__init__()
        self._knobs = knobs
        self._words: list[str] = []
        self._words_width = self._digits = 1

    def show(self, scenario: Scenario) -> None:
        names = self._knobs.names
        # A short name, such as Q, is the one that lessons and formulas use.
        self._words = [f"{scenario.knob_label(name)} {name if '_' not in name else ''}".strip() for name in names]
        self._words_width = min(_MOST_WORDS, max(map(cell_len, self._words), default=1))
        self._digits = max((len(str(scenario.knobs[name].max)) for name in names), default=1)
        self.styles.width = self._words_width + self._digits + 9
        self.redraw()

    def _first_row(self) -> int:
        names, chosen = self._knobs.names, self._knobs.chosen
        return max(0, min(names.index(chosen) - self.size.height // 2, len(names) - self.size.height)) if chosen else 0

    def on_click(self, event: events.Click) -> None:
        if (row := self._first_row() + event.y) < len(self._knobs.names):
            name, left = self._knobs.names[row], self._words_width + 2
            arrows = (
                {left: -1, left + len(str(self._knobs.dials.values[name])) + 3: 1} if name == self._knobs.chosen else {}
            )
            self._knobs.once_typed(self._knobs.take, name, arrows.get(event.x, 0))

    def paint(self, canvas: Canvas) -> None:
        dials, first = self._knobs.dials, self._first_row()
        for y, (name, words) in enumerate(list(zip(self._knobs.names, self._words, strict=False))[first:]):
            if y < canvas.height:
                canvas.put(1, y, fit(words, self._words_width), look.KEY if name == dials.chosen else "")
                canvas.put(self._words_width + 2, y, *dial(dials, name, room=self._digits + 4))
        if first:
            canvas.put(canvas.width - 2, 0, "↑", look.KEY)
        if first + canvas.height < len(self._words):
            canvas.put(canvas.width - 2, canvas.height - 1, "↓", look.KEY)
