"""Puts users' own names and texts into sentences."""

from collections.abc import Iterable

_MOST_NAMED = 4
_LONGEST_QUOTE = 40


def listed(names: Iterable[str], most: int = _MOST_NAMED) -> str:
    """Join names for a sentence, as in "saw, press and weld" or "a, b, c, d and 9 more"."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) > most + 1:
        distinct[most:] = [f"{len(distinct) - most:,} more"]
    *others, last = distinct
    return f"{', '.join(others)} and {last}" if others else last


def counted(number: int, noun: str, plural: str = "") -> str:
    """Return words such as "1 card" or "1,200 cards"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def quoted(text: str) -> str:
    """Put a heading or a cell in quotes, on one line, and cut it short if it is long."""
    line = " ".join(text.split())
    return f'"{line}"' if len(line) <= _LONGEST_QUOTE else f'"{line[: _LONGEST_QUOTE - 3]}..."'


def amount_text(amount: float) -> str:
    """Write an amount with about three digits, and never with an exponent."""
    return f"{amount:,.0f}" if amount >= 100 else f"{float(f'{amount:.3g}'):.9f}".rstrip("0").rstrip(".")
