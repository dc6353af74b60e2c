"""The flags that say how to read a spreadsheet, and what a command shows of one."""

import inspect
import shutil
import sys
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kanbanlab.cli import output
from kanbanlab.errors import InputError
from kanbanlab.sheets.options import SheetOptions

if TYPE_CHECKING:
    from kanbanlab.sheets.inquiry import Found, Inquiry
    from kanbanlab.sheets.parts.reading import PartsList
    from kanbanlab.sheets.plant import SheetsPlant

_FLAGS = {
    "sheet": Annotated[str | None, typer.Option(metavar="NAME", help="Spreadsheet: the sheet of a workbook.")],
    "column": Annotated[
        list[str] | None,
        typer.Option(metavar="HEADING=MEANING", help='Spreadsheet: what a column is, as in "Dauer=time (s)".'),
    ],
    "assume": Annotated[
        list[str] | None, typer.Option(metavar="MEANING=VALUE", help="Spreadsheet: a figure it lacks, as in cv=0.3.")
    ],
    "product": Annotated[
        str | None, typer.Option(metavar="NAME", help="Spreadsheet: the one product or line to read.")
    ],
    "details": Annotated[bool, typer.Option("--details", help="Show everything, and not only what matters most.")],
    "encoding": Annotated[str | None, typer.Option(metavar="NAME", help="Spreadsheet: its code page, as in cp1251.")],
}


def reads_sheets(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these flags, in place of its parameter `reading`, which gets them as one."""
    signature = inspect.signature(command)
    parameters = [parameter for name, parameter in signature.parameters.items() if name != "reading"]
    parameters += [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=False if name == "details" else None, annotation=kind
        )
        for name, kind in _FLAGS.items()
    ]

    @wraps(command)
    def with_flags(**given: Any) -> None:
        flags = {name: given.pop(name) for name in _FLAGS}
        output.want_details(bool(flags.pop("details")))
        flags |= {name: _pairs(name, flags[name]) for name in ("column", "assume")}
        command(**given, reading=SheetOptions(**flags))

    with_flags.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def _pairs(flag: str, words: list[str] | None) -> dict[str, str]:
    """Split at the last =, since a heading may hold one."""
    found: dict[str, str] = {}
    for word in words or ():
        name, _, value = (part.strip() for part in word.rpartition("="))
        if not (name and value):
            example = '"Dauer=time (s)"' if flag == "column" else "cv=0.3"
            raise InputError(f'--{flag}: "{word}" needs a name, = and a value, as in {example}')
        if name in found:
            raise InputError(f"--{flag}: {name} is given twice")
        found[name] = value
    return found


def ask_if_possible(inquiry: "Inquiry[Found]", may_stay_open: bool = False) -> "Inquiry[Found]":
    """Have the questions answered on a terminal. In a script, an open one is a refusal."""

    from kanbanlab.cli import asking

    if asking.can_ask():
        inquiry = asking.answered(inquiry, _width(), may_stay_open)
    return inquiry if may_stay_open else inquiry.settled()


def consult(inquiry: "Inquiry[SheetsPlant]") -> "Inquiry[SheetsPlant]":
    """Settle a sheet's questions, and show its plant as it was understood."""
    from kanbanlab.reports.sheet_account import plant_lines

    inquiry = ask_if_possible(inquiry)
    table = inquiry.found.table
    plant = {"figures": table.figures.cells, "rows": [row.cells for row in table.rows]}
    lines, name = plant_lines(inquiry.path.name, inquiry.found, _width()), output.shell_word(inquiry.path)
    _tell(inquiry, lines, f"kanbanlab play {name}", plant=plant, guesses=table.guesses)
    return inquiry


def tell_of_parts(inquiry: "Inquiry[PartsList]") -> None:
    from kanbanlab.reports.sheet_account import parts_lines

    lines, name = parts_lines(inquiry.path.name, inquiry.found, _width()), output.shell_word(inquiry.path)
    _tell(inquiry, lines, f"kanbanlab new {name} -o parts.xlsx", guesses=inquiry.found.guesses)


def _tell(inquiry: "Inquiry[Any]", lines: list[str], to_correct_it: str, **more_for_json: object) -> None:
    """Print on standard error, so that it is seen even where the results go to a file."""
    from kanbanlab.reports.sheet_account import account_lines, closing_lines

    account = inquiry.found.account
    if output.details_are_wanted():
        lines += ["", *account_lines(inquiry.path.name, account, _width())]
    else:
        lines += closing_lines(account, to_correct_it, _width())
    print(*lines, "", sep="\n", file=sys.stderr)
    output.add_to_json(sheet=inquiry.to_json() | more_for_json)
    warn_of_doubts(inquiry)


def warn_of_doubts(inquiry: "Inquiry[Any]") -> None:
    """Give a script the questions that nobody could be asked."""
    from kanbanlab.cli import asking
    from kanbanlab.sheets.inquiry import with_its_flags

    if not asking.can_ask():
        output.warn(*map(with_its_flags, inquiry.questions))


def _width() -> int:
    from kanbanlab.reports.sheet_account import width_for

    return width_for(shutil.get_terminal_size().columns - 1 if sys.stderr.isatty() else None)
