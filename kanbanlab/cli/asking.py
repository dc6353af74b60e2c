"""Asks a sheet's questions on a terminal."""

import sys
import textwrap

from kanbanlab.errors import InputError, printable
from kanbanlab.sheets.inquiry import Found, Inquiry, none_of_these
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.questions import NONE_OF_THESE, Question


def can_ask() -> bool:
    """Tell whether someone is there. If any stream is redirected, this is taken to be a script."""
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def answered(inquiry: Inquiry[Found], width: int, may_stay_open: bool = False) -> Inquiry[Found]:
    """Ask every question, each in the light of the earlier answers. "None of these" ends the command, if it must."""
    asked: list[str] = []
    given = AS_IT_IS
    if count := len(inquiry.questions):
        _say(f"{inquiry.path.name} leaves {count} {'question' if count == 1 else 'questions'}.", width)
    while question := inquiry.next_question(asked):
        _say(f"\n{question.text}", width)
        for letter, words in question.lettered().items():
            _say(f"  {letter}  {words}", width)
        asked.append(question.text)
        if answer := _answer_to(question, inquiry, width):
            inquiry, given = answer[0], given | answer[1]
        elif not may_stay_open:
            raise InputError(f"{inquiry.path}: was not run. You can {none_of_these(inquiry.path)}.")
    if given.given:
        _say(f"\nTo give these answers again, add: {given}\n", width=10_000)
    return inquiry


def _answer_to(question: Question, inquiry: Inquiry[Found], width: int) -> tuple[Inquiry[Found], SheetOptions] | None:
    """Return the inquiry with the user's answer, and the flags of that. For "none of these", return None."""
    while True:
        print("Your answer" + ("" if question.is_open else " [a]") + ": ", end="", file=sys.stderr, flush=True)
        try:
            flags = question.flags_for(sys.stdin.readline() or NONE_OF_THESE)
            return None if flags is None else (inquiry.answered(flags), flags)
        except InputError as error:
            _say(str(error), width)


def _say(text: str, width: int) -> None:
    for line in printable(text).split("\n"):
        print(textwrap.fill(line, width, subsequent_indent="     " * line.startswith(" ")), file=sys.stderr)
