"""Scores every combination of one or two axes, all on the referee's random numbers."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.evaluation.axes import MOST_POINTS, Axis
from kanbanlab.evaluation.cautions import cautions
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.variation import setting_text, varied
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line

_BATCH = 32
_JAMS_TOLD = 3


class SweepPoint(NamedTuple):
    setting: dict[str, int | str]
    result: Result


def sweep(
    scenario: Scenario,
    axes: list[Axis],
    referee: Callable[[Scenario], Referee] = Referee,
    on_progress: Callable[[float, str], None] = lambda share, words: None,
) -> list[SweepPoint]:
    """Score every point, the last axis changing fastest. Results are brief, and only the two ends keep all else."""
    names, count = [axis.name for axis in axes], math.prod(len(axis.values) for axis in axes)
    if len({name.casefold() for name in names}) < len(names):
        raise InputError("a knob or field is given twice")
    if count > MOST_POINTS:
        raise InputError(f"this sweep has {count:,} points, and the limit is {MOST_POINTS:,}: narrow {names[0]}")
    fields, knobs = ([axis for axis in axes if axis.is_knob == wanted] for wanted in (False, True))
    changes, turns, settings = _settings(fields), _settings(knobs), _settings(axes)
    # All are built first, so that a bad value is refused before any work is done. Keeping them would take gigabytes.
    for change in changes:
        on_progress(0, f"checking {setting_text(change)}")
        judge = referee(varied(scenario, change)[0])
        judge.check_workload(count * judge.scenario.replications, "replications, or narrow the ranges")
    results: dict[frozenset[object], Result] = {}
    for change in changes:
        judge = referee(varied(scenario, change)[0])
        for at in range(0, len(turns), _BATCH):
            batch = turns[at : at + _BATCH]
            on_progress(len(results) / count, setting_text(change | batch[0]))
            for turn, result in zip(batch, judge.score_all(batch, brief=True), strict=True):
                is_an_end = change | turn in (settings[0], settings[-1])
                results[frozenset((change | turn).items())] = result if is_an_end else _figures_only(result, scenario)
    return [SweepPoint(setting, results[frozenset(setting.items())]) for setting in settings]


def warnings_of(points: list[SweepPoint], referee: Callable[[Scenario], Referee] = Referee) -> list[str]:
    # The ends are where a line is most overloaded, or slowest to fill.
    ends = [point for point in (points[0], points[-1]) if not point.result.jam]
    found = [f"{setting_text(end.setting)}: {text}" for end in ends for text in cautions(end.result, referee)]
    jammed = [point for point in points if point.result.jam and isinstance(point.result.scenario, Line)]
    found += [f"{setting_text(point.setting)}: {point.result.fault}." for point in jammed[:_JAMS_TOLD]]
    if (more := len(jammed) - _JAMS_TOLD) > 0:
        found.append(f"at {more:,} more points the line stops or delivers nothing. --json gives each reason.")
    return found


def _figures_only(result: Result, base: Scenario) -> Result:
    """Return the result without its samples and, where the base has the same goal, runs and unit, without a scenario of
    its own.
    """
    own = result.scenario
    is_alike = (own.goal, own.replications) == (base.goal, base.replications)
    if isinstance(own, Line) and isinstance(base, Line):
        is_alike = is_alike and own.rate_unit == base.rate_unit
    return replace(result, samples={}, scenario=base if is_alike else own)


def _settings(axes: list[Axis]) -> list[dict[str, int | str]]:
    names = [axis.name for axis in axes]
    return [dict(zip(names, values, strict=True)) for values in product(*(axis.values for axis in axes))]
