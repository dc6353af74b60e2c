"""Lists the ways in which a grid could hold a table: with its records running down or across, under any row."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from kanbanlab.sheets.files.grid import Grid, Row, column_letters
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.plant_figures import PLACE, figure_guesses
from kanbanlab.sheets.tables.rules import Guess
from kanbanlab.sheets.tables.words import words_of

# The headings are looked for in so many rows from the top, and the labels of a table that runs across in so many
# columns from the left.
_MOST_ROWS_ABOVE, _MOST_COLUMNS_BEFORE = 40, 4
# A larger table is taken to run down.
_MOST_ACROSS = 400
_MOST_NUMBERED_HEADINGS = 100
# Among so many headings, one number may be a note at the side.
_HEADINGS_FOR_A_STRAY_NUMBER = 12

# Gives the meanings that a heading could have in one kind of table.
Guesser = Callable[[str], tuple[Guess, ...]]
# Tells whether a row could be the headings, for a kind of table whose headings may be numbers or dates.
HeadingsTest = Callable[[Row], bool]


@dataclass(frozen=True)
class Table:
    headings: list[str]
    # A row for each station or part. In a table that runs across, each was a column.
    records: list[Row]
    # The rows above the headings, or beside a table that runs across.
    around: list[Row]
    delimiter: str
    across: bool = False
    # It was made from a matrix, so some of its headings are not the sheet's.
    is_unfolded: bool = False
    # By column: what stood in brackets after its figures.
    remarks: dict[int, list[str]] = field(default_factory=dict)

    def has_slipped(self, row: Row) -> bool:
        """Tell whether a number stands just past the last heading, as after an unquoted decimal comma."""
        return self.delimiter == "," and not self.across and cells.is_quantity(row.cell(len(self.headings)))


def running_down(grid: Grid, could_be_headings: HeadingsTest | None) -> Iterator[Table]:
    """Yield a table for each row near the top that could be the headings, alone or with the row above it."""
    for at, row in enumerate(grid.rows[:_MOST_ROWS_ABOVE]):
        above = grid.rows[at - 1] if at else None
        if _holds_figures(row) and not (could_be_headings and any(map(could_be_headings, filter(None, (row, above))))):
            continue
        if _holds_figures(row) and not _could_count_periods(row):
            continue
        records = grid.rows[at + 1 :]
        yield _with_row_of_units(Table(row.cells, records, grid.rows[:at], grid.delimiter))
        if above and not row.after_gap and not _holds_figures(above) and len(row.filled) > 1:
            yield _with_row_of_units(Table(_stacked(above, row), records, grid.rows[: at - 1], grid.delimiter))


def running_across(grid: Grid, could_be_headings: HeadingsTest | None) -> Iterator[Table]:
    """Yield a table for each row near the top that could name the records, with the headings down a column."""
    widest = max((len(row.cells) for row in grid.rows), default=0)
    if max(len(grid.rows), widest) > _MOST_ACROSS:
        return
    for top, names in enumerate(grid.rows[:_MOST_ROWS_ABOVE]):
        first_filled = next(at for at, cell in enumerate(names.cells) if cell)
        if first_filled > _MOST_COLUMNS_BEFORE:
            continue
        # The headings may stand under an empty corner, up to two columns before the first name.
        for headings_at in range(max(0, first_filled - 2), first_filled + 1):
            has_two_records = len(names.cells) >= headings_at + 3
            if has_two_records:
                table = _turned(grid, top, headings_at)
                if _numbers_its_stations(table.headings):
                    continue
                if not could_be_headings or could_be_headings(Row("", table.headings)):
                    yield _with_row_of_units(table)


def _numbers_its_stations(first_column: list[str]) -> bool:
    """Tell whether a column is such as "Task" over 1, 2 and 3. Under "Cycle", those would number readings."""
    heading, *below = first_column
    is_of_stations = words_of(heading).has(*PLACE.split()) or cells.is_number(heading)
    return is_of_stations and 2 * sum(map(cells.is_number, below)) > len(below)


def _turned(grid: Grid, top: int, headings_at: int) -> Table:
    """Turn the rows from `top` down into a table whose headings are the cells of one column."""
    below = grid.rows[top + 1 :]
    inside = [grid.rows[top], *(row for row in below if row.cell(headings_at) and not _is_one_figure(row, headings_at))]
    records = [
        Row(f"column {column_letters(at)}", [row.cell(at) for row in inside])
        for at in range(headings_at + 1, max(len(row.cells) for row in inside))
    ]
    places = {row.place for row in inside}
    around = [row for row in grid.rows if row.place not in places]
    headings = [row.cell(headings_at) for row in inside]
    return Table(headings, [record for record in records if record.filled], around, grid.delimiter, across=True)


def _is_one_figure(row: Row, label_at: int) -> bool:
    """Tell whether a row gives one figure for the whole plant, such as its demand, and not one for each record."""
    return bool(figure_guesses(row.cell(label_at))) and sum(map(cells.is_quantity, row.filled)) < 2


def _holds_figures(row: Row) -> bool:
    """Tell whether a row has numbers, other than the 1, 2, 3 that may head stopwatch readings."""
    numbers = [cell for cell in row.filled if cells.is_quantity(cell)]
    counts_up = all(cell == str(number) for number, cell in enumerate(numbers, 1))
    is_a_stray = len(numbers) * _HEADINGS_FOR_A_STRAY_NUMBER <= len(row.filled)
    return not is_a_stray and not (counts_up and 2 <= len(numbers) <= _MOST_NUMBERED_HEADINGS)


def _could_count_periods(row: Row) -> bool:
    """Tell whether a row's numbers mostly go one way, as the weeks or the years over a history do."""
    numbers = [number for number in map(cells.plain_decimal, row.filled) if number is not None]
    rises = sum(later > earlier for earlier, later in pairwise(numbers))
    falls = sum(later < earlier for earlier, later in pairwise(numbers))
    return 4 * min(rises, falls) <= len(numbers)


def _stacked(upper: Row, lower: Row) -> list[str]:
    """Join two rows of headings. One in the upper row stands over the columns to its right too, as if merged."""
    headings, group = [], ""
    for at in range(max(len(upper.cells), len(lower.cells))):
        group = upper.cell(at) or group
        # A heading that is merged over both rows stands in each.
        both = " ".join(dict.fromkeys([group, lower.cell(at)]))
        headings.append(both.strip() if upper.cell(at) or lower.cell(at) else "")
    return headings


def _with_row_of_units(table: Table) -> Table:
    """If the first row under the headings holds units and no figures, make those units part of the headings."""
    if not table.records:
        return table
    units = table.records[0]
    filled = [cell for cell in units.cells[1:] if not cells.is_empty(cell)]
    if not any(map(cells.is_unit, filled)) or any(map(cells.is_quantity, filled)):
        return table
    headings = [
        f"{heading} ({units.cell(at).strip('()[]')})" if at and cells.is_unit(units.cell(at)) else heading
        for at, heading in enumerate(table.headings)
    ]
    return replace(table, headings=headings, records=table.records[1:])


def without_data_boxes(grid: Grid, guesses: Guesser) -> Grid:
    """Where each cell has its own label, as in a map's "C/T = 39 s", move each row's label to a new first column."""
    if len(grid.rows) > _MOST_ACROSS:
        return grid
    rows = []
    for row in grid.rows:
        pairs = [re.split(r" ?[=:] ?", cell, maxsplit=1) for cell in row.cells]
        labels = {pair[0] if len(pair) == 2 else "" for pair in pairs if pair[0]}
        shared_label = labels.pop() if len(labels) == 1 and len(row.filled) > 1 else ""
        if guesses(shared_label) and not cells.is_quantity(shared_label):
            rows.append(row._replace(cells=[shared_label, *(pair[-1] for pair in pairs)]))
        else:
            rows.append(row._replace(cells=["", *row.cells]))
    return grid._replace(rows=rows) if any(row.cells[0] for row in rows) else grid


def without_remarks(table: Table, guesses: Guesser) -> Table:
    """Cut each figure's working or remark from its cell, and keep the remarks for the account."""
    # A station may be called "5S (audit)".
    names = {
        at
        for at, heading in enumerate(table.headings[:_MOST_ACROSS])
        if guesses(heading) and guesses(heading)[0].meaning in ("name", "product", "line")
    }
    remarks: dict[int, list[str]] = {}
    records = []
    for row in table.records:
        figures = list(row.cells)
        for at, cell in enumerate(row.cells[:_MOST_ACROSS]):
            if ("(" in cell or "=" in cell) and at not in names:
                figures[at], remark = cells.figure_and_remark(cell)
                if remark:
                    remarks.setdefault(at, []).append(remark)
        records.append(row._replace(cells=figures))
    return replace(table, records=records, remarks=remarks)


def with_pairs_split(table: Table, guesses: Guesser) -> Table:
    """Make two columns of one such as "MTBF / MTTR (min)", whose cells are such as "400 / 10"."""
    for at, heading in enumerate(table.headings[:_MOST_ACROSS]):
        pair = re.fullmatch(r"(?P<first>[^/(\[]{2,40})/(?P<second>[^/(\[]{2,40})(?P<unit>[(\[].*)?", heading)
        if not (pair and guesses(pair["first"]) and guesses(pair["second"])):
            continue
        halves = [row.cell(at).partition("/")[::2] for row in table.records]
        if any(cells.is_quantity(second.strip()) for _, second in halves):
            width = len(table.headings)
            first, second = (f"{half.strip()} {pair['unit'] or ''}" for half in (pair["first"], pair["second"]))
            headings = _with_halves(Row("", table.headings), at, width, first, second).cells
            records = [_with_halves(row, at, width, *own) for row, own in zip(table.records, halves, strict=True)]
            table = replace(table, headings=headings, records=records)
    return table


def _with_halves(row: Row, at: int, width: int, first: str, second: str) -> Row:
    """Put `first` in place of a cell, and `second` after the last heading, so that no column changes its letter."""
    under_headings = [first.strip() if place == at else row.cell(place) for place in range(width)]
    return row._replace(cells=[*under_headings, second.strip(), *row.cells[width:]])
