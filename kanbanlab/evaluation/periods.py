"""The service level within the period of an event, which the mean of a whole run can hide."""

from collections.abc import Callable, Iterable

import numpy as np

from kanbanlab.evaluation.intervals import Estimate, Samples, estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.events import Period
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary
from kanbanlab.simulation.engines import Engine, Simulator
from kanbanlab.simulation.tally import Tally


def cut_short(line: Line, length: int) -> Line:
    """Return the line with a shorter run. On one seed, that is the beginning of the longer run."""
    shorter = vary(line, {"run.length": f"{length} ms", "goal": {"minimize": "stock"}})
    assert isinstance(shorter, Line)
    return shorter


def service_in(periods: Iterable[Period], tally_until: Callable[[int], Tally]) -> list[Samples]:
    """Return each period's service level, by design and replication, from the counts up to its start and its end."""
    levels = []
    for period in periods:
        at_end = tally_until(period.end).counts
        at_start = tally_until(period.start).counts if period.start else np.zeros_like(at_end)
        ordered, on_time = (at_end[count] - at_start[count] for count in ("ordered", "on_time"))
        levels.append(np.where(ordered, on_time / np.maximum(1, ordered), 1.0))
    return levels


def service_by_period(result: Result, engine: Engine = "auto", threads: int | None = None) -> dict[Period, Estimate]:
    """Return a design's service level in the period of each event, on the referee's runs."""
    line = result.scenario
    if not isinstance(line, Line) or result.jam:
        return {}
    rows = np.array([[result.design[name] for name in line.knobs]], np.int64)

    def tally_until(length: int) -> Tally:
        return Simulator(cut_short(line, length), engine, threads).run(rows, line.seed, range(line.replications))

    levels = service_in(line.periods, tally_until)
    return {period: estimate(level[0]) for period, level in zip(line.periods, levels, strict=True)}


def periods_json(levels: dict[Period, Estimate]) -> dict[str, object]:
    return {period.name: {"service_level": level.to_json()} for period, level in levels.items()}
