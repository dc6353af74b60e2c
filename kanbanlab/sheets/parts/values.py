"""Reads a part's cells by their columns' meanings, each in its column's unit."""

import math
import re
from functools import lru_cache

from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.units import HOUR
from kanbanlab.sheets import cells
from kanbanlab.sheets.account import Account, quoted
from kanbanlab.sheets.claims import Column
from kanbanlab.sheets.grid import Row
from kanbanlab.sheets.parts.calendar import Span, kind_of_day
from kanbanlab.sheets.parts.columns import PartColumns
from kanbanlab.sheets.parts.meanings import MEANINGS, TOPIC
from kanbanlab.sheets.words import TIME_UNITS, words_of
from kanbanlab.sheets.workbook import NO_VALUE

_MOST = 1e12
_THOUSANDS = re.compile(r"(?i)(?<!per )(?<![/\d,])(?<![^\W_])(thousands?|(1,?)?000'?s|x ?1,?000|000|k(?=\)))(?![^\W_])")
_MONEY = re.compile(r"^(?:[A-Z]{0,3}\s?[$€£¥₹₽]|[A-Z]{3} )\s*|\s*(?:[$€£¥₹₽]|[A-Z]{3}|kr|zł)$")


@lru_cache(maxsize=100_000)
def number(cell: str, delimiter: str) -> float:
    """With or without a unit. A comma marks thousands, but in a file with semicolons a dot does."""
    if cell == NO_VALUE:
        raise InputError("holds a formula with no saved result. Open the workbook and save it again.")
    digits, rest = cells.split_quantity(cell)
    if re.search(r"\d", rest):
        raise InputError(f"needs one number, not {shown(cell)}")
    found = cells.number(digits, delimiter, is_large=("." if delimiter == ";" else ",") in digits)
    # As in "2 k" and "5 dozen".
    found *= 1000 if rest.casefold() == "k" else words_of(rest, TOPIC).number or 1
    if abs(found) > _MOST or 0 < abs(found) < 1 / _MOST:
        raise InputError(f"{shown(cell)} is too {'large' if abs(found) > 1 else 'small'}")
    return found


class Values:
    """`fixed` has a column of one cell for each figure that holds for all the parts without their own."""

    def __init__(self, columns: PartColumns, fixed: dict[str, Column], delimiter: str, account: Account) -> None:
        self._columns, self._fixed, self._delimiter, self._account = columns, fixed, delimiter, account
        # What each column that was read was taken for.
        self.used: dict[Column, str] = {}

    def find(self, row: Row, meaning: str) -> tuple[Column, str] | None:
        if (column := self._columns.get(meaning)) and not cells.is_empty(cell := row.cell(column.at)):
            return column, cell
        return (column, column.sample[0]) if (column := self._fixed.get(meaning)) else None

    def _number(self, column: Column, cell: str, detail: str = "") -> float:
        try:
            if (found := number(_MONEY.sub("", cell), self._delimiter)) < 0:
                raise InputError(f"needs a number from 0 up, not {cell}")
        except InputError as error:
            raise InputError(f"{column.label}: {error}") from None
        if column.meaning in ("demand", "sd", "safety_stock") and _THOUSANDS.search(column.heading):
            found, detail = 1000 * found, f"{detail}, in thousands"
        self.used.setdefault(column, MEANINGS[column.meaning].use + detail)
        return found

    def number(self, row: Row, meaning: str) -> float | None:
        return self._number(*found) if (found := self.find(row, meaning)) else None

    def counts_containers(self, row: Row, meaning: str) -> bool:
        """As "5 boxes" does."""
        found = self.find(row, meaning)
        return bool(found and words_of(cells.split_quantity(found[1])[1], TOPIC).ideas & {"container", "containers"})

    def price(self, row: Row, container: float) -> float | None:
        if not (found := self.find(row, "price")):
            return None
        words = found[0].words
        if words.per == "container" or "container" in words.ideas:
            return self._number(*found, ", from that of a container") / container
        if words.per.strip("0").isdigit():
            return self._number(*found, f", from that of {words.per}") / int(words.per)
        return self._number(*found)

    def share(self, row: Row, meaning: str) -> float | None:
        if not (found := self.find(row, meaning)):
            return None
        column, cell = found
        bare = [float(one.replace(",", ".")) for one in column.sample if cells.is_plain_decimal(one)] or [0]
        is_percent = cell.endswith("%") or max(bare) > {"safety": 3, "service": 1}.get(meaning, 10)
        is_percent = is_percent or (column.words.unit == "%" and max(bare) >= 1)
        value = number(cell, self._delimiter) if cells.is_quantity(cell) else 0
        share = value / 100 if is_percent else value
        if meaning == "safety" and not is_percent and min(bare) >= 1 and max(bare) > 1:
            share -= 1
            self._account.assume(
                f"{column.label} multiplies the use in a lead time, so 1.2 is a margin of 20%. "
                f"If it counts standard deviations, add {column.flag('z')}."
            )
        self._number(column, cell, f" ({cell} is {100 * share:.6g}%)")
        return share

    def rate(self, row: Row, meaning: str) -> tuple[float, Span] | None:
        """So many in a span, whose unit is empty if the sheet names none."""
        if not (found := self.find(row, meaning)):
            return None
        column, cell = found
        own, words = words_of(cells.split_quantity(cell)[1], TOPIC), column.words
        # The s in "000s" is no second.
        words = words._replace(unit="") if words.unit == "s" and _THOUSANDS.search(column.heading) else words
        unit = next((one for one in (own.per, words.per, words.unit) if one in TIME_UNITS), "")
        unit = unit or "quarter" * bool({"quarter", "quarterly", "qtr"} & set(words.unknown))
        if not unit and (beside := self.find(row, "per")):
            own = words_of(beside[1], TOPIC)
            unit = next((one for one in (own.per, own.unit) if one in TIME_UNITS), "")
            self.used.setdefault(beside[0], MEANINGS["per"].use)
            return self._number(column, cell), Span(1, kind_of_day(unit, own))
        # As in "Usage, last 12 months" and "Usage 2025".
        count = words.number if words.number and unit == words.unit != "" and words.number < 1990 else 1
        unit = unit or ("year" if (words.number or 0) >= 1990 else "")
        span = Span(count, kind_of_day(unit, own, words))
        if meaning == "sd" and "lead" in words.ideas:
            return self._number(column, cell, " in a lead time"), Span(1, "lead")
        if "%" in (words.unit, own.unit):
            if meaning != "sd":
                raise InputError(f"{column.label}: cannot be a percentage, as {quoted(cell)} is")
            return self._number(column, cell, ", in per cent of its mean") / 100, Span(1, "%")
        return self._number(column, cell, f", per {span}" if unit else ""), span

    def time(self, row: Row, meaning: str) -> Span | None:
        return self.time_in(row, *found) if (found := self.find(row, meaning)) else None

    def time_in(self, row: Row, column: Column, cell: str) -> Span:
        if re.fullmatch(r"\d+:\d\d:\d\d|\d+ ?h\w* \d+ ?min\w*", cell):
            cell = f"{parse_time(cell) / HOUR:.12g} h"
        rest = cells.split_quantity(cell)[1]
        own = words_of("week" if rest.casefold() == "w" else rest, TOPIC)
        if rest and own.unit not in TIME_UNITS and not re.search(r"\d", rest) and cell[0].isdigit():
            raise InputError(f'{column.label}: needs a time such as "3 days", not {quoted(cell)}')
        if not own.unit and (beside := self.find(row, "unit")):
            own = words_of(beside[1], TOPIC)
            self.used.setdefault(beside[0], MEANINGS["unit"].use)
        heading = kind_of_day(column.words.unit if column.words.unit in TIME_UNITS else "", column.words)
        length = self._number(column, cell, f", in {heading}s" if len(heading) > 3 or heading == "day" else "")
        return Span(length, kind_of_day(own.unit, own, column.words) or heading)


def spread(history: list[float]) -> tuple[float, float]:
    """The mean, and the sample's standard deviation."""
    mean = math.fsum(history) / len(history)
    return mean, math.sqrt(math.fsum((used - mean) ** 2 for used in history) / (len(history) - 1))
