"""Chooses cards and a run length for a plant that gives none: enough of each that neither decides the output."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError
from kanbanlab.quantities.units import HOUR, LONGEST_TIME, SECOND
from kanbanlab.scenario.capacity import time_for_a_good_part
from kanbanlab.scenario.fields import MOST_CARDS
from kanbanlab.scenario.hours import ALWAYS, Hours, hours_of
from kanbanlab.scenario.line import MOST_PARTS_IN_LOOP
from kanbanlab.scenario.routes import tree_of
from kanbanlab.scenario.tables import Calendar, Station

LEAST_CARDS = 4
# The share of the line's output that one assumed loop may cost.
_LOSS = 0.004
# A station that is busier than this has next to no time for changeovers.
_MOST_LOAD = 0.98
# The loops around a station with changeovers can hold this many rounds of its products.
_ROUNDS = 3
# On the stock that bridges a delay or a time off.
_MARGIN = 1.2
# A run is long enough for a steady mean, and short enough to be over in a moment.
_LEAST_PARTS, _MOST_PARTS = 3_000, 100_000
# In a run, every loop turns over and every station fails about this often.
_TURNS = 20

# Each product's share of the orders, and the stations as that product sees them.
Mix = list[tuple[float, list[Station]]]


class NeedsBatch(InputError):
    """No cards would be enough for a station's changeovers."""


class Surroundings(NamedTuple):
    """What bears on the stations from outside their own tables."""

    # The milliseconds between orders, if there are any.
    takt: float | None
    calendar: Calendar
    # The count of each shared resource.
    units: dict[str, int]

    def hours(self, station: Station) -> Hours:
        return hours_of(station.works, station.days, self.calendar)

    def with_sharing(self, work: dict[str, float], stations: list[Station]) -> dict[str, float]:
        """Stretch each station's time for a part by its time off. One that shares a resource is as slow as that is."""
        by_name, loads = {station.name: station for station in stations}, dict.fromkeys(self.units, 0.0)
        found = {name: time / self.hours(by_name[name]).share for name, time in work.items()}
        for name, station in by_name.items():
            if resource := station.needs.work:
                loads[resource] += found[name] * int(station.machines) / self.units[resource]
        return {name: max(time, loads.get(by_name[name].needs.work or "", 0.0)) for name, time in found.items()}


class _Visit(NamedTuple):
    """One product's stop at one station."""

    station: Station
    share_of_orders: float
    # The good parts that it has to make for one finished part.
    needed: float
    # The visit that takes its parts, and how many of them go into one part there.
    taker: "_Visit | None"
    pieces: int

    @property
    def work(self) -> float:
        """The station's time for one finished part of this product."""
        return self.needed * time_for_a_good_part(self.station, {}) / int(self.station.machines)


def _visits(share_of_orders: float, stations: list[Station]) -> list[_Visit]:
    """Return one product's visits, worked out backwards from its last station."""
    taker_of = {
        feeder: (at, pieces) for at, inputs in enumerate(tree_of(stations)) for feeder, pieces in inputs.items()
    }
    visits = {len(stations) - 1: _Visit(stations[-1], share_of_orders, needed=1, taker=None, pieces=1)}
    for at in reversed(range(len(stations) - 1)):
        taker_at, pieces = taker_of[at]
        taker = visits[taker_at]
        visits[at] = _Visit(
            stations[at], share_of_orders, taker.needed * pieces / taker.station.good_share, taker, pieces
        )
    return [visits[at] for at in range(len(stations))]


def _variability(station: Station) -> float:
    """Return the squared coefficient of variation of a station's effective time (Hopp and Spearman, chapter 8)."""
    time = max(1.0, station.time.mean)
    down = station.share_down
    from_stops = 2 * down * (1 - down) * station.repair.mean / time if station.repair else 0.0
    return (station.time.variance / time**2 + from_stops) * int(station.batch) + station.scrap + station.rework


class _Plant:
    """The mean load and the variability of each station, from which a loop's cards follow."""

    def __init__(self, mix: Mix, surroundings: Surroundings) -> None:
        self._surroundings, takt = surroundings, surroundings.takt
        self.routes = [_visits(share, stations) for share, stations in mix]
        self._visits_to: dict[str, list[_Visit]] = defaultdict(list)
        for visit in (visit for route in self.routes for visit in route):
            self._visits_to[visit.station.name].append(visit)
        # By station: its time for one finished part of the mix.
        work = {
            name: add_up(visit.share_of_orders * visit.work for visit in visits)
            for name, visits in self._visits_to.items()
        }
        self._work = surroundings.with_sharing(work, [station for _, stations in mix for station in stations])
        slowest = max(self._work, key=self._work.__getitem__)
        # Finished parts in a millisecond, and the station that sets that pace. It is None if the customer does.
        self._pace = 1 / max(self._work[slowest], takt or 0)
        self._bottleneck = slowest if self._work[slowest] >= (takt or 0) else None
        self._variability_of_the_pace = self._variability_at(slowest) if self._bottleneck else 0
        if len(mix) > 1:
            # Even orders are uneven for each product, since each order's product is drawn at random.
            self._variability_of_the_pace += 1

    def cards(self, route: list[_Visit], visit: _Visit) -> int:
        """Return the cards for a visit's loop: a buffer against variability, and the parts held at both its ends."""
        parts = self._buffer_in_loop(route, visit)
        ends = [(visit, 1), (visit.taker, visit.pieces)] if visit.taker else [(visit, 1)]
        for end, pieces in ends:
            parts += pieces * (_parts_in_the_making(end.station) + self._parts_for_changeovers(end))
            if end.station.setup:
                parts += self._pace * visit.needed * end.station.setup.mean
        parts += self._pace * visit.share_of_orders * visit.needed * self._time_to_bridge(visit)
        size = int(visit.station.size)
        most = max(1, min(MOST_CARDS, MOST_PARTS_IN_LOOP // size))
        return min(max(LEAST_CARDS, math.ceil(parts / size)), most)

    def _time_to_bridge(self, visit: _Visit) -> float:
        """Return how long a loop's parts are outside, or how long one of its ends works while the other is off."""
        maker, taker = self._surroundings.hours(visit.station), ALWAYS
        if visit.taker or not self._surroundings.takt:
            taker = self._surroundings.hours((visit.taker or visit).station)
        time_off = max(maker.longest_break(), taker.longest_break()) if maker != taker else 0
        delay = visit.station.delay
        return _MARGIN * (time_off + (delay.mean + 2 * math.sqrt(delay.variance) if delay else 0))

    def _buffer_in_loop(self, route: list[_Visit], visit: _Visit) -> float:
        """Return the parts of buffer in a visit's loop. Before the bottleneck it is stock, and after it, room."""
        for_its_taker = self._buffer_against(visit.taker) if visit.taker else 0
        if len(self.routes) > 1:
            # Any loop of one product that is full or empty can hold up the others.
            return max(self._buffer_against(visit), for_its_taker)
        downstream = next((one for one in route if one.station.name == self._bottleneck), None)
        while downstream and downstream is not visit:
            downstream = downstream.taker
        is_at_or_after_the_bottleneck = downstream is not None
        return for_its_taker * visit.pieces if is_at_or_after_the_bottleneck else self._buffer_against(visit)

    def _buffer_against(self, visit: _Visit) -> float:
        """Return the buffer that keeps a station's variability from costing more than _LOSS of the output.

        This is the diffusion approximation for a line of two: this station, and whatever sets the pace.
        """
        station = visit.station
        spare_capacity = max(1e-6, 1 / (self._work[station.name] * self._pace) - 1)
        variability = self._variability_at(station.name) / (1 + spare_capacity) + self._variability_of_the_pace
        parts = variability / (2 * spare_capacity) * math.log1p(spare_capacity / _LOSS)
        if station.repair:
            # The approximation is too hopeful about long, rare stops, so those have to be covered as well.
            parts = max(parts, self._pace * station.repair.mean * math.log1p(station.share_down / _LOSS))
        return parts * visit.needed

    def _variability_at(self, name: str) -> float:
        """Return a station's variability over the whole mix. A mix of long and short jobs adds to that of each."""
        visits, work = self._visits_to[name], self._work[name]
        if len(self.routes) == 1:
            return _variability(visits[0].station)
        second_moment = add_up(
            visit.share_of_orders * (visit.work / work) ** 2 * (1 + _variability(visit.station)) for visit in visits
        )
        return max(0.0, second_moment - 1)

    def _parts_for_changeovers(self, visit: _Visit) -> float:
        """Return the parts in _ROUNDS lots, each so large that a round's changeovers fit in the spare time."""
        station = visit.station
        every_product = [other.station for other in self._visits_to[station.name]]
        changeovers_in_a_round = add_up(one.changeover.mean for one in every_product if one.changeover)
        if not changeovers_in_a_round:
            return 0
        load = self._work[station.name] * self._pace
        if load > _MOST_LOAD and not station.cards:
            raise NeedsBatch(
                f'station "{station.name}" has no time to spare for its changeovers, so its batches decide the output. '
                "It needs a batch size, or cards"
            )
        length_of_a_round = changeovers_in_a_round / (1 - min(load, _MOST_LOAD))
        lot = length_of_a_round * self._pace * visit.share_of_orders * visit.needed
        if station.cards:
            # Its own cards bound its lots: a run can use them all, and a few times more as they come free.
            in_its_loop = int(station.cards) * int(station.size)
            lot = max(in_its_loop, min(lot, _ROUNDS * in_its_loop))
        return _ROUNDS * lot


def _parts_in_the_making(station: Station) -> int:
    """Return the parts that a station holds: on each machine, in an oven's next load, and in an open container."""
    batch, size = int(station.batch), int(station.size)
    on_each_machine = 2 * batch if batch > 1 else 1
    return int(station.machines) * on_each_machine + (size if size > 1 else 0)


def enough_cards(mix: Mix, surroundings: Surroundings) -> list[list[int]]:
    """Return the cards for each product at each of its stations. Cards that are given stay."""
    plant = _Plant(mix, surroundings)
    return [[int(visit.station.cards or plant.cards(route, visit)) for visit in route] for route in plant.routes]


def long_enough_run(mix: Mix, surroundings: Surroundings) -> dict[str, Any]:
    """Return a scenario's [run] table, whose length is a round number of hours."""
    # A rough pace will do, so losses are left out.
    work: dict[str, float] = defaultdict(float)
    for share, stations in mix:
        for station in stations:
            work[station.name] += share * station.time.mean / int(station.machines) / int(station.batch)
    every_station = [station for _, stations in mix for station in stations]
    work_for_a_part = max(surroundings.with_sharing(work, every_station).values())
    time_for_a_part = max(SECOND, surroundings.takt or 0, work_for_a_part)
    parts_in_loops = sum(int(station.cards or LEAST_CARDS) * int(station.size) for station in every_station)
    if len(mix) > 1:
        # Products drain and fill their loops in long waves, which a short run would count as output.
        parts_in_loops *= _ROUNDS
    failure_cycles = [one.uptime.mean + one.repair.mean for one in every_station if one.uptime and one.repair]
    parts = max(_LEAST_PARTS, _TURNS * parts_in_loops)
    wanted = max(parts * time_for_a_part, _TURNS * max(failure_cycles, default=0))
    hours = min(wanted, _MOST_PARTS * time_for_a_part, LONGEST_TIME / 3) / HOUR
    first_digit = 10 ** max(0, math.floor(math.log10(hours)))
    hours = math.ceil(hours / first_digit) * first_digit
    run = {"length": f"{hours} h", "warmup": f"{hours / 4:g} h", "replications": 20, "screening": 4}
    if periods := [own.period for own in map(surroundings.hours, every_station) if own != ALWAYS]:
        # Part of a day or a week is unlike a whole one.
        days = math.ceil(hours * HOUR / 4 / max(periods)) * max(periods) // surroundings.calendar.day
        run |= {"length": f"{4 * days} days", "warmup": f"{days} days"}
    # Only the time that orders leave over fills the loops.
    spare_parts = (
        hours * HOUR / 4 * (1 / work_for_a_part - 1 / surroundings.takt) if surroundings.takt and work_for_a_part else 0
    )
    return run | ({"start": "full"} if 0 < spare_parts < parts_in_loops else {})
