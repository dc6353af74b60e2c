"""Where no single card makes a better design, another container size may."""

from typing import NamedTuple

from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.paired import paired_difference
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.knobs import Design
from kanbanlab.search.adapter import space_of
from kanbanlab.search.budgets import events_in_score
from kanbanlab.search.methods.moves import resizings

# About a second.
_MOST_EVENTS = 30_000_000


class Resizing(NamedTuple):
    # The knobs that change: the size first, and then any cards that go with it.
    changes: Design
    metric: str
    effect: Estimate


def better_size(result: Result, referee: Referee, metric: str) -> Resizing | None:
    """Return the best design with one size a step up or down, if it is clearly better.

    `metric` is for a missed goal.
    """
    space = space_of(result.scenario)
    designs = [space.design(point) for point in dict.fromkeys(resizings(space, space.point(result.design), 1))]
    if not designs or len(designs) * events_in_score(result.scenario) > _MOST_EVENTS:
        return None
    best = min(referee.score_all([result.design | design for design in designs], brief=True), key=lambda one: one.rank)
    metric = result.goal.objective if result.feasible else metric
    effect = paired_difference(result, best, metric)
    if best.rank >= result.rank or not effect.differs_from_zero:
        return None
    sizes = [space.names[size] for size, _ in space.containers]
    changed = [name for name in dict.fromkeys([*sizes, *space.names]) if best.design[name] != result.design[name]]
    return Resizing({name: best.design[name] for name in changed}, metric, effect)
