"""Finds all that has to be asked about a sheet at once, by reading it again with each possible answer."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from kanbanlab.errors import InputError, naming
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.questions import OPEN_QUESTION, Choice, Gap, Question

# A guess is worth a question if another answer moves a figure by more than this share.
_MUCH = 0.05
_MOST_GAPS = 8


class Reading(Protocol):
    """What a reader made of a sheet."""

    @property
    def account(self) -> Account: ...

    @property
    def figures(self) -> Sequence[float]:
        """The figures that any answer about the sheet will rest on."""

    @property
    def outcome(self) -> str:
        """Those figures in a few words."""


Found = TypeVar("Found", bound=Reading)


@dataclass(frozen=True)
class Inquiry(Generic[Found]):
    path: Path
    options: SheetOptions
    read: Callable[[SheetOptions], Found]
    # With open questions, this rests on made-up answers to them.
    found: Found
    questions: list[Question]

    @property
    def is_open(self) -> bool:
        return any(question.is_open for question in self.questions)

    @property
    def unanswered(self) -> list[str]:
        return [f"{OPEN_QUESTION} {question.text}" for question in self.questions if question.is_open]

    def next_question(self, asked: Collection[str]) -> Question | None:
        return next((question for question in self.questions if question.text not in asked), None)

    def answered(self, flags: SheetOptions) -> "Inquiry[Found]":
        return inquire(self.path, self.read, self.options | flags)

    def settled(self) -> "Inquiry[Found]":
        """Return this inquiry, or refuse the sheet with all its questions if one of them is open."""
        if self.is_open:
            raise InputError(_refusal(self.path, self.questions))
        return self

    def with_other_answers(self) -> Iterator[Found]:
        """Yield the readings with other made-up answers. What differs in those is not known yet."""
        gaps = [question for question in self.questions if question.is_open]
        for question in gaps:
            for choice in question.trials[1:2]:
                if found := _if_readable(self.read, _with_stand_ins(self.options, gaps, question) | choice.flags)[0]:
                    yield found

    def to_json(self) -> dict[str, Any]:
        questions = [{"question": one.text, "answers": dict(one.flag_lines())} for one in self.questions]
        return self.found.account.to_json() | {"questions": questions}


def inquire(path: Path, read: Callable[[SheetOptions], Found], options: SheetOptions) -> Inquiry[Found]:
    """Read a sheet, and find the questions that are open or that matter."""
    gaps: list[Question] = []
    with naming(path):
        found = _past_the_gaps(read, options, gaps)
    if gaps and gaps[0].is_of_sheets:
        # Any other question would be about a sheet that was picked by chance.
        return Inquiry(path, options, read, found, list(filter(None, [_tried(gaps[0], read, options, gaps, found)])))
    # A doubt about a made-up figure has to wait for the true one.
    made_up = {gap.typed.meaning for gap in gaps if gap.typed}
    doubts = [one for one in found.account.doubts if not any(made_up & own.flags.assume.keys() for own in one.choices)]
    questions = (_tried(one, read, options, gaps, found) for one in [*gaps, *doubts])
    # The other questions are about the sheet and the product that were read, so the choice of those comes first.
    in_order = sorted(filter(None, questions), key=lambda one: (not one.is_of_sheets, not one.is_of_products))
    return Inquiry(path, options, read, found, in_order)


def _past_the_gaps(read: Callable[[SheetOptions], Found], options: SheetOptions, gaps: list[Question]) -> Found:
    """Read on with a made-up answer to each gap, and add its question to `gaps`."""
    try:
        return read(options)
    except Gap as gap:
        question, failure = gap.question, gap.failure
        if len(gaps) >= _MOST_GAPS or any(question.text == earlier.text for earlier in gaps):
            raise InputError(str(gap)) from None
    before = len(gaps)
    for at, choice in enumerate(question.trials):
        # An answer that leads nowhere is not offered.
        gaps[before:] = [
            question._replace(choices=tuple(one for one in question.trials[at:] if one in question.choices))
        ]
        try:
            return _past_the_gaps(read, options | choice.flags, gaps)
        except InputError as error:
            failure = failure or error
    raise failure or InputError(question.text)


def _with_stand_ins(options: SheetOptions, gaps: list[Question], but_for: Question) -> SheetOptions:
    """Return the options with a made-up answer to each gap before this question. Later ones may depend on it."""
    earlier = gaps[: gaps.index(but_for)] if but_for in gaps else gaps
    return reduce(or_, (gap.trials[0].flags for gap in earlier), options)


def _if_readable(read: Callable[[SheetOptions], Found], options: SheetOptions) -> tuple[Found | None, list[Question]]:
    gaps: list[Question] = []
    try:
        return _past_the_gaps(read, options, gaps), gaps
    except InputError:
        return None, gaps


def _tried(
    question: Question, read: Callable[[SheetOptions], Found], options: SheetOptions, gaps: list[Question], found: Found
) -> Question | None:
    """Return a question with what comes of each answer, or None if it hardly matters."""
    if question.is_of_sheets:
        return _with_sheets_tried(question, read, options, None if gaps else found)
    before = _with_stand_ins(options, gaps, question)
    choices: list[Choice] = []
    matters = question.is_open
    for at, choice in enumerate(question.trials):
        other, more_gaps = _if_readable(read, before | choice.flags)
        is_the_guess = not (at or question.is_open)
        if is_the_guess and (other is None or other.figures != found.figures):
            # Its flag would change more than this one guess.
            choices.append(choice._replace(flags=AS_IT_IS, outcome="" if gaps else found.outcome))
            continue
        if other is None:
            continue
        matters |= _differ(found.figures, other.figures)
        if choice in question.choices:
            is_made_up = more_gaps or any(gap is not question for gap in gaps)
            choices.append(choice._replace(outcome="" if is_made_up else other.outcome))
    return question._replace(choices=tuple(choices)) if matters else None


def _with_sheets_tried(
    question: Question, read: Callable[[SheetOptions], Found], options: SheetOptions, found: Found | None
) -> Question | None:
    """Keep the sheets that can be read, or that have questions of their own. Each is read only once, to save time."""
    choices = [] if question.is_open else [question.choices[0]._replace(outcome=found.outcome if found else "")]
    matters = question.is_open
    for choice in question.choices[len(choices) :]:
        try:
            other = read(options | choice.flags)
        except Gap:
            choices, matters = [*choices, choice], True
        except InputError:
            continue
        else:
            choices.append(choice._replace(outcome=other.outcome))
            matters |= not found or _differ(found.figures, other.figures)
    return question._replace(choices=tuple(choices)) if matters else None


def _differ(figures: Sequence[float], others: Sequence[float]) -> bool:
    pairs = zip(figures, others, strict=False)
    return len(figures) != len(others) or not all(math.isclose(one, other, rel_tol=_MUCH) for one, other in pairs)


def with_its_flags(question: Question) -> str:
    """Write a question as a script's user gets it."""
    return "\n".join([question.text, *(f"    {words}: {flags}" for words, flags in question.flag_lines())])


def none_of_these(path: Path) -> str:
    return f'correct it by hand, in the workbook that kanbanlab new "{path}" -o tidy.xlsx writes'


def _refusal(path: Path, questions: list[Question]) -> str:
    return "\n".join(
        [
            f"{path}: cannot be read without your answers. Type the command again, with their flags at its end.",
            *(f"{number}. {with_its_flags(question)}" for number, question in enumerate(questions, 1)),
            f"If it is none of these, {none_of_these(path)}.",
        ]
    )
