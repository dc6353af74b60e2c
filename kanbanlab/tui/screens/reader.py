"""A page of text to read and scroll: help, facts, the glossary."""

from rich.console import RenderableType
from rich.segment import SegmentLines
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from kanbanlab.tui import keys
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.widgets.bars import Rule, TitleBar
from kanbanlab.tui.widgets.columns import flow
from kanbanlab.tui.widgets.illustrations import Illustration

# The title, the rule and the keys. At the sides: the padding and the scroll bar.
_FIXED_ROWS, _FIXED_COLUMNS = 3, 3


class Reader(Page):
    # With the focus, it scrolls by its own keys.
    AUTO_FOCUS = "VerticalScroll"
    DEFAULT_CSS = "Reader #page { padding: 0 1; }"

    def __init__(
        self,
        options: Options,
        heading: str,
        content: RenderableType,
        more: Controls | None = None,
        picture: Illustration | None = None,
    ) -> None:
        """Set up a page to read.

        `more` are keys that lead on to other pages. The `picture` goes under the text, if there is room.
        """
        super().__init__(options)
        self.heading, self.content, self._more = heading, content, more or {}
        self._picture, self._text = picture, Static(id="page")
        self._drawn_for: object = None

    def compose(self) -> ComposeResult:
        yield TitleBar(self.heading)
        yield Rule()
        with VerticalScroll():
            yield self._text
        if self._picture:
            yield self._picture
        yield self.key_bar

    def draw(self) -> None:
        width, height = size = self.app.size
        if size != self._drawn_for:
            self._drawn_for = size
            lines = flow(self.app.console, self.content, width - _FIXED_COLUMNS, height - _FIXED_ROWS)
            self._text.update(SegmentLines(lines, new_lines=True))
            if self._picture:
                self._picture.fill(width, height - _FIXED_ROWS - len(lines) - 1)

    def controls(self) -> Controls:
        return {keys.GO_ON: self.back, **self._more}

    def offered(self) -> list[Key]:
        return [keys.SCROLL_TEXT, *self._more, keys.BACK]
