"""Converts between the units in which a list gives its use and its lead times."""

from kanbanlab.quantities.calendar import MONTHS_IN_A_YEAR, WEEKS_IN_A_YEAR
from kanbanlab.quantities.units import CLOCK_UNITS
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.parts.columns import PartColumns
from kanbanlab.sheets.parts.spans import CALENDAR_DAY, WORKING_DAY, Span
from kanbanlab.sheets.tables.figures import Figures, figure_of
from kanbanlab.sheets.tables.working_time import WorkingTime

# These convert to each other on the wall calendar, unless the list states the working days of both.
_IN_A_YEAR = {"year": 1, "quarter": 4, "month": MONTHS_IN_A_YEAR, "week": WEEKS_IN_A_YEAR, CALENDAR_DAY: 365}


class PartCalendar:
    """The calendar of one part. Each figure that has to be assumed goes into the account."""

    def __init__(self, figures: Figures, days_a_week: int, columns: PartColumns, account: Account) -> None:
        """Set up a list's calendar. `days_a_week` is what the dates of a daily history show, or 0."""
        if days_a_week in (5, 6):
            figures = {"days/week": figure_of("the history's dates", str(days_a_week), meaning="days")} | figures
        self._working_time, self._account = WorkingTime(figures, columns.table.delimiter, account), account
        self._lead_time = columns.get("lead_time")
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
        """Note which kind of day was guessed. Where it is the lead time that counts them, that can be asked."""
        if (column := self._lead_time) and column.words.unit in ("", "day"):
            choices = (column.choice(f"{kind}s", f"lead_time ({kind}s)") for kind in kinds)
            self._account.doubt(what, f"What days does {column.label} count?", *choices, fields=["unit"])
        else:
            self._account.assume(what, remedy=f'If not, write "{kinds[1]}s" in the heading.', fields=["unit"])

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
