"""Changes that build on what a field holds: "+10%" for a time or an amount, "+5 s" for a time, "-1" for a count."""

import re
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.quantities.calendar import Periods, unit_length
from kanbanlab.quantities.durations import parse_time, time_terms
from kanbanlab.quantities.numbers import parse_number, parse_whole
from kanbanlab.quantities.rates import is_a_rate, parse_rate
from kanbanlab.quantities.shares import parse_fraction
from kanbanlab.quantities.units import SECOND

_RELATIVE = re.compile(r"[-+]\s*[0-9.,]+\s*%?")
_COUNTS = {"cards", "size", "machines", "batch", "trigger", "lot", "count", "level", "pack", "cart"}
_COUNTS |= {"start", "min", "max", "replications"}
_SHARES = ("scrap", "rework", "share", "good", "by")
_NUMBER_AND_UNIT = re.compile(r"([0-9.,]+(?:e[-+]?[0-9]+)?)\s*([^\W\d_]*)")


def is_relative(value: object) -> bool:
    if not isinstance(value, str):
        return False
    return bool(_RELATIVE.fullmatch(value.strip())) or _signed_time(value) is not None


def changed_by(change: str, key: str, old: Any) -> Any:
    change = "".join(change.split())
    if key.casefold() in _SHARES or (key.casefold() == "uptime" and is_share(old)):
        raise InputError(f'"{change}" is ambiguous for a share: give the new share, with no sign')
    if old is None:
        raise InputError(f'"{change}" needs a value to change, and the scenario gives none: write the new value')
    if not _RELATIVE.fullmatch(change):
        return _shifted(old, change)
    if not change.endswith("%"):
        if key.casefold() not in _COUNTS:
            raise InputError(
                f'"{change}" is no new value, as it has a sign, and only a count can change by a bare number. '
                f'Give the new value, from 0 up, or write a percentage such as "{change}%"'
            )
        return parse_whole(old, 0, 10**9) + parse_whole(change, -(10**9), 10**9)
    if (factor := 1 + parse_fraction(change)) < 0:
        raise InputError(f'"{change}" would take more than all of it')
    # More time between visits means fewer of them.
    return scaled(old, 1 / factor if key.casefold() == "every" and is_a_rate(old) and factor else factor)


def _signed_time(text: str) -> float | None:
    sign, rest = text.strip()[:1], text.strip()[1:]
    try:
        return {"+": 1, "-": -1}[sign] * parse_time(rest)
    except (KeyError, InputError):
        return None


def _shifted(old: Any, change: str) -> str:
    if isinstance(old, dict | list):
        raise InputError(f'it varies, so "{change}" is ambiguous: change a key of it, such as .mean, or write "+10%"')
    if parse_time(old) + (_signed_time(change) or 0) < 0:
        raise InputError(f'"{change}" would take more than all of it')
    sign = -1 if change[0] == "-" else 1
    terms = _by_unit([*time_terms(old), *((sign * count, unit) for count, unit in time_terms(change[1:]))])
    if min(terms.values()) < 0:
        raise InputError(f'"{change}" cannot be taken from "{old}", as a day may be a working day: write the new time')
    return _time_text(terms)


def _by_unit(terms: list[tuple[float, str]]) -> dict[str, float]:
    """Add up the terms of a time by their unit.

    How long a day or a week is depends on the field, so each such unit is added up apart from the seconds.
    """
    totals: dict[str, float] = {}
    for count, unit in terms:
        if unit not in Periods._fields:
            count, unit = count * unit_length(unit) / SECOND, "s"
        totals[unit] = round(totals.get(unit, 0) + count, 9)
    return totals


def _time_text(terms: dict[str, float]) -> str:
    return " ".join(f"{count:.12g} {unit}" for unit, count in terms.items())


def scaled(value: Any, factor: float) -> Any:
    """Multiply a value by a factor. A varying time keeps its shape."""
    if isinstance(value, list):
        return [scaled(entry, factor) for entry in value]
    if isinstance(value, dict):
        return {key: v if key.casefold() in ("dist", "cv") else scaled(v, factor) for key, v in value.items()}
    if is_a_rate(value):
        rate = parse_rate(value)
        return str(rate._replace(amount=rate.amount * factor))
    if not (simple := _NUMBER_AND_UNIT.fullmatch(str(value).strip())):
        return _time_text(_by_unit([(count * factor, unit) for count, unit in time_terms(value)]))
    return f"{parse_number(simple[1]) * factor:.12g} {simple[2]}".strip()


def is_share(value: object) -> bool:
    """Tell whether a value is a share, such as "90%", with no sign."""
    return isinstance(value, str) and value.strip().endswith("%") and not is_relative(value)
