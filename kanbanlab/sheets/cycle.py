"""A station's time for one part, from whichever columns describe it."""

import math
from collections.abc import Callable
from statistics import fmean, pvariance
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.quantities.calendar import Periods
from kanbanlab.quantities.durations import time_terms
from kanbanlab.quantities.units import SECOND
from kanbanlab.scenario.distributions import MOST_NORMAL_CV, parse_distribution
from kanbanlab.scenario.relative import scaled
from kanbanlab.sheets import cells
from kanbanlab.sheets.entries import Entry
from kanbanlab.sheets.grid import Row
from kanbanlab.sheets.values import Values


class Cycles:
    """`length` gives the milliseconds in a unit of time, on this sheet's calendar."""

    def __init__(self, values: Values, length: Callable[[str], float]) -> None:
        self._values, self._length = values, length

    def mean(self, time: Any) -> float:
        return parse_distribution(time, self._milliseconds).mean

    def _milliseconds(self, time: object) -> float:
        return math.fsum(count * self._length(unit) for count, unit in time_terms(time))

    def of(self, entry: Entry) -> Any:
        times = [self._allowed(row, self._of_row(row, entry.gathering != "readings")) for row in entry.rows]
        if entry.gathering == "readings":
            return [time if isinstance(time, str) else seconds(self.mean(time)) for time in times]
        if entry.gathering == "machines" and any(time != times[0] for time in times):
            # Unlike machines side by side make as many parts as like ones of this time.
            return seconds(len(times) / math.fsum(1 / max(1.0, self.mean(time)) for time in times))
        if entry.gathering != "tasks":
            return times[0]
        counts = [self._values.of(row, "quantity") or 1 for row in entry.rows]
        return self._added([time if n == 1 else scaled(time, n) for time, n in zip(times, counts, strict=True)])

    def _allowed(self, row: Row, time: Any) -> Any:
        """An observed time times its rating is the normal time. With the allowance, that is the standard time."""
        values = self._values
        kind = column.words.ideas if (column := values.columns.get("time")) else frozenset()
        if "standard" in kind:
            return time
        is_rated = "normal" in kind and not values.has("reading")
        factor = (None if is_rated else values.of(row, "rating")) or 1
        factor *= 1 + (values.of(row, "allowance") or 0)
        return time if factor == 1 else scaled(time, factor)

    def _added(self, times: list[Any]) -> Any:
        if len(times) == 1:
            return times[0]
        mean, variance = math.fsum(map(self.mean, times)), math.fsum(map(self._variance, times))
        return _spread("gamma", seconds(mean), math.sqrt(variance) / mean if mean else 0)

    def _variance(self, time: Any) -> float:
        return parse_distribution(time, self._milliseconds).variance

    def _of_row(self, row: Row, has_own_readings: bool) -> Any:
        values = self._values
        has_readings = has_own_readings and (len(values.columns.taken.get("reading", ())) > 1 or not values.has("time"))
        readings = values.each(row, "reading") if has_readings else []
        allowed = values.columns.get("time")
        if readings and allowed and "standard" in allowed.words.ideas and (standard := values.of(row, "time")):
            # A standard time adds allowances to what was observed, so the readings give only its spread.
            observed = [self._milliseconds(reading) for reading in readings]
            return _spread("gamma", standard, math.sqrt(pvariance(observed)) / (fmean(observed) or 1))
        if readings:
            return readings if len(readings) > 1 else readings[0]
        time = self._added(parts) if (parts := values.each(row, "time")) else values.of(row, "time")
        if time is None and (rate := values.of(row, "rate")):
            per = next(iter(values.columns.taken.get("rate", ())), None)
            if not per or per.words.per not in (*Periods._fields, "s", "min", "h"):
                raise InputError('its rate needs a period, as in "rate per hour"')
            time = seconds(self._length(per.words.per) / rate)
        return time if isinstance(time, dict) else self._with_spread(row, time)

    def _with_spread(self, row: Row, mean: str | None) -> Any:
        values = self._values
        shape = cells.shape_named(named) if (named := values.of(row, "distribution")) else None
        if named and not shape:
            raise InputError(f'the distribution "{named}" is not one that kanbanlab has')
        if mean is not None:
            if shape in ("exponential", "constant"):
                return {"dist": shape, "mean": mean} if shape == "exponential" else mean
            if (cv := self._cv(row, self._milliseconds(mean))) is not None:
                is_named = shape == "lognormal" or (shape == "normal" and cv <= MOST_NORMAL_CV)
                return _spread(shape if shape and is_named else "gamma", mean, cv)
        bounded = values.has("min") and values.has("max")
        least, mode, most = (values.of(row, key) if bounded else None for key in ("min", "mode", "max"))
        if least is not None and most is not None:
            if mode is None and mean is not None and shape != "uniform":
                # The peak that gives the triangle this mean. If there is none, the spread is a triangle's.
                low, high, middle = map(self._milliseconds, (least, most, mean))
                if not low <= 3 * middle - low - high <= high:
                    return _spread("gamma", mean, abs(high - low) / math.sqrt(18) / (middle or 1))
                mode = seconds(3 * middle - low - high)
            peak = {"mode": mode} if mode else {}
            return {"dist": "triangular" if mode else "uniform", "min": least, **peak, "max": most}
        if (time := mean or values.of(row, "mode")) is None:
            column = next(
                own[0] for key in ("time", "reading", "rate", "mode", "max") if (own := values.columns.taken.get(key))
            )
            raise InputError(
                f'its cell for {column.label} is empty or undecided. Fill it in, or try a time with --assume "time=N s"'
            )
        return time

    def _cv(self, row: Row, mean: float) -> float | None:
        values = self._values
        if (cv := values.of(row, "cv")) is not None:
            return float(cv)
        if (sd := values.of(row, "sd")) is not None:
            return sd if isinstance(sd, float) else self._milliseconds(sd) / (mean or 1)
        if (variance := values.of(row, "variance")) is not None and values.cycle_unit in ("ms", "s", "min", "h"):
            return math.sqrt(variance) * self._length(values.cycle_unit) / (mean or 1)
        return None


def _spread(shape: str, mean: str, cv: float) -> Any:
    return {"dist": shape, "mean": mean, "cv": float(f"{cv:.6g}")} if cv else mean


def seconds(milliseconds: float) -> str:
    return f"{milliseconds / SECOND:.9g} s"
