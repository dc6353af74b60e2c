"""How a time or a quantity varies."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError, pick, unknown
from kanbanlab.quantities.shares import parse_fraction

PARAMETERS = {
    "constant": ("value",),
    "exponential": ("mean",),
    "uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "gamma": ("mean", "cv"),
    "lognormal": ("mean", "cv"),
    "normal": ("mean", "cv"),
    "readings": ("values",),
}
MOST_CV = 10
# A normal draw below 0 counts as 0. Up to this spread, that raises the mean by less than half a per cent.
MOST_NORMAL_CV = 0.5
_BY_MEAN_AND_SPREAD = ("gamma", "lognormal", "normal")


@dataclass(frozen=True)
class Distribution:
    """`values` are the parameters in the order of PARAMETERS, or the readings themselves.

    The kind "timetable" has no spelling of its own: its values are the first wait, then gaps that repeat.
    """

    kind: str
    values: tuple[float, ...]
    plus: float = 0.0

    @property
    def mean(self) -> float:
        if self.kind in _BY_MEAN_AND_SPREAD:
            return self.plus + self.values[0]
        values = self.values[1:] if self.kind == "timetable" else self.values
        return self.plus + add_up(values) / len(values)

    @property
    def variance(self) -> float:
        values = self.values[1:] if self.kind == "timetable" else self.values
        if self.kind in ("exponential", *_BY_MEAN_AND_SPREAD):
            return math.prod(values) ** 2
        # That of a uniform's two ends, or of a triangle's three corners, is so many times its own.
        return statistics.pvariance(values) / {"uniform": 3, "triangular": 4}.get(self.kind, 1)

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the most that a draw can be."""
        if self.kind in ("exponential", *_BY_MEAN_AND_SPREAD):
            return self.plus, float("inf")
        return self.plus + min(self.values), self.plus + max(self.values)


def constant(value: float) -> Distribution:
    return Distribution("constant", (value,))


def with_spread(mean: float, cv: float) -> Distribution:
    """Return a gamma distribution, or a constant if there is no spread."""
    return Distribution("gamma", (mean, cv)) if cv >= 1e-6 else constant(mean)


def timetable(times: tuple[int, ...], period: int) -> Distribution:
    """Return the gaps between events at the same `times` of every day or week. Opening and closing are one instant."""
    instants = sorted({time or period for time in times})
    following = [*instants[1:], instants[0] + period]
    gaps = [later - earlier for earlier, later in zip(instants, following, strict=True)]
    return Distribution("timetable", (instants[0], *gaps))


def parse_distribution(written: object, parse: Callable[[object], float]) -> Distribution:
    """Read a plain value, a list of readings or a table with `dist`. `parse` reads one value."""
    if isinstance(written, list):
        written = {"dist": "readings", "values": written}
    if not isinstance(written, dict):
        return constant(parse(written))
    table = {key.strip().casefold(): value for key, value in written.items()}
    if "dist" not in table:
        raise InputError(f'needs "dist", one of: {", ".join(PARAMETERS)}')
    kind = pick("distribution", str(table["dist"]), PARAMETERS)
    allowed = (*PARAMETERS[kind], *(["sd"] if kind in _BY_MEAN_AND_SPREAD else []), "plus")
    for key in table.keys() - {"dist", *allowed}:
        raise InputError(unknown(f"key of the {kind} distribution", key, allowed))
    if "sd" in table:
        if "cv" in table:
            raise InputError('give "cv" or "sd", not both')
        mean = _parameter("mean", table.get("mean", 0), parse)
        table["cv"] = _parameter("sd", table["sd"], parse) / mean if mean else 0
    for key in PARAMETERS[kind]:
        if key not in table:
            raise InputError(f'the {kind} distribution needs "{key}"' + (' or "sd"' if key == "cv" else ""))
    plus = _parameter("plus", table["plus"], parse) if "plus" in table else 0.0
    if kind == "readings":
        if not isinstance(table["values"], list) or not table["values"]:
            raise InputError("needs a list with at least one reading")
        return Distribution(kind, tuple(parse(value) for value in table["values"]), plus)
    values = tuple(_parameter(key, table[key], parse) for key in PARAMETERS[kind])
    if kind in ("uniform", "triangular") and list(values) != sorted(values):
        raise InputError(f"the {kind} distribution needs {' <= '.join(PARAMETERS[kind])}")
    if kind == "normal" and values[1] > MOST_NORMAL_CV:
        raise InputError('a normal with an sd above half of its mean would often be negative: use dist = "gamma"')
    if kind in _BY_MEAN_AND_SPREAD and min(values) < 1e-6:
        return Distribution("constant", values[:1], plus)
    return Distribution(kind, values, plus)


def parse_cv(value: object) -> float:
    if not 0 <= (cv := parse_fraction(value)) <= MOST_CV:
        raise InputError(f"needs a number from 0 to {MOST_CV}, not {cv:g}")
    return cv


def _parameter(key: str, value: Any, parse: Callable[[object], float]) -> float:
    try:
        return parse_cv(value) if key == "cv" else parse(value)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
