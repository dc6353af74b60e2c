"""Size a line's loops by formula, from its mean rates and times. Inside, times are in milliseconds."""

import math
from dataclasses import dataclass, field
from itertools import permutations

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError
from kanbanlab.quantities.durations import format_time, parse_time
from kanbanlab.scenario.capacity import capacities, cycle_time
from kanbanlab.scenario.hours import shared_time
from kanbanlab.scenario.knobs import Design, value_of
from kanbanlab.scenario.line import WHOLE_PIECE, Line
from kanbanlab.scenario.network import LoopPlan
from kanbanlab.scenario.tables import MOST_SPIDERS, Spiders
from kanbanlab.simulation.delays import working_delay
from kanbanlab.simulation.rules import walking_time
from kanbanlab.sizing import formulas
from kanbanlab.sizing.one_loop import Margins


@dataclass(frozen=True)
class LoopSize:
    loop: str
    knob: str
    arithmetic: str
    cards: int


@dataclass(frozen=True)
class LineSizing:
    method: str
    formula: str
    loops: list[LoopSize]
    spiders: Design = field(default_factory=dict)

    @property
    def design(self) -> Design:
        """Where loops share a knob, it takes the largest of their answers."""
        return {sized.knob: sized.cards for sized in sorted(self.loops, key=lambda sized: sized.cards)} | self.spiders


class Sizer:
    """Sizes the loops whose cards are knobs, for the containers and spiders of a design."""

    def __init__(self, line: Line, design: Design) -> None:
        self.line, self.design = line, design
        self.loops = [loop for loop in line.loops if isinstance(loop.cards, str)]
        self.bins = [loop for loop in self.loops if loop.kind == "bin"]
        if not self.loops:
            raise InputError(f"{line.name} has no loop whose cards are a knob, so there is nothing to size")
        self.demand, self.demand_source = self._demand()

    def by_every_method(self, margins: Margins) -> list[LineSizing]:
        feeding = self.line.spiders if self.bins else None
        others = [self.by_erlang(feeding, margins.service), self.by_safety_stock(margins.service)] if feeding else []
        return [self.by_toyota(margins.safety, margins.safety_time), *others]

    def by_toyota(self, factor: float, safety_time: str = "") -> LineSizing:
        """Size the loops by Toyota's formula, with a safety factor or else with a time of safety stock."""
        sized, cover = [], parse_time(safety_time or "0 s", self.line.calendar.periods)
        for loop in self.loops:
            safety = factor + cover / max(1.0, self.lead_time(loop))
            exact = formulas.toyota(self.use(loop), self.lead_time(loop), self.size(loop), safety)
            sized.append(self._sized(loop, f"{self._cover(loop)} × {1 + safety:g} ÷ {self.size(loop)}", exact))
        return LineSizing(
            "Toyota", "demand × lead time × (1 + safety) ÷ size", sized, self._spiders(self._spider_count())
        )

    def by_safety_stock(self, service: float) -> LineSizing:
        sized = []
        for loop in self.bins:
            spare = formulas.safety_stock(self.use(loop), self.lead_time(loop), service)
            exact = (self.use(loop) * self.lead_time(loop) + spare) / self.size(loop)
            sized.append(self._sized(loop, f"({self._cover(loop)} + {spare:.1f}) ÷ {self.size(loop)}", exact))
        formula = f"(demand × lead time + safety stock for {service:.0%} of refills) ÷ size"
        return LineSizing("Safety stock", formula, sized, self._spiders(self._spider_count()))

    def by_erlang(self, spiders: Spiders, service: float) -> LineSizing:
        """Size the bins by Erlang C.

        Each empty bin is a request that takes a spider one tour. The bins behind it set how long it may wait.
        """
        refill = walking_time(spiders, len(self.line.stations)) + _handling(spiders)
        sized, may_wait = [], math.inf
        for loop in self.bins:
            lasts = self.size(loop) / self.use(loop) if self.use(loop) else math.inf
            words = f"1 + {format_time(refill)} ÷ {format_time(lasts)}" if self.use(loop) else "not used"
            sized.append(self._sized(loop, words, 1 + refill / lasts))
            may_wait = min(may_wait, (sized[-1].cards - 1) * lasts - refill) if self.use(loop) else may_wait
        load, count = self._bin_rate() * refill, 1
        while count < MOST_SPIDERS and formulas.chance_of_waiting_longer(count, load, refill, may_wait) > 1 - service:
            count += 1
        formula = f"1 + refill time ÷ a bin's life; {count} spiders start {service:.0%} of refills in time"
        return LineSizing("Erlang C", formula, sized, self._spiders(count))

    def size(self, loop: LoopPlan) -> int:
        return value_of(loop.size, self.design) * loop.pack

    def use(self, loop: LoopPlan) -> float:
        """Return parts or pieces a millisecond, with those that later stations will scrap."""
        return parts_used(self.line, loop, self.demand)

    def lead_time(self, loop: LoopPlan) -> float:
        """Return the working time from a card's release until its container is ready, if none of its own is ahead."""
        line = self.line
        plant, number = line.network, line.loops.index(loop)
        supplier = next((source.supplier for source in plant.sources if source.material == number), None)
        time = working_delay(loop.delay, line.calendar.day, supplier.at if supplier else ())
        if loop.kind == "bin" and line.spiders:
            count = self._spider_count()
            tour = walking_time(line.spiders, len(line.stations)) / (1 - self._handling_load(line.spiders) / count)
            return tour + tour / count + self._gathering(loop)
        if loop.kind == "production":
            time += self._time_at_station(number) + self._time_off(loop)
        gaps = line.gaps_of(supplier) if supplier else None
        if line.customer and any(product.store == number for product in plant.products):
            gaps = line.orders_for(loop.product or 0).gaps
        return time + (gaps.mean if gaps else 0) + self._gathering(loop)

    def _time_off(self, loop: LoopPlan) -> int:
        """Return the longest time for which only one end of a loop is off. The loop's stock has to bridge that."""
        posts = self.line.staffing.posts
        maker, taker = (
            posts[loop.station].hours,
            self.line.ordering_hours if loop.taker is None else posts[loop.taker].hours,
        )
        together = shared_time(maker, taker)
        return max(
            one.longest_break() if together < other.share - 1e-9 else 0 for one, other in permutations((maker, taker))
        )

    def _gathering(self, loop: LoopPlan) -> float:
        """Return how long a loop's parts wait to be taken together.

        A batch or a set of pieces is taken at once, so its first part waits until the rest are needed too.
        """
        operations, use = self.line.network.operations, self.use(loop)
        sets = [
            value_of(operations[at].table.batch, self.design) * pieces
            for at, pieces in _takers(self.line, loop).items()
        ]
        return (max(sets, default=1) - 1) / use if use else 0.0

    def _time_at_station(self, number: int) -> float:
        """Return a card's time at a station.

        A card waits until its product's lot has gathered, and then for a lot of each product, its own among them.
        """
        plant, time = self.line.network, 0.0
        station = plant.stations[plant.operations[number].station]
        for at in station.operations:
            one, s = plant.operations[at], plant.operations[at].table
            trigger = max(value_of(setting or 1, self.design) for setting in (one.trigger, one.lot))
            size, batch, machines = (value_of(setting, self.design) for setting in (s.size, s.batch, s.machines))
            containers = max(trigger, math.ceil(batch / size))
            time += math.ceil(trigger * size / batch) * cycle_time(s, batch) / machines
            time += containers * s.setup.mean if s.setup else 0
            time += s.changeover.mean if s.changeover and len(station.operations) > machines else 0
            if at == number and containers > 1 and self.demand:
                time += (containers - 1) * size / (self.demand * plant.needed(at))
        return time

    def _demand(self) -> tuple[float, str]:
        line = self.line
        if peak := line.usual_demand * max(line.demand_factors):
            return peak, "the orders at their peak" if line.changes.demand else "the orders"
        for need in line.goal_in_force.require:
            if need.metric == "throughput" and need.at_least:
                return need.bound / line.rate_unit, "the goal"
        return min(capacities(line, self.design).values()) / line.rate_unit, "the bottleneck"

    def _bin_rate(self) -> float:
        return add_up(self.use(loop) / self.size(loop) for loop in self.line.loops if loop.kind == "bin")

    def _handling_load(self, spiders: Spiders) -> float:
        return self._bin_rate() * _handling(spiders)

    def _spider_count(self) -> int:
        """Return the design's spiders, or more if those could not even handle the bins."""
        spiders = self.line.spiders
        return max(value_of(spiders.count, self.design), int(self._handling_load(spiders)) + 1) if spiders else 0

    def _spiders(self, count: int) -> Design:
        spiders = self.line.spiders
        return {spiders.count: min(count, MOST_SPIDERS)} if spiders and isinstance(spiders.count, str) else {}

    def _cover(self, loop: LoopPlan) -> str:
        rate = f"{self.use(loop) * self.line.rate_unit:.4g}/{self.line.run.rate_per}"
        time, day = self.lead_time(loop), self.line.calendar.day
        in_days = self.line.rate_unit == day and time >= 2 * day
        return f"{rate} × {f'{time / day:.3g} days' if in_days else format_time(time)}"

    def _sized(self, loop: LoopPlan, arithmetic: str, exact: float) -> LoopSize:
        return LoopSize(loop.name, str(loop.cards), f"{arithmetic} = {exact:.2f}", formulas.whole_cards(exact))


def _handling(spiders: Spiders) -> float:
    return spiders.bin_at_line.mean + spiders.bin_in_supermarket.mean


def parts_used(line: Line, loop: LoopPlan, finished: float) -> float:
    """Return the parts or pieces that a loop gives for so many finished parts, with those that are scrapped later."""
    plant = line.network
    if not loop.bought:
        return finished * plant.needed(plant.maker_of(plant.loops.index(loop)))
    parts = finished * add_up(
        plant.needed(at) / plant.operations[at].good_share * pieces for at, pieces in _takers(line, loop).items()
    )
    if loop.kind != "bin":
        return parts
    shares = [variant.share for variant in line.variants] or [1.0]
    pieces = add_up(share * uses[loop.name] for share, uses in zip(shares, line.uses, strict=True))
    return parts * pieces / add_up(shares) / WHOLE_PIECE


def _takers(line: Line, loop: LoopPlan) -> dict[int, int]:
    """Return the operations that take from a loop, with the pieces for one part.

    For a bin, that is left to `uses`.
    """
    plant, number = line.network, line.loops.index(loop)
    if loop.kind == "bin":
        return dict.fromkeys(plant.stations[loop.station].operations, 1)
    if loop.kind == "supplier":
        firsts = {at: one for at, one in enumerate(plant.operations) if one.source is not None}
        return {at: one.raw for at, one in firsts.items() if plant.sources[one.source or 0].material == number}
    maker = plant.operations[plant.maker_of(number)]
    return {maker.taker: maker.pieces} if maker.taker is not None and maker.outlet == number else {}
