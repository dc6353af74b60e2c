"""Rewrites the time in a cell as a scenario would have it: as a text such as "90 s", or as a distribution's table."""

import re
from typing import Any

from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.numbers import Notation
from kanbanlab.quantities.units import TIME_UNITS
from kanbanlab.scenario.distributions import MOST_NORMAL_CV
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.words import words_of

_RANGE = re.compile(r"(?P<first>[\d.,]+)\s*(?P<sign>±|\+/?-|[-–~]|to)\s*(?P<second>[\d.,]+)\s*(?P<unit>[^\W\d_]*)")
# The numbers that each distribution is written with. Gamma is missing, since programs differ on what its two are.
_PARAMETERS = {
    "constant": ("value",),
    "exponential": ("mean",),
    "uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
}


UNITS_ASKED = {"s": "seconds", "min": "minutes", "h": "hours", "day": "days"}


class NeedsUnit(InputError):
    """A time is a bare number, and nothing says of what."""


def fixed_time(cell: str, unit: str, notation: Notation) -> str:
    """Read a time that does not vary. `unit` is the column's, for a cell that has none of its own."""
    cell = _without_stopwatch_forms(cell)
    if (clock := re.fullmatch(r"(\d+):([0-5]\d(?:[.,]\d+)?)", cell)) and unit in ("m:s", "min", "h:m", "h"):
        larger, smaller = ("min", "s") if unit in ("m:s", "min") else ("h", "min")
        return f"{int(clock[1])} {larger} {float(clock[2].replace(',', '.')):g} {smaller}"
    digits, rest = cells.split_quantity(cell)
    own = words_of(rest)
    says_only_its_unit = not (own.ideas or own.unknown or own.multiplier > 1 or re.search(r"\d", rest))
    if not rest and cells.is_quantity(cell):
        amount = notation.read(digits)
        if amount and unit not in TIME_UNITS:
            raise NeedsUnit(f"{cell} needs a unit")
        cell = f"{amount:.12g} {unit}" if amount else "0 s"
    elif own.unit in TIME_UNITS and says_only_its_unit and own.per in ("", "piece"):
        cell = f"{notation.read(digits):.12g} {own.unit}"
    elif own.unit in TIME_UNITS and own.per in ("batch", "container"):
        raise InputError(f'"{cell}" is for several parts. Write the time for one part')
    elif rest == "%":
        raise InputError(f'cannot be a percentage, as "{cell}" is')
    # This refuses whatever is still no time.
    parse_time(cell)
    return cell


def varying_time(cell: str, unit: str, notation: Notation) -> Any:
    """Read a time that may also be a range such as "40-50" or "45 ± 5", or a distribution such as "TRIA(40,45,60)"."""
    written = cells.DISTRIBUTION.fullmatch(cell)
    if written and (name := cells.distribution_named(written["name"])):
        separator = ";" if ";" in written["values"] else ","
        values = [value.strip() for value in written["values"].split(separator)]
    elif written := _RANGE.fullmatch(cell):
        name = "normal" if written["sign"][0] in "±+" else "uniform"
        values = [written["first"], written["second"]]
    else:
        return fixed_time(cell, unit, notation)
    if len(values) != len(_PARAMETERS.get(name, ())):
        raise InputError(f"{shown(cell)} could be read in several ways. Give the mean, and a column for the SD.")
    unit = words_of(written["unit"]).unit or unit
    table = {key: fixed_time(value, unit, notation) for key, value in zip(_PARAMETERS[name], values, strict=True)}
    if name == "normal" and parse_time(table["sd"]) > MOST_NORMAL_CV * parse_time(table["mean"]):
        raise InputError(f"{shown(cell)} would often be negative. Give the mean, and a column for the SD.")
    return {"dist": name} | table


def _without_stopwatch_forms(cell: str) -> str:
    """Write 1m20s as "1 min 20 s", and 1h30 as "1 h 30 min". Any other cell stays as it is."""
    short = cells.STOPWATCH.fullmatch(cell)
    if not short or not (short["h"] or short["min"] or short["mark"]):
        return cell
    rest_is_minutes = short["h"] and not (short["min"] or short["mark"])
    terms = [(short["h"], "h"), (short["min"], "min"), (short["rest"], "min" if rest_is_minutes else "s")]
    return " ".join(f"{amount} {unit}" for amount, unit in terms if amount)
