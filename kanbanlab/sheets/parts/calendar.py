"""Converts between the units in which a list gives its use and its lead times."""

from typing import NamedTuple

from kanbanlab.quantities.calendar import MONTHS_IN_A_YEAR, WEEKS_IN_A_YEAR
from kanbanlab.quantities.units import CLOCK_UNITS
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.tables.figures import Figures, figure_of
from kanbanlab.sheets.tables.words import Words
from kanbanlab.sheets.tables.working_time import WorkingTime

# A list may say which kind of day it means. A plain "day" is usually a working day.
WORKING_DAY, CALENDAR_DAY = "working day", "calendar day"
DAYS = ("day", WORKING_DAY, CALENDAR_DAY)
# These convert to each other on the wall calendar, unless the list states the working days of both.
_IN_A_YEAR = {"year": 1, "quarter": 4, "month": MONTHS_IN_A_YEAR, "week": WEEKS_IN_A_YEAR, CALENDAR_DAY: 365}


class Span(NamedTuple):
    """A length of time, such as 2 weeks."""

    length: float
    # Empty if the sheet names none.
    unit: str

    def __str__(self) -> str:
        unit = self.unit or "period"
        return unit if self.length == 1 else f"{self.length:g} {unit}s"


def with_kind_of_day(unit: str, *said: Words) -> str:
    """Turn the unit "day" into a working or a calendar day, if any of these words say which. Other units stay."""
    if unit == "day" and any(words.has("calendar") for words in said):
        return CALENDAR_DAY
    if unit == "day" and any(words.has("available", "work") for words in said):
        return WORKING_DAY
    return unit


class PartCalendar:
    """The calendar of one part. Each figure that has to be assumed goes into the account."""

    def __init__(self, figures: Figures, days_a_week: int, delimiter: str, account: Account) -> None:
        """Set up a list's calendar. `days_a_week` is what the dates of a daily history show, or 0."""
        if days_a_week in (5, 6):
            figures = {"days/week": figure_of("the history's dates", str(days_a_week), meaning="days")} | figures
        self._working_time, self._account = WorkingTime(figures, delimiter, account), account
        self._history_has_every_day = days_a_week == 7

    def ratio(self, span: Span, other: Span) -> float:
        """Return how many of `other` make `span`."""
        return span.length / other.length * self._ratio_of_units(span.unit, other.unit)

    def _ratio_of_units(self, unit: str, other: str) -> float:
        pair = {unit, other}
        if unit == other:
            return 1
        if "day" in pair and self._history_has_every_day:
            self._account.assume(
                "Days are calendar days, as in the history.",
                remedy='For working days, write "working days" in the heading.',
            )
            return self._ratio_of_units(*(CALENDAR_DAY if one == "day" else one for one in (unit, other)))
        if pair == {"week", CALENDAR_DAY}:
            return 7 if unit == "week" else 1 / 7
        if pair <= _IN_A_YEAR.keys() and not self._states_both(pair):
            return _IN_A_YEAR[other] / _IN_A_YEAR[unit]
        if pair <= CLOCK_UNITS.keys():
            return CLOCK_UNITS[unit] / CLOCK_UNITS[other]
        if "day" in pair and pair & _IN_A_YEAR.keys():
            self._account.assume(
                'A plain "day" is a working day.', remedy='If it is any day, write "calendar days" in its heading.'
            )
        stated_in_hours = self._working_time.period_of_the_hours()
        if stated_in_hours in pair & {"week", "month", "year"} and pair & CLOCK_UNITS.keys():
            return self._working_time.length(unit) / self._working_time.length(other)
        return self._working_days_in(unit) / self._working_days_in(other)

    def _states_both(self, units: set[str]) -> bool:
        """Tell whether the list's own figures say how two long periods compare."""
        if units == {"week", "year"} and "weeks" in self._working_time.figures:
            return True
        return all(self._working_time.states("month" if unit == "quarter" else unit) for unit in units)

    def _working_days_in(self, unit: str) -> float:
        """Return a unit's length in working days, and note what had to be assumed for that."""
        working_time = self._working_time
        if unit in ("day", WORKING_DAY):
            return 1
        if unit == CALENDAR_DAY:
            return working_time.days_in("week") / 7
        if unit == "quarter":
            return 3 * working_time.days_in("month")
        if unit in _IN_A_YEAR:
            return working_time.days_in(unit)
        if unit != "shift":
            self._account.assume(
                "Hours are working hours.", remedy='If they run day and night, add --assume "hours per day=24".'
            )
        return working_time.length(unit) / working_time.length("day")
