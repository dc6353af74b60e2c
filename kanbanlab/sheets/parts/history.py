"""Reads each part's use in each period: from a column for each period, or from a row for each part and date."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from kanbanlab.errors import InputError, naming
from kanbanlab.quantities.units import TIME_UNITS
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.parts.columns import PartColumns
from kanbanlab.sheets.parts.meanings import MEANINGS, TOPIC
from kanbanlab.sheets.parts.part import BadRow, name_key
from kanbanlab.sheets.parts.spans import CALENDAR_DAY, Span, with_kind_of_day
from kanbanlab.sheets.parts.timeline import Timeline, timeline
from kanbanlab.sheets.stations.rows import filled_down
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.column_types import ColumnType
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.words import Words

_MOST_PERIODS = 4_000
_FEWEST_CHANGES_EACH_WAY = 2
# Numbered periods that make just one or two years show their own length.
_UNIT_BY_COUNT_OF_PERIODS = {12: "month", 24: "month", 52: "week", 53: "week", 104: "week", 365: "day", 366: "day"}
_EVERY_DAY_OF_WHOLE_YEARS = (364, 365, 366, 730, 731)


@dataclass
class PartRow:
    """One part's figures as one row, with its history if it has one."""

    name: str
    row: Row
    history: list[float] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class _Dated(NamedTuple):
    """A row of a history that has a row for each part and date."""

    row: Row
    # The part's name as this row spells it, and the row's date as it is written.
    name: str
    date: str


class HistoryReader:
    """Makes a PartRow for each part of one table, and finds out how long a period of its history is."""

    def __init__(self, columns: PartColumns, period_said: Span | None, account: Account) -> None:
        self._columns, self._period_said, self._account = columns, period_said, account
        self.period = Span(1, "")
        # On how many days of the week a daily history has dates, or 0.
        self.days_a_week = 0
        self.bad: list[BadRow] = []
        # The columns that the history came from.
        self.used: list[Column] = []

    def parts_in(self, rows: list[Row], names: Column) -> list[PartRow]:
        if self._columns.history:
            return list(self._from_columns(rows, names))
        if self._columns.has_history:
            return self._from_rows(rows, names)
        return [PartRow(row.cell(names.at), row) for row in rows]

    def add_to(self, parts: list[PartRow], rows: list[Row], names: Column) -> None:
        """Give this table's histories to the parts that are listed on another sheet."""
        histories = {name_key(part.name): part for part in self.parts_in(rows, names)}
        for part in parts:
            if found := histories.get(name_key(part.name)):
                part.history, part.notes = found.history, found.notes.copy()
        for key in sorted(histories.keys() - {name_key(part.name) for part in parts}):
            self._account.leave_out(quoted(histories[key].name), "it has a history, but is not in the list")

    def _from_columns(self, rows: list[Row], names: Column) -> Iterator[PartRow]:
        """Read a history with a column for each period. A row with a cell that is no number is a bad row."""
        columns = self.used = self._columns.history
        first, last = columns[0], columns[-1]
        if len(columns) < 2:
            raise InputError(f"a history needs two periods or more, and has only {first.label}")
        unit_said = (first.words.unit or first.words.per) if first.by_the_user else ""
        self._settle_period(timeline(column.heading for column in columns), len(columns), unit_said)
        self._account.take(f"{first.label} to {last.label}", self._description(len(columns)))
        # The periods are one figure, so they have one type.
        every_cell = tuple(cell for column in columns for cell in column.filled)
        column_type = self._type_of(replace(first, filled=every_cell, words=Words(multiplier=first.words.multiplier)))
        for row in rows:
            part = PartRow(row.cell(names.at), row)
            empty = [cells.is_empty(row.cell(column.at)) for column in columns]
            try:
                if not all(empty):
                    part.history = [_use_in(row, column, column_type) for column in columns]
            except InputError as error:
                self.bad.append(BadRow(row.place, part.name, str(error)))
                continue
            if any(empty) and not all(empty):
                self._account.assume("An empty cell in a history is a period with no use.")
            yield _without_returns(part)

    def _from_rows(self, rows: list[Row], names: Column) -> list[PartRow]:
        """Read a history with a row for each part and date."""
        date_columns = self._date_columns()
        finest, quantities = date_columns[-1], self._columns.taken.pop("demand")[0]
        # The 3 under "Week" is read as "2026 week 3".
        is_numbered = all(cell.isdigit() and len(cell) < 4 for cell in finest.filled)
        joint = f" {finest.words.unit} " if is_numbered else " "
        dates = [joint.join(row.cell(column.at) for column in date_columns) for row in rows]
        periods = timeline(dates)
        if not periods or not 2 <= periods.periods <= _MOST_PERIODS:
            raise InputError(f"{finest.label} needs dates that span from 2 to {_MOST_PERIODS:,} periods")
        self.used = [*date_columns, quantities]
        self._settle_period(periods, periods.periods, finest.words.unit)
        per = with_kind_of_day(quantities.words.per, quantities.words)
        if quantities.words.per in TIME_UNITS and not self.period.unit.endswith(quantities.words.per):
            self.period, self.days_a_week = Span(1, per), 0
            self._account.assume(f"Each date has the use of one {per}, as {quantities.label} says.", fields=["per"])
        self._account.take(listed(column.label for column in self.used), self._description(periods.periods))
        self._account.assume("A period in which a part has no row is one with no use. Rows of one period are added.")

        by_part: dict[str, list[_Dated]] = defaultdict(list)
        for dated in map(_Dated, rows, filled_down(rows, names), dates):
            by_part[name_key(dated.name)].append(dated)
        column_type = self._type_of(quantities)
        parts = [self._part_from(own, periods, column_type) for own in by_part.values()]
        if all(max(part.history) <= 0 for part in parts):
            self._account.assume(f"{quantities.label} counts what is used with a minus sign.")
            for part in parts:
                part.history = [-used for used in part.history]
        return [_without_returns(part) for part in parts]

    def _date_columns(self) -> list[Column]:
        """Return the column with the finest dates. If those are only weeks or months, the year's comes before it."""
        dates = self._columns.all_of("date")
        years = [column for column in dates if column.words.unit == "year"]
        finer = [column for column in dates if column not in years]
        if not finer:
            return dates[:1]
        finest = max(finer, key=lambda column: len(set(column.filled)))
        lacks_the_year = all(len(cell) <= len("Sept") for cell in finest.filled)
        return [*years[:1], finest] if lacks_the_year else [finest]

    def _part_from(self, rows: list[_Dated], periods: Timeline, column_type: ColumnType) -> PartRow:
        """Add up one part's rows into its history. A row that cannot be read is left out, and named as bad."""
        name, *other_spellings = dict.fromkeys(dated.name for dated in rows)
        uses: list[list[float]] = [[] for _ in range(periods.periods)]
        for row, _, date in rows:
            try:
                if date not in periods.period_of:
                    raise InputError(f"{quoted(date)} is not a date like the others")
                if cell := row.cell(column_type.column.at):
                    uses[periods.period_of[date]].append(column_type.quantity(cell).value)
            except InputError as error:
                self.bad.append(BadRow(row.place, name, f"{error}, so the history lacks this row"))
        # Rows of one period go by their cells, so that the order of the sheet never matters.
        in_time_order = sorted(rows, key=lambda dated: (periods.period_of.get(dated.date, -1), dated.row.cells))
        part = self._with_latest_figures(name, rows[0].row.place, [dated.row for dated in in_time_order])
        part.history = [math.fsum(period) for period in uses]
        if other_spellings:
            part.notes.append(f"The rows for {listed(map(quoted, other_spellings))} count as its own.")
        return part

    def _with_latest_figures(self, name: str, place: str, rows: list[Row]) -> PartRow:
        """Make one row of a part's rows, which are in the order of time. It has the latest cell of each column."""
        columns = self._columns
        part = PartRow(name, Row(place, [""] * (columns.every[-1].at + 1)))
        with_meanings = {column.at: column for column in columns.with_a_meaning}
        of_figures = {column.at for column in columns.with_a_meaning if column.meaning not in ("name", "date")}
        for column in (with_meanings.get(one.at, one) for one in columns.every):
            if given := [cell for row in rows if (cell := row.cell(column.at))]:
                # A period with no delivery often has a lead time of 0.
                above_zero = [cell for cell in given if cells.plain_decimal(cell) != 0 or column.meaning != "lead_time"]
                part.row.cells[column.at] = (above_zero or given)[-1]
            if column.meaning == "lead_time" and (readings := _as_readings(given)):
                part.row.cells[column.at] = f"{math.fsum(readings) / len(readings):.6f}"
                self._account.assume(
                    f"{column.label} goes up and down from row to row, so its mean is used.", fields=["lead_time"]
                )
            elif column.at in of_figures and len(set(given)) > 1:
                part.notes.append(f"Its rows differ in {column.label}, and the latest is used.")
        return part

    def _type_of(self, column: Column) -> ColumnType:
        return ColumnType(column, MEANINGS["history"], self._columns.table.delimiter, self._account, TOPIC)

    def _settle_period(self, labels: Timeline | None, periods: int, unit_of_the_column: str) -> None:
        """Decide how long a period is: by the user's word, the labels, the column's unit, or the count of periods."""
        unit = (labels.unit if labels else "") or (unit_of_the_column if unit_of_the_column in TIME_UNITS else "")
        if not unit and not self._period_said and periods in _UNIT_BY_COUNT_OF_PERIODS:
            unit = _UNIT_BY_COUNT_OF_PERIODS[periods]
            self._account.assume(
                f"The {periods} periods of the history are {unit}s.", remedy='If not, add --assume "period=N days".'
            )
        self.days_a_week = labels.days_a_week if labels else 0
        if unit == "day" and not self.days_a_week and periods in _EVERY_DAY_OF_WHOLE_YEARS:
            unit, self.days_a_week = CALENDAR_DAY, 7
        self.period = self._period_said or Span(labels.length if labels else 1, unit)
        if labels and labels.ambiguity:
            self._account.assume(f"{labels.ambiguity}.", remedy="If it is not, write dates as 2026-01-31.")

    def _description(self, periods: int) -> str:
        history = f"a history of {periods:,} periods"
        if not self.period.unit:
            return history
        return (
            f"{history}, each of one {self.period}" if self.period.length == 1 else f"{history}, each of {self.period}"
        )


def _as_readings(written: list[str]) -> list[float]:
    """Return a part's lead times if each is what one order took, and not a setting that was changed now and then."""
    if not all(re.fullmatch(r"\d+(\.\d{1,2})?", cell) for cell in written):
        return []
    times = [time for time in map(float, written) if time]
    changes = [later > earlier for earlier, later in pairwise(times) if later != earlier]
    return times if min(changes.count(True), changes.count(False)) >= _FEWEST_CHANGES_EACH_WAY else []


def _use_in(row: Row, column: Column, column_type: ColumnType) -> float:
    """Read one period's use. An empty cell is none."""
    if cells.is_empty(cell := row.cell(column.at)):
        return 0.0
    with naming(column.label):
        return column_type.quantity(cell).value


def _without_returns(part: PartRow) -> PartRow:
    """Count a period in which more came back than was used as one with no use, and note it."""
    if min(part.history, default=0) < 0:
        part.history = [max(0.0, used) for used in part.history]
        part.notes.append("A period with a use below 0 counts as one with none.")
    return part
