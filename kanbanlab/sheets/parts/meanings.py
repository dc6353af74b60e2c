"""What a column of a parts list can mean, and which headings point to each meaning.

To add a meaning:

1. Give its words an idea in vocabulary.toml here. Search ../vocabulary.toml too, since another idea may have them.
2. Name it in MEANINGS, and give it a rule in _RULES. If a figure beside the table may give it, see list_figures.py.
3. Read it in building.py, into a field of `Part`. Units of measure, such as kg, count as pieces.
4. Use it in sizing/parts_list.py, show it in reports/parts_list.py, and list it in docs/reference/parts.md.
"""

import re
from functools import lru_cache

from kanbanlab.errors import pick
from kanbanlab.quantities.shares import MARGIN, SUCCESS, VARIATION
from kanbanlab.quantities.units import TIME_UNITS
from kanbanlab.sheets.tables.columns import IGNORE
from kanbanlab.sheets.tables.rules import (
    MOST_UNKNOWN_WORDS,
    Guess,
    Meaning,
    Rule,
    any_unit,
    leaning,
    rule,
)
from kanbanlab.sheets.tables.words import Words, words_of
from kanbanlab.sheets.vocabulary import plain

# The folder whose vocabulary.toml goes before the common one.
TOPIC = "parts"


def _says_it_is_a_time(words: Words) -> bool:
    return words.unit in TIME_UNITS or words.has("time", "lead")


def _could_be_a_use(words: Words) -> bool:
    """Tell "ADU" and "ADU, 90 days" from "ADU days", which is the span that the mean was taken over."""
    counts_time = words.unit in TIME_UNITS and words.per in TIME_UNITS and words.number is None
    return words.unit != "%" and not (counts_time and words.unit == words.per)


MEANINGS = {
    "name": Meaning("text", "the part's name"),
    "demand": Meaning("amount", "the mean use", suits_unit=_could_be_a_use),
    "per": Meaning("text", "the period of the row's use"),
    "sd": Meaning("number", "the standard deviation of the use", suits_unit=any_unit),
    "variance": Meaning("number", "the variance of the use", suits_unit=any_unit),
    "cv": Meaning("share", "the use's standard deviation over its mean", VARIATION, suits_unit=any_unit),
    "history": Meaning("amount", "the use in one period"),
    "date": Meaning("text", "when the row's quantity was used", suits_unit=any_unit),
    "lead_time": Meaning("time", "the time to refill"),
    "leg": Meaning("time", "a share of the time to refill"),
    "lead_sd": Meaning("time", "the lead time's standard deviation"),
    "lead_cv": Meaning("share", "the lead time's standard deviation over its mean", VARIATION),
    "unit": Meaning("text", "the unit of the row's times"),
    "size": Meaning("amount", "the parts in a container"),
    "moq": Meaning("amount", "the smallest order"),
    "safety": Meaning("share", "Toyota's safety factor", MARGIN),
    "safety_stock": Meaning("amount", "the safety stock in Toyota's formula, in parts"),
    "safety_time": Meaning("time", "the safety stock in Toyota's formula, as a time", suits_unit=_says_it_is_a_time),
    "service": Meaning("share", "the share of refills to be in time", SUCCESS),
    "z": Meaning("number", "the service, in standard deviations"),
    "cards": Meaning("number", "today's cards"),
    "price": Meaning("number", "the price of one part"),
}

# Sets of ideas that many rules allow, since they do not change what a heading means.
_OF_A_PART = "product part piece"
_OF_A_USE = f"{_OF_A_PART} demand mean actual count rate required available calendar work total ideal"
_OF_A_TIME = "time mean actual ideal standard total available calendar work supplier cards cycle process sequence"
_OF_A_PACK = f"{_OF_A_PART} count size capacity standard number actual cards sequence supplier"

# Of two rules with one score, the first is tried first.
_RULES = (
    rule("name", 9, needs="product|part number|id", allows=f"{_OF_A_PART} number id"),
    rule("name", 8.5, needs="piece number|id", allows="number id"),
    rule("name", 8, needs="product|part|piece", allows=f"{_OF_A_PART} name"),
    rule("name", 6, needs="name|id|description", allows=f"{_OF_A_PART} name id description cards"),
    rule("lead_sd", 7, needs="lead sd", allows=f"{_OF_A_TIME} cv"),
    rule("lead_cv", 7, needs="lead cv", allows=_OF_A_TIME),
    rule("lead_sd", 5, needs="lead cv", allows=_OF_A_TIME),
    rule("lead_time", 8, needs="lead", allows=_OF_A_TIME),
    rule("lead_time", 6, needs="cards cycle|time", allows=_OF_A_TIME),
    rule("leg", 9, needs="lead leg|work|process", allows=f"{_OF_A_TIME} leg"),
    rule("leg", 5, needs="leg|work|process time", allows=f"{_OF_A_TIME} leg"),
    rule("sd", 7, needs="sd", allows=f"{_OF_A_USE} standard"),
    rule("sd", 6, needs="sd demand lead", allows=f"{_OF_A_USE} standard time"),
    rule("variance", 6, needs="variance", allows=_OF_A_USE),
    rule("cv", 6, needs="cv", allows=_OF_A_USE),
    rule("demand", 8, needs="demand", allows=_OF_A_USE),
    rule("demand", 4, needs="count|piece|part|mean|required|rate", allows=_OF_A_USE),
    rule("per", 5, needs="date|measure|piece", allows="demand"),
    rule("unit", 5, needs="measure|piece lead|time", allows="lead time"),
    rule("unit", 3, needs="measure|piece"),
    rule("cards", 7, needs="cards|containers", allows="number actual total cards containers"),
    rule("cards", 6, needs="cards|containers|container number|actual", allows="number actual count"),
    rule("size", 8, needs="container", allows=_OF_A_PACK),
    rule("size", 7, needs="cards size|capacity|piece|part", allows=_OF_A_PACK),
    rule("size", 5, needs="multiple", allows=f"{_OF_A_PACK} container batch"),
    rule("size", 4, needs="cards count"),
    rule("size", 3, needs="size"),
    rule("moq", 7, needs="moq", allows=_OF_A_PACK),
    rule("moq", 5, needs="batch", allows=_OF_A_PACK),
    rule("moq", 4, needs="sequence count|size", allows=_OF_A_PACK),
    rule("safety_time", 7, needs="safety", allows=f"{_OF_A_TIME} stock lead"),
    rule("safety_stock", 7, needs="safety stock|count|piece", allows="stock count piece actual"),
    rule("safety", 6, needs="safety", allows="stock chance cv rate"),
    rule("z", 7, needs="z", allows="safety service chance"),
    rule("service", 6, needs="service", allows="ideal required rate cycle"),
    rule("price", 7, needs="price", allows=f"{_OF_A_PART} standard sd mean actual container"),
    rule("date", 6, needs="date", allows="demand sequence number id time"),
)
# Of two columns of use, one that names its period is the better.
_FOR_A_PERIOD = 0.3
# A rule with a lower score than the first is weak, and a guess with the second or less is dropped.
_STRONG_RULE, _LEAST_SCORE = 5, 1


@lru_cache(maxsize=10_000)
def guesses(heading: str) -> tuple[Guess, ...]:
    """Return what a heading could mean, the likeliest first. The cells below it decide between these."""
    words = words_of(heading, TOPIC)
    if len(words.unknown) > MOST_UNKNOWN_WORDS:
        return ()
    ideas = words.ideas | _implied_ideas(heading, words)
    extra = leaning(ideas, len(words.unknown)) + (_FOR_A_PERIOD if words.per in TIME_UNITS else 0)
    found = [
        Guess(one.meaning, round(one.score + extra, 9)) for one in _RULES if one.fits(ideas) and _suits(one, words)
    ]
    return tuple(sorted((guess for guess in found if guess.score > _LEAST_SCORE), key=lambda guess: -guess.score))


def _implied_ideas(heading: str, words: Words) -> set[str]:
    """Return the ideas that a heading has without a word for them."""
    implied = set()
    is_per_card = words.has("cards") and re.search(r"/|\bper\b", plain(heading).replace("_", " "))
    if words.per == "container" or is_per_card:
        implied.add("container")
    # As in "Transport (days)".
    if words.unit in TIME_UNITS and words.has("leg", "work", "process"):
        implied.add("time")
    # As in "Week" and "month_id", but not "Week 3".
    is_only_a_period = not (words.per or implied) and words.has_only("number", "id") and words.number is None
    if words.unit in ("day", "week", "month", "year") and is_only_a_period:
        implied.add("date")
    return implied


def _suits(one: Rule, words: Words) -> bool:
    # An "open order quantity" is no container, so a weak rule for one allows no unknown word.
    if words.unknown and one.meaning in ("size", "moq") and one.score < _STRONG_RULE:
        return False
    return MEANINGS[one.meaning].allows_unit_of(words)


def meaning_named(text: str) -> tuple[str, Words]:
    """Return the meaning in a flag's "lead_time (days)" or in a known heading, and the words that give its unit."""
    first_word = re.split(r"\W", text.strip())[0]
    rest = words_of(text.strip().removeprefix(first_word), TOPIC)
    # "Safety stock", "safety days", "demand SD" and "unit price" begin with one meaning, and are another.
    names_another = rest.has("stock", "time", "lead", "sd", "variance", "cv", "price")
    is_a_safety_time = first_word.casefold() == "safety" and rest.unit in TIME_UNITS
    goes_on_to_another = guesses(text) and (names_another or is_a_safety_time)
    if first_word.casefold() in MEANINGS and not goes_on_to_another:
        return first_word.casefold(), rest
    if found := guesses(text):
        return found[0].meaning, words_of(text, TOPIC)
    return pick("meaning", first_word, [*MEANINGS, IGNORE]), rest
