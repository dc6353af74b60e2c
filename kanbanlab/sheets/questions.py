"""What a reader asks a sheet's owner. Each answer is a set of flags, so a script can give it too."""

import re
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.sheets.options import SheetOptions, assuming

# Of a sheet's columns, products or lines, a question lists no more than this.
MOST_OFFERED = 8
# How a note in a table begins, if the table rests on a made-up answer.
OPEN_QUESTION = "Not answered:"
_LETTERS, NONE_OF_THESE = "abcdefghijklm", "n"


class Choice(NamedTuple):
    words: str
    flags: SheetOptions
    # What comes of it, as in "180 an hour". inquiry.py fills this in.
    outcome: str = ""

    @property
    def with_its_outcome(self) -> str:
        return f"{self.words} ({self.outcome})" if self.outcome else self.words


class Typed(NamedTuple):
    """An answer that is a figure, for --assume."""

    meaning: str
    # What to type, as in "the parts in a batch".
    words: str
    # The reader goes on with these while it has no answer, and sees from them how much the answer matters.
    examples: tuple[str, str]

    @property
    def choices(self) -> list[Choice]:
        return [Choice(example, assuming(self.meaning, example)) for example in self.examples]


class Question(NamedTuple):
    text: str
    # Where the reader has made a guess, that is the first.
    choices: tuple[Choice, ...] = ()
    typed: Typed | None = None
    # The sheet cannot be read without an answer.
    is_open: bool = False
    # If it asks for a column: that column's meaning. Any heading can then be typed, and not only those offered.
    column_for: str = ""

    @property
    def is_of_sheets(self) -> bool:
        return any(choice.flags.sheet for choice in self.choices)

    @property
    def is_of_products(self) -> bool:
        """Whether it asks which product or line is meant. Any name can then be typed, and not only those offered."""
        return any(choice.flags.product for choice in self.choices)

    @property
    def trials(self) -> list[Choice]:
        """The answers to try. The first is the guess or, for an open question, what the reader goes on with."""
        examples = self.typed.choices if self.typed else []
        # A figure that is made up leaves a gap in the table. A column that is left out would leave no trace.
        return [*examples, *self.choices] if self.is_open else [*self.choices, *examples]

    def lettered(self) -> dict[str, str]:
        """Return the answers as a person is offered them, by what to type for each."""
        offered = {letter: choice.with_its_outcome for letter, choice in zip(_LETTERS, self.choices, strict=False)}
        if self.typed:
            offered["…"] = f"{'or ' * bool(offered)}type {self.typed.words}, such as {self.typed.examples[0]}"
        if self.column_for:
            offered["…"] = f"{offered['…']}, or" if self.typed else "or type"
            offered["…"] += " another column's heading"
        if self.is_of_products:
            offered["…"] = "or type another one's name"
        return offered | {NONE_OF_THESE: "none of these"}

    def flags_for(self, answer: str) -> SheetOptions | None:
        """Return the flags for what a person typed, or None for "none of these". Nothing at all keeps a guess."""
        answer = answer.strip() or ("" if self.is_open else _LETTERS[0])
        if answer.casefold() == NONE_OF_THESE:
            return None
        for letter, choice in zip(_LETTERS, self.choices, strict=False):
            if answer.casefold() == letter:
                return choice.flags
        if self.is_of_products and answer:
            return SheetOptions(product=answer)
        if self.typed and answer[:1].isdigit():
            return assuming(self.typed.meaning, answer)
        if self.column_for and len(answer) > 1:
            return SheetOptions(column={answer: self.column_for})
        raise InputError(f"Please type one of the letters{', or a figure' * bool(self.typed)}.")

    def flag_lines(self) -> list[tuple[str, str]]:
        """Return each answer in words, with its flags."""
        lines = [(choice.with_its_outcome, str(choice.flags) or "no flag") for choice in self.choices]
        if typed := self.typed:
            lines.append((typed.words, str(assuming(typed.meaning, re.sub(r"[\d.]+", "N", typed.examples[0])))))
        if self.column_for:
            lines.append(("another column", str(SheetOptions(column={"HEADING": self.column_for}))))
        return lines


class Gap(Exception):
    """The reader cannot go on without an answer. This is no InputError, so that it is not reworded on its way up."""

    def __init__(
        self,
        text: str,
        *choices: Choice,
        typed: Typed | None = None,
        failure: InputError | None = None,
        column_for: str = "",
    ) -> None:
        """Set up the question. `failure` is what to tell the user if no answer gets the reader any further."""
        self.failure = failure
        self.question = Question(text, choices, typed, is_open=True, column_for=column_for)
        super().__init__(text)

    def __str__(self) -> str:
        return " ".join(
            [self.question.text, *(f"For {words}: {flags}." for words, flags in self.question.flag_lines())]
        )
