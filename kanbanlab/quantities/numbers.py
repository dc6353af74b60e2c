"""Numbers as people write them: with either decimal mark, with groups of thousands, or with a word such as "dozen"."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from kanbanlab.errors import InputError, shown

# The words that multiply the number before them, as in "50 dozen".
MULTIPLIERS = {
    **dict.fromkeys(("dozen", "dozens", "doz", "dz", "docena", "docenas", "duzia", "duzias", "dutzend"), 12),
    **dict.fromkeys(("hundred", "hundreds"), 100),
    **dict.fromkeys(("thousand", "thousands", "tausend", "tsd"), 1000),
    **dict.fromkeys(("lakh", "lakhs"), 100_000),
    **dict.fromkeys(("million", "millions", "mio"), 1_000_000),
}

_GROUPED = re.compile(
    r"(?P<whole>[-+]?[1-9]\d{0,2}(?P<mark>[,.' ])\d{3}(?P<more>(?:(?P=mark)\d{3})*))"
    r"(?:(?!(?P=mark))[.,](?P<decimals>\d+))?"
)
# Such as 1.200 and 1,200, which are twelve hundred in one country and little more than one in the next.
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_OTHER_MARK = {".": ",", ",": "."}


class AmbiguousNumber(InputError):
    """Its comma or dot may be a decimal mark, or may mark thousands."""


def parse_number(value: object) -> float:
    """Read a finite number. In text, a comma is a decimal mark unless it may mark thousands."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError(f"needs a number, not {shown(value)}")
    text = str(value).strip()
    if "," in text and _TWO_WAYS.fullmatch(text):
        raise AmbiguousNumber(f'"{text}" is ambiguous: write {text.replace(",", "")} or {text.replace(",", ".")}')
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"needs a number, not {shown(value)}") from None
    if not math.isfinite(number):
        raise InputError(f"needs a finite number, not {shown(value)}")
    return number


def parse_whole(value: object, least: int, most: int) -> int:
    try:
        number = parse_number(value)
    except AmbiguousNumber:
        raise
    except InputError:
        number = math.nan
    if not (least <= number <= most and number.is_integer()):
        raise InputError(f"needs a whole number from {least:,} to {most:,}, not {shown(value)}")
    return int(number)


def spell_out_k(text: str) -> str:
    """Turn "2k" into "2 thousand", and "k a day" into "thousand a day"."""
    return re.sub(r"(?i)^([\d.,]*) ?k\b", r"\1 thousand", text).strip()


def parse_amount(text: str) -> float:
    """Read a number of parts, which may end in a multiplier: "1200", "1.2 thousand", "1.2k" or "100 dozen"."""
    with_word = re.fullmatch(r"(?P<number>.*\d) *(?P<word>[a-z]+)", spell_out_k(text.strip().casefold()))
    if with_word and with_word["word"] in MULTIPLIERS:
        return multiplied(parse_number(with_word["number"]), MULTIPLIERS[with_word["word"]])
    return parse_number(text)


def multiplied(number: float, multiplier: int) -> float:
    """Multiply without a float's last-bit error, so that 1.1 thousand is exactly 1,100."""
    return number if multiplier == 1 else float(f"{number * multiplier:.15g}")


class Notation(NamedTuple):
    """How to read a number such as 1,200, which can be read two ways. Any other number speaks for itself."""

    # A dot or a comma. It is empty where the numbers have no decimals, so that both mark thousands.
    decimal_mark: str = "."
    # With False, such a number is refused unless its mark is the decimal mark.
    allows_thousands: bool = True

    def read(self, text: str) -> float:
        if two_ways := _TWO_WAYS.fullmatch(text):
            as_decimal, as_thousands = text.replace(",", "."), text.replace(two_ways["mark"], "")
            if two_ways["mark"] == self.decimal_mark:
                return float(as_decimal)
            if not self.allows_thousands:
                raise AmbiguousNumber(f'"{text}" is ambiguous: write {as_thousands} or {as_decimal}0')
            return float(as_thousands)
        if grouped := _GROUPED.fullmatch(text):
            return parse_number(grouped["whole"].replace(grouped["mark"], "") + "." + (grouped["decimals"] or "0"))
        return parse_number(text)


def decimal_mark_shown(numbers: Iterable[str]) -> str | None:
    """Return the decimal mark that some of these numbers prove, as 0,5 and 1.200.000 both prove a comma.

    The answer is None if none proves it, or if they disagree.
    """
    proven = set()
    for text in numbers:
        if _TWO_WAYS.fullmatch(text):
            continue
        grouped = _GROUPED.fullmatch(text)
        if grouped and grouped["mark"] in _OTHER_MARK:
            proven.add(_OTHER_MARK[grouped["mark"]])
        elif decimal := re.fullmatch(r"[-+]?[\d' ]*([.,])\d+", text):
            proven.add(decimal[1])
    return proven.pop() if len(proven) == 1 else None


def read_two_ways(numbers: Iterable[str], mark: str) -> list[str]:
    """Return those of the numbers in which `mark` may be a decimal mark or may mark thousands."""
    return [text for text in numbers if mark in text and _TWO_WAYS.fullmatch(text)]
