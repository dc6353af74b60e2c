"""A sheet's calendar: how long its shift, day, week, month and year are, from whichever figures it gives."""

from typing import Any

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError, naming
from kanbanlab.quantities.calendar import DEFAULTS, MONTHS_IN_A_YEAR, USUAL_SHIFT, WEEKS_IN_A_YEAR
from kanbanlab.quantities.durations import parse_time, time_terms
from kanbanlab.quantities.numbers import Notation
from kanbanlab.quantities.units import CLOCK_UNITS, DAY, HOUR, MINUTE
from kanbanlab.sentences import quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.options import assuming
from kanbanlab.sheets.questions import Choice, Gap, Typed
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.column_types import ColumnType
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.figures import Figures, as_written
from kanbanlab.sheets.tables.plant_figures import FIGURES
from kanbanlab.sheets.tables.times import UNITS_ASKED, NeedsUnit, fixed_time

_SHIFTS_IN_WORDS = ("one shift", "two shifts", "three shifts")
_USUAL = DEFAULTS["spreadsheet"]
# A bare number in this range, given for breaks, is in minutes.
_MINUTES_OF_BREAKS = (5, 180)
# In a notation with no decimal mark, 27.000 and 27,000 are both twenty-seven thousand.
_WHOLE_NUMBERS = Notation(decimal_mark="")


class WorkingTime:
    """Works out how long a period is. Each figure that it uses, or has to assume, goes into the account."""

    def __init__(self, figures: Figures, delimiter: str, account: Account) -> None:
        self.figures, self._delimiter, self._account = figures, delimiter, account
        # The keys of the figures that have been used.
        self.used: set[str] = set()
        # The scenario's [calendar] table, with the periods that have been asked for.
        self.calendar: dict[str, Any] = {}

    def length(self, unit: str) -> float:
        """Return the milliseconds of working time in any unit of time."""
        if unit in CLOCK_UNITS:
            return CLOCK_UNITS[unit]
        if unit == "shift":
            shift = self._shift()
            self.calendar["shift"] = _in_hours(shift)
            return shift
        if unit == "day":
            day = self._day()
            if not MINUTE <= day <= DAY:
                raise InputError(f"its working time comes to {_in_hours(day)} a day, and needs to be at most 24 h")
            self.calendar["day"] = _in_hours(day)
            return day
        if unit == self.period_of_the_hours():
            return self._duration("hours")
        days = self.calendar[unit] = self.days_in(unit)
        return days * self.length("day")

    def milliseconds(self, time: object) -> float:
        """Return the length of a time such as "2 days", on this calendar."""
        return add_up(count * self.length(unit) for count, unit in time_terms(time))

    def for_a_scenario(self, time: Any) -> Any:
        """Rewrite a time in hours if it names a period that the scenario's calendar, which counts days, lacks.

        That is so for a week where the sheet gives only its hours per week.
        """
        period = self.period_of_the_hours()
        if period not in ("week", "month", "year"):
            return time
        if isinstance(time, dict):
            return {key: inner if key == "dist" else self.for_a_scenario(inner) for key, inner in time.items()}
        return _in_hours(self.milliseconds(time)) if any(unit == period for _, unit in time_terms(time)) else time

    def period_of_the_hours(self) -> str:
        """Return the period that the sheet's working time is for, such as "shift". It is empty if there is none."""
        hours, demand = self.figures.get("hours"), self.figures.get("demand")
        if not hours:
            return ""
        if hours.words.per:
            return hours.words.per
        if "shifts" in self.figures and self._duration("hours") * self.number("shifts") <= DAY:
            return "shift"
        # With no period named, it is for the demand's own, unless that is far too long for so few hours.
        demands_period = demand.words.per if demand else ""
        if demands_period in ("shift", "day") or (demands_period and self._duration("hours") > DAY):
            return demands_period
        return "day"

    def states(self, unit: str) -> bool:
        """Tell whether the sheet itself says how many working days a week, a month or a year has."""
        return f"days/{unit}" in self.figures

    def days_in(self, unit: str) -> float:
        """Return the working days in a week, a month or a year."""
        for key in (f"days/{unit}", "days/"):
            if key in self.figures:
                return self.number(key)
        if unit == "year" and "weeks" in self.figures:
            return self.number("weeks") * self.days_in("week")
        days: float = getattr(_USUAL, unit)
        if self.states("week"):
            in_a_year = self.number("days/week") * WEEKS_IN_A_YEAR
            days = round(in_a_year / MONTHS_IN_A_YEAR if unit == "month" else in_a_year)
        self._assume(f"A {unit} has {days} working days.", f'"days per {unit}={days - 1}"', unit)
        return days

    def number(self, key: str) -> float:
        """Use a figure that is a number above 0."""
        figure = self._use(key)
        with naming(quoted(figure.heading)):
            number = self._type_of(figure).quantity(figure.filled[0]).value
            if number <= 0:
                raise InputError(f"needs a number above 0, not {figure.filled[0]}")
        return number

    def time_as_written(self, key: str, usual_unit: str = "") -> str:
        """Use a figure that is a time, and return it as a scenario writes it."""
        figure = self._use(key, usual_unit)
        with naming(quoted(figure.heading)):
            cell, notation = figure.filled[0], self._type_of(figure).notation_of_times()
            unit = figure.words.unit or usual_unit or self._evident_unit(figure)
            if key in ("hours", "shift") and unit in ("s", "min") and cell.endswith("0"):
                # No shift lasts 27.000 seconds.
                notation = _WHOLE_NUMBERS
            elif key in ("hours", "shift") and unit in ("s", "min"):
                notation = notation._replace(allows_thousands=True)
            try:
                time = fixed_time(cell, unit, notation)
            except NeedsUnit as error:
                if figure.origin == "--assume":
                    raise InputError(f'{error}, as in --assume "{figure.heading}={cell} min"') from None
                units = [Choice(name, assuming(figure.meaning, f"{cell} {own}")) for own, name in UNITS_ASKED.items()]
                raise Gap(f"{figure.label} is {cell}. In what unit?", *units) from None
            if not parse_time(time) and figure.meaning != "breaks":
                raise InputError("needs a time above 0")
        return time

    def _duration(self, key: str) -> float:
        return parse_time(self.time_as_written(key))

    def _day(self) -> float:
        if self.period_of_the_hours() == "day":
            return self._less_breaks("hours")
        return self._shift() * self._shifts_in_a_day()

    def _shift(self) -> float:
        if self.period_of_the_hours() == "day":
            return self._day() / self._shifts_in_a_day()
        if self.period_of_the_hours() == "shift":
            return self._less_breaks("hours")
        if "shift" in self.figures:
            return self._less_breaks("shift")
        self._assume(f"A shift has {USUAL_SHIFT // HOUR} hours of work.", '"shift=7.5 h"', "day", "shift")
        return USUAL_SHIFT

    def _shifts_in_a_day(self) -> float:
        if "shifts" in self.figures:
            return self.number("shifts")
        self._account.doubt(
            "A day has one shift.",
            "How long does the plant work in a day?",
            *(Choice(words, assuming("shifts", count)) for count, words in enumerate(_SHIFTS_IN_WORDS, 1)),
            typed=Typed("hours per day", "the hours in a day", ("7.5", "20")),
            fields=["calendar.day"],
        )
        return _USUAL.day // USUAL_SHIFT

    def _less_breaks(self, key: str) -> float:
        """Return a working time less the breaks, unless its label says that it is net of them already."""
        gross = self._duration(key)
        if any(word in self.figures[key].heading.casefold() for word in ("net", "avail", "effective")):
            return gross
        breaks = [key for key, figure in self.figures.items() if figure.meaning == "breaks"]
        # A total, or the user's own figure, stands for all of them.
        totals = [key for key in breaks if self.figures[key].origin == "--assume" or "total" in key]
        return gross - add_up(map(self._duration, totals or breaks))

    def _evident_unit(self, figure: Column) -> str:
        """Return the only sensible unit for a bare working time, since no shift lasts 8 minutes or 480 hours."""
        cell = figure.filled[0]
        if not cells.is_number(cell) or figure.meaning == "takt" or figure.words.per not in ("", "shift", "day"):
            return ""
        number = (_WHOLE_NUMBERS if cell.endswith("0") else self._type_of(figure).notation).read(cell)
        if figure.meaning == "breaks" and _MINUTES_OF_BREAKS[0] <= number <= _MINUTES_OF_BREAKS[1]:
            unit = "min"
        elif number <= DAY / HOUR:
            unit = "h"
        elif number <= DAY / MINUTE:
            unit = "min"
        else:
            unit = "s"
        what = f"{quoted(figure.heading)} has no unit, and is taken as {cell} {unit}."
        self._account.assume(what, fields=["calendar.day"])
        return unit

    def _type_of(self, figure: Column) -> ColumnType:
        return ColumnType(figure, FIGURES[figure.meaning], self._delimiter, self._account)

    def _use(self, key: str, usual_unit: str = "") -> Column:
        """Return a figure, and note in the account that it was used."""
        figure = self.figures[key]
        if key not in self.used:
            self.used.add(key)
            meaning = FIGURES[figure.meaning]
            unit = (figure.words.unit or usual_unit) if meaning.holds == "time" else ""
            self._account.take(figure.label, f"{meaning.use}: {as_written(figure, unit)}")
        return figure

    def _assume(self, what: str, example: str, *periods: str) -> None:
        fields = [f"calendar.{period}" for period in periods]
        self._account.assume(what, remedy=f"To change that, add --assume {example}.", fields=fields)


def _in_hours(length: float) -> str:
    return f"{length / HOUR:.10g} h"
