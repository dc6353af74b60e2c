"""What a column in a table of stations can mean, and which headings point to each meaning.

To add a meaning:

1. Give its words an idea in ../vocabulary.toml. Search that file first, since another idea may have them.
2. Name it in MEANINGS, and give it a rule in _RULES. Headings that had another meaning may now have this one, so try
   some real ones with `guesses`.
3. Read it in building.py with `self._first("its name")`, into a column of the plant table (plant/columns.py).
4. List it in docs/reference/sheets.md.
"""

import re
from functools import lru_cache

from kanbanlab.errors import pick
from kanbanlab.quantities.shares import PACE, SUCCESS, VARIATION
from kanbanlab.quantities.units import TIME_UNITS
from kanbanlab.sheets.tables.columns import IGNORE
from kanbanlab.sheets.tables.plant_figures import (
    FIGURE_RULES,
    FIGURES,
    OF_A_COUNT,
    OF_A_TIME,
    PLACE,
    QUALIFIER,
    guess_from_units_alone,
)
from kanbanlab.sheets.tables.rules import Guess, Meaning, any_unit, guesses_by, rule
from kanbanlab.sheets.tables.words import Words, words_of


def _is_parts_in_a_period(words: Words) -> bool:
    return words.per in TIME_UNITS and not words.unit


def _is_time_in_a_period(words: Words) -> bool:
    return words.per in TIME_UNITS and words.unit in ("s", "min", "h")


def _is_a_rate_or_a_chance(words: Words) -> bool:
    return words.unit in ("", "%") and (words.per in TIME_UNITS or words.has("rate", "chance"))


def _is_for_one_product(words: Words) -> bool:
    is_implied = not words.per and words.has("often", "product", "work")
    return not words.unit and (words.per == "piece" or is_implied)


def _is_a_plain_share(words: Words) -> bool:
    return words.unit in ("", "%") and not words.per and not words.unknown


def _is_for_one_cycle(words: Words) -> bool:
    return words.per == "cycle" or words.has("together")


def _is_plain_or_per_shift(words: Words) -> bool:
    return words.per == "shift" or (words.per not in TIME_UNITS and not words.unit)


MEANINGS = {
    "name": Meaning("text", "the station's name"),
    "task": Meaning("text", "a task at the station"),
    "sequence": Meaning("text", "the order of the stations"),
    "product": Meaning("text", "the product"),
    "line": Meaning("text", "the line"),
    "mix": Meaning("number", "the product's share of the orders", suits_unit=_is_a_plain_share),
    "quantity": Meaning("number", "how often it works for one finished unit", suits_unit=_is_for_one_product),
    "feeds": Meaning("text", "the station that it feeds"),
    "after": Meaning("text", "the stations that feed it"),
    "time": Meaning("time", "the time for one part"),
    # Only a flag gives this one. matrix.py unfolds such columns.
    "times": Meaning("time", "the times of one product or station"),
    "reading": Meaning("time", "stopwatch readings, drawn at random"),
    "rate": Meaning("number", "the pace of one machine", suits_unit=_is_parts_in_a_period),
    "unit": Meaning("text", "the unit of the row's times"),
    "cv": Meaning("share", "the time's standard deviation over its mean", VARIATION, suits_unit=any_unit),
    "sd": Meaning("time", "the time's standard deviation", suits_unit=any_unit),
    "variance": Meaning("number", "the time's variance", suits_unit=any_unit),
    "min": Meaning("time", "the shortest time"),
    "mode": Meaning("time", "the most likely time"),
    "max": Meaning("time", "the longest time"),
    "distribution": Meaning("text", "how the time varies"),
    "per_cycle": Meaning("count", "the parts made in one cycle", suits_unit=_is_for_one_cycle),
    "efficiency": Meaning("share", "the share of its full speed at which it works", PACE),
    "rating": Meaning("share", "the pace of the operator who was timed", PACE),
    "allowance": Meaning("share", "the share added to the time for rest and delays"),
    "machines": Meaning("count", "the machines that work side by side"),
    "operators": Meaning("number", "operators side by side", suits_unit=_is_plain_or_per_shift),
    "resource": Meaning("text", "who works there, or on what: the stations with one name share it"),
    "cards": Meaning("count", "the cards after the station"),
    "buffer": Meaning("count", "the room for parts after the station"),
    "buffer_before": Meaning("count", "the room for parts before the station"),
    "size": Meaning("count", "the parts in a container"),
    "batch": Meaning("count", "the parts made between changeovers"),
    "changeover": Meaning("time", "the time to change over"),
    "scrap": Meaning("share", "the share scrapped"),
    "yield": Meaning("share", "the share that is good", SUCCESS),
    "rework": Meaning("share", "the share worked again"),
    "uptime": Meaning("share", "the share of time that it is up", SUCCESS),
    "downtime": Meaning("share", "the share of time that it is down"),
    "stopped": Meaning("time", "the time that it is down in a period", suits_unit=_is_time_in_a_period),
    "mtbf": Meaning("time", "the working time between failures"),
    "failures": Meaning("number", "how often it fails", suits_unit=_is_a_rate_or_a_chance),
    "repair": Meaning("time", "the time to repair"),
    # These stand above or below the table, or in a column with one value.
    **FIGURES,
}
TIMES = "times"
# For --assume: the unit of bare cycle times, and what the rows with one station's name are.
UNIT, ROWS = "unit", "rows"
# A column with one of these meanings gives the stations their times.
GIVE_TIMES = ("time", "reading", "rate", "mode", "max")
# The figures of the calendar that may differ from station to station.
OF_WORKING_TIME = ("shifts", "hours", "shift", "days")
# The ideas that name a place where work is done.
PLACES = tuple(PLACE.split())

_ANY_PLACE = "|".join(PLACES)
_OF_A_SHARE = f"{PLACE} mean actual ideal standard rate chance"

# Of two rules with one score, the first is tried first.
_RULES = (
    rule("time", 9, needs="cycle", allows=f"{OF_A_TIME} total available"),
    rule("time", 8, needs="time standard", allows=f"{OF_A_TIME} total"),
    rule("time", 7, needs=f"time work|{_ANY_PLACE}", allows=f"{OF_A_TIME} total required"),
    rule("time", 6, needs="time", allows=f"{QUALIFIER} required"),
    rule("time", 5, needs="time normal|total|value_added", allows=OF_A_TIME),
    rule("time", 4, needs="mean|work|value_added", allows="mean work actual piece"),
    rule("time", 3, needs="manual|operator time|cycle", allows=OF_A_TIME),
    rule("time", 3, needs="time batch|rate", allows=f"{OF_A_TIME} batch"),
    rule("reading", 5, needs="reading", allows=f"{OF_A_TIME} number"),
    rule("rate", 5, needs="rate|capacity|piece|part|work", allows=f"{QUALIFIER} rate capacity work most"),
    rule("rate", 4, needs="piece cycle", allows="time"),
    rule("unit", 5, needs="measure|piece", allows="time cycle"),
    rule("cv", 5, needs="cv", allows=OF_A_TIME),
    rule("sd", 5, needs="sd", allows=OF_A_TIME),
    rule("variance", 5, needs="variance", allows=OF_A_TIME),
    rule("min", 5, needs="least", allows=OF_A_TIME),
    rule("mode", 5, needs="mode", allows=f"{OF_A_TIME} most"),
    rule("max", 5, needs="most", allows=OF_A_TIME),
    rule("distribution", 5, needs="distribution", allows=f"{OF_A_TIME} name"),
    rule("per_cycle", 5, needs="piece|part|count|rate", allows=OF_A_COUNT),
    rule("per_cycle", 5, needs="together", allows=OF_A_COUNT),
    rule("quantity", 5, needs="count|often", allows=f"{OF_A_COUNT} product work"),
    rule("mix", 6, needs="mix", allows="product part chance demand"),
    rule("mix", 4, needs="chance", allows="product part demand"),
    rule("rating", 5, needs="rating", allows="efficiency chance operator"),
    rule("allowance", 5, needs="allowance", allows="chance total"),
    rule("efficiency", 5, needs="efficiency", allows=f"{_OF_A_SHARE} operator"),
    rule("machines", 7, needs="machines|parallel", allows=f"{OF_A_COUNT} machines parallel capacity"),
    rule("machines", 6, needs="machine|station count|number", allows=OF_A_COUNT),
    rule("machines", 2, needs="capacity", allows=PLACE),
    rule("operators", 6, needs="operators", allows=f"{OF_A_COUNT} manual"),
    rule("operators", 5, needs="operator|manual", allows=OF_A_COUNT),
    rule("resource", 4, needs="operator|operators", allows="name id number"),
    rule("cards", 6, needs="cards", allows=f"{OF_A_COUNT} work"),
    rule("buffer_before", 7, needs="buffer|queue before", allows=f"{OF_A_COUNT} capacity size most"),
    rule("buffer_before", 5, needs="queue capacity|size|most", allows=f"{OF_A_COUNT} capacity size most length"),
    rule("buffer", 6, needs="buffer", allows=f"{OF_A_COUNT} capacity size most after rate stock"),
    rule("buffer", 5, needs="stock capacity|most", allows=f"{PLACE} piece"),
    rule("size", 6, needs="container", allows=f"{OF_A_COUNT} size capacity"),
    rule("size", 5, needs="cards size|capacity", allows=OF_A_COUNT),
    rule("size", 2, needs="size"),
    rule("batch", 6, needs="batch", allows=f"{OF_A_COUNT} size work"),
    rule("batch", 3, needs="sequence count|size"),
    rule("changeover", 6, needs="changeover", allows=f"{QUALIFIER} time"),
    rule("scrap", 6, needs="scrap", allows=_OF_A_SHARE),
    rule("yield", 6, needs="yield", allows=f"{_OF_A_SHARE} time"),
    rule("rework", 6, needs="rework", allows=_OF_A_SHARE),
    rule("uptime", 6, needs="uptime", allows=f"{_OF_A_SHARE} time"),
    rule("uptime", 3, needs="oee", allows=_OF_A_SHARE),
    rule("downtime", 5, needs="downtime", allows=f"{_OF_A_SHARE} time"),
    rule("stopped", 5, needs="downtime|failure", allows=f"{QUALIFIER} time total"),
    rule("mtbf", 7, needs="mtbf", allows=f"{QUALIFIER} time failure between"),
    rule("mtbf", 6, needs="failure time|between", allows=f"{QUALIFIER} time between"),
    rule("mtbf", 5, needs="uptime", allows=f"{QUALIFIER} time"),
    rule("failures", 5, needs="failure rate|chance", allows=_OF_A_SHARE),
    rule("failures", 4, needs="failure", allows=f"{PLACE} number mean"),
    rule("repair", 6, needs="repair", allows=f"{QUALIFIER} time"),
    rule("repair", 4, needs="downtime mean", allows=f"{QUALIFIER} time"),
    *FIGURE_RULES,
    rule("sequence", 9, needs="sequence", allows=f"{PLACE} number id"),
    rule("sequence", 7.5, needs="step|operation", allows=f"{PLACE} number"),
    rule("sequence", 5.5, needs=f"{_ANY_PLACE} number", allows=PLACE),
    rule("product", 6, needs="product|part", allows="name id number description product part"),
    rule("product", 4, needs="piece id|number|name", allows="id number name"),
    rule("line", 6, needs="line", allows="name id number work"),
    rule("feeds", 6, needs="next", allows=f"{PLACE} id name number"),
    rule("after", 6, needs="previous", allows=f"{PLACE} id name number"),
    rule("name", 8, needs="name", allows=f"{PLACE} work"),
    rule("name", 7, needs=_ANY_PLACE, allows=f"{PLACE} description work actual"),
    rule("name", 6, needs="description", allows="work"),
    rule("name", 5, needs=f"{_ANY_PLACE} id|number", allows=f"{PLACE} id number"),
    rule("name", 3, needs="id|number|piece|sequence", allows="id number name"),
)


@lru_cache(maxsize=10_000)
def guesses(heading: str) -> tuple[Guess, ...]:
    """Return what a heading could mean, the likeliest first. The cells below it decide between these."""
    words = words_of(heading)
    if guess := guess_from_units_alone(words):
        return (guess,)
    return tuple(guesses_by(_RULES, MEANINGS, words))


def first_guess(heading: str, among: tuple[str, ...] = tuple(MEANINGS)) -> str:
    """Return a heading's likeliest meaning among some, or an empty text if it could have none of them."""
    return next((guess.meaning for guess in guesses(heading) if guess.meaning in among), "")


def meaning_named(text: str) -> tuple[str, Words]:
    """Return the meaning and the unit in a user's "time (s)", "per_cycle", or any heading that the reader knows."""
    first_word = re.split(r"\W", text.strip())[0]
    if first_word.casefold() == "shares":
        # The plant table's word for it.
        return "resource", Words()
    # "Batch changeover" begins with one meaning, and is another.
    if first_word.casefold() in MEANINGS and first_guess(text) != "changeover":
        return first_word.casefold(), words_of(text.strip().removeprefix(first_word))
    return first_guess(text) or pick("meaning", first_word, [*MEANINGS, IGNORE]), words_of(text)
