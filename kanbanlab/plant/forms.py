"""How each kind of cell is written. A form turns a cell's text into a scenario's value, and back."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from kanbanlab.errors import InputError, shown, unknown
from kanbanlab.quantities.durations import parse_time, time_terms
from kanbanlab.quantities.numbers import parse_number, parse_whole
from kanbanlab.quantities.rates import is_a_rate, parse_rate
from kanbanlab.quantities.shares import parse_fraction
from kanbanlab.quantities.times_of_day import parse_spans, parse_time_of_day, parse_weekdays, time_of_day_text
from kanbanlab.scenario.distributions import MOST_CV, PARAMETERS, parse_distribution
from kanbanlab.scenario.fields import tidy

BARE_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?")
# Such as "triangular(40 s, 45 s, 60 s)".
_DISTRIBUTION = re.compile(r"(?P<kind>[a-z]+) ?\((?P<values>.*)\)", re.IGNORECASE)
# A comma between two digits is a decimal mark.
_BETWEEN_VALUES = re.compile(r";|,(?!\d)|(?<!\d),")
_EVERY = "every "
NO_INPUTS = "(none)"
_LONGEST_NAME = 200
# A lower uptime than this is a slip, such as 0.95% for 95%.
LEAST_UPTIME = 0.02


class Form(NamedTuple):
    read: Callable[[str], Any]
    write: Callable[[Any], str] = str


def as_a_name(text: object) -> str:
    """Return a name as a scenario will have it."""
    return tidy(str(text))[:_LONGEST_NAME].strip()


def _read_fixed_time(text: str) -> str:
    parse_time(text)
    terms = time_terms(text)
    return " ".join(f"{count:.12g} {unit}" for count, unit in [term for term in terms if term[0]] or terms[-1:])


def _read_time(text: str) -> Any:
    """Read a time such as "90 s", or one that varies, as in "uniform(40 s, 50 s)" or "normal(45 s, 10%)"."""
    if not (written := _DISTRIBUTION.fullmatch(text)):
        return _read_fixed_time(text)
    kind, values = written["kind"].casefold(), [value.strip() for value in _BETWEEN_VALUES.split(written["values"])]
    if kind == "readings":
        return [_read_fixed_time(value) for value in values]
    if kind not in PARAMETERS:
        raise InputError(unknown("distribution", kind, PARAMETERS))
    if len(values) != len(keys := PARAMETERS[kind]):
        raise InputError(f"{kind} needs these figures, with commas between them: {', '.join(keys)}")
    time: dict[str, Any] = {"dist": kind}
    for key, value in zip(keys, values, strict=True):
        if key == "cv" and value.endswith("%"):
            time[key] = parse_fraction(value)
        else:
            time["sd" if key == "cv" else key] = _read_fixed_time(value)
    parse_distribution(time, parse_time)
    return time


def _write_time(time: Any) -> str:
    if isinstance(time, list):
        return f"readings({', '.join(map(_read_fixed_time, time))})"
    if not isinstance(time, dict):
        return _read_fixed_time(str(time))
    keys = [key if key in time else "sd" for key in PARAMETERS[time["dist"]]]
    values = (_write_share(time[key]) if key == "cv" else _read_fixed_time(time[key]) for key in keys)
    return f"{time['dist']}({', '.join(values)})"


def _write_share(share: Any) -> str:
    return f"{100 * parse_fraction(share):.12g}%"


def _share_up_to(most: float) -> Form:
    def read(text: str) -> float:
        if not text.endswith("%") or not 0 <= (share := parse_fraction(text)) <= most:
            raise InputError(f"needs a share from 0% to {most:.0%}, with its % sign, not {shown(text)}")
        return share

    return Form(read, _write_share)


def count_up_to(most: int) -> Form:
    return Form(lambda text: parse_whole(text, 1, most))


def _read_uptime(text: str) -> Any:
    """Read a share of the time, or the time between stops."""
    if not text.endswith("%"):
        return _read_time(text)
    if SHARE.read(text) < LEAST_UPTIME:
        raise InputError(f"an uptime of {text} is hardly ever. For 95%, write 95%")
    return _write_share(text)


def _read_rate(text: str) -> str:
    if not is_a_rate(text) or (rate := parse_rate(text)).amount <= 0:
        raise InputError(f'needs parts in a period, such as "400/day" or "50/h", not {shown(text)}')
    return str(rate)


def _read_demand(text: str) -> str:
    """Read a rate, or a takt time such as "every 60 s"."""
    if not text.casefold().startswith(_EVERY):
        return _read_rate(text)
    if not parse_time(takt := _read_fixed_time(text[len(_EVERY) :])):
        raise InputError("needs a time above 0")
    return _EVERY + takt


def takt_in(demand: str) -> str:
    """Return the time in a demand such as "every 60 s". For a rate it is empty."""
    return demand.removeprefix(_EVERY) if demand.startswith(_EVERY) else ""


def _read_share_or_rate(text: str) -> str:
    if not text.endswith("%"):
        return _read_rate(text)
    if not SHARE.read(text):
        raise InputError("needs a share above 0%")
    return _write_share(text)


def _read_days_in_a_period(text: str) -> float:
    days = parse_number(re.sub(r"(?i) ?days?$", "", text))
    return int(days) if days.is_integer() else days


def _checked_by(parse: Callable[[str], object]) -> Form:
    """Return the form of a cell that a scenario takes as it is written."""

    def read(text: str) -> str:
        parse(text)
        return text

    return Form(read, lambda value: ", ".join(value) if isinstance(value, list) else str(value))


NAME = Form(as_a_name, as_a_name)
TEXT = Form(tidy, tidy)
TIME = Form(_read_time, _write_time)
FIXED_TIME = Form(_read_fixed_time, _write_time)
SHARE = _share_up_to(1)
SPREAD = _share_up_to(MOST_CV)
UPTIME = Form(_read_uptime, lambda uptime: uptime if str(uptime).endswith("%") else _write_time(uptime))
DEMAND = Form(_read_demand)
SHARE_OR_RATE = Form(_read_share_or_rate)
DAYS_IN_A_PERIOD = Form(_read_days_in_a_period, lambda days: f"{parse_number(days):.12g}")
TIME_OF_DAY = Form(lambda text: time_of_day_text(parse_time_of_day(text)))
HOURS = _checked_by(parse_spans)
WEEKDAYS = _checked_by(parse_weekdays)


def read_inputs(text: str, stations: Collection[str]) -> dict[str, int]:
    """Read a cell such as "frame, 2 × wheel" into the pieces by station. A name may hold commas and digits."""
    spelling = {name.casefold(): name for name in stations}
    if text.casefold() in (NO_INPUTS, "none", "-") and text.casefold() not in spelling:
        return {}
    names = "|".join(map(re.escape, sorted(spelling, key=len, reverse=True)))
    entry = re.compile(rf"(?:(?P<pieces>\d{{1,9}}) ?[×x*] ?)??(?P<name>{names})(?: ?[,;+] ?|$)")
    inputs, rest = {}, text.casefold()
    while rest:
        if not (found := entry.match(rest)) or not found["name"]:
            raise InputError(unknown("station", re.split("[,;+]", rest)[0], stations))
        inputs[spelling[found["name"]]], rest = int(found["pieces"] or 1), rest[found.end() :]
    return inputs


def write_inputs(inputs: Mapping[str, int]) -> str:
    return ", ".join(name if pieces == 1 else f"{pieces} × {name}" for name, pieces in inputs.items()) or NO_INPUTS
