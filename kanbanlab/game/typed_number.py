"""A number that the player is typing: for a knob, at the bench or in a season, or as the answer to a sum."""

import re
from collections.abc import Callable
from contextlib import suppress

from kanbanlab.errors import InputError
from kanbanlab.quantities.durations import parse_time

_MOST_LETTERS = 24
_NUMBER_AND_UNIT = re.compile(r"(\d[\d.,]*)\s*([^\W\d][^\d]*|%)?")
_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def whole_number(typed: str, unit: str = "") -> int:
    """Read a whole number as people type it, such as "6,0" or "49 min". A time is converted to `unit`."""
    parts = _NUMBER_AND_UNIT.fullmatch(typed.strip())
    digits = parts[1].replace(",", "" if _WITH_THOUSANDS.fullmatch(parts[1]) else ".") if parts else ""
    if not parts or digits.count(".") > 1:
        raise InputError(f'"{typed}" is not a number.')
    number = float(digits)
    with suppress(InputError):
        number = parse_time(f"{digits} {parts[2] or unit}") / parse_time(f"1 {unit}")
    if not number.is_integer():
        raise InputError(f"{typed.strip()} is not a whole number{f' of {unit}' if unit else ''}.")
    return int(number)


class TypedNumber:
    """The base of whatever takes a number. Once a digit has begun it, letters belong to it too, for its unit."""

    typed = ""

    def set_typed(self, typed: str) -> bool:
        """Take the number. False if it is refused."""
        raise NotImplementedError

    def takes(self, letter: str) -> bool:
        """Tell whether a letter is typed into the number, and is not the key of a command."""
        return bool(self.typed)

    def once_typed(self, action: Callable[..., object], *values: object) -> None:
        """Take the typed number, if there is one, and then act, unless the number is refused."""
        typed, self.typed = self.typed, ""
        if not typed or self.set_typed(typed):
            action(*values)

    def type(self, letter: str) -> None:
        self.typed = (self.typed + letter)[:_MOST_LETTERS]

    def erase(self) -> None:
        self.typed = self.typed[:-1]

    def forget(self) -> None:
        self.typed = ""
