"""What a cell looks like: empty, a number, a quantity or a unit. column_types.py reads its value."""

import re
import unicodedata
from functools import lru_cache

from kanbanlab.quantities.numbers import spell_out_k
from kanbanlab.quantities.rates import spell_out_per
from kanbanlab.quantities.units import TIME_UNITS
from kanbanlab.sheets.tables.words import Words, words_of
from kanbanlab.sheets.vocabulary import plain

_UNDECIDED = ("?", "??", "???", "tbd", "tbc", "tba", "t.b.d.", "todo", "unknown", "pending")
_NOTHING = ("", "-", "--", "–", "—", "n/a", "na", "n.a.", "none", "null", "nan", *_UNDECIDED)
_BARE_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?", re.IGNORECASE)
_NUMBER_AND_REST = re.compile(r"[~≈]?\s*([-+]?[.,]?\d[\d.,．' ]*(?:[eE][-+]?\d+)?)\s*(.*)")
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d")
# What a quantity may count, as in "3 machines".
_COUNTED = ("piece", "part", "time", "cards", "operators", "operator", "machine", "machines", *TIME_UNITS)
_LONGEST_FIGURE = 120

# A stopwatch's short forms, such as 1m20s, 1h30 and 1'20".
STOPWATCH = re.compile(
    r"(?:(?P<h>\d+) ?h ?)?(?:(?P<min>\d+(?:\.\d+)?) ?(?:m|mins?|mn|['′](?!\d{3})) ?)?"
    r"""(?:(?P<rest>\d\d?(?:\.\d+)?) ?(?P<mark>s|secs?|["″]|'')?)?"""
)
# A distribution as simulation programs write it, such as TRIA(40, 45, 60) s.
DISTRIBUTION = re.compile(r"(?P<name>[^\W\d_]+)\s*[(\[](?P<values>.*)[)\]]\s*(?P<unit>.*)")
_DISTRIBUTION_BY_FIRST_LETTERS = {
    **{"tri": "triangular", "uni": "uniform", "u": "uniform", "exp": "exponential", "log": "lognormal"},
    **{"nor": "normal", "n": "normal", "gau": "normal", "gam": "gamma"},
    **{"con": "constant", "det": "constant", "fix": "constant"},
}


def is_empty(cell: str) -> bool:
    """Tell whether a cell gives no value, as "n/a", a dash and "TBD" do not."""
    return cell.casefold() in _NOTHING


def is_undecided(cell: str) -> bool:
    """Tell whether a cell says that its value is not known yet, as "TBD" does."""
    return cell.casefold() in _UNDECIDED


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number with no unit."""
    return bool(_BARE_NUMBER.fullmatch(cell))


def plain_decimal(cell: str) -> float | None:
    """Return the value of a cell such as 12, 0.5 or 0,5, and None for any other. This is for judging a column."""
    return float(cell.replace(",", ".")) if re.fullmatch(r"[0-9]{0,12}[.,]?[0-9]{1,20}", cell) else None


@lru_cache(maxsize=100_000)
def is_quantity(cell: str) -> bool:
    """Tell whether a cell is a number, with or without a unit, or a distribution. A name or a date is not."""
    if (stopwatch := STOPWATCH.fullmatch(cell)) and (stopwatch["h"] or stopwatch["min"]):
        return True
    if _NUMBER_AND_REST.fullmatch(cell):
        words = words_after_number(cell)
        return not _DATE.match(cell) and not words.unknown and words.has_only(*_COUNTED)
    written = DISTRIBUTION.fullmatch(cell)
    return bool(written and distribution_named(written["name"]) and re.match(r"\s*[\d.]", written["values"]))


def is_unit(cell: str) -> bool:
    """Tell whether a cell is only a unit, such as "min", "pcs/day" or "thousands"."""
    words = words_of(cell)
    says_something = bool(words.unit or words.per or words.ideas or words.multiplier > 1)
    says_more = bool(words.unknown or re.search(r"\d", cell)) or not words.has_only("piece", "part", "count", "number")
    return says_something and not says_more


def split_quantity(cell: str) -> tuple[str, str]:
    """Return a cell's number and whatever follows it. A cell that begins with no number comes back whole."""
    if not (found := _NUMBER_AND_REST.fullmatch(cell)):
        return cell, ""
    number, rest = unicodedata.normalize("NFKC", found[1].strip()), found[2]
    return number, "day" if rest == "d" else spell_out_per(spell_out_k(rest))


def words_after_number(cell: str, topic: str = "") -> Words:
    """Take apart what follows a cell's number, such as "dozen a day"."""
    return words_of(split_quantity(cell)[1], topic)


def figure_and_remark(cell: str) -> tuple[str, str]:
    """Split "30 min (estimate)" in two, and cut "27000 s / 200 = 135 s" to its result. Any other cell stays whole.

    A remark that could change what the figure counts, such as "(2 machines)" or "(per batch)", is not split off.
    """
    if len(cell) > _LONGEST_FIGURE:
        return cell, ""
    if (worked := re.fullmatch(r"[\d(].*[-+*/×÷x].*= ?(\d.*)", cell)) and is_quantity(worked[1]):
        return worked[1], ""
    found = re.fullmatch(r"(?P<figure>.*[^\d ]) ?\((?P<remark>[^()\d/]+)\)", cell)
    if found and is_quantity(found["figure"]) and not _changes_a_figure(found["remark"]):
        return found["figure"].strip(), found["remark"]
    return cell, ""


def _changes_a_figure(remark: str) -> bool:
    words = words_of(remark)
    has_a_unit = bool(words.unit or words.per or words.multiplier > 1 or re.search(r"(?i)\bper\b", remark))
    return has_a_unit or words.has("batch", "container", "together", "total")


def distribution_named(word: str) -> str | None:
    """Return our name for a distribution, from any of the names that simulation programs give it."""
    return _DISTRIBUTION_BY_FIRST_LETTERS.get(plain(word)[:3])
