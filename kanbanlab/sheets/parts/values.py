"""Reads a part's cells by their meanings. Where a cell is empty, a figure that holds for every part stands in."""

import re
from typing import NamedTuple

from kanbanlab.errors import InputError, naming
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.units import HOUR, TIME_UNITS
from kanbanlab.sentences import quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.options import assuming
from kanbanlab.sheets.parts.columns import PartColumns
from kanbanlab.sheets.parts.meanings import MEANINGS, TOPIC
from kanbanlab.sheets.parts.spans import Span, with_kind_of_day
from kanbanlab.sheets.questions import Choice
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.column_types import ColumnTypes, Quantity
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.figures import Figures
from kanbanlab.sheets.tables.words import Words, words_of

# In a heading, a number from here up is a year, as in "Usage 2025".
_FIRST_YEAR = 1990


class Cell(NamedTuple):
    column: Column
    text: str


class Rate(NamedTuple):
    """So many parts in a span of time. The span's unit is empty if the sheet names none."""

    parts: float
    span: Span


class PartValues:
    """Each method returns None where the list does not say."""

    def __init__(self, columns: PartColumns, for_every_part: Figures, account: Account) -> None:
        self.columns, self._for_every_part = columns, for_every_part
        self._types = ColumnTypes(MEANINGS, columns.table.delimiter, account, TOPIC)
        # What each column or figure that was read was taken for.
        self.used: dict[Column, str] = {}

    def find(self, row: Row, meaning: str) -> Cell | None:
        """Return the row's own cell for a meaning, or else the figure for every part."""
        column = self.columns.get(meaning)
        if column and not cells.is_empty(row.cell(column.at)):
            return Cell(column, row.cell(column.at))
        figure = self._for_every_part.get(meaning)
        return Cell(figure, figure.filled[0]) if figure else None

    def source_of(self, meaning: str) -> Column | None:
        """Return the column of a meaning, or else its figure for every part."""
        return self.columns.get(meaning) or self._for_every_part.get(meaning)

    def number(self, row: Row, meaning: str) -> float | None:
        return self._plain_number(cell) if (cell := self.find(row, meaning)) else None

    def share(self, row: Row, meaning: str) -> float | None:
        if not (cell := self.find(row, meaning)):
            return None
        column_type = self._types.of(cell.column)
        with naming(cell.column.label):
            share = column_type.share(cell.text)
        self._note_use(cell.column, column_type.example_of_a_share())
        return share

    def price(self, row: Row, container: float) -> float | None:
        """Return the price of one part, though the list may give that of a container or of 100."""
        if not (cell := self.find(row, "price")):
            return None
        words = cell.column.words
        if words.per == "container" or words.has("container"):
            return self._plain_number(cell, ", from that of a container") / container
        if words.per.isdigit() and int(words.per):
            return self._plain_number(cell, f", from that of {words.per}") / int(words.per)
        return self._plain_number(cell)

    def counts_containers(self, row: Row, meaning: str) -> bool:
        """Tell whether a row's cell counts containers and not parts, as "5 boxes" does."""
        cell = self.find(row, meaning)
        return bool(cell and cells.words_after_number(cell.text, TOPIC).has("container", "containers"))

    def is_in_per_cent(self, cell: Cell) -> bool:
        return "%" in (cell.column.words.unit, cells.words_after_number(cell.text).unit)

    def per_cent_of_the_mean(self, cell: Cell) -> float:
        """Read a standard deviation that is given in per cent, as a share."""
        self._note_use(cell.column, ", in per cent of its mean")
        return self._quantity(cell).value / 100

    def in_a_lead_time(self, cell: Cell) -> float:
        """Read a standard deviation that is given for a whole lead time."""
        return self._plain_number(cell, " in a lead time")

    def rate(self, row: Row, cell: Cell) -> Rate:
        """Read a use or its spread, for the period that its cell names, or its heading, or a column of periods."""
        if self.is_in_per_cent(cell):
            raise InputError(f"{cell.column.label}: cannot be a percentage, as {quoted(cell.text)} is")
        parts, own = self._quantity(cell)
        heading = cell.column.words
        span = Span(1, with_kind_of_day(own.period, own, heading)) if own.period else _span_in(heading)
        if not span.unit and (beside := self.find(row, "per")):
            words = words_of(beside.text, TOPIC)
            self._note_use(beside.column)
            self._note_use(cell.column)
            return Rate(parts, Span(1, with_kind_of_day(words.period, words)))
        if not span.unit and (heading.number or 0) >= _FIRST_YEAR:
            span = Span(1, "year")
        self._note_use(cell.column, f", per {span}" if span.unit else "")
        return Rate(parts, span)

    def time(self, row: Row, cell: Cell) -> Span:
        """Read a time, in the unit that its cell names, or a column of units, or its heading. It may have none."""
        column, text = cell
        with naming(column.label):
            if re.fullmatch(r"\d+:\d\d:\d\d|\d+ ?h\w* \d+ ?min\w*", text):
                text = f"{parse_time(text) / HOUR:.12f} h"
            text = re.sub(r"(?i)(?<=\d) ?w$", " weeks", text)
            rest = cells.split_quantity(text)[1]
            if rest and not re.search(r"\d", rest) and words_of(rest, TOPIC).unit not in TIME_UNITS:
                raise InputError(f'needs a time such as "3 days", not {quoted(text)}')
        length, own = self._quantity(Cell(column, text))
        if not own.unit and (beside := self.find(row, "unit")):
            own = words_of(beside.text, TOPIC)
            self._note_use(beside.column)
        unit_in_heading = with_kind_of_day(column.words.unit, column.words) if column.words.unit in TIME_UNITS else ""
        is_a_whole_word = unit_in_heading not in ("", "ms", "s", "min", "h")
        self._note_use(column, f", in {unit_in_heading}s" if is_a_whole_word else "")
        return Span(length, with_kind_of_day(own.unit, own, column.words) or unit_in_heading)

    def _quantity(self, cell: Cell) -> Quantity:
        with naming(cell.column.label):
            return self._types.of(cell.column).non_negative(cell.text)

    def _plain_number(self, cell: Cell, detail: str = "") -> float:
        """Read a number that is neither a time, nor a rate, nor a percentage, and note its use with any `detail`."""
        number, words = self._quantity(cell)
        if words.unit or words.per in TIME_UNITS:
            raise InputError(f"{cell.column.label}: needs a plain number, not {quoted(cell.text)}")
        self._note_use(cell.column, detail)
        return number

    def _note_use(self, column: Column, detail: str = "") -> None:
        if column.words.multiplier > 1:
            detail += ", in thousands" if column.words.multiplier == 1000 else f", times {column.words.multiplier:,}"
        self.used.setdefault(column, MEANINGS[column.meaning].use + detail)


def lead_time_in(unit: str, column: Column) -> Choice:
    """Return the answer that a lead time is in this unit."""
    if column.origin == "table":
        return column.choice(unit, f"{column.meaning} ({unit})")
    return Choice(unit, assuming("lead_time", f"{cells.split_quantity(column.filled[0])[0]} {unit}"))


def _span_in(heading: Words) -> Span:
    """Return the span that a heading names, as "Daily usage" and "Usage, last 12 months" do. It may name none."""
    if not heading.period:
        return Span(1, "quarter" if {"quarter", "quarterly", "qtr"} & set(heading.unknown) else "")
    counts_its_unit = heading.number and heading.number < _FIRST_YEAR and heading.period == heading.unit
    return Span(heading.number if heading.number and counts_its_unit else 1, with_kind_of_day(heading.period, heading))
