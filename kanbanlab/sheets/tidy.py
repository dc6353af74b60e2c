"""Reads the tidy workbook that `kanbanlab new` writes. Nothing in it is guessed: what is not known is refused."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import NamedTuple

from kanbanlab.errors import InputError, NewerFormat, naming, pick
from kanbanlab.file_kinds import PARTS_MARK, PLANT_MARK
from kanbanlab.plant.columns import COLUMNS, COUNT_OF, DEMAND_FOR, FIGURES, Column, figure_named
from kanbanlab.plant.forms import BARE_NUMBER
from kanbanlab.plant.table import PlantTable, Record
from kanbanlab.quantities.numbers import read_two_ways
from kanbanlab.quantities.units import unit_name
from kanbanlab.sentences import quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files import text, workbook
from kanbanlab.sheets.files.grid import Grid, Row, column_letters
from kanbanlab.sheets.files.typed import NO_SAVED_RESULT, NO_VALUE
from kanbanlab.sheets.options import SheetOptions

FORMAT = 1
# A column with this heading, and a row above the headings with this label, are for people alone.
NOTES = "Notes"
NO_UNIT = "unit?"
_ROWS_SEARCHED, _BYTES_SEARCHED = 10, 4_000


class Tidy(NamedTuple):
    # Each is a label and a value, and perhaps a note.
    figures: list[Row]
    headings: Row
    rows: list[Row]
    delimiter: str


def find(data: bytes, mark: str, first_heading: str, options: SheetOptions, account: Account) -> Tidy | None:
    """Return the table that has this mark in one of its first rows, or None if the file has none."""
    for grid in _marked_grids(data, mark, options, account):
        if (top := _row_with(mark, (row.cells for row in grid.rows[:_ROWS_SEARCHED]))) is None:
            continue
        _check_format(grid.rows[top])
        margin = grid.rows[top].cells.index(grid.rows[top].filled[0])
        rows = [row._replace(cells=row.cells[margin:]) for row in grid.rows[top + 1 :]]
        at = next((at for at, row in enumerate(rows) if first_heading.casefold() in map(str.casefold, row.cells)), None)
        if at is None:
            raise InputError(f'has lost its row of headings, which has "{first_heading}"')
        figures = [row for row in rows[:at] if row.cell(0).casefold() != NOTES.casefold()]
        return Tidy(figures, rows[at], rows[at + 1 :], grid.delimiter)
    return None


def _marked_grids(data: bytes, mark: str, options: SheetOptions, account: Account) -> list[Grid]:
    if workbook.is_workbook(data):
        tabs = [workbook.tab_named(options.sheet, data)] if options.sheet else workbook.tabs(data)
        visible = (tab for tab in tabs if not tab.hidden)
        marked = [tab for tab in visible if _row_with(mark, workbook.first_rows(tab, _ROWS_SEARCHED)) is not None]
        if len(marked) > 1:
            account.assume(f"Only the sheet {quoted(marked[0].name)} is read.", remedy="--sheet picks another.")
        return [workbook.grid_in(tab) for tab in marked[:1]]
    if b"kanbanlab" not in data[:_BYTES_SEARCHED].replace(b"\0", b"").lower():
        return []
    return text.grids(text.decode(data, options.encoding, account))


def _row_with(mark: str, rows: Iterable[list[str]]) -> int | None:
    return next((at for at, cells in enumerate(rows) if mark in map(str.casefold, cells)), None)


def _check_format(row: Row) -> None:
    number = next(islice(row.filled, 2, None), "")
    if re.fullmatch(r"([2-9]|\d\d+)", number):
        raise NewerFormat(f"has format {number}, from a later kanbanlab. This one reads format {FORMAT}: upgrade it")
    if number != str(FORMAT):
        raise InputError(f'{row.place}: needs "format" and {FORMAT} in the two cells after {quoted(row.filled[0])}')


def headings_of(found: Tidy, known: Mapping[str, str]) -> dict[int, tuple[str, str]]:
    """Return each column's key and unit by its place. `known` has the keys by their headings."""
    columns: dict[int, tuple[str, str]] = {}
    for at in range(max(len(row.cells) for row in (found.headings, *found.rows))):
        heading, _, unit = (part.strip(" )") for part in found.headings.cell(at).partition("("))
        with naming(f"column {column_letters(at)}"):
            if not heading and any(row.cell(at) for row in found.rows):
                raise InputError("has cells, but no heading")
            if unit == NO_UNIT and any(BARE_NUMBER.fullmatch(row.cell(at)) for row in found.rows):
                raise InputError(f'put the unit of its numbers in place of "{NO_UNIT}", as in "{heading} (min)"')
            if heading and (heading := pick("heading", heading, [*known, NOTES])) != NOTES:
                if any(key == known[heading] for key, _ in columns.values()):
                    raise InputError(f'"{heading}" is the heading of an earlier column too')
                columns[at] = known[heading], "" if unit in ("", NO_UNIT) else unit if unit == "%" else unit_name(unit)
    return columns


def check_no_flags(options: SheetOptions) -> None:
    if flags := [flag for flag in options.given if flag not in ("--sheet", "--encoding")]:
        raise InputError(f"{flags[0]} is for other sheets: this one is read just as it is. Change its cells instead")


def is_tidy_plant(data: bytes, options: SheetOptions) -> bool:
    return find(data, PLANT_MARK, COLUMNS["name"].heading, options, Account()) is not None


def plant_table(data: bytes, options: SheetOptions, account: Account) -> PlantTable | None:
    """Return a tidy file's plant table, or None for any other file. A cell that is wrong stays, as a gap."""
    if not (found := find(data, PLANT_MARK, COLUMNS["name"].heading, options, account)):
        if find(data, PARTS_MARK, "Part", options, account):
            raise InputError("is a list of parts. kanbanlab size works out their cards")
        return None
    check_no_flags(options)
    columns, rows = headings_of(found, {column.heading: key for key, column in COLUMNS.items()}), []
    for row in found.rows:
        with naming(row.place):
            cells = {key: _cell(COLUMNS[key], row.cell(at), unit, found) for at, (key, unit) in columns.items()}
        if any(cells.values()):
            rows.append(Record({key: cell for key, cell in cells.items() if cell}, origin=row.place))
    return PlantTable(tuple(rows), _figures(found, PlantTable(tuple(rows))))


def _figures(found: Tidy, table: PlantTable) -> Record:
    known = {column.heading: key for key, column in FIGURES.items()}
    known |= {DEMAND_FOR + name: DEMAND_FOR + name for name in table.products}
    known |= {COUNT_OF + name: COUNT_OF + name for name in table.resources}
    figures = Record()
    for row in (row for row in found.figures if row.cell(1)):
        with naming(row.place):
            if figures[key := known[pick("figure", row.cell(0), known)]]:
                raise InputError(f"{quoted(row.cell(0))} is given twice")
            figures = figures.with_cell(key, _cell(figure_named(key), row.cell(1), "", found))
    return figures


def _cell(column: Column, written: str, unit: str, found: Tidy) -> str:
    if written == NO_VALUE:
        raise InputError(f"{column.heading}: {NO_SAVED_RESULT}")
    if column.holds_numbers and BARE_NUMBER.fullmatch(written):
        decimal_mark, other = ",." if found.delimiter == ";" else ".,"
        if read_two_ways([written], other):
            whole, decimal = written.replace(other, ""), written.replace(other, decimal_mark)
            raise InputError(f'{column.heading}: "{written}" can be read in two ways: write {whole} or {decimal}')
        written = written.replace(decimal_mark, ".")
    try:
        return column.tidy(written, unit)
    except InputError:
        return written
