"""Converts between the units in which a list gives its use and its lead times."""

from kanbanlab.quantities.calendar import MONTHS_IN_A_YEAR, WEEKS_IN_A_YEAR
from kanbanlab.quantities.units import CLOCK_UNITS
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.parts.meanings import TOPIC
from kanbanlab.sheets.parts.spans import CALENDAR_DAY, WORKING_DAY, Span, with_kind_of_day
from kanbanlab.sheets.parts.values import PartValues, lead_time_in
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.figures import Figures, figure_of
from kanbanlab.sheets.tables.working_time import WorkingTime

# These convert to each other on the wall calendar, unless the list states the working days of both.
_IN_A_YEAR = {"year": 1, "quarter": 4, "month": MONTHS_IN_A_YEAR, "week": WEEKS_IN_A_YEAR, CALENDAR_DAY: 365}


def _names_no_kind(column: Column) -> bool:
    """Tell whether a column's days, if it counts any, are neither called working days nor calendar days."""
    in_cell = cells.words_after_number(column.filled[0], TOPIC) if column.filled else column.words
    return with_kind_of_day("day", column.words, in_cell) == "day" and in_cell.unit in ("", "day")


class PartCalendar:
    """The calendar of one part. Each figure that has to be assumed goes into the account."""

    def __init__(self, figures: Figures, days_a_week: int, values: PartValues, account: Account) -> None:
        """Set up a list's calendar. `days_a_week` is what the dates of a daily history show, or 0."""
        if days_a_week in (5, 6):
            figures = {"days/week": figure_of("the history's dates", str(days_a_week), meaning="days")} | figures
        self._working_time, self._account = WorkingTime(figures, values.columns.table.delimiter, account), account
        self._values = values
        self._history_has_every_day = days_a_week == 7

    def ratio(self, span: Span, other: Span) -> float:
        """Return how many of `other` make `span`."""
        return span.length / other.length * self._ratio_of_units(span.unit, other.unit)

    def _ratio_of_units(self, unit: str, other: str) -> float:
        pair = {unit, other}
        if unit == other:
            return 1
        if "day" in pair and self._history_has_every_day:
            self._doubt_the_days("Days are calendar days, as in the history.", CALENDAR_DAY, WORKING_DAY)
            return self._ratio_of_units(*(CALENDAR_DAY if one == "day" else one for one in (unit, other)))
        if pair == {"week", CALENDAR_DAY}:
            return 7 if unit == "week" else 1 / 7
        if pair <= _IN_A_YEAR.keys() and not self._states_both(pair):
            return _IN_A_YEAR[other] / _IN_A_YEAR[unit]
        if pair <= CLOCK_UNITS.keys():
            return CLOCK_UNITS[unit] / CLOCK_UNITS[other]
        if "day" in pair and pair & _IN_A_YEAR.keys():
            self._doubt_the_days('A plain "day" is a working day.', WORKING_DAY, CALENDAR_DAY)
        stated_in_hours = self._working_time.period_of_the_hours()
        if stated_in_hours in pair & {"week", "month", "year"} and pair & CLOCK_UNITS.keys():
            return self._working_time.length(unit) / self._working_time.length(other)
        return self._working_days_in(unit) / self._working_days_in(other)

    def _doubt_the_days(self, what: str, *kinds: str) -> None:
        """Note which kind of day was guessed, and ask it of the lead time or the use that counts plain days."""
        lead_time, use = (self._values.source_of(meaning) for meaning in ("lead_time", "demand"))
        self._account.assume(what, fields=["unit"])
        if lead_time and lead_time.words.unit in ("", "day") and _names_no_kind(lead_time):
            self._account.ask(
                f"What days does {lead_time.label} count?", *(lead_time_in(f"{kind}s", lead_time) for kind in kinds)
            )
        if use and use.origin == "table" and use.words.period == "day" and _names_no_kind(use):
            choices = (use.choice(f"a {kind}", f"demand per {kind}") for kind in kinds)
            self._account.ask(f"For what kind of day is the use under {use.label}?", *choices)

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
