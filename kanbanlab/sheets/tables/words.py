"""Takes a heading apart into ideas and a unit, so that "C/T (s)" and "avg_cycle_time_sec" read alike.

An idea is a key of vocabulary.toml, such as "time" or "scrap". Many words in many languages stand for one idea.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from kanbanlab.quantities.numbers import MULTIPLIERS
from kanbanlab.quantities.units import CLOCK_UNITS, TIME_UNITS
from kanbanlab.sheets.vocabulary import idea_if_misspelt, idea_of, plain, split_compound, vocabulary

_UNKNOWN = "?"
# Anything longer is a remark, and no heading.
_LONGEST_HEADING = 120
_PERIOD_OF_ADVERB = {"hourly": "h", "daily": "day", "weekly": "week", "monthly": "month", "yearly": "year"}
# Each of these ideas is short for several.
_SHORT_FOR = {
    "allowed_minutes": ("standard", "time", "min"),
    "parts_an_hour": ("rate", "per", "h"),
    "centiminutes": ("min", "per", "100"),
    "tmu": ("h", "per", "100000"),
    "daily_use": ("daily", "demand"),
    "monthly_use": ("monthly", "demand"),
    "yearly_use": ("yearly", "demand"),
    "workdays": ("available", "day"),
}
# Such as hh:mm and mm:ss.
_CLOCK_FORM = re.compile(r"\b(?:h+:m+(?::s+)?|m+(?:in)?:s+(?:ec)?)\b")
# Such as "000s", "x 1,000", "(1000)" and "(k)".
_THOUSANDS_IN_FIGURES = re.compile(
    r"(?i)(?<!per[ _])(?<![/,])(?<!\d )(?<![^\W_])((1,?)?000'?s|x ?1,?000|000|(?<=\()1[,.]?000|k(?=\)))(?![^\W_])"
)
# In "pcs hr" these are per hour, though "unit hours" are a time.
_PIECES = ("pcs", "pieces", "parts", "pzas", "piezas", "stk")
# Only after "per" do these mean a container.
_CONTAINERS_AFTER_PER = ("case", "carton", "bundle", "rack", "crate", "basket", "charge", "load", "gross")
# These may stand between "per" and its unit, as in "units per machine hour".
_BETWEEN_PER_AND_UNIT = ("machine", "operator", "work", "available", "calendar")


class Words(NamedTuple):
    """What a heading says. "Avg. parts per hour" has the ideas "mean" and "piece", and is `per` "h"."""

    ideas: frozenset[str] = frozenset()
    # The words that the vocabulary lacks.
    unknown: tuple[str, ...] = ()
    # One of TIME_UNITS; "%"; or a form of clock, which is "m:s" or "h:m".
    unit: str = ""
    # What follows "per": a unit of time, "piece", "batch", "container", "cycle" or a number of pieces.
    per: str = ""
    # A number that stands by itself, as in "Obs 3".
    number: int | None = None
    # 1000 for "(thousands)", and 12 for "dozen".
    multiplier: int = 1

    def has(self, *ideas: str) -> bool:
        """Tell whether it has any of these ideas."""
        return not self.ideas.isdisjoint(ideas)

    def has_only(self, *ideas: str) -> bool:
        """Tell whether it has no idea but these."""
        return self.ideas.issubset(ideas)

    @property
    def period(self) -> str:
        """The unit of time that an amount is for, in "400 per day" or in "Usage, last month". It may be empty."""
        return next((unit for unit in (self.per, self.unit) if unit in TIME_UNITS), "")


@lru_cache(maxsize=10_000)
def words_of(heading: str, topic: str = "") -> Words:
    """Take a heading apart. `topic` names a further vocabulary, such as that of parts lists."""
    if len(heading) > _LONGEST_HEADING:
        return Words(frozenset({"other"}))
    heading = _THOUSANDS_IN_FIGURES.sub(" thousand ", heading)
    if clock := _CLOCK_FORM.search(heading.casefold()):
        heading = _CLOCK_FORM.sub("", heading.casefold())
    words = _split_into_words(heading, topic)
    ideas = _idea_of_each(words, topic)
    unknown = tuple(word for word, idea in zip(words, ideas, strict=True) if idea == _UNKNOWN)
    if any(idea in CLOCK_UNITS for idea in ideas):
        # In "SAM (sec)", the unit that is written counts, and not the minutes that SAM stands for.
        ideas = [part for idea in ideas for part in (("standard", "time") if idea == "allowed_minutes" else (idea,))]
    spelt_out = [part for idea in ideas if idea != _UNKNOWN for part in _SHORT_FOR.get(idea, (idea,))]
    found = _with_units_set_apart(spelt_out)._replace(unknown=unknown)
    if clock:
        return found._replace(unit="m:s" if clock[0].startswith("m") else "h:m")
    return found


def _split_into_words(heading: str, topic: str) -> list[str]:
    """Split at spaces, marks, capitals and within compounds, into plain lower-case words. "Set up" is one word."""

    def joined_if_known(initials: re.Match[str]) -> str:
        word = "".join(filter(None, initials.groups()))
        return word if idea_of(word, topic) else initials[0]

    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", heading)
    text = re.sub(r"(operator|worker|machine|card|kanban|station)\(s\)", r"\1s", plain(text))
    # Initials, as in C/T and F.P.Y. The slash goes first, or "Model A C/T" would be read from its A.
    text = re.sub(r"(?<![^\W_])([a-z])/([a-z])(?![^\W_])", joined_if_known, text)
    text = re.sub(r"(?<![^\W_])([a-z])[/. _]([a-z])(?:\.([a-z]))?(?![^\W_])", joined_if_known, text)
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+|[%/#]", text):
        if words and f"{words[-1]}-{word}" in vocabulary(topic):
            words[-1] += f"-{word}"
        else:
            words.append(word)
    return [piece for word in words for piece in split_compound(word, topic) or [word]]


def _idea_of_each(words: list[str], topic: str) -> list[str]:
    """Return one idea for each word. A number stands for itself, and a few words are told by their neighbours."""
    looked_up = [
        word if word.isdigit() else idea_of(word, topic) or idea_if_misspelt(word, topic) or _UNKNOWN for word in words
    ]
    ideas = list(looked_up)
    for at, word in enumerate(words):
        if word == "min":
            ideas[at] = "least" if _min_is_minimum(at, words, looked_up) else "min"
        elif ideas[at] == "h" and at and words[at - 1] in _PIECES:
            ideas[at] = "hourly"
        elif word == "std":
            ideas[at] = "standard" if _std_is_standard(at, looked_up) else "sd"
    ends_as_time_per_thing = len(ideas) > 2 and ideas[-3] in CLOCK_UNITS and ideas[-2] == "per" and len(words[-1]) > 2
    if ends_as_time_per_thing and words[-1] in _CONTAINERS_AFTER_PER:
        ideas[-1] = "container"
    elif ends_as_time_per_thing and ideas[-1] in (_UNKNOWN, "sequence"):
        # A time "per shovel" or "per order" is for one part.
        ideas[-1] = "piece"
    return ideas


def _min_is_minimum(at: int, words: list[str], ideas: list[str]) -> bool:
    """Tell "Min time" and "Min (s)", where it is the minimum, from "Time (min)", where it is minutes."""
    has_another_unit = "min" in words[at + 1 :] or any(
        idea in CLOCK_UNITS and "per" not in ideas[:place] for place, idea in enumerate(ideas) if place != at
    )
    following = ideas[at + 1] if at + 1 < len(ideas) else ""
    return has_another_unit or following in ("time", "cycle", "work", "process", "operation", "buffer", "stock")


def _std_is_standard(at: int, ideas: list[str]) -> bool:
    """Tell "Std time", which is a standard, from "Time std", which is a standard deviation."""
    following = ideas[at + 1] if at + 1 < len(ideas) else ""
    comes_after_a_time = "time" in ideas[:at] or "cycle" in ideas[:at]
    return following in ("time", "cycle", "work", "container", "batch", "rate", *TIME_UNITS) and not comes_after_a_time


def _with_units_set_apart(ideas: list[str]) -> Words:
    """Sort a heading's ideas into its unit, what it is per, its number, its multiplier and the rest."""
    rest: set[str] = set()
    unit, per, number, multiplier = "", "", None, 1
    follows_per = False
    for idea in ideas:
        if idea in _PERIOD_OF_ADVERB:
            per = _PERIOD_OF_ADVERB[idea]
        elif follows_per and idea in MULTIPLIERS:
            per = str(MULTIPLIERS[idea])
        elif follows_per and (idea in (*TIME_UNITS, "piece", "part", "batch", "container", "cycle") or idea.isdigit()):
            per = "piece" if idea == "part" else idea
        elif idea in MULTIPLIERS:
            multiplier *= MULTIPLIERS[idea]
        elif idea.isdigit():
            number = int(idea[:9])
        elif idea in TIME_UNITS and not unit:
            unit = idea
        elif idea in TIME_UNITS and unit == "shift":
            # In "Shift hours" the shift is the subject, and the hours are its unit.
            rest.add("shift")
            unit = idea
        elif idea == "percent":
            unit = "%"
        elif idea not in ("plain", "per", unit):
            rest.add(idea)
        if idea not in _BETWEEN_PER_AND_UNIT:
            follows_per = idea == "per"
    return Words(frozenset(rest), (), unit, per, number, multiplier)


def distance_from_today(name: str) -> int:
    """Rank the name of a sheet or a line: 0 if it says "current", 2 if it says "future" or "old", and else 1."""
    words, text = words_of(name), plain(name)
    today = r"\b(as.?is|today|now|present|before|baseline|actuel|aktuell)\b"
    another_time = r"\b(to.?be|old|backup|copy|draft|example|template|proposal|what.?if|futur[oa]?|zukunft|kaizen)\b"
    if words.has("actual") or re.search(today, text):
        return 0
    return 2 if words.has("ideal", "after") or re.search(another_time, text) else 1
