"""The values that a sweep takes one knob or field through."""

import re
from decimal import Decimal
from typing import NamedTuple

from kanbanlab.errors import InputError, printable
from kanbanlab.evaluation.variation import knob_named
from kanbanlab.quantities.calendar import unit_length
from kanbanlab.quantities.numbers import parse_number
from kanbanlab.scenario.base import Scenario

MOST_POINTS = 10_000
_USUAL_STEPS = 10
_QUANTITY = re.compile(r"([-+]?)([0-9][0-9.,]*|[.,][0-9]+)\s*(%|[^\W\d_]*)")


class Axis(NamedTuple):
    name: str
    values: list[int | str]
    is_knob: bool

    @property
    def positions(self) -> list[float]:
        """Where each value goes on a chart: at its number if all have one in one unit, else at its place."""
        found = [_QUANTITY.fullmatch(str(value)) for value in self.values]
        if all(found) and len({match[3] for match in found if match}) == 1:
            return [parse_number(match[1] + match[2]) for match in found if match]
        return [float(place) for place in range(1, len(found) + 1)]


def axis(scenario: Scenario, written: str) -> Axis:
    """Read an axis from "K1", "K1=2..8", "K1=2..8:2", "K1=2,4,8" or "press.time=40s..60s:5s"."""
    name, _, text = (part.strip() for part in printable(written).partition("="))
    knob = knob_named(scenario, name)
    try:
        if not text and not knob:
            raise InputError(f"needs values, as in {name}=-10%..+10%:5%")
        if knob and not text:
            _check_count(len(scenario.knobs[knob].values))
            return Axis(knob, list(scenario.knobs[knob].values), True)
        step = scenario.knobs[knob].step if knob else None
        values = _range(text, step) if ".." in text else [value.strip() for value in text.split(",")]
        if not knob:
            return Axis(name, list(dict.fromkeys(values)), False)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return Axis(knob, list(dict.fromkeys(scenario.design({knob: value})[knob] for value in values)), True)


def _range(text: str, usual_step: int | None) -> list[str]:
    ends, _, stride = text.partition(":")
    found = [_QUANTITY.fullmatch(part.strip()) for part in [*ends.split("..", 1), *([stride] if stride else [])]]
    parts = [match for match in found if match]
    if len(parts) < max(2, len(found)):
        raise InputError(f'needs a range such as 1..15, 2..20:2 or 40s..60s:5s, not "{text}"')
    unit = next((match[3] for match in parts if match[3]), "")
    low, high, *steps = (_number(match, unit) for match in parts)
    whole = not unit and low == int(low) and high == int(high)
    step = steps[0] if steps else Decimal(usual_step or 1) if whole else (high - low) / _USUAL_STEPS
    if low >= high or step <= 0:
        raise InputError(f'the range "{text}" needs to rise, in steps above 0')
    _check_count(count := int((high - low) / step) + 1)
    # A signed range is a change from what the scenario has, and so is each value in it.
    sign = "+" if parts[0][1] or parts[1][1] else ""
    ending = unit if unit in ("", "%") else f" {unit}"
    return [f"{float(low + at * step):{sign}.10g}{ending}" for at in range(count)]


def _number(match: re.Match[str], unit: str) -> Decimal:
    number = Decimal(str(parse_number(match[1] + match[2])))
    return number if match[3] in ("", unit) else number * unit_length(match[3]) / unit_length(unit)


def _check_count(count: int) -> None:
    if count > MOST_POINTS:
        raise InputError(f"has {count:,} values, and the limit is {MOST_POINTS:,}: narrow the range, or add a :step")
