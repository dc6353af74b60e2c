"""Works out a station's scrap, rework and stops, from columns such as yield, uptime, OEE and MTBF."""

import math
from statistics import fmean
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.plant.assumptions import WHERE
from kanbanlab.plant.forms import LEAST_UPTIME
from kanbanlab.quantities.units import MINUTE, TIME_UNITS
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.questions import Gap, Typed
from kanbanlab.sheets.stations.cycle_times import CycleTimes
from kanbanlab.sheets.stations.gathering import StationRows
from kanbanlab.sheets.stations.routes import Values
from kanbanlab.sheets.stations.values import StationValues
from kanbanlab.sheets.tables.columns import IGNORE


class Losses:
    def __init__(self, station: StationRows, values: StationValues, cycle_times: CycleTimes, account: Account) -> None:
        self._station, self._rows, self._values, self._columns = station, station.rows, values, values.columns
        self._mean, self._account = cycle_times.mean, account

    def of(self, cycle_time: Any) -> Values:
        """Return the station's keys for scrap and rework and, if it ever stops, for its uptime and its repairs."""
        scrap, rework = self._scrap_and_rework()
        uptime, repair = self._stops(cycle_time, first_pass_yield=1 - scrap - rework) or (None, None)
        return {"scrap": scrap, "rework": rework, "uptime": uptime, "repair": repair}

    def _assume(self, key: str, what: str, remedy: str = "") -> None:
        self._account.assume(what, remedy=remedy, fields=[f"{self._station.name}.{key}"])

    def _combined(self, good_shares: list[float]) -> float:
        """Combine the rows' good shares. A part has to pass every task, but only one of several machines."""
        return math.prod(good_shares) if self._station.rows_are == "tasks" else fmean(good_shares)

    def _complements(self, meaning: str) -> list[float]:
        """Return 1 less each row's share, such as the share that is not scrapped."""
        return [1 - share for share in self._values.every(self._rows, meaning)]

    def _scrap_and_rework(self) -> tuple[float, float]:
        def lost(good_shares: list[float]) -> float:
            return round(1 - self._combined(good_shares), 12) if good_shares else 0

        rework = lost(self._complements("rework"))
        if not_scrapped := self._complements("scrap"):
            return lost(not_scrapped), rework
        # A first-pass yield leaves out both what is scrapped and what is worked again.
        scrap = max(0.0, round(lost(self._values.every(self._rows, "yield")) - rework, 12))
        if scrap and not rework:
            remedy = "If it is worked again, give a column for rework instead."
            self._assume("scrap", f"What is not good at {WHERE} is scrapped.", remedy)
        return scrap, rework

    def _stops(self, cycle_time: Any, first_pass_yield: float) -> tuple[Any, Any] | None:
        """Return the uptime, as a share or a time, and any time to repair. It is None for a station that never stops.

        Any two of those and the availability give the third, since availability = between / (between + repair).
        """
        between = self._above_zero(self._values.first(self._rows, "mtbf") or self._between_failures(cycle_time))
        repair = self._above_zero(self._values.first(self._rows, "repair"))
        if between and repair:
            return between, repair
        availability = self._availability(first_pass_yield)
        if availability == 1:
            return None
        if availability is not None and between:
            return between, _in_minutes(self._mean(between) * (1 - availability) / availability)
        if availability is None and not between:
            self._check_has_no_repair_of_its_own()
            return None
        return between if availability is None else f"{100 * availability:.12g}%", repair

    def _above_zero(self, time: Any) -> Any:
        """Return the time, or None if it is 0, as sheets write for a station that never fails."""
        return time if time is not None and self._mean(time) else None

    def _availability(self, first_pass_yield: float) -> float | None:
        """Return the share of its time that the station is up, from its uptime, OEE, downtime or time stopped."""
        shares = self._values.every(self._rows, "uptime") or self._complements("downtime") or self._up_in_a_period()
        if not shares:
            return None
        availability, column = self._combined(shares), self._columns.get("uptime")
        if column and column.words.has("oee"):
            # OEE is availability times performance times quality, and the last two are counted already.
            counted = first_pass_yield * fmean(self._values.every(self._rows, "efficiency") or [1])
            if counted > 0:
                availability = min(1.0, round(availability / counted, 9))
            if availability < 1:
                self._assume("uptime", f"What OEE loses at {WHERE} is lost in stops, unless another column has it.")
        if availability < LEAST_UPTIME:
            raise InputError(f"an uptime of {availability:.2%} is hardly ever: for 95%, write 95%")
        return availability

    def _up_in_a_period(self) -> list[float]:
        """Return each row's availability from its time stopped in a period. Causes add up, unless one is a total."""
        causes = self._columns.all_of("stopped")
        causes = [column for column in causes if column.words.has("total")][:1] or causes
        if not causes:
            return []
        if not all(column.words.per in TIME_UNITS for column in causes):
            raise InputError('its time stopped needs a period, as in "stopped (min per shift)"')
        shares = []
        for row in self._rows:
            stopped = [(time, column.words.per) for column in causes if (time := self._values.in_column(row, column))]
            down = math.fsum(self._mean(time) / self._mean(f"1 {period}") for time, period in stopped)
            if down >= 1:
                raise InputError(f"{causes[0].label} leaves it no time to work")
            shares.append(1 - down)
        return shares

    def _between_failures(self, cycle_time: Any) -> str | None:
        """Return the time between failures, from so many in a period or from the chance of one with each part."""
        if not self._columns.has("failures") or self._columns.has("uptime"):
            return None
        row = next((row for row in self._rows if self._values.of(row, "failures") is not None), None)
        if not row or not (failures := self._values.of(row, "failures")):
            return None
        if (period := self._values.period_of(row, "failures")) in TIME_UNITS:
            return _in_minutes(self._mean(f"1 {period}") / failures)
        self._assume("uptime", f"The failure rate at {WHERE} is the chance that the machine stops, for each part.")
        return _in_minutes(self._mean(cycle_time) / failures)

    def _check_has_no_repair_of_its_own(self) -> None:
        """Ask about a repair time in the station's own row, where nothing says how often it fails."""
        column = self._columns.get("repair")
        if column and any(self._above_zero(self._values.in_column(row, column)) for row in self._rows):
            raise Gap(
                f"{column.label} has repair times, but the sheet does not say how often the stations fail. Do they?",
                column.choice("no, leave the repairs out", IGNORE),
                typed=Typed("uptime", "the share of the time that they are up", ("90%", "95%")),
            )


def _in_minutes(milliseconds: float) -> str:
    return f"{milliseconds / MINUTE:.6g} min"
