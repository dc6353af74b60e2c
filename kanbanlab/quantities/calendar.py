"""How long a shift, a day, a week, a month and a year are, and what is assumed where nobody says."""

from typing import NamedTuple

from kanbanlab.quantities.units import CLOCK_UNITS, DAY, HOUR, unit_name

USUAL_SHIFT = 8 * HOUR
WEEKS_IN_A_YEAR, MONTHS_IN_A_YEAR = 52, 12


class Defaults(NamedTuple):
    """The calendar that holds where none is stated. A week, a month and a year count working days."""

    day: int
    week: float
    month: float
    year: float


# Each way in keeps the defaults that it was released with, since a change would change users' results.
# A stated calendar means the same in all of them. docs/reference/quantities.md shows this table to users.
DEFAULTS = {
    # In a scenario, and in the flags of `size`:
    "nonstop plant": Defaults(day=DAY, week=7, month=365 / 12, year=365),
    "plant that stops at night": Defaults(day=DAY, week=5, month=260 / 12, year=260),
    # In a sheet of stations, and in a parts list:
    "spreadsheet": Defaults(day=USUAL_SHIFT, week=5, month=21, year=250),
}


class Periods(NamedTuple):
    """The units whose length depends on the plant, in milliseconds of working time."""

    shift: int
    day: int
    week: int
    month: int
    year: int

    @classmethod
    def of(cls, day: int = DAY, shift: int = 0, week: float = 0, month: float = 0, year: float = 0) -> "Periods":
        """Complete a scenario's calendar. `week`, `month` and `year` count working days, and 0 is "not stated"."""
        if not week:
            week = DEFAULTS["nonstop plant" if day == DAY else "plant that stops at night"].week
        if not year:
            year = MONTHS_IN_A_YEAR * month if month else _usual_days_in_a_year(week)
        if not month:
            month = year / MONTHS_IN_A_YEAR
        return cls(shift or min(day, USUAL_SHIFT), day, round(day * week), round(day * month), round(day * year))

    def on_the_clock(self) -> "Periods":
        """Return the periods of a delay, which runs on through the night: each working day then takes 24 hours."""
        return Periods(self.shift, *(round(length * DAY / self.day) for length in self[1:]))

    def length_text(self, unit: str) -> str:
        """Say how long a period is, as in "8 h" or "5 working days"."""
        if unit in ("shift", "day"):
            return f"{getattr(self, unit) / HOUR:.4g} h"
        return f"{getattr(self, unit) / self.day:.4g} {'days' if self.day == DAY else 'working days'}"


def _usual_days_in_a_year(days_in_a_week: float) -> float:
    nonstop = DEFAULTS["nonstop plant"]
    return nonstop.year if days_in_a_week == nonstop.week else WEEKS_IN_A_YEAR * days_in_a_week


NONSTOP = Periods.of()


def unit_length(word: str, periods: Periods = NONSTOP) -> int:
    """Return the milliseconds in a unit of time, however it is spelt."""
    unit = unit_name(word)
    length: int = CLOCK_UNITS.get(unit) or getattr(periods, unit)
    return length
