"""Lengths of time in a parts list, which may count working days or calendar days."""

from typing import NamedTuple

from kanbanlab.quantities.units import CLOCK_UNITS
from kanbanlab.sheets.tables.words import Words

# A list may say which kind of day it means. A plain "day" is usually a working day.
WORKING_DAY, CALENDAR_DAY = "working day", "calendar day"
DAYS = ("day", WORKING_DAY, CALENDAR_DAY)


class Span(NamedTuple):
    """A length of time, such as 2 weeks."""

    length: float
    # Empty if the sheet names none.
    unit: str

    def __str__(self) -> str:
        unit = self.unit or "period"
        return unit if self.length == 1 else f"{self.length:g} {unit}s"

    @property
    def in_words(self) -> str:
        """It with its number always, as in "1 week" and "90 min"."""
        unit = self.unit or "period"
        return f"{self.length:.4g} {unit}{'' if self.length == 1 or unit in CLOCK_UNITS else 's'}"


def with_kind_of_day(unit: str, *said: Words) -> str:
    """Turn the unit "day" into a working or a calendar day, if any of these words say which. Other units stay."""
    if unit == "day" and any(words.has("calendar") for words in said):
        return CALENDAR_DAY
    if unit == "day" and any(words.has("available", "work") for words in said):
        return WORKING_DAY
    return unit
