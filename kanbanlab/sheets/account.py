"""The reader's account of its work: what it took for what, what it guessed, and what it left out."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from kanbanlab.errors import printable
from kanbanlab.plant.assumptions import Assumptions
from kanbanlab.sentences import listed
from kanbanlab.sheets.questions import Choice, Question, Typed

_MOST_NAMED_AS_LEFT_OUT = 12


@dataclass
class Account(Assumptions):
    # Each column or figure that was used, and what for.
    taken: list[tuple[str, str]] = field(default_factory=list)
    # By the reason, which may be empty: the columns and rows that were not used.
    left_out: dict[str, list[str]] = field(default_factory=dict)
    # Where the main figures are from, as in: time from "CT".
    main_columns: list[str] = field(default_factory=list)
    # Those that were read, of a workbook that has several.
    sheets: list[str] = field(default_factory=list)
    # The questions that would settle some of the guesses. inquiry.py finds out which are worth asking.
    doubts: list[Question] = field(default_factory=list)

    def take(self, what: str, use: str) -> None:
        """Note what a column or a figure was used for."""
        if (entry := (printable(what), printable(use))) not in self.taken:
            self.taken.append(entry)

    def ask(self, question: str, *choices: Choice, typed: Typed | None = None) -> None:
        """Note a question that is no gap. The first choice is the one that was guessed."""
        if (asked := Question(question, choices, typed)) not in self.doubts:
            self.doubts.append(asked)

    def doubt(
        self, what: str, question: str, *choices: Choice, typed: Typed | None = None, fields: Iterable[str] = ()
    ) -> None:
        """Note a guess, with the question that would settle it."""
        self.ask(question, *choices, typed=typed)
        others = Question(question, choices[1:], typed).flag_lines()
        self.assume(what, remedy=" ".join(f"For {words}, add {flags}." for words, flags in others), fields=fields)

    def leave_out(self, what: str, reason: str = "") -> None:
        self.left_out.setdefault(printable(reason), []).append(printable(what))

    def has_taken(self, what: str) -> bool:
        return any(what == taken for taken, _ in self.taken)

    @property
    def omissions(self) -> list[str]:
        """What was left out, as a sentence for each reason. Things with no reason come last."""
        sentences = []
        for reason in sorted(self.left_out, key=lambda reason: not reason):
            things = listed(self.left_out[reason], _MOST_NAMED_AS_LEFT_OUT)
            sentences.append(f"{things}: {reason}." if reason else f"{things}.")
        return sentences

    def to_json(self) -> dict[str, Any]:
        return {"taken": dict(self.taken), "assumed": self.assumed, "left_out": self.omissions}
