"""A scenario under one setting, which may turn knobs and change fields at once."""

from collections.abc import Mapping

from kanbanlab.errors import InputError, printable, unknown
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.demand_settings import DEMAND
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.loading import vary, widened


def knob_named(scenario: Scenario, name: str) -> str | None:
    """Return the knob of this name, or None if the name is a field's."""
    if knob := {knob.casefold(): knob for knob in scenario.knobs}.get(name.strip().casefold()):
        return knob
    if "." in name or name.strip().casefold() in (DEMAND, *type(scenario).model_fields):
        return None
    raise InputError(f"{unknown('knob', name, scenario.knobs)} A field is named with a dot, as in press.time.")


def knobs_and_fields(scenario: Scenario, setting: Mapping[str, object]) -> tuple[dict[str, object], dict[str, object]]:
    """Split a setting into the knobs that it turns and the fields that it changes."""
    setting = {_cards_of(scenario, name) or name: value for name, value in setting.items()}
    knobs = {name: value for name, value in setting.items() if knob_named(scenario, name)}
    return knobs, {name: value for name, value in setting.items() if name not in knobs}


def _cards_of(scenario: Scenario, name: str) -> str | None:
    """Return the knob or the field that a loop's or a station's name stands for, which is that of its cards."""
    wanted, loops = name.strip().casefold(), scenario.card_loops()
    if wanted in (DEMAND, *map(str.casefold, scenario.knobs)):
        return None
    for loop, field, cards in loops:
        if loop.casefold() == wanted:
            is_its_own_knob = isinstance(cards, str) and sum(other == cards for _, _, other in loops) == 1
            return str(cards) if is_its_own_knob else field
    has_a_loop_for_each_product = any(field.casefold().startswith(f"{wanted}.product.") for _, field, _ in loops)
    return f"{name.strip()}.cards" if has_a_loop_for_each_product else None


def varied(scenario: Scenario, setting: Mapping[str, object]) -> tuple[Scenario, Design]:
    knobs, fields = knobs_and_fields(scenario, setting)
    changed = widened(vary(scenario, fields) if fields else scenario, knobs)
    return changed, changed.design(knobs)


def setting_text(setting: Mapping[str, object]) -> str:
    return printable(", ".join(f"{name}={value}" for name, value in setting.items())) or "start"


def chief_metrics(scenario: Scenario) -> list[str]:
    """Return what a what-if is asked about: the goal's figures, or else output and stock."""
    if scenario.goal or "throughput" not in scenario.metric_names:
        goal = scenario.goal_in_force
        return list(dict.fromkeys([*(need.metric for need in goal.require), *goal.metrics]))
    return ["service_level" if "service_level" in scenario.metric_names else "throughput", "stock"]
