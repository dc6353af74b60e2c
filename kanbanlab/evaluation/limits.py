"""The best and the worst that any line can do with a given WIP (Hopp and Spearman, Factory Physics)."""

from collections.abc import Mapping

from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.workload import time_per_part

Curve = list[tuple[float, float]]


def bottleneck_rate(line: Line, design: Mapping[str, int]) -> float:
    """In parts per the line's unit of rate, leaving out scrap and set-ups."""
    return min(value_of(s.machines, design) / time_per_part(s) for s in line.stations) * line.rate_unit


def raw_process_time(line: Line) -> float:
    """The time through the line of a part that never queues, in the line's unit of rate."""
    return sum(time_per_part(s) + (s.delay.mean if s.delay else 0) for s in line.stations) / line.rate_unit


def best_and_worst(line: Line, design: Mapping[str, int], wip: tuple[float, float]) -> tuple[Curve, Curve]:
    """Throughput against WIP. The best curve bends at the critical WIP."""
    rate, time = bottleneck_rate(line, design), raw_process_time(line)
    corners = sorted({wip[0], min(max(rate * time, wip[0]), wip[1]), wip[1]})
    return [(w, min(w / time, rate)) for w in corners], [(w, 1 / time) for w in wip]
