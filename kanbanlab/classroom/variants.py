"""Draws the changes that give a student a line of their own."""

from collections.abc import Iterator
from contextlib import suppress
from random import Random
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.scenario import loading
from kanbanlab.scenario.base import Scenario

# By how many percent each field may differ. Work times and orders move least, since they decide what is possible.
_SPREADS = {"time": 4, "every": 8, "delay": 35, "setup": 30, "repair": 30, "demand": 25}


def drawn_changes(scenario: Scenario, rng: Random) -> dict[str, str]:
    """Draw a change such as "+2.5%" for each field that may vary, by the field's dotted name."""
    changes = {}
    for field, spread in _fields(scenario.document):
        change = f"{rng.uniform(-spread, spread):+.1f}%"
        # A field may be a knob, or be written in a way that has no percentage.
        with suppress(InputError):
            loading.vary(scenario, {field: change})
            changes[field] = change
    if not changes:
        raise InputError(f"cannot have variants, because it has none of these to change: {', '.join(_SPREADS)}")
    return changes


def _fields(document: dict[str, Any]) -> Iterator[tuple[str, int]]:
    """Yield the dotted name of each field that may vary, with how far it may."""
    tables = [("", document)]
    for key, value in document.items():
        if isinstance(value, list):
            tables += [(f"{one.get('name', key)}.", one) for one in value if isinstance(one, dict)]
        elif isinstance(value, dict) and key not in ("knobs", "source"):
            tables.append((f"{key}.", value))
    for prefix, table in tables:
        yield from ((prefix + key, _SPREADS[key.casefold()]) for key in table if key.casefold() in _SPREADS)
