"""What a proposal rests on. Each hopeful assumption is replaced by a harder one, and the proposal is tried again."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.evaluation.ranges import card_knobs, reaching
from kanbanlab.evaluation.referee import Referee, goal_from_the_start
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary

# The standard deviation over the mean that is tried for a time that never varies.
USUAL_SPREAD = 0.3
# Every loop gets so many more cards, or so many tenths more if that is more, until the goal is met again.
_ADDITIONS = (1, 2, 4, 8)
# The added cards are then taken back where they can be, in at most so many groups of loops.
_MOST_GROUPS = 8


class Doubt(NamedTuple):
    # Such as "times that never vary", and "a usual spread".
    assumed: str
    instead: str
    # The fields that put the one in the place of the other.
    changes: dict[str, object]


class Finding(NamedTuple):
    doubt: Doubt
    # The proposal, with the doubt's changes made.
    result: Result
    # By knob: the cards to add for the goal to be met again. None if more cards were not enough.
    more_cards: dict[str, int] | None

    def to_json(self) -> dict[str, Any]:
        words = {"assumed": self.doubt.assumed, "tried": self.doubt.instead}
        return words | {"holds": self.result.feasible, "more_cards": self.more_cards}


def doubts_about(line: Line) -> Iterator[Doubt]:
    spread: dict[str, object] = {}
    for operation in line.network.operations:
        if (time := operation.table.time).mean and not time.variance:
            spread[f"{operation.field}.time"] = {"dist": "gamma", "mean": f"{time.mean} ms", "cv": USUAL_SPREAD}
    if spread:
        yield Doubt("times that never vary", "a usual spread", spread)
    stops: dict[str, object] = {}
    for station in filter(lambda station: station.share_down, line.stations):
        # Each machine is down for the same share of its time as before.
        stops |= {f"{station.name}.repair": "+100%", f"{station.name}.uptime": f"{100 - 100 * station.share_down:.6f}%"}
    if stops:
        yield Doubt("the stops as given", "fewer that last twice as long", stops)


def try_doubts(given: Scenario, design: Design, referee: Callable[[Scenario], Referee]) -> list[Finding]:
    """Try a design that meets the goal of `given` under each doubt. The knobs' ranges have to allow the design."""
    findings = []
    for doubt in doubts_about(given) if isinstance(given, Line) else ():
        # If the changed line is beyond a limit, nothing is said to have been tried.
        with suppress(InputError):
            findings.append(_tried(doubt, given, design, referee))
    return findings


def _tried(doubt: Doubt, given: Scenario, design: Design, referee: Callable[[Scenario], Referee]) -> Finding:
    # A goal of keeping today's output is worked out again, since today's design would suffer too.
    line, _ = goal_from_the_start(vary(given, doubt.changes), referee)
    (result,) = referee(line).score_all([design], brief=True)
    return Finding(doubt, result, {} if result.feasible else _cards_that_hold(line, design, referee))


def _cards_that_hold(line: Scenario, design: Design, referee: Callable[[Scenario], Referee]) -> dict[str, int] | None:
    knobs = card_knobs(line)

    def additions(amount: int) -> dict[str, int]:
        return {name: line.knobs[name].step * max(amount, design[name] * amount // 10) for name in knobs}

    def fuller(added: dict[str, int]) -> Design:
        return design | {name: design[name] + more for name, more in added.items()}

    judge = referee(reaching(line, [fuller(additions(_ADDITIONS[-1]))]))

    def holds(added: dict[str, int]) -> bool:
        return judge.score_all([fuller(added)], brief=True)[0].feasible

    if not (added := next(filter(holds, map(additions, _ADDITIONS)), None)):
        return None
    size = math.ceil(len(knobs) / _MOST_GROUPS)
    for first in range(0, len(knobs), size):
        fewer = {name: more for name, more in added.items() if name not in knobs[first : first + size]}
        added = fewer if fewer and holds(fewer) else added
    return added
