"""Reads the tidy workbook that `kanbanlab new` writes. Nothing in it is guessed: what is not known is refused."""

import re
from collections.abc import Collection, Iterable, Mapping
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
from kanbanlab.sheets.questions import OPEN_QUESTION

FORMAT = 1
# A column with this heading, and a row above the headings with this label, are for people alone.
NOTES = "Notes"
NO_UNIT = "unit?"
_ROWS_SEARCHED, _BYTES_SEARCHED = 10, 4_000


class Tidy(NamedTuple):
    # Each has a label and perhaps a value. They may stand in any column, since a user may move the table's columns.
    figures: list[Row]
    headings: Row
    rows: list[Row]
    delimiter: str

    def given_figures(self, labels: Collection[str]) -> dict[str, str]:
        """Return the figures that have a value, by their labels."""
        given: dict[str, str] = {}
        for row in (row for row in self.figures if len(row.filled) > 1):
            known = [cell for cell in row.filled if cell.casefold() in map(str.casefold, labels)]
            with naming(row.place):
                label = pick("figure", written := next(iter(known), row.filled[0]), labels)
                if label in given or len(row.filled) > 2:
                    raise InputError(f"{quoted(label)} has more than one value")
            given[label] = row.filled[1 - row.filled.index(written)]
        return given


def find(data: bytes, mark: str, first_heading: str, options: SheetOptions, account: Account) -> Tidy | None:
    """Return the table that has this mark in one of its first rows, or None if the file has none."""
    is_marked = False
    for grid in _marked_grids(data, mark, options, account):
        if (top := _row_with(mark, (row.cells for row in grid.rows[:_ROWS_SEARCHED]))) is None:
            continue
        _check_format(grid.rows[top], mark)
        rows, is_marked = grid.rows[top + 1 :], True
        headed = (at for at, row in enumerate(rows) if first_heading.casefold() in map(str.casefold, row.cells))
        if (at := next((at for at in headed if len(rows[at].filled) > 2), None)) is None:
            # A text may have been split at the wrong delimiter.
            continue
        for row in (row for row in rows[:at] if OPEN_QUESTION in row.cells):
            raise InputError(f"{row.place}: {' '.join(row.filled)} Correct the table to suit, and delete this row.")
        figures = [row for row in rows[:at] if NOTES not in row.cells]
        return Tidy(figures, rows[at], rows[at + 1 :], grid.delimiter)
    if is_marked:
        raise InputError(f'has lost its row of headings, which has "{first_heading}"')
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
    return next((at for at, row in enumerate(rows) if any(cell.casefold().startswith(mark) for cell in row)), None)


def _check_format(row: Row, mark: str) -> None:
    number = re.search(r"(?i)format (\d{1,9})\b", " ".join(row.filled))
    if number and int(number[1]) > FORMAT:
        raise NewerFormat(f"has format {number[1]}, from a later kanbanlab. This one reads format {FORMAT}: upgrade it")
    if not number or int(number[1]) != FORMAT:
        raise InputError(f'{row.place}: needs to say "{first_cell(mark)}"')


def first_cell(mark: str) -> str:
    return f"{mark} (format {FORMAT})"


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


def _check_no_flags(options: SheetOptions) -> None:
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
    _check_no_flags(options)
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
    given = {known[label]: value for label, value in found.given_figures(known).items()}
    return Record({key: _cell(figure_named(key), value, "", found) for key, value in given.items()})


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
