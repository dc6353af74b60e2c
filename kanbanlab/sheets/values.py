"""Reads a row's cells by their columns' meanings, each in its column's unit."""

import re
from typing import Any

from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.shares import parse_fraction
from kanbanlab.scenario.relative import scaled
from kanbanlab.sheets import cells
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.claims import Column
from kanbanlab.sheets.columns import GIVE_TIMES, Columns
from kanbanlab.sheets.figures import Figure
from kanbanlab.sheets.grid import Row
from kanbanlab.sheets.meanings import MEANINGS
from kanbanlab.sheets.words import TIME_UNITS, words_of
from kanbanlab.sheets.workbook import NO_VALUE

# These describe one time, so a unit given for one of them holds for all.
OF_THE_CYCLE = ("time", "reading", "mode", "max", "min", "sd", "variance")
_USUALLY_HIGH = ("yield", "uptime", "efficiency", "rating")
_MAY_PASS_ONE = ("efficiency", "rating")
_UNLIMITED = ("inf", "infinite", "infinity", "unlimited", "∞")
_UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "m:s": "minutes:seconds", "h:m": "hours:minutes"}


class Values:
    def __init__(
        self, columns: Columns, figures: dict[str, Figure], delimiter: str, stated_unit: str, account: Account
    ) -> None:
        self.columns, self._figures, self._delimiter, self._account = columns, figures, delimiter, account
        self._stated_unit = stated_unit
        # The columns and figures that were asked for, to tell them from those left out.
        self.used: dict[int, Column] = {}
        self.figures_used: set[str] = set()

    def has(self, meaning: str) -> bool:
        return bool(self.columns.get(meaning))

    @property
    def cycle_unit(self) -> str:
        family = [column for meaning in OF_THE_CYCLE for column in self.columns.taken.get(meaning, ())]
        family += [column for column in self.columns.outranked if column.meaning == "time"]
        return next((c.words.unit for c in family if c.words.unit and c.meaning != "min"), self._stated_unit)

    def unit_of(self, column: Column) -> str:
        # "Min" beside "Max" is no minute.
        is_the_word = column.meaning == "min" and "least" not in column.words.ideas and not column.by_the_user
        own = "" if is_the_word and column.words.unit == "min" else column.words.unit
        return own or (self.cycle_unit if column.meaning in OF_THE_CYCLE else self._stated_unit)

    def of(self, row: Row, meaning: str) -> Any:
        """None if the sheet does not say. A time is as a scenario writes it."""
        for column in self.columns.taken.get(meaning, ())[:1]:
            if (value := self.in_column(row, column)) is not None:
                return value
        if figure := self._figures.get(meaning):
            self.figures_used.add(meaning)
            column = Column(
                -1, figure.label, (figure.cell,), meaning=meaning, words=words_of("")._replace(unit=figure.unit)
            )
            return self._read(figure.cell, column, figure.unit)
        return None

    def each(self, row: Row, meaning: str) -> list[Any]:
        own = sorted(self.columns.taken.get(meaning, ()), key=lambda column: column.at)
        return [value for column in own if (value := self.in_column(row, column)) is not None]

    def in_column(self, row: Row, column: Column) -> Any:
        self.used[column.at] = column
        if cells.is_empty(cell := row.cell(column.at)) or cell.casefold() in _UNLIMITED:
            return None
        unit = self.unit_of(column)
        if unit == "m:s" and _was_stored_as_hours(column):
            self._account.assume(
                f"{column.label} holds minutes and seconds that the spreadsheet has stored as hours and minutes."
            )
            cell = cell.removesuffix(":00")
        if not unit and column.meaning != "unit" and MEANINGS[column.meaning].holds == "time":
            # Where stations run across, each one's own heading may have the unit.
            unit = words_of(self.of(row, "unit") or "").unit or words_of(row.cell(0).partition("(")[2]).unit
        return self._read(cell, column, unit)

    def _read(self, cell: str, column: Column, unit: str) -> Any:
        holds = MEANINGS[column.meaning].holds
        try:
            if holds == "text":
                return cell
            if cell == NO_VALUE:
                raise InputError("holds a formula with no saved result. Open the workbook and save it again.")
            if holds == "count":
                return cells.count(cell)
            if holds == "share":
                in_percent = self.in_percent(column)
                if column.meaning in _MAY_PASS_ONE:
                    return parse_fraction(cell.rstrip("% ") + "%" * (in_percent or cell.endswith("%")))
                return cells.share(cell, in_percent)
            if holds == "number" or (column.meaning == "sd" and "%" in (unit, cell[-1])):
                digits, rest = cells.split_quantity(cell)
                if re.search(r"\d", rest):
                    raise InputError(f"needs one number, not {shown(cell)}")
                number = cells.number(digits, self._delimiter, is_large=column.meaning == "rate" and "," in digits)
                if number < 0:
                    raise InputError(f"needs a number from 0 up, not {cell}")
                return number / 100 if "%" in (unit, rest) else number
            time = (cells.time if column.meaning in OF_THE_CYCLE[1:] else cells.varying_time)(
                cell, unit, self._delimiter
            )
            return scaled(time, 1 / int(column.words.per)) if column.words.per.strip("0").isdigit() else time
        except cells.NeedsUnit as error:
            flag = column.flag(f"{column.meaning} (s)") if column.at >= 0 else f'--assume "{column.meaning}={cell} min"'
            raise InputError(f"{column.heading}: {error}. Write it in the heading, or say which: {flag}") from None
        except InputError as error:
            is_spare = column.at >= 0 and column.meaning not in GIVE_TIMES
            way_out = f". To do without the column, add {column.flag('ignore')}" if is_spare else ""
            raise InputError(f"{column.heading}: {str(error).rstrip('.') if is_spare else error}{way_out}") from None

    def in_percent(self, column: Column) -> bool:
        """Whether the column's bare numbers are per cent. No station is up 0.9% of the time, or scraps 200%."""
        bare = [float(cell.replace(",", ".")) for cell in column.sample if cells.is_plain_decimal(cell)]
        if column.meaning in _USUALLY_HIGH:
            return max(bare, default=0) > (2 if column.meaning in _MAY_PASS_ONE else 1)
        return column.words.unit == "%" or max(bare, default=0) >= 1

    def describe(self, column: Column) -> str:
        """What the column was taken for, and in what unit."""
        use, holds = MEANINGS[column.meaning].use, MEANINGS[column.meaning].holds
        example = next((cell for cell in column.sample if cells.is_plain_decimal(cell) and cell.strip("0.,")), None)
        if holds == "share" and example:
            share = float(example.replace(",", ".")) * (1 if self.in_percent(column) else 100)
            return f"{use} ({example} is {share:.6g}%)"
        if column.meaning == "time" and column.words.per in ("batch", "container"):
            use = f"the time for one {column.words.per}"
        unit = self.unit_of(column) if holds == "time" else ""
        if unit in (*TIME_UNITS, *_UNIT_NAMES):
            use += f", in {_UNIT_NAMES.get(unit, unit if unit == 'ms' else f'{unit}s')}"
        return use + (f" for {column.words.per} parts" if column.words.per.isdigit() else "")


def _was_stored_as_hours(column: Column) -> bool:
    """Typing 1:30 into a spreadsheet gives 01:30:00."""
    clocks = [re.fullmatch(r"(\d{1,3}):\d\d:00", cell) for cell in column.sample]
    return all(clocks) and any(clock and int(clock[1]) for clock in clocks)
