"""The meanings of figures that hold for a whole plant, such as its demand and its shifts. Any table may have them."""

from functools import lru_cache

from kanbanlab.quantities.units import PERIODS
from kanbanlab.sheets.tables.rules import Guess, Meaning, any_unit_but_per_cent, guesses_by, rule
from kanbanlab.sheets.tables.words import Words, words_of

FIGURES = {
    "demand": Meaning("amount", "the customer's demand", suits_unit=any_unit_but_per_cent),
    "takt": Meaning("time", "the time between orders"),
    "hours": Meaning("time", "the working time", suits_unit=any_unit_but_per_cent),
    "shift": Meaning("time", "the length of a shift", suits_unit=any_unit_but_per_cent),
    "breaks": Meaning("time", "the breaks in a shift", suits_unit=any_unit_but_per_cent),
    "shifts": Meaning("number", "the shifts in a day"),
    "days": Meaning("number", "the working days"),
    "weeks": Meaning("number", "the working weeks in a year"),
}
OF_THE_CALENDAR = ("hours", "shift", "breaks", "shifts", "days", "weeks")

# Sets of ideas that many rules allow, since they do not change what a heading means.
PLACE = "station process operation step task machine"
QUALIFIER = f"{PLACE} piece part mean actual ideal standard"
OF_A_TIME = f"{QUALIFIER} time cycle work"
OF_A_COUNT = f"{QUALIFIER} number count required available total"

FIGURE_RULES = (
    rule("demand", 6, needs="demand", allows=f"{OF_A_COUNT} rate work product"),
    rule("demand", 4, needs="required|ideal rate|work|count|piece", allows=f"{OF_A_COUNT} rate work"),
    rule("takt", 6, needs="takt", allows=f"{OF_A_TIME} required"),
    rule("shift", 6, needs="shift", allows="time length total"),
    rule("hours", 6, needs="available", allows="time work total shift ideal"),
    rule("breaks", 6, needs="break", allows="time total ideal"),
)
_SCORE_OF_A_CALENDAR_HEADING = 6


@lru_cache(maxsize=10_000)
def figure_guesses(label: str) -> tuple[Guess, ...]:
    """Return the figures of a plant that a label could name, the likeliest first."""
    words = words_of(label)
    if guess := guess_from_units_alone(words):
        return (guess,)
    return tuple(guesses_by(FIGURE_RULES, FIGURES, words))


def guess_from_units_alone(words: Words) -> Guess | None:
    """Recognise a heading that is made of units, such as "Shifts per day". No rule can, since it has no ideas."""
    if words.unknown or not words.has_only("number", "count", "available", "work", "time", "total", "length", "ideal"):
        return None
    if words.unit == "shift" and words.has("time", "length"):
        meaning = "shift"
    elif words.unit == "shift" and words.per in ("", "day"):
        meaning = "shifts"
    elif words.unit == "day" and (words.per in ("week", "month", "year") or words.has("available")):
        meaning = "days"
    elif words.unit == "week" and words.per == "year":
        meaning = "weeks"
    elif (
        words.unit not in ("shift", "week", "month", "year")
        and words.per in PERIODS
        and (words.unit or words.has("time"))
    ):
        meaning = "hours"
    else:
        return None
    return Guess(meaning, _SCORE_OF_A_CALENDAR_HEADING)
