"""Durations as people write them, such as "90 s", "1 h 30 min" and "1:30:00"."""

import re

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.calendar import NONSTOP, Periods, unit_length
from kanbanlab.quantities.numbers import parse_number
from kanbanlab.quantities.units import HOUR, LONGEST_TIME, MINUTE, SECOND, unit_name

_NUMBER = r"[-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?"
_TERM = re.compile(rf"({_NUMBER})\s*([^\W\d_]+)\.?\s*")
# The pattern above is slow on a very long text.
_LONGEST_TEXT = 100


def parse_time(value: object, periods: Periods = NONSTOP) -> float:
    """Return the milliseconds in a duration."""
    lengths = [number * unit_length(unit, periods) for number, unit in time_terms(value)]
    if min(lengths) < 0 or add_up(lengths) > LONGEST_TIME:
        raise InputError(f"needs a time from 0 to 100 years, not {shown(value)}")
    return round(add_up(lengths), 6)


def time_terms(value: object) -> list[tuple[float, str]]:
    """Return each number in a duration, with the short name of its unit."""
    text = str(value).strip().casefold()
    if isinstance(value, bool | dict | list):
        raise InputError(f'needs a time such as "90 s", not {shown(value)}')
    if re.fullmatch(_NUMBER, text):
        if re.fullmatch(r"0+([.,]0*)?", text):
            return [(0.0, "s")]
        raise InputError(f'{text} needs a unit: write "{text} s", "{text} min" or "{text} h"')
    if re.fullmatch(r"\d+:\d\d", text):
        raise InputError(f'"{text}" is ambiguous: write "{text}:00" for hours or "0:{text}" for minutes')
    if clock := re.fullmatch(r"(\d{1,6}):([0-5]?\d):([0-5]\d(?:\.\d+)?)", text):
        terms = list(zip(clock.groups(), ("h", "min", "s"), strict=True))
    elif text and len(text) < _LONGEST_TEXT and not _TERM.sub("", text):
        terms = _TERM.findall(text)
    else:
        raise InputError(f'needs a time such as "90 s", "1.5 min", "2 h" or "1:30:00", not {shown(value)}')
    return [(parse_number(number), unit_name(unit)) for number, unit in terms]


def format_time(milliseconds: float) -> str:
    """Write a time in the largest unit that keeps it easy to read."""
    for unit, length, from_count in (("h", HOUR, 2), ("min", MINUTE, 5)):
        if milliseconds >= from_count * length:
            return f"{round(milliseconds / length, 1):,g} {unit}"
    return f"{milliseconds / SECOND:.3g} s"
