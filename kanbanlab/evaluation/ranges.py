"""Automatic ranges that follow the need: a goal may take more cards than a file first allows."""

from collections.abc import Callable, Sequence

from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design, wider
from kanbanlab.scenario.loading import vary, widened

_MOST_WIDENINGS = 4
# A wider range helps only if it leaves less than this share of the shortfall.
_HELPS = 0.9


def card_knobs(scenario: Scenario) -> list[str]:
    return list(dict.fromkeys(cards for _, _, cards in scenario.card_loops() if isinstance(cards, str)))


def reaching(scenario: Scenario, designs: Sequence[Design]) -> Scenario:
    """Return the scenario with each knob's max raised to what these designs need."""
    most = {name: max(design[name] for design in designs) for name in scenario.knobs}
    raised = {f"knobs.{name}.max": value for name, value in most.items() if value > scenario.knobs[name].max}
    return vary(scenario, raised) if raised else scenario


def with_cards_scaled(scenario: Scenario, design: Design, factors: Sequence[float]) -> tuple[Scenario, list[Design]]:
    """Return the design with all its cards multiplied by each factor, and a scenario that allows all of those."""

    def scaled(name: str, factor: float) -> int:
        knob = scenario.knobs[name]
        return knob.min + knob.step * max(0, round((design[name] * factor - knob.min) / knob.step))

    designs = [design | {name: scaled(name, factor) for name in card_knobs(scenario)} for factor in factors]
    try:
        return reaching(scenario, designs), designs
    except InputError:
        # So many cards are beyond a limit.
        return scenario, [one for one, factor in zip(designs, factors, strict=True) if factor <= 1]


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
