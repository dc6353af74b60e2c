"""The story of the referee's first replication, event by event."""

from collections.abc import Iterator

from kanbanlab.errors import InputError
from kanbanlab.quantities.units import SECOND
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.simpy_engine.clock import Happening
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.simulation.workload import events_per_run

HEADINGS = ("seconds", "who", "what", "amount", "measured")
MOST_EVENTS = 5_000_000


def trace(line: Scenario, design: Design) -> Iterator[tuple[object, ...]]:
    if not isinstance(line, Line):
        raise InputError(f"a {line.kind} is a formula, and has no events to trace")
    if (events := events_per_run(line)) > MOST_EVENTS:
        raise InputError(f"a trace of {events:.0e} events is past the limit of {MOST_EVENTS:.0e}: lower run.length")
    return _rows(Run(line, design, line.seed, 0), stride=1 + int(line.run.length * 1000 / events))


def _rows(run: Run, stride: int) -> Iterator[tuple[object, ...]]:
    heard: list[Happening] = []
    run.clock.listener = heard.append
    while not run.finished:
        run.advance_to(run.clock.time + stride)
        yield from ((time / SECOND, who, what, amount, time > run.clock.warmup) for time, who, what, amount in heard)
        heard.clear()
