"""Works out a station's time for one part, from whichever columns describe it.

A time here is as a scenario writes it: a text such as "90 s", a list of readings, or a distribution's table.
"""

import math
from statistics import fmean, pvariance
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.quantities.units import CLOCK_UNITS, SECOND, TIME_UNITS
from kanbanlab.scenario.distributions import MOST_NORMAL_CV, parse_distribution
from kanbanlab.scenario.relative import scaled
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.questions import Gap, Typed
from kanbanlab.sheets.stations.gathering import StationRows
from kanbanlab.sheets.stations.meanings import GIVE_TIMES
from kanbanlab.sheets.stations.values import StationValues
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.working_time import WorkingTime

# The range of a triangle whose peak is at one end is this many times its standard deviation.
_RANGE_OVER_SD_OF_A_TRIANGLE = math.sqrt(18)


class CycleTimes:
    def __init__(self, values: StationValues, working_time: WorkingTime) -> None:
        self._values, self._columns, self._working_time = values, values.columns, working_time

    def mean(self, time: Any) -> float:
        """Return the mean of any time in milliseconds, on this sheet's calendar."""
        return parse_distribution(time, self._working_time.milliseconds).mean

    def of(self, station: StationRows) -> Any:
        """Return a station's time for one part, from all its rows."""
        times = [self._as_standard_time(row, self._observed_time(row, station)) for row in station.rows]
        if station.rows_are == "readings":
            times = [_times(time, factor) for time, factor in zip(times, self._to_one_batch(station), strict=True)]
            return [time if isinstance(time, str) else _in_seconds(self.mean(time)) for time in times]
        if station.rows_are == "machines" and any(time != times[0] for time in times):
            # Unlike machines side by side make as many parts as like ones with the harmonic mean of their times.
            return _in_seconds(len(times) / math.fsum(1 / max(1.0, self.mean(time)) for time in times))
        if station.rows_are == "tasks":
            repeats = [self._values.of(row, "quantity") or 1 for row in station.rows]
            return self._sum_of([_times(time, count) for time, count in zip(times, repeats, strict=True)])
        return times[0]

    def _to_one_batch(self, station: StationRows) -> list[float]:
        """Return the factors that turn the times of unlike batches into times of the first, which the station gets."""
        column = self._columns.get("time")
        is_per_batch = column and column.words.per == "batch"
        batches = [self._values.of(row, "batch") if is_per_batch else None for row in station.rows]
        first = next(filter(None, batches), None)
        return [first / batch if first and batch else 1 for batch in batches]

    def _is_called(self, idea: str) -> bool:
        """Tell whether the heading of the times has an idea, such as "standard"."""
        column = self._columns.get("time")
        return bool(column and column.words.has(idea))

    def _as_standard_time(self, row: Row, time: Any) -> Any:
        """Multiply an observed time by its rating, which gives the normal time, and then add the allowance."""
        if self._is_called("standard"):
            return time
        is_rated_already = self._is_called("normal") and not self._columns.has("reading")
        rating = 1 if is_rated_already else self._values.of(row, "rating") or 1
        allowance = self._values.of(row, "allowance") or 0
        return _times(time, rating * (1 + allowance))

    def _sum_of(self, times: list[Any]) -> Any:
        """Return the time of several in turn, as a gamma distribution with the sum of their means and variances."""
        if len(times) == 1:
            return times[0]
        distributions = [parse_distribution(time, self._working_time.milliseconds) for time in times]
        mean = math.fsum(one.mean for one in distributions)
        variance = math.fsum(one.variance for one in distributions)
        return _varying("gamma", _in_seconds(mean), math.sqrt(variance) / mean if mean else 0)

    def _observed_time(self, row: Row, station: StationRows) -> Any:
        """Return one row's time: from its readings, or else from its time or its rate, with any spread."""
        if readings := self._readings(row, station):
            if self._is_called("standard") and (standard := self._values.of(row, "time")):
                # A standard time adds allowances to what was observed, so the readings give only its spread.
                observed = [self.mean(reading) for reading in readings]
                return _varying("gamma", standard, math.sqrt(pvariance(observed)) / (fmean(observed) or 1))
            return readings if len(readings) > 1 else readings[0]
        parts_of_the_time = self._values.in_each_column(row, "time")
        time = self._sum_of(parts_of_the_time) if parts_of_the_time else self._values.of(row, "time")
        if time is None:
            time = self._from_a_rate(row)
        return time if isinstance(time, dict) else self._with_spread(row, time, station.where)

    def _readings(self, row: Row, station: StationRows) -> list[str]:
        """Return a row's stopwatch readings. One such column beside a time only numbers the readings."""
        is_a_series = len(self._columns.all_of("reading")) > 1 or not self._columns.has("time")
        return self._values.in_each_column(row, "reading") if is_a_series and station.rows_are != "readings" else []

    def _from_a_rate(self, row: Row) -> str | None:
        if not (rate := self._values.of(row, "rate")):
            return None
        if (period := self._values.period_of(row, "rate")) not in TIME_UNITS:
            raise InputError('its rate needs a period, as in "rate per hour"')
        return _in_seconds(self._working_time.length(period) / rate)

    def _with_spread(self, row: Row, mean: str | None, station: str) -> Any:
        """Add to a mean time whatever the row says of how it varies. With no mean, its bounds or its mode serve."""
        written = self._values.of(row, "distribution")
        distribution = cells.distribution_named(written) if written else None
        if written and not distribution:
            raise InputError(f'the distribution "{written}" is not one that kanbanlab has')
        if mean is not None and distribution == "constant":
            return mean
        if mean is not None and distribution == "exponential":
            return {"dist": distribution, "mean": mean}
        if mean is not None and (cv := self._cv(row, self.mean(mean))) is not None:
            if distribution == "lognormal" or (distribution == "normal" and cv <= MOST_NORMAL_CV):
                return _varying(distribution, mean, cv)
            return _varying("gamma", mean, cv)
        if bounded := self._between_bounds(row, None if distribution == "uniform" else mean):
            return bounded
        if (time := mean or self._values.of(row, "mode")) is None:
            column = self._columns.all_of(*GIVE_TIMES)[0]
            raise Gap(
                f"The cell for {column.label} is empty or undecided in {station}. What is the time there?",
                *(
                    other.choice(f"all the times are under {other.label}, with {other.sample}", "time")
                    for other in self._columns.outranked
                    if other.meaning == "time" and not column.by_the_user
                ),
                typed=Typed("time", "a time with its unit", ("60 s", "2 min")),
            )
        return time

    def _between_bounds(self, row: Row, mean: str | None) -> Any:
        """Return a triangular or a uniform time from a row's least and most, or None if it lacks either."""
        if not (self._columns.has("min") and self._columns.has("max")):
            return None
        least, mode, most = (self._values.of(row, meaning) for meaning in ("min", "mode", "max"))
        if least is None or most is None:
            return None
        if mode is None and mean is None:
            return {"dist": "uniform", "min": least, "max": most}
        if mode is None and mean is not None:
            low, high, middle = self.mean(least), self.mean(most), self.mean(mean)
            # A triangle's mean is that of its three corners.
            peak = 3 * middle - low - high
            if not low <= peak <= high:
                return _varying("gamma", mean, abs(high - low) / _RANGE_OVER_SD_OF_A_TRIANGLE / (middle or 1))
            mode = _in_seconds(peak)
        return {"dist": "triangular", "min": least, "mode": mode, "max": most}

    def _cv(self, row: Row, mean: float) -> float | None:
        """Return a row's standard deviation over its mean, from a column of CVs, of deviations or of variances."""
        if (cv := self._values.of(row, "cv")) is not None:
            return float(cv)
        if (sd := self._values.of(row, "sd")) is not None:
            is_in_per_cent = isinstance(sd, float)
            return float(sd) if is_in_per_cent else self.mean(sd) / (mean or 1)
        if (variance := self._values.of(row, "variance")) is not None and self._values.cycle_unit in CLOCK_UNITS:
            return math.sqrt(variance) * CLOCK_UNITS[self._values.cycle_unit] / (mean or 1)
        return None


def _varying(distribution: str, mean: str, cv: float) -> Any:
    """Return a distribution's table, or just the mean if the time never varies."""
    return {"dist": distribution, "mean": mean, "cv": float(f"{cv:.6g}")} if cv else mean


def _times(time: Any, factor: float) -> Any:
    """Multiply a time. With a factor of 1 it stays exactly as it was written."""
    return time if factor == 1 else scaled(time, factor)


def _in_seconds(milliseconds: float) -> str:
    return f"{milliseconds / SECOND:.9g} s"
