"""Asks a sheet's questions on a terminal."""

import sys
import textwrap
from functools import reduce
from operator import or_

from kanbanlab.errors import InputError, printable
from kanbanlab.sheets.inquiry import Found, Inquiry, none_of_these
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.questions import Question


def can_ask() -> bool:
    """Tell whether someone is there. If any stream is redirected, this is taken to be a script."""
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def answered(inquiry: Inquiry[Found], width: int, may_stay_open: bool = False) -> Inquiry[Found]:
    """Ask every question, and then any that the answers raise. "None of these" ends the command, or the asking."""
    asked: list[str] = []
    given = AS_IT_IS
    while new := [question for question in inquiry.questions if question.text not in asked]:
        _say(f"{inquiry.path.name}: {len(new)} {'question' if len(new) == 1 else 'questions'} before it runs.", width)
        asked += [question.text for question in new]
        answers = [_ask(question, width) for question in new]
        flags = reduce(or_, filter(None, answers), AS_IT_IS)
        inquiry, given = inquiry.answered(flags), given | flags
        if None in answers and not may_stay_open:
            raise InputError(f"{inquiry.path}: was not run. You can {none_of_these(inquiry.path)}.")
    if given.given:
        _say(f"\nTo give these answers again, add: {given}\n", width=10_000)
    return inquiry


def _ask(question: Question, width: int) -> SheetOptions | None:
    """Return the flags of the answer, or None for "none of these"."""
    _say(f"\n{question.text}", width)
    for letter, words in question.lettered().items():
        _say(f"  {letter}  {words}", width)
    while True:
        print("Your answer" + ("" if question.is_open else " [a]") + ": ", end="", file=sys.stderr, flush=True)
        if not (line := sys.stdin.readline()):
            return None
        try:
            return question.flags_for(line)
        except InputError as error:
            _say(str(error), width)


def _say(text: str, width: int) -> None:
    for line in printable(text).split("\n"):
        print(textwrap.fill(line, width, subsequent_indent="     " * line.startswith(" ")), file=sys.stderr)
