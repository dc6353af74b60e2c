"""Scores every combination of one or two axes, all on the referee's random numbers."""

import math
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.evaluation.axes import MOST_POINTS, Axis
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.variation import setting_text, varied
from kanbanlab.scenario.base import Scenario

_BATCH = 32


class Point(NamedTuple):
    setting: dict[str, int | str]
    result: Result


def sweep(
    scenario: Scenario,
    axes: list[Axis],
    referee: Callable[[Scenario], Referee] = Referee,
    on_progress: Callable[[float, str], None] = lambda share, words: None,
) -> list[Point]:
    """In the order of the axes, the last changing fastest."""
    names, count = [axis.name for axis in axes], math.prod(len(axis.values) for axis in axes)
    if len({name.casefold() for name in names}) < len(names):
        raise InputError("a knob or field is given twice")
    if count > MOST_POINTS:
        raise InputError(f"this sweep has {count:,} points, and the limit is {MOST_POINTS:,}: narrow {names[0]}")
    fields, knobs = ([axis for axis in axes if axis.is_knob == wanted] for wanted in (False, True))
    # All are built first, so that a bad value is refused before any work is done.
    scenarios = [(change, varied(scenario, change)[0]) for change in _settings(fields)]
    for _, changed in scenarios:
        referee(changed).check_workload(count * changed.replications, "replications, or narrow the ranges")
    turns = _settings(knobs)
    results: dict[frozenset[object], Result] = {}
    for change, changed in scenarios:
        judge = referee(changed)
        for at in range(0, len(turns), _BATCH):
            batch = turns[at : at + _BATCH]
            on_progress(len(results) / count, setting_text(change | batch[0]))
            for turn, result in zip(batch, judge.score_all(batch), strict=True):
                results[frozenset((change | turn).items())] = result
    return [Point(setting, results[frozenset(setting.items())]) for setting in _settings(axes)]


def _settings(axes: list[Axis]) -> list[dict[str, int | str]]:
    names = [axis.name for axis in axes]
    return [dict(zip(names, values, strict=True)) for values in product(*(axis.values for axis in axes))]
