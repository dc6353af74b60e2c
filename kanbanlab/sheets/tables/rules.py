"""How a kind of table says what its columns can mean, and which headings point to each meaning."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal, NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.quantities.shares import LOSS, ShareKind
from kanbanlab.quantities.units import CLOCK_UNITS, TIME_UNITS
from kanbanlab.sheets.tables.words import Words

# An "amount" counts parts and is often in the thousands, as a demand is. A "count" is also whole.
Holds = Literal["text", "time", "share", "count", "amount", "number"]

# A word such as "mean" makes a column the better of two that mean the same, and "target" the worse.
_LEANINGS = {"mean": 0.5, "actual": 0.25, "ideal": -1.5, "total": 0.1}
# A heading with more unknown words than this means nothing. Each one lowers its score.
MOST_UNKNOWN_WORDS, _COST_OF_AN_UNKNOWN_WORD = 2, 1.2
# A heading that is a time only by its unit, as "Assembly (min)" is, loses this to one that says "time".
_COST_OF_AN_IMPLIED_TIME = 0.5
# "Available time" is a little likelier than "time" to be the one that is wanted.
_FOR_AN_AVAILABLE_TIME = 0.1


class Meaning(NamedTuple):
    """One thing that a column can mean."""

    holds: Holds
    # What it is used for, as the account tells the user.
    use: str
    # For a share: what is usual for it, which decides whether a bare 5 is 5%.
    share_kind: ShareKind = LOSS
    # Tells whether a heading's unit allows this meaning. With None, the unit has to suit what the column holds.
    suits_unit: Callable[[Words], bool] | None = None

    def allows_unit_of(self, words: Words) -> bool:
        if self.suits_unit:
            return self.suits_unit(words)
        if words.per in TIME_UNITS:
            return False
        if self.holds == "time":
            return words.unit != "%"
        return words.unit == "" or (words.unit == "%" and self.holds == "share")


def any_unit(words: Words) -> bool:
    return True


def any_unit_but_per_cent(words: Words) -> bool:
    return words.unit != "%"


class Rule(NamedTuple):
    """A way in which a heading can point to a meaning."""

    meaning: str
    # From 1 to 10. Of two columns that could mean the same, the one with the higher score is taken.
    score: float
    # The heading needs one idea of each of these sets.
    needs: tuple[frozenset[str], ...]
    # It may have these ideas too, but no others.
    allows: frozenset[str]

    def fits(self, ideas: frozenset[str]) -> bool:
        return all(need & ideas for need in self.needs) and ideas <= self.allows.union(*self.needs)


def rule(meaning: str, score: float, needs: str, allows: str = "") -> Rule:
    """Write a rule briefly. `needs="time work|task"` needs the idea "time", and also "work" or "task"."""
    return Rule(meaning, score, tuple(frozenset(need.split("|")) for need in needs.split()), frozenset(allows.split()))


class Guess(NamedTuple):
    """A meaning that a heading could have, and how well it fits."""

    meaning: str
    score: float


def leaning(ideas: frozenset[str], unknown_words: int) -> float:
    """Return what a heading's further words add to the score of a rule that it fits."""
    return add_up(by for idea, by in _LEANINGS.items() if idea in ideas) - _COST_OF_AN_UNKNOWN_WORD * unknown_words


def guesses_by(rules: Iterable[Rule], meanings: Mapping[str, Meaning], words: Words) -> list[Guess]:
    """Return a guess for each rule that a heading fits, the likeliest first."""
    if len(words.unknown) > MOST_UNKNOWN_WORDS:
        return []
    has_a_unit_of_time = words.unit in (*CLOCK_UNITS, "day", "m:s", "h:m")
    found = []
    for one in rules:
        meaning = meanings[one.meaning]
        implies_a_time = meaning.holds == "time" and has_a_unit_of_time and not words.has("time")
        ideas = words.ideas | {"time"} if implies_a_time else words.ideas
        if not (one.fits(ideas) and meaning.allows_unit_of(words)):
            continue
        score = one.score + leaning(ideas, len(words.unknown))
        if "available" in ideas:
            score += _FOR_AN_AVAILABLE_TIME
        if implies_a_time:
            score -= _COST_OF_AN_IMPLIED_TIME
        if score > 0:
            found.append(Guess(one.meaning, round(score, 9)))
    return sorted(found, key=lambda guess: -guess.score)
