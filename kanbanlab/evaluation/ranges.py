"""Automatic ranges that follow the need: a goal may take more cards than a file first allows."""

from collections.abc import Callable

from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import wider
from kanbanlab.scenario.loading import widened

_MOST_WIDENINGS = 4
# A wider range helps only if it leaves less than this share of the shortfall.
_HELPS = 0.9


def with_room(scenario: Scenario, referee: Callable[[Scenario], Referee]) -> Scenario:
    """Return the scenario with its open knobs widened, until half of their range meets the goal or more cards no longer
    help.
    """
    names = [name for name, knob in scenario.knobs.items() if knob.open and name in scenario.free_knobs]
    if not names or referee(scenario).score_all([{}], brief=True)[0].feasible:
        return scenario
    last = None
    for _ in range(_MOST_WIDENINGS):
        half = {name: scenario.knobs[name].values[len(scenario.knobs[name].values) // 2] for name in names}
        (result,) = referee(scenario).score_all([half], brief=True)
        if result.feasible or (last and not last.jam and result.rank.shortfall > _HELPS * last.rank.shortfall):
            break
        last, scenario = result, widened(scenario, {name: wider(scenario.knobs[name].max) for name in names})
    return scenario
