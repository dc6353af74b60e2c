"""Which of a scenario's numbers are published, and which are assumed."""

import re
from dataclasses import dataclass
from typing import Any

from kanbanlab.errors import printable
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.overrides import leaves


@dataclass(frozen=True)
class Fact:
    field: str
    value: str
    published: bool
    # Why it was assumed. Empty for a published value, and for one that the file does not mark.
    reason: str


def facts(scenario: Scenario) -> list[Fact]:
    """Return every value of the scenario. One counts as published only if it is so marked and not also assumed."""
    source = scenario.source
    found = []
    for field, value in leaves(scenario.document):
        reasons = [reason for patterns, reason in source.assumed.items() if _matches(field, patterns)]
        if isinstance(value, str) and value in scenario.knobs:
            if not (source.sheet and reasons):
                continue
            value = scenario.knobs[value].start
        published = not reasons and any(_matches(field, patterns) for patterns in source.published)
        found.append(Fact(printable(field), printable(_written(value)), published, next(iter(reasons), "")))
    return found


def _matches(field: str, patterns: str) -> bool:
    """Whether one of the comma-separated patterns names the field, a table above it or a part of it."""
    # What is said of a station's field holds for each product's too.
    names = {field.casefold(), re.sub(r"\.product\..+(\.\w+)$", r"\1", field.casefold())}
    for pattern in patterns.casefold().split(","):
        pattern = pattern.strip()
        expression = ".*".join(map(re.escape, pattern.split("*"))) + r"(\..*)?"
        if any(re.fullmatch(expression, name) or pattern.startswith(f"{name}.") for name in names):
            return True
    return False


def _written(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(
            _written(inner) if key.casefold() == "dist" else f"{key} {_written(inner)}" for key, inner in value.items()
        )
    return ", ".join(map(_written, value)) if isinstance(value, list) else str(value)
