"""Puts the numbers of a sheet in place of its name in an event, so that the scenario is whole without the sheet."""

from pathlib import Path
from typing import Any

from kanbanlab.errors import InputError, naming, pick
from kanbanlab.scenario.fields import fold_keys
from kanbanlab.scenario.reading import read_bytes
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files import text, workbook
from kanbanlab.sheets.files.grid import MOST_BYTES, Grid
from kanbanlab.sheets.questions import Gap
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.column_types import ColumnType
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.rules import Meaning
from kanbanlab.sheets.tables.words import words_of

_HISTORY = Meaning("amount", "the figure for one period")


def with_histories(document: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Return a scenario's tables with each named sheet read in. `folder` is that of the file that names them."""
    document = fold_keys(document)
    if not isinstance(events := document.get("event"), list):
        return document
    read_in = [_with_history(fold_keys(event), folder) if isinstance(event, dict) else event for event in events]
    return document | {"event": read_in}


def _with_history(event: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Return the event with its history as a list of numbers, if it names a sheet."""
    if not isinstance(name := event.get("history"), str):
        return event
    data = read_bytes(folder / name, MOST_BYTES)
    with naming(f"event, history: {name}"):
        return event | {"history": _numbers_in_column(_first_grid(data), event.get("column"))}


def _first_grid(data: bytes) -> Grid:
    """Return a workbook's first visible sheet, or a text split at the delimiter that gives the most headings."""
    if workbook.is_workbook(data):
        return next((workbook.grid_in(tab) for tab in workbook.tabs(data) if not tab.hidden), Grid([]))
    try:
        grids = text.grids(text.decode(data, None, Account()))
    except Gap as gap:
        raise gap.failure or InputError(str(gap)) from None
    best = max(grids, key=lambda grid: len(grid.rows[0].cells) if grid.rows else 0)
    if best.rows and any(len(row.cells) > len(best.rows[0].cells) for row in best.rows):
        raise InputError("needs a heading over each column in its first row")
    return best


def _numbers_in_column(grid: Grid, wanted: object) -> list[float]:
    """Read the column with the heading `wanted`. With None, read the last of at most two."""
    if len(grid.rows) < 2 or all(map(cells.is_number, grid.rows[0].filled)):
        raise InputError("needs a row of headings, and then a row for each period")
    headings, rows = grid.rows[0].cells, grid.rows[1:]
    if wanted is None and len(headings) > 2:
        raise InputError(f'has the columns {listed(map(quoted, headings))}: name one with "column"')
    at = len(headings) - 1 if wanted is None else headings.index(pick("column", str(wanted), headings))
    column = Column(at, headings[at], tuple(row.cell(at) for row in rows), words=words_of(headings[at]))
    column_type = ColumnType(column, _HISTORY, grid.delimiter, Account())
    numbers = []
    for row in rows:
        if row.cell(0).casefold().rstrip(":") in ("total", "sum", "average", "mean"):
            raise InputError(f'{row.place} is no period but a "{row.cell(0)}": delete it')
        with naming(row.place):
            value, words = column_type.quantity(row.cell(at))
            if words.unit or words.per:
                raise InputError(f"needs a plain number, not {quoted(row.cell(at))}")
        numbers.append(value)
    return numbers
