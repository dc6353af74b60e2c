"""Shares as people write them: 0.05 or "5%", and sometimes a bare 5."""

from collections.abc import Collection
from typing import Literal, NamedTuple

from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.numbers import parse_number

# How a column writes a margin of a fifth with no sign: as 0.2, as 20 or as 1.2.
Scale = Literal["fraction", "per cent", "multiplier"]


class ShareKind(NamedTuple):
    """What is usual for one kind of share. That decides how bare numbers are read."""

    # Bare numbers are per cent if any is above this.
    largest_fraction: float
    # Such a share is never as low as 1%, so 0.95 is 95% even under a heading that says "%".
    is_usually_high: bool = False
    # It is a margin on top of something, and may be written as a multiplier.
    is_a_margin: bool = False


# Such as scrap. No station scraps every part, so a bare 1 is 1%.
LOSS = ShareKind(0.999999)
# Such as uptime, yield and service.
SUCCESS = ShareKind(1, is_usually_high=True)
# Such as efficiency, which may well be 120%.
PACE = ShareKind(2, is_usually_high=True)
# A standard deviation over a mean.
VARIATION = ShareKind(10)
# Toyota's safety factor.
MARGIN = ShareKind(3, is_a_margin=True)


def parse_fraction(value: object) -> float:
    """Read a number, or a percentage such as "5%"."""
    if isinstance(value, str) and value.strip().endswith("%"):
        return from_per_cent(parse_number(value.strip()[:-1]))
    return parse_number(value)


def parse_share(value: object) -> float:
    """Read a number or a percentage that has to be from 0 to 1."""
    share = parse_fraction(value)
    if not 0 <= share <= 1:
        raise InputError(f'needs a share from 0 to 1, such as 0.05 or "5%", not {shown(value)}')
    return share


def from_per_cent(number: float) -> float:
    # Shifting the exponent, unlike dividing, gives exactly the float of the same decimal.
    digits, exponent = f"{number:.14e}".split("e")
    return float(f"{digits}e{int(exponent) - 2}")


def on_scale(number: float, scale: Scale) -> float:
    """Return the share that a bare number stands for."""
    if scale == "per cent":
        return from_per_cent(number)
    return number - 1 if scale == "multiplier" else number


def scale_of(bare_numbers: Collection[float], kind: ShareKind, heading_says_per_cent: bool) -> Scale | None:
    """Decide the one scale of a whole column of shares. The answer is None if its numbers point to two."""
    largest = max(bare_numbers, default=0)
    if heading_says_per_cent and not kind.is_usually_high:
        return "per cent"
    if largest > kind.largest_fraction:
        has_a_multiplier = kind.is_a_margin and any(1 < number < 2 for number in bare_numbers)
        return None if has_a_multiplier else "per cent"
    if kind.is_a_margin and largest > 1:
        return "multiplier" if min(bare_numbers) >= 1 else None
    return "fraction"
