"""From a sheet's demand and shifts to a calendar and a customer."""

from typing import Any

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError
from kanbanlab.quantities.calendar import Periods, unit_length
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.units import DAY, HOUR, MINUTE, SECOND
from kanbanlab.sheets import cells
from kanbanlab.sheets.account import Account, quoted
from kanbanlab.sheets.figures import Figure
from kanbanlab.sheets.meanings import FIGURES, MEANINGS
from kanbanlab.sheets.words import TIME_UNITS

_USUAL_SHIFT = 8 * HOUR
_USUAL_DAYS = {"week": 5, "month": 21, "year": 250}


class WorkingTime:
    """Works out how long a period is, and notes each figure that it uses or has to assume."""

    def __init__(self, figures: dict[str, Figure], delimiter: str, account: Account) -> None:
        self._figures, self._delimiter, self._account = figures, delimiter, account
        self._used: set[str] = set()
        # The scenario's table, with the periods that have been asked for.
        self.calendar: dict[str, Any] = {}

    def length(self, unit: str) -> float:
        if unit not in Periods._fields:
            return unit_length(unit)
        if unit == "shift":
            length = self._shift()
            self.calendar["shift"] = _hours(length)
        elif unit == "day":
            if not MINUTE <= (length := self._day()) <= DAY:
                raise InputError(f"its working time comes to {_hours(length)} a day, and needs to be at most 24 h")
            self.calendar["day"] = _hours(length)
        elif self._hours_per() == unit:
            length = self._time("hours")
        else:
            self.calendar[unit] = self.days_in(unit)
            length = self.calendar[unit] * self.length("day")
        return length

    def _hours_per(self) -> str:
        """With no period named, the working time is for the demand's own."""
        if not (hours := self._figures.get("hours")):
            return ""
        if hours.per:
            return hours.per
        demand = self._figures.get("demand")
        fits_a_shift = "shifts" in self._figures and self._time("hours") * self._number("shifts") <= DAY
        if fits_a_shift or not demand or not demand.per:
            return "shift" if fits_a_shift else "day"
        return demand.per if demand.per in ("shift", "day") or self._time("hours") > DAY else "day"

    def _shift(self) -> float:
        if self._hours_per() == "day":
            return self._day() / self._shifts()
        if self._hours_per() == "shift":
            return self._less_breaks("hours")
        if "shift" in self._figures:
            return self._less_breaks("shift")
        self._account.assume(
            'A shift has 8 hours of work. To change that, add --assume "shift=7.5 h".', "calendar", "customer"
        )
        return _USUAL_SHIFT

    def _day(self) -> float:
        return self._less_breaks("hours") if self._hours_per() == "day" else self._shift() * self._shifts()

    def _less_breaks(self, meaning: str) -> float:
        is_net = any(word in self._figures[meaning].label.casefold() for word in ("net", "avail", "effective"))
        breaks = [key for key in self._figures if _meaning(key) == "breaks" and not is_net]
        said = [key for key in breaks if self._figures[key].by_the_user or "total" in key]
        return self._time(meaning) - add_up(map(self._time, said or breaks))

    def _shifts(self) -> float:
        if "shifts" in self._figures:
            return self._number("shifts")
        self._account.assume("A day has one shift. To change that, add --assume shifts=2.", "calendar", "customer")
        return 1

    def days_in(self, unit: str) -> float:
        for key in (f"days/{unit}", "days/"):
            if key in self._figures:
                return self._number(key)
        if unit == "year" and "weeks" in self._figures:
            return self._number("weeks") * self.days_in("week")
        days = _USUAL_DAYS[unit]
        if "days/week" in self._figures:
            days = round(self._number("days/week") * 52 / (12 if unit == "month" else 1))
        self._account.assume(
            f'A {unit} has {days} working days. To change that, add --assume "days per {unit}={days - 1}".',
            "calendar",
            "customer",
        )
        return days

    def _take(self, key: str, unit: str = "") -> Figure:
        figure = self._figures[key]
        if key not in self._used:
            self._used.add(key)
            label = f"--assume {figure.label}" if figure.by_the_user else quoted(figure.label)
            meaning = MEANINGS[_meaning(key)]
            unit = (figure.unit or unit) if meaning.holds == "time" and cells.is_number(figure.cell) else ""
            self._account.take(label, f"{meaning.use}: {figure.cell} {unit}".strip())
        return figure

    def _number(self, key: str) -> float:
        figure = self._take(key)
        digits, is_demand = cells.split_quantity(figure.cell)[0], key == "demand"
        try:
            if (number := cells.number(digits, self._delimiter * is_demand, is_large=is_demand)) <= 0:
                raise InputError(f"needs a number above 0, not {figure.cell}")
        except InputError as error:
            raise InputError(f"{quoted(figure.label)}: {error}") from None
        return number

    def _time(self, key: str, unit: str = "") -> float:
        figure = self._take(key, unit)
        try:
            unit, cell = figure.unit or unit or self._evident_unit(key), figure.cell
            if key in ("hours", "shift") and unit in ("s", "min") and cells.is_number(cell):
                # No shift lasts 27.000 seconds.
                cell = f"{cells.number(cell, self._delimiter, is_large=True):.12g}"
            time = parse_time(cells.time(cell, unit, self._delimiter))
            if not time and _meaning(key) != "breaks":
                raise InputError("needs a time above 0")
        except cells.NeedsUnit as error:
            raise InputError(
                f'{quoted(figure.label)}: {error}. Say which, as in --assume "{_meaning(key)}={figure.cell} min"'
            ) from None
        except InputError as error:
            raise InputError(f"{quoted(figure.label)}: {error}") from None
        return time

    def _evident_unit(self, key: str) -> str:
        """No shift lasts 8 minutes or 480 hours."""
        figure = self._figures[key]
        if not cells.is_number(figure.cell) or key == "takt" or figure.per not in ("", "shift", "day"):
            return ""
        number = cells.number(figure.cell, is_large=True)
        unit = (
            "min"
            if _meaning(key) == "breaks" and 5 <= number <= 180
            else "h"
            if number <= 24
            else "min"
            if number <= 1440
            else "s"
        )
        self._account.assume(f"{quoted(figure.label)} has no unit, and is taken as {figure.cell} {unit}.", "customer")
        return unit

    def between_orders(self, unit_of_times: str) -> float | None:
        """The takt time. Demand and working time come before a takt time that was worked out from them."""
        demand, takt = self._figures.get("demand"), self._figures.get("takt")
        if takt and not (demand and (demand.by_the_user or self._period(demand) in self._known_periods())):
            return self._time("takt", unit_of_times)
        if not demand:
            return None
        if not (period := self._period(demand)):
            reason = f'it names no period. To use it, add --assume "demand={demand.cell}/day"'
            self._account.leave_out(quoted(demand.label), reason)
            self._used.add("demand")
            return None
        return self.length(period) / self._number("demand")

    def _period(self, demand: Figure) -> str:
        """With none of its own, that of the working time."""
        own = demand.per if demand.per in TIME_UNITS else demand.unit if demand.unit in TIME_UNITS else ""
        return own or self._hours_per()

    def _known_periods(self) -> set[str]:
        return {"s", "min", "h", self._hours_per()} - {""}

    def report_unused(self) -> None:
        for key, figure in self._figures.items():
            is_told = any(label == quoted(figure.label) for label, _ in self._account.taken)
            if _meaning(key) in FIGURES and key not in self._used and not is_told:
                self._account.leave_out(quoted(figure.label), "not needed to work out the demand")


def _meaning(key: str) -> str:
    return key.split("/")[0]


def _hours(length: float) -> str:
    return f"{length / HOUR:.10g} h"


def customer_of(working_time: WorkingTime, unit_of_times: str, account: Account) -> dict[str, Any] | None:
    if (takt := working_time.between_orders(unit_of_times)) is None:
        return None
    every = f"{takt / SECOND:.6g} s"
    account.assume(
        f"The customer takes one part every {every}, evenly, and an order that finds no part is lost. "
        "Uneven orders need more stock.",
        "customer",
    )
    return {"every": every}
