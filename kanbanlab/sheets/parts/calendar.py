"""Converts between the units in which a list gives its use and its lead times."""

from typing import NamedTuple

from kanbanlab.quantities.calendar import unit_length
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.demand import WorkingTime
from kanbanlab.sheets.figures import Figure
from kanbanlab.sheets.parts.timeline import CALENDAR_DAY
from kanbanlab.sheets.words import Words

WORKING_DAY = "working day"
_IN_A_YEAR = {"year": 1, "quarter": 4, "month": 12, "week": 52, CALENDAR_DAY: 365}


class Span(NamedTuple):
    length: float
    # Empty if the sheet names none.
    unit: str

    def __str__(self) -> str:
        return self.unit or "period" if self.length == 1 else f"{self.length:g} {self.unit or 'period'}s"


def kind_of_day(unit: str, *said: Words) -> str:
    ideas = {idea for words in said for idea in words.ideas} if unit == "day" else set()
    return CALENDAR_DAY if "calendar" in ideas else WORKING_DAY if ideas & {"available", "work"} else unit


class Calendar:
    """`days_a_week` is what a daily history shows, or 0. Each figure that has to be assumed goes into the account."""

    def __init__(self, figures: dict[str, Figure], days_a_week: int, delimiter: str, account: Account) -> None:
        if days_a_week in (5, 6):
            figures = {"days/week": Figure("the history's dates", str(days_a_week))} | figures
        self._working, self._account = WorkingTime(figures, delimiter, account), account
        self._has_every_day = days_a_week == 7

    def ratio(self, span: Span, other: Span) -> float:
        """How many of `other` make `span`."""
        return span.length / other.length * self._units(span.unit, other.unit)

    def _units(self, unit: str, other: str) -> float:
        if unit == other:
            return 1
        if self._has_every_day and "day" in (unit, other):
            self._account.assume(
                'Days are calendar days, as in the history. For working days, write "working days" in the heading.'
            )
            return self._units(*(CALENDAR_DAY if one == "day" else one for one in (unit, other)))
        if {unit, other} == {"week", CALENDAR_DAY}:
            return 7 if unit == "week" else 1 / 7
        if unit in _IN_A_YEAR and other in _IN_A_YEAR:
            return _IN_A_YEAR[other] / _IN_A_YEAR[unit]
        if "day" in (unit, other) and {unit, other} & set(_IN_A_YEAR):
            self._account.assume(
                'A plain "day" is a working day. If it is any day, write "calendar days" in its heading.'
            )
        if {unit, other} <= {"ms", "s", "min", "h"}:
            return unit_length(unit) / unit_length(other)
        return self._working_days(unit) / self._working_days(other)

    def _working_days(self, unit: str) -> float:
        if unit in ("day", WORKING_DAY):
            return 1
        if unit == CALENDAR_DAY:
            return self._working.days_in("week") / 7
        if unit == "quarter":
            return 3 * self._working.days_in("month")
        if unit in _IN_A_YEAR:
            return self._working.days_in(unit)
        if unit != "shift":
            self._account.assume('Hours are working hours. If they run day and night, add --assume "hours per day=24".')
        return self._working.length(unit) / self._working.length("day")
