"""From a line's tallies to a Result for each design."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from kanbanlab.evaluation import measures
from kanbanlab.evaluation.intervals import Estimate, Samples, estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import METRICS
from kanbanlab.simulation import jams
from kanbanlab.simulation.jam_words import explain, explain_standstill
from kanbanlab.simulation.tally import Jam, State, Tally

Tables = dict[str, dict[str, Estimate]]


def results_of(
    line: Line, designs: Sequence[Design], samples: dict[str, Samples], tally: Tally, brief: bool
) -> Iterator[Result]:
    tables = None if brief else _tables(line, tally)
    for row, design in enumerate(designs):
        own = {name: values[row].copy() for name, values in samples.items()}
        metrics = {name: estimate(values, METRICS[name].exact) for name, values in own.items()}
        loops, stations = next(tables) if tables else ({}, {})
        stops = tally.jams[row][tally.jams[row]["cause"] != 0]
        jam, midway = _jam(line, design, stops, delivered=bool(own["throughput"].any()))
        busy = {} if brief else measures.busy_shares(line, design, tally.busy[row])
        resources = {name: {"busy": estimate(shares)} for name, shares in busy.items()}
        yield Result(line, dict(design), line.seed, metrics, own, loops, stations, jam, len(stops), midway, resources)


def queue_names(line: Line) -> list[str]:
    """Return, for each source under CONWIP, the name that its waiting jobs have in a result's loops."""
    names = []
    for source in line.network.sources if line.conwip else ():
        name = f"before {line.stations[source.station].name}"
        while any(loop.name == name for loop in line.loops):
            name += "'"
        names.append(name)
    return names


def _tables(line: Line, tally: Tally) -> Iterator[tuple[Tables, Tables]]:
    """Yield each design's loops and stations."""
    figures = {"stock": measures.loop_stock(line, tally), "waiting": measures.waiting_stock(line, tally)}
    figures |= {name: tally.loops[name] / line.run.length for name in ("empty", "full")}
    shares = measures.state_shares(tally)
    for row, queued in enumerate(measures.queued_jobs(line, tally)):
        loops = {
            name: dict.fromkeys(("stock", "waiting"), estimate(queued[:, at]))
            for at, name in enumerate(queue_names(line))
        }
        for at, loop in enumerate(line.loops):
            loops[loop.name] = {name: estimate(values[row, :, at]) for name, values in figures.items()}
        stations = {
            station.name: {state.name.lower(): estimate(shares[row, :, at, state]) for state in State}
            for at, station in enumerate(line.stations)
        }
        yield loops, stations


def _jam(line: Line, design: Design, stops: NDArray[np.void], delivered: bool) -> tuple[str | None, bool]:
    """Return why the line stops, if it does, and whether it does so only midway."""
    foreseen = jams.foresee(line, design)
    if not len(stops):
        if foreseen:
            return explain(line, design, foreseen)[1], False
        return None if delivered else explain_standstill(line, design), False
    # Runs may stop for different reasons. The commonest is told, with the figures of its worst case.
    by_reason: dict[str, list[Jam]] = {}
    for values, count in zip(*np.unique(stops, return_counts=True), strict=True):
        jam = Jam(*values.tolist())
        by_reason.setdefault(explain(line, design, jam)[0], []).extend([jam] * count)
    what, found = max(by_reason.items(), key=lambda entry: len(entry[1]))
    why = explain(line, design, max(found, key=lambda jam: jam.needs - jam.reach))[1]
    runs = f"{len(found)} of {line.replications} run{'s' if line.replications > 1 else ''}"
    if others := [f"{other} in {len(own)}" for other, own in by_reason.items() if other != what]:
        runs += f" (and {', '.join(others)})"
    return f"{what} stopped the line for good in {runs}: {why}", delivered and not foreseen
