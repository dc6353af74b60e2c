"""The values in cells, as people and programs write them."""

import re
import unicodedata
from typing import Any

from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.numbers import parse_number, parse_whole
from kanbanlab.quantities.shares import parse_share
from kanbanlab.scenario.distributions import MOST_NORMAL_CV
from kanbanlab.sheets.words import TIME_UNITS, plain, words_of

_UNDECIDED = ("?", "??", "???", "tbd", "tbc", "tba", "t.b.d.", "todo", "unknown", "pending")
_NOTHING = ("", "-", "--", "–", "—", "n/a", "na", "n.a.", "none", "null", "nan", *_UNDECIDED)
_BARE = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?", re.IGNORECASE)
_QUANTITY = re.compile(r"[~≈]?\s*([-+]?[.,]?\d[\d.,．' ]*(?:[eE][-+]?\d+)?)\s*(.*)")
_SHORT = re.compile(
    r"(?:(?P<h>\d+) ?h ?)?(?:(?P<min>\d+(?:\.\d+)?) ?(?:m|mins?|mn|['′](?!\d{3})) ?)?"
    r"""(?:(?P<rest>\d\d?(?:\.\d+)?) ?(?P<mark>s|secs?|["″]|'')?)?"""
)
_CALL = re.compile(r"([^\W\d_]+)\s*[(\[](.*)[)\]]\s*(.*)")
# By the first letters of the name that simulation programs give each.
_SHAPES = {"tri": "triangular", "uni": "uniform", "u": "uniform", "exp": "exponential", "log": "lognormal"}
_SHAPES |= {"nor": "normal", "n": "normal", "gau": "normal", "gam": "gamma", "con": "constant", "det": "constant"}
_SHAPES |= {"fix": "constant"}
_LONGEST_FIGURE = 120
_COUNTED = {"piece", "part", "time", "cards", "operators", "operator", "machine", "machines", *TIME_UNITS}


class NeedsUnit(InputError):
    """A time is a bare number, and nothing says of what."""


def is_empty(cell: str) -> bool:
    return cell.casefold() in _NOTHING


def is_undecided(cell: str) -> bool:
    return cell.casefold() in _UNDECIDED


def _spelt_out(cell: str) -> str:
    """A stopwatch's short forms, such as 1m20s, 1h30 and 1'20", with their units in full."""
    if not (short := _SHORT.fullmatch(cell)) or not (short["h"] or short["min"] or short["mark"]):
        return cell
    last = "min" if short["h"] and not (short["min"] or short["mark"]) else "s"
    terms = [(short["h"], "h"), (short["min"], "min"), (short["rest"], last)]
    return " ".join(f"{amount} {unit}" for amount, unit in terms if amount)


def is_number(cell: str) -> bool:
    return bool(_BARE.fullmatch(cell))


def is_quantity(cell: str) -> bool:
    """A number, with or without a unit, or a distribution: anything but a name or a date."""
    if (short := _SHORT.fullmatch(cell)) and (short["h"] or short["min"]):
        return True
    if _QUANTITY.fullmatch(cell):
        if re.match(r"\d+[-/.]\d+[-/.]\d", cell):
            return False
        words = words_of(split_quantity(cell)[1])
        return not words.unknown and words.ideas <= _COUNTED
    return bool((call := _CALL.fullmatch(cell)) and shape_named(call[1]) and re.match(r"\s*[\d.]", call[2]))


def figure_and_remark(cell: str) -> tuple[str, str]:
    """Of "27000 s / 200 = 135 s" the result, and of "30 min (estimate)" both. Any other cell stays as it is.

    A remark that could change what the figure counts, such as "(2 machines)" or "(per batch)", is not split off.
    """
    if len(cell) > _LONGEST_FIGURE:
        return cell, ""
    if (worked := re.fullmatch(r"[\d(].*[-+*/×÷x].*= ?(\d.*)", cell)) and is_quantity(worked[1]):
        return worked[1], ""
    if (found := re.fullmatch(r"(.*[^\d ]) ?\(([^()\d/]+)\)", cell)) and is_quantity(found[1]):
        words = words_of(found[2])
        is_harmless = not (words.unit or words.per or words.ideas & {"batch", "container", "together", "total"})
        if is_harmless and not re.search(r"(?i)\bper\b", found[2]):
            return found[1].strip(), found[2]
    return cell, ""


def is_unit(cell: str) -> bool:
    words = words_of(cell)
    says_something = words.unit or words.per or words.ideas
    return (
        bool(says_something)
        and words.ideas <= {"piece", "part", "count", "number"}
        and not (words.unknown or re.search(r"\d", cell))
    )


def split_quantity(cell: str) -> tuple[str, str]:
    """The number, and whatever follows it."""
    if not (found := _QUANTITY.fullmatch(cell)):
        return cell, ""
    return unicodedata.normalize("NFKC", found[1].strip()), "day" if found[2] == "d" else found[2]


def number(text: str, delimiter: str = "", is_large: bool = False) -> float:
    """`is_large` is for counts and demand, where 1,200 and 1.200 can only be twelve hundred."""
    # A formula's result, such as 416.667, has no 0 at its end.
    is_large = is_large and (delimiter == ";" or "." not in text or text.endswith("0"))
    grouped = re.fullmatch(r"([1-9]\d{0,2}([,.' ])\d{3}(\2\d{3})*)(?:(?!\2)[.,](\d+))?", text)
    if grouped and (grouped[3] or grouped[4] or grouped[2] in "' " or is_large):
        text = grouped[1].replace(grouped[2], "") + (f".{grouped[4]}" if grouped[4] else "")
    elif grouped and delimiter == ";":
        if grouped[2] == ".":
            whole, decimal = text.replace(".", ""), float(text)
            raise InputError(f'"{text}" is ambiguous in a file with semicolons: write {whole} or {decimal:.4f}')
        text = text.replace(",", ".")
    return parse_number(text)


def count(cell: str) -> int:
    digits, rest = split_quantity(cell)
    if not is_quantity(cell) or words_of(rest).unit or re.search(r"\d", rest):
        raise InputError(f"needs a whole number, not {shown(cell)}")
    return parse_whole(number(digits, ";", is_large=True) if len(digits) > 4 else digits, 0, 10**9)


def share(cell: str, in_percent: bool) -> float:
    digits, rest = split_quantity(cell)
    if rest not in ("", "%"):
        raise InputError(f'needs a share such as 0.05 or "5%", not {shown(cell)}')
    return parse_share(digits + ("%" if rest or in_percent else ""))


def time(cell: str, unit: str, delimiter: str = "") -> str:
    """As a scenario writes it. `unit` is for a cell that has none of its own."""
    cell = _spelt_out(cell)
    if (clock := re.fullmatch(r"(\d+):([0-5]\d(?:[.,]\d+)?)", cell)) and unit in ("m:s", "min", "h:m", "h"):
        larger, smaller = ("min", "s") if unit.startswith("m") else ("h", "min")
        return f"{int(clock[1])} {larger} {float(clock[2].replace(',', '.')):g} {smaller}"
    digits, rest = split_quantity(cell)
    own = words_of(rest)
    if not rest and is_quantity(cell):
        if (amount := number(digits, delimiter)) and unit not in TIME_UNITS:
            raise NeedsUnit(f"{cell} needs a unit")
        cell = f"{amount:.12g} {unit if amount else 's'}"
    elif (
        own.unit in TIME_UNITS and not (own.ideas or own.unknown or re.search(r"\d", rest)) and own.per in ("", "piece")
    ):
        cell = f"{number(digits, delimiter):.12g} {own.unit}"
    elif own.unit in TIME_UNITS and own.per in ("batch", "container"):
        raise InputError(f'"{cell}" is for several parts. Write the time for one part')
    elif rest == "%":
        raise InputError(f'cannot be a percentage, as "{cell}" is')
    parse_time(cell)
    return cell


def varying_time(cell: str, unit: str, delimiter: str = "") -> Any:
    """Also "40-50", "45 ± 5" and "TRIA(40, 45, 60)"."""
    if (call := _CALL.fullmatch(cell)) and (shape := shape_named(call[1])):
        parts, unit = (
            re.split(r"\s*;\s*" if ";" in call[2] else r"\s*,\s*", call[2].strip()),
            words_of(call[3]).unit or unit,
        )
    elif span := re.fullmatch(r"([\d.,]+)\s*(±|\+/?-|[-–~]|to)\s*([\d.,]+)\s*([^\W\d_]*)", cell):
        shape = "normal" if span[2][0] in "±+" else "uniform"
        parts, unit = [span[1], span[3]], words_of(span[4]).unit or unit
    else:
        return time(cell, unit, delimiter)
    keys = {"triangular": "min mode max", "uniform": "min max", "exponential": "mean", "constant": "value"}
    wanted = keys.get(shape, "mean sd").split()
    # Programs differ on what the two numbers of a gamma are.
    if len(parts) != len(wanted) or shape == "gamma":
        raise InputError(f"{shown(cell)} could be read in several ways. Give the mean, and a column for the SD.")
    table = {key: time(part, unit, delimiter) for key, part in zip(wanted, parts, strict=True)}
    if shape == "normal" and parse_time(table["sd"]) > MOST_NORMAL_CV * parse_time(table["mean"]):
        raise InputError(f"{shown(cell)} would often be negative. Give the mean, and a column for the SD.")
    return {"dist": shape} | table


def shape_named(word: str) -> str | None:
    return _SHAPES.get(plain(word)[:3])


def is_plain_decimal(cell: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{0,12}[.,]?[0-9]{1,20}", cell))
