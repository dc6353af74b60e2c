"""The screen under all others, where a student waits for the teacher or goes back in."""

from collections.abc import Callable

from rich.text import Text
from textual.app import ComposeResult

from kanbanlab.tui import keys
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.widgets.bars import Rule, TitleBar, Words


class Lobby(Page):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._words = Words(classes="text")
        self._activity: Callable[[], Page] | None = None

    def compose(self) -> ComposeResult:
        yield from (TitleBar("Your class"), Rule(), self._words, self.key_bar)

    def offer(self, activity: Callable[[], Page] | None) -> None:
        self._activity = activity
        self._go_in()

    def controls(self) -> Controls:
        return {keys.GO_ON: self._go_in}

    def offered(self) -> list[Key]:
        return [*([keys.GO_ON.saying("go back in")] if self._activity else []), keys.BACK.saying("quit")]

    def draw(self) -> None:
        self._words.show(Text("Your work is saved." if self._activity else "Please wait for your teacher."))

    def _go_in(self) -> None:
        if self._activity:
            self.open(self._activity())
