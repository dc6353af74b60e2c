"""Asks for one line of text."""

from collections.abc import Callable

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Input

from kanbanlab.errors import InputError
from kanbanlab.tui import keys, look
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.widgets.bars import Rule, TitleBar, Words


class Prompt(Page):
    AUTO_FOCUS = "Input"
    DEFAULT_CSS = """
    Prompt Input { margin: 1 1; width: 44; text-style: bold underline; }
    """

    def __init__(
        self,
        options: Options,
        heading: str,
        question: str,
        take: Callable[[str], None],
        value: str = "",
        is_fixed: bool = False,
    ) -> None:
        """Set up a prompt. With `is_fixed`, it only asks whether to go on with `value`.

        `take` is given the answer. It closes the prompt when it is done, or raises InputError.
        """
        super().__init__(options)
        self.heading, self.question, self._take = heading, question, take
        self._input = Input(value, "Type here", compact=True, max_length=100, select_on_focus=False)
        # A blinking cursor would keep an idle connection busy.
        self._input.cursor_blink = False
        self._input.display = self._input.can_focus = self.takes_text = not is_fixed
        self._status = Words(classes="text")
        self._done = False

    def compose(self) -> ComposeResult:
        yield TitleBar(self.heading)
        yield Rule()
        question = Words(classes="text")
        question.show(Text(self.question))
        yield question
        yield self._input
        yield self._status
        yield self.key_bar

    def controls(self) -> Controls:
        return {keys.GO_ON: self._submit}

    def offered(self) -> list[Key]:
        if self._done:
            return [keys.GO_ON.saying("back")]
        return [keys.GO_ON, keys.ESCAPE]

    def show_busy(self, words: str) -> None:
        self._status.show(Text(words, look.FAINT))

    def show_problem(self, problem: str) -> None:
        self._status.show(Text(problem, look.BAD))

    def show_done(self, words: str) -> None:
        """Say that it is done. The next enter closes the prompt."""
        self._done = True
        self._status.show(Text(words, look.GOOD))

    def _submit(self) -> None:
        if self._done or not self._input.value.strip():
            self.back()
        elif not self.jobs.pending:
            try:
                self._take(self._input.value)
            except InputError as error:
                self.show_problem(str(error))
