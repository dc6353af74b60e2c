"""Cards and a run length for a sheet that gives none: enough of each that neither decides the output."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError
from kanbanlab.quantities.units import HOUR, LONGEST_TIME, SECOND
from kanbanlab.scenario.fields import MOST_CARDS
from kanbanlab.scenario.line import MOST_PARTS_IN_LOOP
from kanbanlab.scenario.routes import tree_of
from kanbanlab.scenario.tables import Station

LEAST_CARDS = 4
# The share of the line's output that one assumed loop may cost.
_LOSS = 0.004
# A run makes at least the first so many parts, and sees every loop turn over and every station fail this often.
_LEAST_PARTS, _MOST_PARTS, _TURNS = 3_000, 100_000, 20
# A station that is busier than this has next to no time for changeovers.
_MOST_LOAD = 0.98
# The rounds of its products that the loops around a station with changeovers can hold.
_ROUNDS = 3

# Each product's share, and the stations as it sees them.
Mix = list[tuple[float, list[Station]]]


class _Visit(NamedTuple):
    station: Station
    share: float
    # The good parts that it has to make for one finished part.
    needed: float
    # The visit that takes its parts, and how many at once.
    taker: "_Visit | None"
    pieces: int

    @property
    def work(self) -> float:
        """The station's time for one finished part."""
        return self.needed * _time_for_a_part(self.station) / int(self.station.machines)


def _time_for_a_part(station: Station) -> float:
    """Of one machine, for a good part, with its share of the stops and the set-up."""
    stops = station.repair.mean / station.uptime.mean if station.uptime and station.repair else 0
    work = max(1.0, station.time.mean) / int(station.batch) * (1 + stops) / (1 - station.rework - station.scrap)
    return work + (station.setup.mean / int(station.size) if station.setup else 0)


def _unevenness(station: Station) -> float:
    """The variance of its count of good parts, for each part that it makes (Hopp and Spearman, chapter 8)."""
    time = max(1.0, station.time.mean)
    stops = 0.0
    if station.uptime and station.repair:
        down = station.repair.mean / (station.uptime.mean + station.repair.mean)
        stops = 2 * down * (1 - down) * station.repair.mean / time
    return (station.time.variance / time**2 + stops) * int(station.batch) + station.scrap + station.rework


def _visits(share: float, stations: list[Station]) -> list[_Visit]:
    takers = {giver: (at, pieces) for at, own in enumerate(tree_of(stations)) for giver, pieces in own.items()}
    visits = {len(stations) - 1: _Visit(stations[-1], share, 1, None, 1)}
    for at in reversed(range(len(stations) - 1)):
        taker, pieces = visits[takers[at][0]], takers[at][1]
        good = 1 - taker.station.scrap / (1 - taker.station.rework)
        visits[at] = _Visit(stations[at], share, taker.needed * pieces / good, taker, pieces)
    return [visits[at] for at in range(len(stations))]


class _Plant:
    def __init__(self, mix: Mix, takt: float | None) -> None:
        self.routes = [_visits(*route) for route in mix]
        self._at: dict[str, list[_Visit]] = defaultdict(list)
        for visit in (visit for route in self.routes for visit in route):
            self._at[visit.station.name].append(visit)
        self._work = {name: add_up(v.share * v.work for v in own) for name, own in self._at.items()}
        self.pace = 1 / max(*self._work.values(), takt or 0)
        slowest = max(self._work, key=self._work.__getitem__)
        self._slowest = slowest if self._work[slowest] >= (takt or 0) else None
        # Even orders are uneven for each product, since each order's product is drawn at random.
        self._pace_unevenness = (self._unevenness(slowest) if self._slowest else 0) + (len(mix) > 1)

    def _unevenness(self, name: str) -> float:
        """A mix of long and short jobs adds to that of each."""
        own, work = self._at[name], self._work[name]
        if len(self.routes) == 1:
            return _unevenness(own[0].station)
        return max(0.0, add_up(v.share * (v.work / work) ** 2 * (1 + _unevenness(v.station)) for v in own) - 1)

    def _store(self, visit: _Visit) -> float:
        """That of a two-station line by the diffusion approximation: the station against whatever sets the pace."""
        station = visit.station
        spare = max(1e-6, 1 / (self._work[station.name] * self.pace) - 1)
        unevenness = self._unevenness(station.name) / (1 + spare) + self._pace_unevenness
        parts = unevenness / (2 * spare) * math.log1p(spare / _LOSS)
        if station.uptime and station.repair:
            down = station.repair.mean / (station.uptime.mean + station.repair.mean)
            parts = max(parts, self.pace * station.repair.mean * math.log1p(down / _LOSS))
        return parts * visit.needed

    def _lots(self, visit: _Visit) -> float:
        """A station's changeovers fit in its spare time only if a round of its products takes long enough."""
        station = visit.station
        own = [other.station for other in self._at[station.name]]
        if not (changeovers := add_up(one.changeover.mean for one in own if one.changeover)):
            return 0
        load = self._work[station.name] * self.pace
        if load > _MOST_LOAD and not station.cards:
            raise InputError(
                f'station "{station.name}" has no time to spare for its changeovers, so its batches decide the output. '
                'Add a column "Batch size" or one of cards, or add --assume batch=N with the true number for N'
            )
        lot = changeovers / (1 - min(load, _MOST_LOAD)) * self.pace * visit.share * visit.needed
        given = int(station.cards or 0) * int(station.size)
        return _ROUNDS * (max(given, min(lot, _ROUNDS * given)) if given else lot)

    def cards(self, route: list[_Visit], visit: _Visit) -> int:
        """A loop covers its own containers in the making, and a store for the unevenness around it."""
        size, taker = int(visit.station.size), visit.taker
        after = next((one for one in route if one.station.name == self._slowest), None)
        while after and after is not visit:
            after = after.taker
        # Stock protects the pace from before it, and room from after it.
        parts = self._store(visit) if not after else self._store(taker) * visit.pieces if taker else 0
        if len(self.routes) > 1:
            # Any loop of one product that is full or empty can hold up the others.
            parts = max(self._store(visit), self._store(taker) if taker else 0)
        for one, pieces in [(visit, 1), *([(taker, visit.pieces)] if taker else [])]:
            station, batch = one.station, int(one.station.batch)
            held = int(station.machines) * (2 * batch if batch > 1 else 1) + (int(station.size) > 1) * int(station.size)
            parts += pieces * (held + self._lots(one))
            parts += self.pace * visit.needed * station.setup.mean if station.setup else 0
        return min(max(LEAST_CARDS, math.ceil(parts / size)), max(1, min(MOST_CARDS, MOST_PARTS_IN_LOOP // size)))


def enough_cards(mix: Mix, takt: float | None) -> list[list[int]]:
    """For each product's stations. Cards that are given stay."""
    plant = _Plant(mix, takt)
    return [[int(visit.station.cards or plant.cards(route, visit)) for visit in route] for route in plant.routes]


def long_enough_run(mix: Mix, takt: float | None) -> dict[str, Any]:
    work: dict[str, float] = defaultdict(float)
    for share, own in mix:
        for station in own:
            work[station.name] += share * station.time.mean / int(station.machines) / int(station.batch)
    pace, stations = max(SECOND, takt or 0, *work.values()), [station for _, own in mix for station in own]
    stored = sum(int(station.cards or LEAST_CARDS) * int(station.size) for station in stations)
    # Products drain and fill their loops in long waves, which a short run would count as output.
    stored *= _ROUNDS if len(mix) > 1 else 1
    failures = [s.uptime.mean + s.repair.mean for s in stations if s.uptime and s.repair]
    wanted = max(_LEAST_PARTS * pace, _TURNS * stored * pace, _TURNS * max(failures, default=0))
    hours = min(wanted, _MOST_PARTS * pace, LONGEST_TIME / 3) / HOUR
    step = 10 ** max(0, math.floor(math.log10(hours)))
    hours = math.ceil(hours / step) * step
    return {"length": f"{hours} h", "warmup": f"{hours / 4:g} h", "replications": 20, "screening": 4}
