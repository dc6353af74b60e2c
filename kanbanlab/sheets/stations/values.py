"""Reads a row's cells by their meanings. Where a cell is empty, a figure that holds for every station stands in."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.shares import PACE, VARIATION, from_per_cent
from kanbanlab.scenario.relative import scaled
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.files.typed import NO_SAVED_RESULT, NO_VALUE
from kanbanlab.sheets.options import SheetOptions, assuming
from kanbanlab.sheets.questions import Choice, Gap
from kanbanlab.sheets.stations import evidence
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.meanings import GIVE_TIMES, MEANINGS, UNIT
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.column_types import ColumnTypes
from kanbanlab.sheets.tables.columns import IGNORE, Column
from kanbanlab.sheets.tables.times import UNITS_ASKED, NeedsUnit, fixed_time, varying_time
from kanbanlab.sheets.tables.words import words_of
from kanbanlab.sheets.tables.working_time import WorkingTime

# These describe one time, so a unit given for one of them holds for all.
_OF_THE_CYCLE = ("time", "reading", "mode", "max", "min", "sd", "variance")
_UNLIMITED = ("inf", "infinite", "infinity", "unlimited", "∞")
_UNIT_NAMES = {
    **{"ms": "ms", "s": "seconds", "min": "minutes", "h": "hours", "m:s": "minutes:seconds", "h:m": "hours:minutes"},
    **{"shift": "shifts", "day": "days", "week": "weeks", "month": "months", "year": "years"},
}


class StationValues:
    """A value is None where the sheet does not say. A time is as a scenario writes it, such as "90 s"."""

    def __init__(
        self, columns: StationColumns, working_time: WorkingTime, unit_in_note: str, unit_said: str, account: Account
    ) -> None:
        """Set up the reading of values.

        `unit_in_note` is from a note such as "All times in seconds", if the sheet has one. `unit_said` is the
        user's, for the cycle times.
        """
        self.columns, self._working_time, self._account = columns, working_time, account
        self._unit_in_note, self._unit_said = unit_in_note, unit_said
        self._types = ColumnTypes(MEANINGS, columns.table.delimiter, account)
        self._stored_as_hours = {column.at for column in columns.with_a_meaning if self._is_stored_as_hours(column)}
        # The columns, by their places, and the figures that were asked for. The others were left out.
        self.used: dict[int, Column] = {}
        self.figures_used: set[str] = set()

    def of(self, row: Row, meaning: str) -> Any:
        """Return a row's value from the best column of a meaning, or else from a figure for every station."""
        found = self._find(row, meaning)
        return self._read(row, *found) if found else None

    def every(self, rows: list[Row], meaning: str) -> list[Any]:
        """Return the value of each of these rows that has one."""
        return [value for row in rows if (value := self.of(row, meaning)) is not None]

    def first(self, rows: list[Row], meaning: str) -> Any:
        """Return the value of the first of these rows that has one."""
        return next(iter(self.every(rows, meaning)), None)

    def in_each_column(self, row: Row, meaning: str) -> list[Any]:
        """Return a row's values from all the columns of one meaning, such as its stopwatch readings."""
        columns = sorted(self.columns.all_of(meaning), key=lambda column: column.at)
        return [value for column in columns if (value := self.in_column(row, column)) is not None]

    def in_column(self, row: Row, column: Column) -> Any:
        cell = self._cell(row, column)
        return self._read(row, column, cell) if cell else None

    def period_of(self, row: Row, meaning: str) -> str:
        """Return what a rate is per: what its cell says, as "2/min" does, or else what its heading says."""
        if not (found := self._find(row, meaning)):
            return ""
        column, cell = found
        return cells.words_after_number(cell).period or column.words.per

    @property
    def cycle_unit(self) -> str:
        """The unit of the cycle times, from any heading that describes them or from a note. It may be empty."""
        describing = self.columns.all_of(*_OF_THE_CYCLE)
        describing += [column for column in self.columns.outranked if column.meaning == "time"]
        units = (column.words.unit for column in describing if column.meaning != "min")
        return next(filter(None, units), self._unit_said or self._unit_in_note)

    def describe(self, column: Column) -> str:
        """Say what a column was taken for, and in what unit."""
        meaning, per = MEANINGS[column.meaning], column.words.per
        if meaning.holds == "share":
            return meaning.use + self._types.of(column).example_of_a_share()
        use = f"the time for one {per}" if column.meaning == "time" and per in ("batch", "container") else meaning.use
        if meaning.holds == "time" and (unit := self._unit_of(column)) in _UNIT_NAMES:
            use += f", in {_UNIT_NAMES[unit]}"
        if column.words.multiplier > 1:
            use += f", times {column.words.multiplier:,}"
        return f"{use} for {per} parts" if per.isdigit() else use

    def _find(self, row: Row, meaning: str) -> tuple[Column, str] | None:
        """Return the column or the figure that has a row's value, and the cell."""
        if (column := self.columns.get(meaning)) and (cell := self._cell(row, column)):
            return column, cell
        if figure := self._working_time.figures.get(meaning):
            self.figures_used.add(meaning)
            return figure, figure.filled[0]
        return None

    def _cell(self, row: Row, column: Column) -> str:
        """Return a cell, or an empty text if it gives no value, and note that its column was used."""
        self.used[column.at] = column
        cell = row.cell(column.at)
        return "" if cells.is_empty(cell) or cell.casefold() in _UNLIMITED else cell

    def _read(self, row: Row, column: Column, cell: str) -> Any:
        meaning = MEANINGS[column.meaning]
        if meaning.holds == "text":
            return cell
        unit = self._unit_in_row(row, column) if meaning.holds == "time" else ""
        column_type = self._types.of(column)
        with _with_a_way_out(column, cell):
            if cell == NO_VALUE:
                raise InputError(NO_SAVED_RESULT)
            if column.meaning == "machines" and not column.is_numeric:
                return len(evidence.machines_named(cell))
            if meaning.holds == "count":
                return column_type.count(cell)
            if meaning.holds == "share":
                share = column_type.share(cell)
                if share > 1 and meaning.share_kind not in (PACE, VARIATION):
                    raise InputError(f'needs a share from 0 to 1, such as 0.05 or "5%", not {shown(cell)}')
                return share
            if column.meaning in ("rate", "failures"):
                # A period in the cell is for `period_of`.
                value, words = column_type.non_negative(cell)
                return from_per_cent(value) if "%" in (words.unit, column.words.unit) else value
            if meaning.holds != "time" or (column.meaning == "sd" and "%" in (unit, cell[-1])):
                return column_type.number(cell)
            return self._time(column, cell, unit)

    def _time(self, column: Column, cell: str, unit: str) -> Any:
        if column.at in self._stored_as_hours:
            self._account.assume(
                f"{column.label} holds minutes and seconds that the spreadsheet has stored as hours and minutes."
            )
            cell = cell.removesuffix(":00")
        is_one_figure_of_a_spread = column.meaning in _OF_THE_CYCLE and column.meaning != "time"
        read = fixed_time if is_one_figure_of_a_spread else varying_time
        time = self._working_time.for_a_scenario(read(cell, unit, self._types.of(column).notation_of_times()))
        is_for_several_parts = column.words.per.isdigit() and int(column.words.per) > 0
        return scaled(time, 1 / int(column.words.per)) if is_for_several_parts else time

    def _unit_of(self, column: Column) -> str:
        """Return the unit of a column of times: its own, or that of the other cycle times, or that of a note."""
        if column.origin != "table":
            return column.words.unit
        is_min_beside_max = column.meaning == "min" and not column.words.has("least") and not column.by_the_user
        if column.words.unit and not (is_min_beside_max and column.words.unit == "min"):
            return column.words.unit
        return self.cycle_unit if column.meaning in _OF_THE_CYCLE else self._unit_in_note

    def _unit_in_row(self, row: Row, column: Column) -> str:
        """Return a time's unit. If its column has none, a column of units may, or a name such as "Saw (s)"."""
        if (unit := self._unit_of(column)) or column.origin != "table":
            return unit
        return words_of(self.of(row, "unit") or "").unit or words_of(row.cell(0).partition("(")[2]).unit

    def _is_stored_as_hours(self, column: Column) -> bool:
        """Tell whether a column in mm:ss has only cells such as 01:30:00, which is what typing 1:30 gives."""
        if self._unit_of(column) != "m:s":
            return False
        clocks = [re.fullmatch(r"(\d{1,3}):\d\d:00", cell) for cell in column.filled]
        # In 00:45:00 nothing shows such a shift, so some cell has to have hours.
        return all(clocks) and any(clock and int(clock[1]) for clock in clocks)


def _asking_the_unit(column: Column, cell: str) -> Gap:
    def flags(unit: str) -> SheetOptions:
        if column.origin != "table":
            return assuming(column.meaning, f"{cell} {unit}")
        return assuming(UNIT, unit) if column.meaning in _OF_THE_CYCLE else column.flag(f"{column.meaning} ({unit})")

    # Which column has the cycle times may be an open question too, so this one does not name it.
    what = "the cycle times" if column.meaning in _OF_THE_CYCLE else f"the times under {column.label} ({column.sample})"
    return Gap(f"In what unit are {what}?", *(Choice(name, flags(unit)) for unit, name in UNITS_ASKED.items()))


@contextmanager
def _with_a_way_out(column: Column, cell: str) -> Iterator[None]:
    """Turn a cell's error into a question if there is a way past it, and otherwise name its column."""
    try:
        yield
    except NeedsUnit as error:
        if column.origin == "--assume":
            raise InputError(f'{error}, as in --assume "{column.heading}={cell} min"') from None
        raise _asking_the_unit(column, cell) from None
    except InputError as error:
        if column.origin != "table" or column.meaning in GIVE_TIMES:
            raise InputError(f"{column.heading}: {error}") from None
        question = f"{column.label} {str(error).rstrip('.')}. Can that column be left out?"
        raise Gap(question, column.choice("yes", IGNORE)) from None
