"""The strips of a screen: its title, its goal, its rules, its words and its keys."""

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.widgets import Static

from kanbanlab.evaluation import figures
from kanbanlab.scenario.base import Scenario
from kanbanlab.tui import look
from kanbanlab.tui.keys import Key
from kanbanlab.tui.widgets.canvas import Canvas, Cell, Painted, fit


class TitleBar(Painted):
    DEFAULT_CSS = "TitleBar { height: 1; }"

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self.status: list[Cell] = []

    def show(self, status: list[Cell], title: str = "") -> None:
        if (status, title or self.title) != (self.status, self.title):
            self.status, self.title = status, title or self.title
            self.redraw()

    @property
    def in_words(self) -> str:
        return f"{self.title}  {''.join(text for text, _ in self.status)}"

    def paint(self, canvas: Canvas) -> None:
        status_at = canvas.width - 1 - sum(cell_len(text) for text, _ in self.status)
        x = canvas.put(0, 0, " kanbanlab ", "bold reverse cyan") + 1
        canvas.put(x, 0, fit(self.title, status_at - x - 1), "bold")
        canvas.spans(status_at, 0, self.status)


class Rule(Painted):
    """A line across the screen, with a caption on it."""

    DEFAULT_CSS = "Rule { height: 1; }"

    def __init__(self, caption: list[Cell] | None = None, id: str | None = None) -> None:
        super().__init__(id)
        self.caption = caption or []

    def show(self, caption: list[Cell]) -> None:
        if caption != self.caption:
            self.caption = caption
            self.redraw()

    @property
    def in_words(self) -> str:
        return "".join(text for text, _ in self.caption).replace("─", "")

    def paint(self, canvas: Canvas) -> None:
        canvas.put(0, 0, "─" * canvas.width, look.FAINT)
        if self.caption:
            x = canvas.put(1, 0, " ")
            for text, style in self.caption:
                x = canvas.put(x, 0, fit(text, canvas.width - x - 1), style)
            canvas.put(x, 0, " ")


class Words(Static):
    """Text that is laid out again only when it changes."""

    _shown: Text | None = None

    @property
    def in_words(self) -> str:
        return self._shown.plain if self._shown else ""

    def show(self, text: Text) -> bool:
        """Show a text, and return True if it has changed."""
        if self._shown is not None and (text, text.style) == (self._shown, self._shown.style):
            return False
        self._shown = text
        self.update(text)
        return True


class GoalLine(Static):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(self._text(scenario), id="goal")
        self._scenario = scenario

    def show(self, scenario: Scenario) -> None:
        if scenario is not self._scenario:
            self._scenario = scenario
            self.update(self._text(scenario))

    @property
    def in_words(self) -> str:
        return figures.goal_text(self._scenario)

    @staticmethod
    def _text(scenario: Scenario) -> Text:
        return Text(figures.goal_text(scenario), no_wrap=True, overflow="ellipsis")


class KeyBar(Painted):
    """The keys that work now. Where they do not all fit, those before the last two give way."""

    DEFAULT_CSS = "KeyBar { height: 1; dock: bottom; }"

    def __init__(self) -> None:
        super().__init__()
        self.keys: list[Key] = []
        # By column: the press that a click there stands for.
        self._presses: dict[int, str] = {}

    def show(self, keys: list[Key]) -> None:
        if [(key.shown, key.label) for key in keys] != [(key.shown, key.label) for key in self.keys]:
            self.keys = keys
            self.redraw()

    def paint(self, canvas: Canvas) -> None:
        keys = list(self.keys)
        while len(keys) > 3 and sum(len(key.shown) + len(key.label) + 3 for key in keys) - 1 > canvas.width:
            del keys[-3]
        x, self._presses = 1, {}
        for key in keys:
            start, x = x, canvas.spans(x, 0, [(key.shown, look.KEY), (f" {key.label}  ", "")])
            # Each part of the name takes the columns from itself on, and the first takes the gap before it too.
            for at, (symbol, press) in enumerate(sorted(key.taps.items(), key=lambda tap: key.shown.index(tap[0]))):
                self._presses |= dict.fromkeys(
                    range(start + key.shown.index(symbol) if at else start - 1, x - 1), press
                )

    def on_click(self, event: events.Click) -> None:
        if press := self._presses.get(event.x):
            self.app.simulate_key(press)
