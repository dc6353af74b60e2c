"""The units of time. Everywhere in kanbanlab, a time is a count of milliseconds."""

import re

from kanbanlab.errors import InputError, unknown

SECOND = 1000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
LONGEST_TIME = 100 * 366 * DAY

# These have one length everywhere.
CLOCK_UNITS = {"ms": 1, "s": SECOND, "min": MINUTE, "h": HOUR}
# The length of these depends on the plant's calendar.
PERIODS = ("shift", "day", "week", "month", "year")
TIME_UNITS = (*CLOCK_UNITS, *PERIODS)

_SPELLINGS = {
    "ms": "msec millisecond milliseconds",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "shift": "shifts",
    "day": "d days",
    "week": "wk wks weeks",
    "month": "mo months",
    "year": "yr yrs years",
}
_UNIT_OF_WORD = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}


def unit_name(word: str) -> str:
    """Return the short name of a unit of time, such as "h" for "Hours"."""
    spelled = word.strip().casefold()
    if spelled not in _UNIT_OF_WORD:
        raise InputError(unknown("unit of time", word, TIME_UNITS))
    return _UNIT_OF_WORD[spelled]


def units_in(text: str) -> set[str]:
    """Return the units of time that follow a number anywhere in the text."""
    words = re.findall(r"\d\s*([^\W\d_]+)", text.casefold())
    return {_UNIT_OF_WORD[word] for word in words if word in _UNIT_OF_WORD}
