"""What a station can make if it never waits. Every figure for a capacity or a bottleneck comes from here."""

from collections.abc import Mapping
from itertools import compress, takewhile
from typing import NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.scenario.events import PRODUCTS
from kanbanlab.scenario.hours import stretches
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.network import Node, Operation
from kanbanlab.scenario.staffing import Needs
from kanbanlab.scenario.tables import Station

LEVELLING_BOX = "the levelling box"
# With nearly every part reworked, the sum of a batch's rounds would hardly end.
_MOST_ROUNDS = 10_000


class Factors(NamedTuple):
    """What improvements and events multiply each of a station's times by."""

    time: float = 1.0
    uptime: float = 1.0
    repair: float = 1.0
    setup: float = 1.0
    changeover: float = 1.0


_AS_WRITTEN = Factors()


def cycle_time(station: Station, batch: int, factors: Factors = _AS_WRITTEN) -> float:
    """Return the mean milliseconds that one machine spends on a part or a whole batch, with rework and repairs."""
    time = max(1.0, station.time.mean * factors.time)
    if station.uptime and station.repair:
        time *= 1 + factors.repair * station.repair.mean / (factors.uptime * station.uptime.mean)
    if batch == 1 or not station.rework:
        return time / (1 - station.rework)
    # A batch stays until its last part needs no more rework.
    chances_of_another_round = (1 - (1 - station.rework**done) ** batch for done in range(_MOST_ROUNDS))
    return time * add_up(takewhile(bool, chances_of_another_round))


def time_for_a_good_part(station: Station, design: Mapping[str, int], factors: Factors = _AS_WRITTEN) -> float:
    """Return one machine's mean milliseconds for each good part, with scrap and set-ups but no changeovers."""
    batch = value_of(station.batch, design)
    time = cycle_time(station, batch, factors) / batch / station.good_share
    if station.setup:
        time += factors.setup * station.setup.mean / value_of(station.size, design)
    return time


def shared(resource: str) -> str:
    """Return the name that a resource has among the capacities. A station may have the resource's own."""
    return f"the shared {resource}"


def capacities(line: Line, design: Mapping[str, int], changeovers: bool = True, moment: int = 0) -> dict[str, float]:
    """Return the finished parts of the mix that each station and each resource allows, in the line's unit of rate.

    `moment` is the time after the warm-up, for a line whose events change its times or its mix.
    """
    plant, staffing, found = line.network, line.staffing, {}
    scales = line.time_scales(design)
    scales |= {stream: scales.get(stream, 1.0) * steps.at(moment) for stream, steps in line.changes.times.items()}
    shares = line.changes.shares(PRODUCTS, [product.share for product in plant.products], moment)
    loads = [_load_on(line, design, station, scales, shares, changeovers) for station in plant.stations]
    for at, table in reversed(list(enumerate(line.stations))):
        machines = value_of(table.machines, design) * staffing.working_share(at)
        found[table.name] = machines / loads[at].in_all * line.rate_unit
    for number, resource in enumerate(staffing.resources):
        if work := add_up(
            load.for_resource(number, post.needs) for load, post in zip(loads, staffing.posts, strict=True)
        ):
            found[shared(resource.name)] = _units_of_use(line, design, number) / work * line.rate_unit
    if line.levelling:
        found[LEVELLING_BOX] = _released_in_a_pitch(line, design, shares) / line.levelling.pitch * line.rate_unit
    return found


class _Load(NamedTuple):
    """A station's milliseconds for one finished part of the mix, and the parts of that in set-ups and in repairs."""

    in_all: float
    setup: float
    repair: float

    def for_resource(self, number: int, needs: Needs) -> float:
        """Return a resource's part of it. Whoever works the machine stays with it through a repair."""
        work = self.in_all - self.setup if needs.work == number else self.repair if needs.repair == number else 0.0
        return work + (self.setup if needs.setup == number else 0.0)


def _load_on(
    line: Line,
    design: Mapping[str, int],
    station: Node,
    scales: Mapping[str, float],
    shares: list[float],
    changeovers: bool,
) -> _Load:
    plant = line.network
    tables = {at: plant.operations[at].table for at in station.operations}
    factors = {at: _factors(plant.operations[at], scales) for at in tables}
    times = {at: time_for_a_good_part(table, design, factors[at]) for at, table in tables.items()}
    counts, loads = _changeovers_per_part(line, design, station, times) if changeovers else {}, []
    for at, table in tables.items():
        changing = counts.get(at, 0) * table.changeover.mean * factors[at].changeover if table.changeover else 0.0
        working = time_for_a_good_part(table, design, factors[at]._replace(setup=0.0))
        repairs = working - time_for_a_good_part(table, design, factors[at]._replace(setup=0.0, repair=0.0))
        parts = shares[plant.operations[at].product] / plant.yields[at]
        loads.append([parts * time for time in (times[at] + changing, times[at] + changing - working, repairs)])
    return _Load(*map(add_up, zip(*loads, strict=True)))


def _units_of_use(line: Line, design: Mapping[str, int], number: int) -> float:
    """Return a resource's mean units that have a machine to go to, in its own hours and in those of its stations."""
    resource, posts = line.staffing.resources[number], line.staffing.posts
    own = [at for at, post in enumerate(posts) if number in post.needs]
    machines, units = [value_of(line.stations[at].machines, design) for at in own], value_of(resource.units, design)
    return add_up(
        share * min(units, sum(compress(machines, are_on)))
        for share, (is_there, *are_on) in stretches([resource.hours, *(posts[at].hours for at in own)])
        if is_there
    )


def _factors(operation: Operation, scales: Mapping[str, float]) -> Factors:
    """Look up an operation's factors by the names of its streams. Only two streams are a product's own."""
    owners = {"time": operation.name, "changeover": operation.name}
    streams = (f"{owners.get(what, operation.table.name)}/{what}".casefold() for what in Factors._fields)
    return Factors(*(scales.get(stream, 1.0) for stream in streams))


def _released_in_a_pitch(line: Line, design: Mapping[str, int], shares: list[float]) -> float:
    """Return the parts of the mix that a pitch allows for. The product with the fewest slots for its share decides."""
    plant = line.network
    return min(
        plant.pattern.count(at) / len(plant.pattern) * (value_of(plant.loops[product.last].size, design) / shares[at])
        for at, product in enumerate(plant.products)
    )


def _changeovers_per_part(
    line: Line, design: Mapping[str, int], station: Node, times: Mapping[int, float]
) -> dict[int, float]:
    """Estimate the changeovers for each part of each operation. docs/background/model.md gives the reasoning."""
    plant = line.network
    machines = value_of(plant.operations[station.operations[0]].table.machines, design)
    if machines >= len(station.operations):
        return {}
    lots = {}
    for at in station.operations:
        table = plant.operations[at].table
        order = line.orders_for(plant.operations[at].product).quantity.mean if line.orders else 1
        lots[at] = max(value_of(table.size, design), value_of(table.batch, design), order / plant.yields[at])
    all_lots = add_up(plant.needed(at) / lot for at, lot in lots.items())

    def in_a_cycle(at: int) -> float:
        """Return the changeovers for each part. With no lot, a run uses all cards that are or come free."""
        loop = plant.loops[at]
        if lot := plant.operations[at].lot:
            return 1 / (value_of(lot, design) * value_of(loop.size, design))
        busy = min(1.0, line.demand_at(0) * plant.needed(at) * times[at] / machines)
        return (1 - busy) / (value_of(loop.cards, design) * value_of(loop.size, design)) if loop.cards else 0.0

    def in_the_pattern(at: int) -> float:
        product = plant.operations[at].product
        slots = [slot for slot, own in enumerate(plant.pattern) if own == product]
        after_another = sum(plant.pattern[slot - 1] != product for slot in slots)
        return after_another / len(slots) / value_of(plant.loops[at].size, design)

    found = {}
    for at, lot in lots.items():
        share_of_lots = plant.needed(at) / lot / all_lots
        if plant.loops[at].levelled and station.cycles:
            # When it falls behind the box, released cards gather, and its runs grow longer than the pattern's.
            found[at] = min(in_the_pattern(at), in_a_cycle(at))
        elif plant.loops[at].levelled:
            found[at] = in_the_pattern(at)
        elif plant.operations[at].rota is not None:
            found[at] = min(1, (1 - share_of_lots) / share_of_lots) / lot
        elif station.cycles:
            found[at] = in_a_cycle(at)
        else:
            found[at] = (1 - share_of_lots) / lot
    # Each machine beyond the first can stay with one product.
    return {at: count * (1 - (machines - 1) / (len(lots) - 1)) for at, count in found.items()}
