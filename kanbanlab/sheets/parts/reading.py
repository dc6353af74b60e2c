"""Reads a parts list, and gives an account of how. `_read` lists the steps."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.plant.gaps import blank_where_unlike
from kanbanlab.scenario.reading import read_bytes
from kanbanlab.sentences import amount_text, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import MOST_BYTES, Row, in_sheet_order
from kanbanlab.sheets.inquiry import Inquiry, inquire
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.parts import tidy
from kanbanlab.sheets.parts.accounting import account_for_the_rest
from kanbanlab.sheets.parts.building import PartBuilder
from kanbanlab.sheets.parts.calendar import PartCalendar
from kanbanlab.sheets.parts.columns import PartColumns
from kanbanlab.sheets.parts.finding import PartsTables, find_parts
from kanbanlab.sheets.parts.history import HistoryReader, PartRow
from kanbanlab.sheets.parts.list_figures import ListFigures, calendar_meaning
from kanbanlab.sheets.parts.meanings import MEANINGS, guesses
from kanbanlab.sheets.parts.part import BadRow, Part
from kanbanlab.sheets.parts.values import PartValues
from kanbanlab.sheets.questions import Gap
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.figures import row_label
from kanbanlab.sheets.tables.finding import USABLE, asking_which_sheet
from kanbanlab.sheets.tidy import is_tidy_plant

MOST_PARTS = 20_000
_TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|summe|gesamt|average|итого|合計|合计)\W*")
# A first cell with more words than this is a note.
_MOST_WORDS_IN_A_NAME = 4


@dataclass(frozen=True)
class PartsList:
    parts: list[Part]
    bad: list[BadRow]
    account: Account
    # Those assumptions of the account that were made in reading.
    guesses: list[str]
    # By its place: each bad row's cells.
    bad_rows: dict[str, str]

    @property
    def figures(self) -> list[float]:
        return [figure for part in self.parts for figure in (part.use * (1 + (part.safety or 0)), part.container)]

    @property
    def outcome(self) -> str:
        first = self.parts[0]
        containers = amount_text(first.use / first.container)
        return f"{quoted(first.name)} uses {containers} containers of {amount_text(first.container)} in a lead time"


class _NoList(Exception):
    """The sheet is one of stations."""


class _SortedRows(NamedTuple):
    parts: list[Row]
    footer: list[Row]
    # Those whose cells have slipped to the right.
    slipped: list[BadRow]


def read_parts(path: Path, options: SheetOptions = AS_IT_IS, unless_a_line: bool = False) -> Inquiry[PartsList] | None:
    """Read a parts list. The answer is None if the sheet is one of stations or, with `unless_a_line`, may be."""
    data = read_bytes(path, MOST_BYTES)
    read = partial(_find_and_read, data, options, unless_a_line)
    try:
        return inquire(path, partial(asking_which_sheet, read, data), options)
    except _NoList:
        return None


def _find_and_read(
    data: bytes, first_options: SheetOptions, unless_a_line: bool, options: SheetOptions, account: Account
) -> PartsList:
    if found := tidy.parts_table(data, options, account):
        listed = _read(PartsTables(PartColumns(*found)), found[1], account)
        # Its headings say what they mean, and only its empty columns are left out.
        account.main_columns, account.left_out = [], {}
        return listed
    tables = None if is_tidy_plant(data, options) else find_parts(data, options, account)
    if tables and not (unless_a_line and tables.parts.rating < USABLE):
        listed = _read(tables, options, account)
        tables.parts.check_obeyed(account)
        return listed
    raise _NoList if options == first_options else InputError("is then no list of parts")


def table_with_gaps(inquiry: Inquiry[PartsList]) -> tidy.PartsTable:
    """Return the list as a table, less the cells that rest on a made-up answer to an open question."""
    table, *others = (
        tidy.table_of(one.parts, one.bad, one.bad_rows, one.account)
        for one in (inquiry.found, *inquiry.with_other_answers())
    )
    rows = blank_where_unlike(table.rows, [other.rows for other in others])
    period = table.period if all(other.period == table.period for other in others) else ""
    return table._replace(rows=rows, period=period, notes=(*inquiry.unanswered, *table.notes))


def _read(tables: PartsTables, options: SheetOptions, account: Account) -> PartsList:
    """Build every part that can be built. A bad row does not hold up the others."""
    if options.product is not None:
        raise InputError("--product is for a sheet of stations, and this is a list of parts")
    columns, names = tables.parts, tables.parts.get("name")
    rows, footer, bad = _sort_rows(columns, account)
    figures = ListFigures(columns, footer, options, account)
    columns.check(given_elsewhere=[*figures.for_every_part, *(["demand"] if tables.history else [])], account=account)
    if not names:
        raise InputError('has no column that names the parts. Say which, as in --column "A=name"')
    account.take(names.label, MEANINGS["name"].use)

    history = HistoryReader(columns, figures.period, account)
    part_rows = history.parts_in(rows, names)
    told = [names, *history.used]
    if tables.history and (names_in_history := tables.history.get("name")):
        history = HistoryReader(tables.history, figures.period, account)
        history.add_to(part_rows, _sort_rows(tables.history, account).parts, names_in_history)
    if len(part_rows) > MOST_PARTS:
        raise InputError(f"has {len(part_rows):,} parts, and the limit is {MOST_PARTS:,}")
    _note_repeated_parts(part_rows)

    values, parts = PartValues(columns, figures.for_every_part, account), []
    gaps: list[Gap] = []
    for part in part_rows:
        calendar = PartCalendar(figures.calendar_of(part.row), history.days_a_week, values, account)
        try:
            # A part may be called "NA".
            if cells.is_empty(part.name) and not part.name.isalpha():
                raise InputError("it has no name")
            parts.append(PartBuilder(part, columns, values, calendar, history.period, account).build())
        except (InputError, Gap) as error:
            bad.append(BadRow(part.row.place, part.name, str(error)))
            gaps += [error] if isinstance(error, Gap) else []
    # A few rows that lack a unit are only bad rows.
    if gaps and not parts:
        raise gaps[0]
    bad = sorted([*bad, *history.bad], key=lambda row: in_sheet_order(row.place))
    if not parts:
        raise InputError(f"no part can be sized. {bad[0]}" if bad else "has no parts under its headings")
    account_for_the_rest(columns, values, told, figures.for_every_part, account)
    places = {row.place for row in bad}
    bad_rows = {row.place: " | ".join(row.cells) for row in columns.table.records if row.place in places}
    return PartsList(parts, bad, account, [guess.what for guess in account.assumptions], bad_rows)


def _note_repeated_parts(parts: list[PartRow]) -> None:
    times_listed = Counter(part.name for part in parts)
    for part in parts:
        if times_listed[part.name] > 1:
            part.notes.append("It has several rows, and each is sized as a loop of its own.")


def _sort_rows(columns: PartColumns, account: Account) -> _SortedRows:
    """Tell the rows of parts from totals, notes and repeated headings."""
    table, names = columns.table, columns.get("name")
    found = _SortedRows([], [], [])
    is_past_a_gap = False
    for row in table.records:
        is_past_a_gap |= row.after_gap and bool(found.parts)
        name = row.cell(names.at if names else 0)
        # Below an empty row, a label may have a figure and a unit beside it.
        most_cells_in_a_remark = 3 if is_past_a_gap else 1
        if row.cells == table.headings:
            continue
        if _TOTAL.fullmatch(name or row.filled[0]):
            account.leave_out(row_label(row), "no part")
        elif len(row.filled) <= most_cells_in_a_remark and _is_a_remark(row.filled[0]):
            found.footer.append(row)
        elif table.has_slipped(row):
            reason = "has more cells than there are headings. A comma in a number or a name needs quotes"
            found.slipped.append(BadRow(row.place, name, reason))
        else:
            found.parts.append(row)
    return found


def _is_a_remark(first_cell: str) -> bool:
    """Tell whether a row's first cell is a note, or a label such as "Lead time", and no part's name."""
    words = len(first_cell.split())
    return words > _MOST_WORDS_IN_A_NAME or (words > 1 and bool(guesses(first_cell) or calendar_meaning(first_cell)))
