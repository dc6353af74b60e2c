"""How much work a run is, so that an absurd one is refused at once rather than left to hang."""

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError
from kanbanlab.scenario.capacity import cycle_time
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.rules import FLOOR_SPACE, walking_time

MOST_EVENTS = 20_000_000_000
MOST_EVENTS_ON_SIMPY = 200_000_000
MOST_EVENTS_IN_A_RUN = 500_000_000
# For the queues of all the runs in progress.
MOST_BYTES = 1_500_000_000
# A search's budget follows from the count of events, so only a line that is far quicker than its orders is cut down.
_MARGIN_ON_ORDERS = 10


def _most_passing(line: Line) -> list[float]:
    """Return the parts that each operation could begin in a run, if products shared stations as the mix asks."""
    plant, duration = line.network, line.run.warmup + line.run.length
    cycles = [cycle_time(operation.table, line.most(operation.table.batch)) for operation in plant.operations]
    work = [plant.needed(at) * cycle for at, cycle in enumerate(cycles)]
    passing: list[float] = []
    for station in plant.stations:
        all_work = add_up(work[at] for at in station.operations)
        for at in station.operations:
            table, inputs = plant.operations[at].table, plant.operations[at].inputs
            own = duration * line.most(table.machines) / cycles[at] * line.most(table.batch)
            own *= work[at] / all_work if len(station.operations) > 1 else 1
            passing.append(min([own, *(passing[giver] / plant.operations[giver].pieces for giver in inputs)]))
    return passing


def _most_sold(line: Line) -> float:
    """Return a generous bound on the parts that orders pull from the line in a run."""
    if not line.orders:
        return float("inf")
    return _MARGIN_ON_ORDERS * line.usual_demand * max(1.0, *line.demand_factors) * (line.run.warmup + line.run.length)


def events_per_run(line: Line) -> float:
    """Return a rough count of events, for the design that makes the most."""
    duration = line.run.warmup + line.run.length
    plant, events, leaving = line.network, 1.0, dict[int, float]()
    for at, parts in reversed(list(enumerate(_most_passing(line)))):
        operation, table = plant.operations[at], plant.operations[at].table
        # Cards hold a quick station to the pace of those after it.
        taken = _most_sold(line) if operation.taker is None else leaving[operation.taker] * operation.pieces
        stored = line.most(table.cards or 1) * line.most(table.size) if line.control.has_loops else FLOOR_SPACE
        leaving[at] = min(parts, (taken + stored) / operation.good_share)
        failures = max(1.0, table.time.mean) / table.uptime.mean if table.uptime else 0.0
        events += leaving[at] * (1 + 2 * failures / line.most(table.batch)) / (1 - table.rework)
    for gaps in filter(None, [*map(line.gaps_of, line.suppliers), *(stream.gaps for stream in line.order_streams)]):
        events += duration / gaps.mean
    for hours in line.staffing.all_hours:
        events += duration / hours.period * len(hours.marks)
    if line.levelling:
        events += duration / line.levelling.pitch
    if line.spiders:
        legs = len(line.stations) + 3
        tour = max(legs, walking_time(line.spiders, len(line.stations)))
        events += duration / tour * legs * line.most(line.spiders.count)
    return events * _speed_up_by_events(line)


def _speed_up_by_events(line: Line) -> float:
    """Return the most by which a line's [[event]] tables make any one stream of times run faster."""
    changes, length = line.changes, line.run.length
    rates = [[(time, 1 / factor) for time, factor in steps.spells(length)] for steps in changes.times.values()]
    rates += [changes.demand.spells(length)] if changes.demand else []
    return max([1.0, *(max(own[0][1], add_up(time * rate for time, rate in own) / length) for own in rates)])


def check_workload(line: Line, runs: int, lower: str, on_simpy: bool = False) -> None:
    """Refuse work that is too large. `lower` names the settings that make up the number of runs."""
    events = events_per_run(line)
    if events > MOST_EVENTS_IN_A_RUN:
        raise InputError(
            f"one run would take about {events:.0e} events, and the limit is {MOST_EVENTS_IN_A_RUN:.0e}: "
            "lower run.length, or check for a time of 0"
        )
    # However short a run is, each of its machines and loops has to be set up and counted.
    events = max(events, len(line.loops) + sum(line.most(station.machines) for station in line.stations))
    most = MOST_EVENTS_ON_SIMPY if on_simpy else MOST_EVENTS
    if runs * events > most:
        raise InputError(
            f"this would take about {runs * events:.0e} events, and the limit is {most:.0e}"
            f"{' on the SimPy engine' if on_simpy else ''}: lower run.length or {lower}"
        )
