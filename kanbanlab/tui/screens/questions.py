"""Asks a sheet's questions in the game, over the plant as it is understood so far. The editor follows."""

from collections.abc import Callable
from functools import partial

from rich.text import Text
from textual.app import ComposeResult

from kanbanlab.errors import InputError, printable
from kanbanlab.game.typed_number import TypedNumber
from kanbanlab.reports.sheet_account import plant_lines
from kanbanlab.sheets.inquiry import Inquiry
from kanbanlab.sheets.plant import SheetsPlant
from kanbanlab.sheets.questions import Question
from kanbanlab.tui import keys, look
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.widgets.bars import Rule, TitleBar, Words
from kanbanlab.tui.wrapping import wrap

_WIDEST_TEXT = 100


class QuestionsPage(Page):
    def __init__(
        self, options: Options, inquiry: Inquiry[SheetsPlant], then: Callable[[Inquiry[SheetsPlant]], Page]
    ) -> None:
        """Set up the questions. `then` gives the page that takes this one's place when all have been asked."""
        super().__init__(options)
        self._inquiry, self._then, self._asked = inquiry, then, list[str]()
        self._figure, self._refusal = TypedNumber(), ""
        self._title_bar = TitleBar(printable(inquiry.path.name))
        self._words, self._plant = Words(classes="text"), Words(classes="text")

    @property
    def _question(self) -> Question | None:
        return self._inquiry.next_question(self._asked)

    @property
    def typing(self) -> TypedNumber:
        return self._figure

    def compose(self) -> ComposeResult:
        yield from (self._title_bar, Rule(), self._words, Rule(), self._plant, self.key_bar)

    def controls(self) -> Controls:
        if self.jobs.pending or not (question := self._question):
            return {}
        letters = {Key(letter, "", letter): partial(self._answer, letter) for letter in question.lettered()}
        figure = keys.typing(self._figure) if question.typed else {}
        return letters | figure | {keys.GO_ON: lambda: self._answer(self._figure.typed)}

    def offered(self) -> list[Key]:
        is_guessed = self._question and not (self._question.is_open or self._figure.typed)
        return [Key("a-n", "answer", ""), keys.GO_ON.saying("keep the first" if is_guessed else "go on"), keys.BACK]

    def draw(self) -> None:
        if not (question := self._question):
            return
        left = sum(one.text not in self._asked for one in self._inquiry.questions)
        self._title_bar.show([(f"{left} {'question' if left == 1 else 'questions'} left", look.WARN)])
        width = min(self.app.size.width, _WIDEST_TEXT) - len(" a  ") - 3
        text = Text(printable(question.text) + "\n", "bold")
        for letter, words in question.lettered().items():
            row = Text.assemble((f" {letter}  ", look.KEY), ("\n    ".join(wrap(printable(words), width)), "not bold"))
            text.append("\n").append(keys.pressing(letter, row))
        text.append(f"\n\n {self._figure.typed}▏" if self._figure.typed else "\n")
        self._words.show(text.append(f"\n{self._refusal}" if self._refusal else "", look.BAD))
        # With an open question, the figures would be made up.
        lines = [] if self._inquiry.is_open else plant_lines("The plant", self._inquiry.found, width)
        self._plant.show(Text("\n".join(lines), look.FAINT))

    def _answer(self, answer: str) -> None:
        question = self._question
        assert question
        self._figure.forget()
        try:
            flags = question.flags_for(answer)
        except InputError as error:
            self._refusal = str(error)
            return
        inquiry = self._inquiry
        self.jobs.run(
            lambda: inquiry if flags is None else inquiry.answered(flags),
            partial(self._go_on, question),
            partial(setattr, self, "_refusal"),
        )

    def _go_on(self, question: Question, inquiry: Inquiry[SheetsPlant]) -> None:
        self._inquiry, self._refusal = inquiry, ""
        self._asked.append(question.text)
        if not self._question:
            self.app.switch_screen(self._then(inquiry))
