"""Puts the labels of a history, such as "Wk 3", "Jan-26" or "5/1/2026", in their places in time."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from kanbanlab.sheets.parts.meanings import TOPIC
from kanbanlab.sheets.parts.spans import CALENDAR_DAY
from kanbanlab.sheets.tables.words import words_of
from kanbanlab.sheets.vocabulary import plain

_MONTH_NAMES = (
    "jan january januar ene enero janv janvier",
    "feb february februar febrero fev fevr fevrier",
    "mar march mrz marz marzo mars",
    "apr april abr abril avr avril",
    "may mai mayo",
    "jun june juni junio juin",
    "jul july juli julio juil juillet",
    "aug august ago agosto aout",
    "sep sept september septiembre septembre",
    "oct october okt oktober octubre octobre",
    "nov november noviembre novembre",
    "dec december dez dezember dic diciembre decembre",
)
_MONTH_OF_NAME = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
# A period of unknown length, as in "P3", has an empty unit.
_UNIT_OF_ABBREVIATION = {
    **{"w": "week", "kw": "week", "cw": "week", "ww": "week", "m": "month", "q": "quarter", "quarter": "quarter"},
    **{"p": "", "t": "", "period": ""},
}
_UNITS_FROM_THE_LONGEST = ("year", "quarter", "month", "week", "day", CALENDAR_DAY, "")
# These leave room for every period of a year. An ERP system may have 13.
_PERIODS_IN_A_YEAR = {"month": 12, "quarter": 4, "day": 366, "": 13}
# Words that say nothing of the date, such as "week ending" and "Mon", and a time of day.
_FILLER = re.compile(r"\b(w/?[ce]|(week|wk) (ending|commencing|starting|of)|(mon|tue|wed|thu|fri|sat|sun)(\w*day)?)\b")
_TIME_OF_DAY = re.compile(r"[ t]\d\d?:\d\d.*")
_LONGEST_LABEL = 60

# The numbers that each part of a label may have. A "serial" is a spreadsheet's count of days, from 2000 to 2100.
_RANGES = {
    "year": range(1990, 2101),
    "yy": range(100),
    "month": range(1, 13),
    "day": range(1, 32),
    "week": range(1, 54),
    "number": range(1990),
    "serial": range(36_526, 73_051),
}
_FIRST_SERIAL_DAY = date(1899, 12, 30)
# A label with no year is put in a leap year, so that 29 February is a date.
_LEAP_YEAR = 2024
# The ways to write a label. "name" is a month's name, and "unit" a word such as "week". Of equal fits, the first wins.
_FORMS = [
    form.split()
    for form in (
        *("year month day", "day month year", "month day year", "day month yy", "month day yy"),
        *("day name year", "name day year", "day name yy", "name day yy", "year name day"),
        *("name year", "year name", "name yy", "yy name", "name", "day name", "name day"),
        *("year month", "month year", "year week", "day month", "month day"),
        *("unit number", "year unit number", "unit number year", "unit number yy", "serial", "year", "number"),
    )
]

# A number, a month's name or a unit.
Token = int | str


class Timeline(NamedTuple):
    # So many of this unit make a period. The unit is empty if the labels do not name one.
    unit: str
    length: int
    # By each label that could be read: the number of its period, from 0.
    period_of: dict[str, int]
    # For dates a day apart: on how many days of the week there are any.
    days_a_week: int = 0
    # How a date was read that could be read otherwise.
    ambiguity: str = ""

    @property
    def periods(self) -> int:
        return max(self.period_of.values()) + 1


class _Moment(NamedTuple):
    """What a label stands for: so many of a unit since some start. The unit "date" counts calendar days."""

    unit: str
    number: int


class _Split(NamedTuple):
    tokens: tuple[Token, ...]
    other_words: tuple[str, ...]


@lru_cache(maxsize=10_000)
def _split(label: str) -> _Split:
    """Take a label apart into the tokens that may tell a date, and its other words."""
    text = _FILLER.sub(" ", _TIME_OF_DAY.sub("", plain(label[:_LONGEST_LABEL])).replace("_", " "))
    # As in 202603 and 20260315.
    text = re.sub(r"\b(20\d\d)(\d\d)(\d\d)?\b", lambda found: " ".join(filter(None, found.groups())), text)
    tokens: list[Token] = []
    other_words = []
    for word in re.findall(r"[0-9]+|[^\W\d_]+", text):
        if word.isascii() and word.isdigit():
            tokens.append(int(word))
        elif word in _MONTH_OF_NAME:
            tokens.append(word)
        elif word in _UNIT_OF_ABBREVIATION:
            tokens.append(_UNIT_OF_ABBREVIATION[word])
        elif unit := words_of(word, TOPIC).unit:
            tokens.append(unit)
        else:
            other_words.append(word)
    return _Split(tuple(tokens), tuple(other_words))


def series_of(heading: str) -> tuple[object, ...] | None:
    """Return a key that is the same for all the headings of one history, or None for one that names no period."""
    tokens, other_words = _split(heading)
    words = words_of(" ".join(other_words), TOPIC)
    if words.unknown or not words.has_only("demand", "count", "piece", "actual"):
        return None
    if not any(_moment(tokens, form) for form in _FORMS):
        return None
    return other_words, *(token if token in _UNITS_FROM_THE_LONGEST else type(token) for token in tokens)


def _moment(tokens: tuple[Token, ...], form: list[str]) -> _Moment | None:
    """Read a label's tokens in one form, or return None if they do not fit it."""
    if len(tokens) != len(form):
        return None
    found: dict[str, int] = {}
    unit = ""
    for part, token in zip(form, tokens, strict=True):
        if isinstance(token, int) and token in _RANGES.get(part, ()):
            found[part] = token
        elif isinstance(token, str) and part == "name" and token in _MONTH_OF_NAME:
            found["month"] = _MONTH_OF_NAME[token]
        elif isinstance(token, str) and part == "unit" and token in _UNITS_FROM_THE_LONGEST:
            unit = token
        else:
            return None
    year = 2000 + found["yy"] if "yy" in found else found.get("year", _LEAP_YEAR)
    if "serial" in found:
        return _Moment("date", (_FIRST_SERIAL_DAY + timedelta(found["serial"])).toordinal())
    if "day" in found:
        try:
            return _Moment("date", date(year, found["month"], found["day"]).toordinal())
        except ValueError:
            return None
    if "month" in found:
        return _Moment("month", 12 * year + found["month"])
    if "week" in found or unit == "week":
        first_week = date.fromisocalendar(year, 1, 1).toordinal() // 7
        return _Moment("week", first_week + found.get("week", found.get("number", 0)))
    if "number" in found:
        return _Moment(unit, _PERIODS_IN_A_YEAR.get(unit, 1) * year + found["number"])
    return _Moment("year", year)


class _Reading(NamedTuple):
    """All the labels, read in one form."""

    timeline: Timeline
    moments: dict[str, _Moment]


def timeline(labels: Iterable[str]) -> Timeline | None:
    """Read the labels in the form that fits the most and leaves the fewest gaps. So 1/2, 1/3 and 1/4 are months."""
    tokens_of = {label: _split(label).tokens for label in dict.fromkeys(labels)}
    readings = []
    for form in _FORMS:
        moments = {label: moment for label, tokens in tokens_of.items() if (moment := _moment(tokens, form))}
        units = {moment.unit for moment in moments.values()}
        if len(units) == 1:
            unit, numbers = units.pop(), {label: moment.number for label, moment in moments.items()}
            readings.append(_Reading(_of_dates(numbers) if unit == "date" else _counted(unit, 1, numbers), moments))
    if not readings:
        return None

    def badness(reading: _Reading) -> tuple[int, int, int]:
        return -len(reading.moments), reading.timeline.periods, _UNITS_FROM_THE_LONGEST.index(reading.timeline.unit)

    best, *rivals = sorted(readings, key=badness)
    return best.timeline._replace(ambiguity=_ambiguity(best, rivals))


def _ambiguity(best: _Reading, rivals: list[_Reading]) -> str:
    """Say how one date was read, if another form fits as many labels and reads it otherwise."""
    for rival in (rival for rival in rivals if len(rival.moments) == len(best.moments)):
        for label, moment in best.moments.items():
            if moment.unit == "date" and rival.moments.get(label) != moment:
                day = date.fromordinal(moment.number)
                return f'"{label}" is day {day.day} of month {day.month}'
    return ""


def _counted(unit: str, length: int, numbers: dict[str, int]) -> Timeline:
    """Make a timeline whose periods, of `length` units each, begin at the earliest of these numbers."""
    first = min(numbers.values())
    return Timeline(unit, length, {label: (number - first) // length for label, number in numbers.items()})


def _of_dates(days: dict[str, int]) -> Timeline:
    """Tell from the gaps between dates whether each stands for a month, a week or a day. `days` holds ordinals."""
    gaps = sorted(later - earlier for earlier, later in pairwise(sorted(set(days.values()))))
    median_gap = gaps[len(gaps) // 2] if gaps else 1
    dates = {label: date.fromordinal(day) for label, day in days.items()}
    days_of_the_month = {one.day for one in dates.values()}
    # The last days of months differ by up to 3.
    if median_gap >= 28 and max(days_of_the_month) - min(days_of_the_month) <= 3:
        is_quarterly = all(89 <= gap <= 92 for gap in gaps)
        months = {label: 12 * one.year + one.month for label, one in dates.items()}
        return _counted("month", 3 if is_quarterly else 1, months)
    # A holiday may move a week's date by a day or two, so three gaps in five are enough.
    whole_weeks = sum(gap % 7 == 0 for gap in gaps)
    if median_gap % 7 == 0 and gaps[0] >= 4 and 5 * whole_weeks >= 3 * len(gaps):
        first, is_fortnightly = min(days.values()), all(gap == 14 for gap in gaps)
        weeks = {label: round((day - first) / 7) for label, day in days.items()}
        return _counted("week", 2 if is_fortnightly else 1, weeks)
    worked = _weekdays_worked({day % 7 for day in days.values()})
    working_days = {label: day // 7 * len(worked) + worked.index(day % 7) for label, day in days.items()}
    return _counted(CALENDAR_DAY if len(worked) == 7 else "day", 1, working_days)._replace(days_a_week=len(worked))


def _weekdays_worked(seen: set[int]) -> list[int]:
    """Return the days of the week on which a plant works, from those that its history shows. Sunday is 0."""
    monday_to_friday = [1, 2, 3, 4, 5]
    if seen <= set(monday_to_friday):
        return monday_to_friday
    # A few days that include a weekend show no pattern of days off, so every day may be worked.
    return sorted(seen) if len(seen) >= 5 else list(range(7))
