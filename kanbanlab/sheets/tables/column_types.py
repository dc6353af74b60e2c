"""Decides a column's type once, from all its rows, and then converts its cells.

The type is the decimal mark, any multiplier in the heading, and whether bare shares are per cent. Since no row counts
for more than another, sorting a table changes no value. Text that is left over in a cell is an error.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.numbers import Notation, decimal_mark_shown, multiplied, parse_whole, read_two_ways
from kanbanlab.quantities.shares import Scale, from_per_cent, on_scale, scale_of
from kanbanlab.quantities.units import TIME_UNITS
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.typed import NO_SAVED_RESULT, NO_VALUE
from kanbanlab.sheets.questions import Gap
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.rules import Meaning
from kanbanlab.sheets.tables.words import Words, words_of

_LARGEST, _MOST_COUNTED = 1e12, 10**9
# What a number may count, as in "3 operators" and "10 working days". These ideas do not change its value.
_THINGS_COUNTED = (
    *("piece", "part", "product", "count", "number", "container", "containers", "cards", "batch", "cycle", "time"),
    *("operator", "operators", "machine", "machines", "station", "parallel", "failure", "often"),
    *("available", "work", "calendar"),
)
# Goods that are not counted in pieces have one of these. In "2 M" and "2m", the letter may be a million.
_UNIT_OF_MEASURE = re.compile(
    r"(?<![^\W_])(m|(?i:kgs?|g|t|tons?|tonnes?|lbs?|oz|l|ltr|ml|lit(re|er)s?|gal|mm|cm|km|met(re|er)s?|ft|yds?|m[²³23]"
    r"|rolls?|sheets?|sets?|pairs?|prs?|kits?|coils?|drums?|bars?|tubes?|bottles?|cans?|nos|pce"
    r"|pks?|pkts?|ctns?|bx|bags|cases?|cartons|reels|packs|pallets|trays|st|uds?|un|und|u))"
    r"(?![^\W_])"
)
_CURRENCY = re.compile(r"^(?:[A-Z]{0,3}\s?[$€£¥₹₽]|[A-Z]{3} )\s*|\s*(?:[$€£¥₹₽]|[A-Z]{3}|kr|zł)$")


class Quantity(NamedTuple):
    """A cell's number, with any multiplier applied, and the words that follow it, such as its unit."""

    value: float
    words: Words


class ColumnType:
    """How the cells of one column are written."""

    def __init__(self, column: Column, meaning: Meaning, delimiter: str, account: Account, topic: str = "") -> None:
        self.column, self._meaning, self._account, self._topic = column, meaning, account, topic
        self._is_money = column.meaning == "price"
        distinct = sorted({self._without_currency(cell) for cell in column.filled})
        self.notation = self._decide_notation([cells.split_quantity(cell)[0] for cell in distinct], delimiter)
        # The bare numbers, from the least, by which a column of shares is judged.
        self._bare = sorted(number for cell in distinct if (number := cells.plain_decimal(cell)) is not None)
        self.scale: Scale = self._decide_scale() if meaning.holds == "share" else "fraction"

    def quantity(self, cell: str) -> Quantity:
        """Read a number that may be below 0, and may have a unit or a period for the caller to apply."""
        if cell == NO_VALUE:
            raise InputError(NO_SAVED_RESULT)
        digits, rest = cells.split_quantity(self._without_currency(cell))
        if not re.search(r"\dm\b", cell):
            rest = _UNIT_OF_MEASURE.sub("pcs", rest)
        if re.search(r"\d", rest):
            raise InputError(f"needs one number, not {shown(cell)}")
        number, words = self.notation.read(digits), words_of(rest, self._topic)
        if words.unknown or not words.has_only(*_THINGS_COUNTED):
            raise InputError(f"needs a number, and {shown(cell)} has words that may change it")
        # "2 thousand" under "(thousands)" says the same thing twice.
        number = multiplied(number, words.multiplier if words.multiplier > 1 else self.column.words.multiplier)
        if abs(number) > _LARGEST or 0 < abs(number) < 1 / _LARGEST:
            raise InputError(f"{shown(cell)} is too {'large' if abs(number) > 1 else 'small'}")
        return Quantity(number, words)

    def non_negative(self, cell: str) -> Quantity:
        """Read a cell as `quantity` does, but refuse a number below 0."""
        found = self.quantity(cell)
        if found.value < 0:
            raise InputError(f"needs a number from 0 up, not {cell}")
        return found

    def number(self, cell: str) -> float:
        """Read a number from 0 up whose cell names no unit of time, and no other period than its heading does."""
        value, words = self.non_negative(cell)
        heading = self.column.words
        if words.unit in TIME_UNITS or (words.per in TIME_UNITS and heading.period not in ("", words.per)):
            raise InputError(f"needs a plain number, not {shown(cell)}")
        return from_per_cent(value) if "%" in (words.unit, heading.unit) else value

    def count(self, cell: str) -> int:
        if "%" in cell or not cells.split_quantity(cell)[0][-1:].isdigit():
            raise InputError(f"needs a whole number, not {shown(cell)}")
        return parse_whole(f"{self.number(cell):.15g}", 0, _MOST_COUNTED)

    def share(self, cell: str) -> float:
        """Read a share. A cell with a % sign speaks for itself, and a bare number is on the column's scale."""
        if cells.split_quantity(cell)[1] not in ("", "%"):
            raise InputError(f'needs a share such as 0.05 or "5%", not {shown(cell)}')
        value, words = self.non_negative(cell)
        return from_per_cent(value) if words.unit == "%" else on_scale(value, self.scale)

    def notation_of_times(self) -> Notation:
        """Return the notation for times.py to read this column's cells with, unless its heading multiplies them."""
        if (multiplier := self.column.words.multiplier) > 1:
            raise InputError(
                f'cannot be a time times {multiplier:,}. If it is for so many parts, write "per {multiplier}"'
            )
        return self.notation

    def example_of_a_share(self) -> str:
        """Show how bare shares were read, as in " (5 is 5%)". With none above 0, this is empty."""
        above_zero = [number for number in self._bare if number]
        if not above_zero:
            return ""
        return f" ({above_zero[0]:g} is {100 * on_scale(above_zero[0], self.scale):.6g}%)"

    def _without_currency(self, cell: str) -> str:
        return _CURRENCY.sub("", cell) if self._is_money else cell

    def _decide_notation(self, numbers: list[str], delimiter: str) -> Notation:
        """Decide how to read a number such as 1.200: by the column's other numbers, or else by the kind of file."""
        # A station's time of 1,500 s is as likely to be short as long, so it is refused and not guessed.
        allows_thousands = self._meaning.holds not in ("time", "share") or bool(self._topic)
        if mark := decimal_mark_shown(numbers):
            return Notation(mark, allows_thousands)
        if self._meaning.holds == "count":
            return Notation(decimal_mark="")
        mark = "," if delimiter == ";" else "."
        doubtful = read_two_ways(numbers, mark)
        # A formula's result, such as 416.667, has no 0 at its end.
        if self._meaning.holds == "amount" and doubtful and all(text.endswith("0") for text in doubtful):
            example = doubtful[0]
            self._account.assume(
                f"Under {self.column.label}, {example} is {example.replace(mark, '')}.",
                remedy=f"If it has decimals, write {example}0.",
            )
            return Notation(decimal_mark="")
        return Notation(mark, allows_thousands)

    def _decide_scale(self) -> Scale:
        """Decide whether bare shares are fractions, per cent or multipliers, and say so where that is a guess."""
        column, kind = self.column, self._meaning.share_kind
        if column.scale_said:
            return column.scale_said
        scale = scale_of(self._bare, kind, heading_says_per_cent=column.words.unit == "%")
        if scale is None:
            raise Gap(
                f"{column.label} has numbers from {self._bare[0]:g} to {self._bare[-1]:g}. What would 1.2 be?",
                column.choice("a margin of 20%", f"{column.meaning} (multiplier)"),
                column.choice("120%", f"{column.meaning} (fraction)"),
                column.choice("1.2%", f"{column.meaning} (%)"),
            )
        largest = max(self._bare, default=0)
        if scale == "multiplier":
            self._account.assume(
                f"{column.label} multiplies the use in a lead time, so 1.2 is a margin of 20%.",
                remedy=f"If it counts standard deviations, add {column.flag('z')}.",
            )
        elif scale == "per cent" and 0 < largest < 1 and kind.largest_fraction > 1 and column.origin == "table":
            self._account.assume(
                f"{column.label} is in per cent, as its heading says, so {largest:g} is only {largest:g}%.",
                remedy=f"If it is {100 * largest:g}%, add {column.flag(f'{column.meaning} (fraction)')}.",
            )
        return scale


class ColumnTypes:
    """The types of a sheet's columns. Each is decided when it is first asked for."""

    def __init__(self, meanings: Mapping[str, Meaning], delimiter: str, account: Account, topic: str = "") -> None:
        self._meanings, self._delimiter, self._account, self._topic = meanings, delimiter, account, topic
        self._decided: dict[Column, ColumnType] = {}

    def of(self, column: Column) -> ColumnType:
        if column not in self._decided:
            meaning = self._meanings[column.meaning]
            self._decided[column] = ColumnType(column, meaning, self._delimiter, self._account, self._topic)
        return self._decided[column]
