"""What players and optimizers may change."""

import re
from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import model_validator

from kanbanlab.errors import InputError, pick
from kanbanlab.quantities.numbers import parse_whole
from kanbanlab.scenario.fields import MOST_CARDS, Prose, Setting, Table, whole

Design = dict[str, int]

KnobValue = Annotated[int, whole(0, 10**9)]


# A range that we choose, or widen, reaches this many times as far. The best design is then seldom at its end.
_WIDER = 3
_LEAST_MAX = 20


def wider(most: int) -> int:
    """Return the next max to try for a knob whose range may be too narrow."""
    return _WIDER * most


def usual_max(start: int) -> int:
    """Return the max for a count that its file gives no range."""
    return min(max(wider(start), _LEAST_MAX), MOST_CARDS)


class Knob(Table):
    start: KnobValue
    min: KnobValue
    max: KnobValue
    step: Annotated[int, whole(1, 10**9)] = 1
    label: Prose = ""
    # The max is only a guess, so a command that needs more may raise it.
    open: bool = False

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.min > self.max:
            raise InputError(f"min ({self.min}) is above max ({self.max})")
        try:
            self.check(self.start)
        except InputError as error:
            raise InputError(f"start {error}") from None
        return self

    @property
    def values(self) -> range:
        return range(self.min, self.max + 1, self.step)

    def check(self, written: object) -> int:
        value = parse_whole(written, self.min, self.max)
        if value not in self.values:
            raise InputError(f"goes from {self.min} to {self.max} in steps of {self.step}, so not {value}")
        return value


def complete_design(knobs: Mapping[str, Knob], chosen: Mapping[str, object]) -> Design:
    """Return a value for every knob: the checked `chosen` one, or else its start."""
    design = {name: knob.start for name, knob in knobs.items()}
    for written, value in chosen.items():
        name = pick("knob", written, knobs)
        try:
            # With a sign it is a change from the start, as in K2=-1 for one card out.
            signed = isinstance(value, str) and re.fullmatch(r"[-+][0-9]{1,9}", value.strip())
            design[name] = knobs[name].check(knobs[name].start + int(signed[0]) if signed else value)
        except InputError as error:
            raise InputError(f"knob {name} {error}") from None
    return design


def value_of(setting: Setting, design: Mapping[str, int]) -> int:
    return design[setting] if isinstance(setting, str) else setting


def design_text(design: Mapping[str, int]) -> str:
    """Write a design as the command line takes it."""
    return " ".join(f"{name}={value}" for name, value in design.items())
