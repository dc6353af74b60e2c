"""What a station can make if it never waits. Every figure for a capacity or a bottleneck comes from here."""

from collections.abc import Mapping
from itertools import takewhile
from typing import NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.scenario.events import PRODUCTS
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.network import Node, Operation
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


def capacities(line: Line, design: Mapping[str, int], changeovers: bool = True, moment: int = 0) -> dict[str, float]:
    """Return the finished parts of the mix that each station could supply, in the line's unit of rate.

    `moment` is the time after the warm-up, for a line whose events change its times or its mix.
    """
    plant, found = line.network, {}
    scales = line.time_scales(design)
    scales |= {stream: scales.get(stream, 1.0) * steps.at(moment) for stream, steps in line.changes.times.items()}
    shares = line.changes.shares(PRODUCTS, [product.share for product in plant.products], moment)
    for station, table in zip(plant.stations[::-1], line.stations[::-1], strict=True):
        factors = {at: _factors(plant.operations[at], scales) for at in station.operations}
        times = {at: time_for_a_good_part(plant.operations[at].table, design, factors[at]) for at in factors}
        if changeovers:
            for at, count in _changeovers_per_part(line, design, station, times).items():
                if changeover := plant.operations[at].table.changeover:
                    times[at] += count * changeover.mean * factors[at].changeover
        work = add_up(shares[plant.operations[at].product] / plant.yields[at] * time for at, time in times.items())
        found[station.name] = value_of(table.machines, design) / work * line.rate_unit
    if line.levelling:
        found[LEVELLING_BOX] = _released_in_a_pitch(line, design, shares) / line.levelling.pitch * line.rate_unit
    return found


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
    order = line.orders.quantity.mean if line.orders else 1
    lots = {}
    for at in station.operations:
        table = plant.operations[at].table
        lots[at] = max(value_of(table.size, design), value_of(table.batch, design), order / plant.yields[at])
    all_lots = add_up(plant.needed(at) / lot for at, lot in lots.items())

    def in_a_cycle(at: int) -> float:
        """Return the changeovers for each part. A run uses every card, and those that come free while it lasts."""
        loop = plant.loops[at]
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
