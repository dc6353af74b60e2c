"""The figures that a lesson draws for each player, and writes into its steps: "{given.demand}"."""

import re
from random import Random
from typing import Any

from kanbanlab.course.formulas import is_number, work_out
from kanbanlab.errors import InputError, pick

PLACEHOLDER = re.compile(r"\{given\.([^{}]+)\}", re.IGNORECASE)
# In a student's file, this stands for a figure that an earlier step asks for.
CARRIED = "(your answer to step {})"


def draw(given: Any, luck: int) -> dict[str, float]:
    """Draw the given figures for one player. A list is drawn from. A formula may use the figures above it."""
    if not isinstance(given, dict):
        raise InputError("given: needs a table")
    rng = Random(f"given {luck}")
    figures: dict[str, float] = {}
    for name, written in given.items():
        choices = written if isinstance(written, list) else [written]
        try:
            if isinstance(written, str):
                figures[name] = work_out(written, lambda used: figures[pick("figure", used, figures)])
            elif choices and all(map(is_number, choices)):
                # Only `random` is promised to stay the same in every Python.
                figures[name] = choices[int(rng.random() * len(choices))]
            else:
                raise InputError("needs a number, a list of numbers to draw from, or a formula")
        except InputError as error:
            raise InputError(f"given, {name}: {error}") from None
    return figures


def filled(value: Any, figures: dict[str, float]) -> Any:
    """Return a copy of some tables, with the figures written into every text."""

    def written(found: re.Match[str]) -> str:
        return f"{figures[pick('given figure', found[1], figures)]:.2f}".rstrip("0").rstrip(".")

    if isinstance(value, dict):
        return {key: filled(inner, figures) for key, inner in value.items()}
    if isinstance(value, list):
        return [filled(inner, figures) for inner in value]
    return PLACEHOLDER.sub(written, value) if isinstance(value, str) else value
