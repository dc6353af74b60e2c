"""The best and the worst that a line can do with a given WIP, from Hopp and Spearman's Factory Physics."""

from collections.abc import Mapping

from kanbanlab.arithmetic import add_up
from kanbanlab.scenario.capacity import capacities, cycle_time
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.delays import working_delay

Curve = list[tuple[float, float]]


def raw_process_time(line: Line) -> float:
    """Return the time of a part that never queues, by the longest branch, in the line's unit of rate."""
    plant, done = line.network, list[float]()
    for one in plant.operations:
        own = cycle_time(one.table, line.most(one.table.batch)) + working_delay(one.table.delay, line.calendar.day)
        done.append(max((done[giver] for giver in one.inputs), default=0.0) + own)
    return add_up(product.share * done[product.last] for product in plant.products) / line.rate_unit


def best_and_worst(line: Line, design: Mapping[str, int], wip: tuple[float, float]) -> tuple[Curve, Curve]:
    """Return the best and the worst curve of throughput against WIP. The best curve bends at the critical WIP."""
    rate, time = min(capacities(line, design, changeovers=False).values()), raw_process_time(line)
    corners = sorted({wip[0], min(max(rate * time, wip[0]), wip[1]), wip[1]})
    return [(w, min(w / time, rate)) for w in corners], [(w, 1 / time) for w in wip]
