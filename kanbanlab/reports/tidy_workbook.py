"""Writes a plant table or a parts list as a tidy workbook. sheets/tidy.py reads it back."""

import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from kanbanlab.errors import printable
from kanbanlab.file_kinds import PARTS_MARK, PLANT_MARK, SHEET_NAMES
from kanbanlab.plant.columns import COLUMNS, figure_named, number_and_unit
from kanbanlab.plant.forms import BARE_NUMBER, TIME
from kanbanlab.plant.gaps import gaps_in
from kanbanlab.plant.stations import mean_of
from kanbanlab.plant.table import Place, PlantTable, Record
from kanbanlab.quantities.calendar import NONSTOP
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.units import SECOND
from kanbanlab.scenario.distributions import parse_distribution
from kanbanlab.sheets.parts import tidy as tidy_parts
from kanbanlab.sheets.questions import OPEN_QUESTION
from kanbanlab.sheets.tidy import NO_UNIT, NOTES, first_cell

_GUESS, _GAP, _HEADING = "FFF2B3", "F8B9B9", "DDE6F0"
_LEGEND = "Yellow is a guess: check it. Red is a gap: fill it in. Point at a heading or a label to read what it means."
_LONGEST_CELL = 32_000
_LEAST_WIDTH, _MOST_WIDTH = 11, 32


class Cell(NamedTuple):
    value: str | float
    colour: str = ""
    comment: str = ""


def workbook(plant: PlantTable | None, parts: tidy_parts.PartsTable | None) -> bytes:
    """Return a workbook with a sheet for each table that is given."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    if plant:
        _fill(book.create_sheet(SHEET_NAMES[PLANT_MARK]), PLANT_MARK, *_plant_cells(_with_short_cells(plant)))
    if parts:
        _fill(book.create_sheet(SHEET_NAMES[PARTS_MARK]), PARTS_MARK, *_parts_cells(parts))
    book.save(written := io.BytesIO())
    return written.getvalue()


def _with_short_cells(table: PlantTable) -> PlantTable:
    """Put the mean and the spread in place of more readings than a spreadsheet's cell can hold."""
    for at, row in enumerate(table.rows):
        if len(row["time"]) > _LONGEST_CELL:
            readings = TIME.read(row["time"])
            mean, variance = mean_of(readings, NONSTOP), parse_distribution(readings, parse_time).variance
            guess = f"This stands for {len(readings):,} readings, which do not fit in a cell."
            table = table.with_cell(Place(at, "time"), f"{mean / SECOND:.9g} s", guess)
            table = table.with_cell(Place(at, "cv"), f"{100 * math.sqrt(variance) / (mean or 1):.6g}%")
    return table


def _plant_cells(table: PlantTable) -> tuple[list[list[Cell]], list[list[Cell]]]:
    gaps, units = gaps_in(table), {key: table.unit_of(key) for key in COLUMNS}
    # A number that lacks its unit must not get one from its heading.
    units |= {key: NO_UNIT for row in table.rows for key in row.cells if units[key] and BARE_NUMBER.fullmatch(row[key])}

    def cell(place: Place, unit: str = "") -> Cell:
        number, own_unit = number_and_unit(text := table[place])
        is_a_number = place.column.holds_numbers and BARE_NUMBER.fullmatch(number) and own_unit in ("", unit)
        guess = table.record(place).guesses.get(place.key, "")
        colour = _GAP if place in gaps else _GUESS if guess else ""
        return Cell(float(number) if is_a_number and "," not in number else text, colour, gaps.get(place, guess))

    figures = [
        [Cell(figure_named(key).heading, comment=figure_named(key).note), cell(Place(None, key))]
        for key in table.figure_keys
    ]
    headings = {
        f"{own.heading} ({units[key]})" if units[key] else own.heading: own.note for key, own in COLUMNS.items()
    }
    rows = [[*(cell(Place(at, key), units[key]) for key in COLUMNS), Cell("")] for at in range(len(table.rows))]
    return [*figures, *_notes(table.guesses, bool(gaps))], [_headings(headings), *rows]


def _parts_cells(table: tidy_parts.PartsTable) -> tuple[list[list[Cell]], list[list[Cell]]]:
    columns = tidy_parts.columns_for(table.periods)

    def cell(row: Record, key: str) -> Cell:
        is_a_number = key != "name" and BARE_NUMBER.fullmatch(row[key])
        colour = _GAP if key in tidy_parts.gaps_in(row) else _GUESS if key in row.guesses else ""
        return Cell(float(row[key]) if is_a_number else row[key], colour)

    lacks_period = table.periods and not table.period
    period = [Cell(tidy_parts.PERIOD, comment="Such as 1 week."), Cell(table.period, _GAP if lacks_period else "")]
    rows = [[*(cell(row, key) for key in columns), Cell(row[NOTES])] for row in table.rows]
    return [period, *_notes(table.notes, any(map(tidy_parts.gaps_in, table.rows)))], [
        _headings(dict(columns.values())),
        *rows,
    ]


def _notes(sentences: Iterable[str], has_gaps: bool) -> Iterator[list[Cell]]:
    """Yield a row for each. An open question that has left no gap in a cell is a gap itself."""
    for sentence in sentences:
        if sentence.startswith(OPEN_QUESTION) and not has_gaps:
            yield [Cell(OPEN_QUESTION, _GAP), Cell(sentence.removeprefix(OPEN_QUESTION).strip())]
        else:
            yield [Cell(NOTES, _GUESS), Cell(sentence)]


def _headings(notes: Mapping[str, str]) -> list[Cell]:
    return [
        Cell(heading, _HEADING, note) for heading, note in {**notes, NOTES: "Your own. These are not read."}.items()
    ]


def _fill(sheet: Any, mark: str, figures: Sequence[list[Cell]], table: Sequence[list[Cell]]) -> None:
    from openpyxl.comments import Comment
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    bold = Font(name="Calibri", bold=True)
    rows = [[Cell(first_cell(mark))], [Cell(NOTES), Cell(_LEGEND)], *figures, [], *table]
    for down, row in enumerate(rows, 1):
        for across, (value, colour, comment) in enumerate(row, 1):
            if value == "" and not colour:
                continue
            cell = sheet.cell(down, across, printable(value) or None if isinstance(value, str) else value)
            if isinstance(cell.value, str):
                # A name that begins with = is no formula.
                cell.data_type = "s"
            if colour:
                cell.fill = PatternFill("solid", fgColor=colour)
            if comment:
                cell.comment = Comment(printable(comment), "kanbanlab", height=100, width=300)
            if colour == _HEADING:
                cell.font = bold
            if across > 1 and (down > len(rows) - len(table) or not isinstance(value, str)):
                cell.alignment = Alignment(horizontal="center")
    sheet["A1"].font = bold
    for across, column in enumerate(zip(*table, strict=True), 1):
        texts = [
            *(cell.value for cell in column if isinstance(cell.value, str)),
            first_cell(mark) if across == 1 else "",
        ]
        width = min(max(_LEAST_WIDTH, *map(len, texts)), _MOST_WIDTH)
        sheet.column_dimensions[get_column_letter(across)].width = width + 2
    sheet.freeze_panes = "B1"
