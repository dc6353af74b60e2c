"""The flags that say how to read a spreadsheet, and the account of how one was read."""

import inspect
import shutil
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kanbanlab.cli import output
from kanbanlab.errors import InputError
from kanbanlab.sheets.options import SheetOptions

if TYPE_CHECKING:
    from kanbanlab.sheets.account import Account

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
    "encoding": Annotated[str | None, typer.Option(metavar="NAME", help="Spreadsheet: its code page, as in cp1251.")],
}


def reads_sheets(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these flags, in place of its parameter `reading`, which gets them as one."""
    signature = inspect.signature(command)
    parameters = [parameter for name, parameter in signature.parameters.items() if name != "reading"]
    parameters += [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in _FLAGS.items()
    ]

    @wraps(command)
    def with_flags(**given: Any) -> None:
        flags = {name: given.pop(name) for name in _FLAGS}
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


def tell(path: Path, account: "Account") -> None:
    """Print the account on standard error, so that it is seen even where the results go to a file."""
    from kanbanlab.reports.sheet_account import account_lines

    width = shutil.get_terminal_size().columns - 1 if sys.stderr.isatty() else None
    print(*account_lines(path.name, account, width), "", sep="\n", file=sys.stderr)
    output.add_to_json(sheet=account.to_json())
