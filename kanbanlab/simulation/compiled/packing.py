"""Lay a line's network out as the records that the kernel reads."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kanbanlab.scenario.distributions import Distribution, constant
from kanbanlab.scenario.fields import Setting
from kanbanlab.scenario.hours import ALWAYS
from kanbanlab.scenario.line import WHOLE_PIECE, Line
from kanbanlab.simulation import chance, rules
from kanbanlab.simulation.compiled import records
from kanbanlab.simulation.compiled.clock import LEAST_LEVELS, NEVER, WORD_BITS
from kanbanlab.simulation.compiled.records import NONE, Plans, Record, Shop
from kanbanlab.simulation.schedules import schedules_of
from kanbanlab.simulation.tally import COUNTS_DTYPE
from kanbanlab.simulation.workload import events_per_run

# The places for parts that a line starts with. A run that needs more is done again with more.
_FIRST_PART_PLACES = 2**22
# The places that the tapes of one thread share.
_TAPE_PLACES = 2**20
# More material than any batch takes.
_UNLIMITED = 2**32


class Packing:
    """All that holds for every design is laid out once; `plans` then fills in the knobs' values."""

    def __init__(self, line: Line) -> None:
        self.line, self.plant = line, line.network
        self._streams: list[tuple[str, chance.Shape]] = []
        self._readings: list[float] = []
        self._counted: list[tuple[int, int]] = []
        self._time_places = self._load_places = self._machines = 0
        self._bins = [number for station in self.plant.stations for number in station.bins]
        self._adaptive = {at: loop.adaptive for at, loop in enumerate(self.plant.loops) if loop.adaptive}

        self._hours = list(dict.fromkeys([ALWAYS, *line.staffing.all_hours, line.ordering_hours]))
        posts = line.staffing.posts
        self._tended = sorted((at for at, post in enumerate(posts) if post.is_tended), key=lambda at: posts[at].place)
        parts = (self._pack_stations(), self._pack_operations(), self._pack_loops(), self._pack_sources())
        stations, operations, loops, _ = parts
        stations["feed"] = operations["feed"][stations["first_operation"]]
        self._keep_claims(stations, operations, loops)
        books, record = self._pack_books(), self._pack_line()
        adaptive = np.zeros(len(self._adaptive), records.RULE)
        self._template = Plans(
            record, *parts[:3], adaptive, parts[3], books, self._pack_streams(), *self._pack_staffing()
        )
        most = [sum(map(self._most_parts, {at, one.outlet})) for at, one in enumerate(self.plant.operations)]
        self._rings = [1] * len(most)
        self.make_room([min(parts, _FIRST_PART_PLACES // len(most)) for parts in most])

    def make_room(self, parts: Sequence[int]) -> bool:
        """Lengthen each operation's ring to hold so many parts. False if all were long enough."""
        before = self._rings
        self._rings = [max(ring, _power_of_two(count)) for ring, count in zip(before, parts, strict=True)]
        self._template.operations["part_mask"] = np.array(self._rings) - 1
        self._template.operations["first_part"] = np.cumsum([0, *self._rings[:-1]])
        return self._rings != before

    @property
    def shop_bytes(self) -> int:
        """The bytes of the rings and the loads, which are all that can be large."""
        return 8 * (sum(self._rings) + self._time_places + self._load_places)

    def plans(self, designs: NDArray[np.int64]) -> Plans:
        """Return each design's plans. `designs` has a row for each design and a column for each knob."""
        line, plant = self.line, self.plant
        plans = Plans(*(_repeat(array, len(designs)) for array in self._template))
        columns = dict(zip(line.knobs, designs.T, strict=True))

        def values(settings: Sequence[Setting]) -> Any:
            found = np.empty((len(designs), len(settings)), np.int64)
            for at, setting in enumerate(settings):
                found[:, at] = columns[setting] if isinstance(setting, str) else setting
            return found

        loops = plans.loops[:, :-1]
        loops["size"] = size = values([loop.size for loop in plant.loops]) * [loop.pack for loop in plant.loops]
        cards = values([loop.cards or 0 for loop in plant.loops])
        cards = np.where(cards, cards, rules.FLOOR_SPACE // size + 1)
        full, conwip = cards * loops["bought"], values([line.conwip or 0])
        for at in range(len(plant.loops) if line.run.start == "full" else 0):
            full[:, at] = rules.full_at_the_start(line, at, cards[:, at], size[:, at], conwip[:, 0])
        loops["available"] = full * size
        loops["away"] = away = cards - full
        loops["boxed"] = away * loops["levelled"]
        loops["free"] = away - loops["boxed"]
        for key in ("extra", "release", "capture") if self._adaptive else ():
            plans.rules[key] = values([getattr(rule, key) for rule in self._adaptive.values()])
        plans.stations["machines"] = machines = values([station.machines for station in line.stations])
        plans.stations["batch"] = batch = values([station.batch for station in line.stations])
        plans.stations["plain"] *= machines * batch == 1
        plans.operations["needs"] *= batch[:, self._template.operations["station"]]
        plans.operations["lot"] = lots = values([operation.lot or 0 for operation in plant.operations])
        plans.operations["trigger"] = np.maximum(
            lots, values([operation.trigger or 1 for operation in plant.operations])
        )
        plans.sources["cards"] *= conwip
        if line.resources:
            plans.resources["count"] = plans.resources["free"] = values([one.count for one in line.resources])
        if spiders := line.spiders:
            plans.line["spiders"] = count = values([spiders.count])
            even_spacing = rules.walking_time(spiders, len(line.stations)) // count
            plans.line["interval"] = even_spacing if spiders.interval is None else spiders.interval
        if line.improvements:
            streams = {name.casefold(): number for number, (name, _) in enumerate(self._streams)}
            for row, design in enumerate(designs.tolist()):
                for stream, scale in line.time_scales(dict(zip(line.knobs, design, strict=True))).items():
                    plans.streams["scale"][row, streams[stream]] = scale
        return Plans(*(array.reshape(-1) for array in plans))

    def shop(self) -> Shop:
        """Return working space for one thread, large enough for any design."""
        line, plant, record = self.line, self.plant, self._template.line[0]
        spiders = line.most(line.spiders.count) if line.spiders else 0
        tapes = self._tapes()
        return Shop(
            **{name: _apart(len(array), array.dtype) for name, array in self._template._asdict().items()},
            tapes=tapes,
            taped=_apart(int(tapes["beyond"][-1])),
            scratch=_apart(records.TAPE_BLOCK, np.float64),
            machines=_apart(self._machines, records.MACHINE),
            tendings=_apart(self._machines, records.TENDING),
            loads=_apart(self._load_places),
            spiders=_apart(spiders, records.SPIDER),
            cargo=_apart(spiders * len(self._bins), records.CARGO),
            parts=_apart(sum(self._rings)),
            times=_apart(self._time_places),
            fullest=_apart(len(plant.operations)),
            timers=_apart(2 * int(record["timer_leaves"])),
            calls=_apart(int(record["call_words"])),
            book_calls=_apart(len(plant.products) + 1),
            claims=_apart(len(plant.operations)),
            counts=_apart(1, COUNTS_DTYPE),
            state_times=_apart(len(plant.stations) * records.STATES),
            readings=np.array(self._readings, np.float64),
            bins=np.array(self._bins, np.int64),
            uses=np.array([uses[plant.loops[at].name] for at in self._bins for uses in line.uses], np.int64),
            counted=np.array(self._counted, records.COUNTED),
            slots=np.array([plant.products[product].last for product in plant.pattern], np.int64),
            marks=np.array([mark for hours in self._hours for mark in hours.marks], np.int64),
            tended=np.array(self._tended, np.int64),
            variant_thresholds=np.array(rules.variant_thresholds(line)),
            product_thresholds=np.array(rules.thresholds_of([product.share for product in plant.products])),
        )

    def _tapes(self) -> Record:
        """Lay out the tapes of random numbers.

        Each is as long as a run may need, if there is room. A longer run only loses the replay.
        """
        is_timed = np.array([shape is not chance.PLAIN_CHANCE for _, shape in self._streams])
        longest = min(_TAPE_PLACES // is_timed.sum(), int(events_per_run(self.line)))
        lengths = is_timed * (longest + records.TAPE_BLOCK)
        tapes = _apart(len(lengths), records.TAPE)
        tapes["beyond"] = lengths.cumsum()
        tapes["first"] = tapes["beyond"] - lengths
        return tapes

    def _stream(self, name: str, shape: Distribution | chance.Shape | None) -> int:
        if shape is None:
            return NONE
        self._streams.append((name, chance.shape_of(shape) if isinstance(shape, Distribution) else shape))
        return len(self._streams) - 1

    def _ring_of_times(self, at_least: int) -> tuple[int, int]:
        """Set aside a ring of times, and return its first place and its mask."""
        first, places = self._time_places, _power_of_two(max(1, at_least))
        self._time_places += places
        return first, places - 1

    def _most_let_in(self, station: int) -> int:
        """Return the most that CONWIP lets in, in parts of this station."""
        return self.line.most(self.line.conwip or 0) * self.plant.stations[station].pieces

    def _most_cards(self, number: int) -> int:
        loop = self.plant.loops[number]
        if loop.cards:
            return self.line.most(loop.cards) + self.line.most(loop.extra)
        return self._most_let_in(loop.station) or rules.FLOOR_SPACE + 1

    def _most_parts(self, number: int) -> int:
        """Return the most parts that a loop holds: in full containers, and in the open one whose card has gone back."""
        loop = self.plant.loops[number]
        size = self.line.most(loop.size)
        if loop.cards:
            return (self._most_cards(number) + 1) * size
        return self._most_let_in(loop.station) or rules.FLOOR_SPACE + 2 * size

    def _pack_stations(self) -> Record:
        packed, bins = np.zeros(len(self.plant.stations), records.STATION), 0
        word, place = np.divmod(np.arange(len(packed)), 2**WORD_BITS)
        packed["word"], packed["bit"] = word, 1 << place
        posts = self.line.staffing.posts
        for record, node, table, post in zip(packed, self.plant.stations, self.line.stations, posts, strict=True):
            first, *others = (self.plant.operations[at] for at in node.operations)
            pieces = first.raw + sum(self.plant.operations[at].pieces for at in first.inputs)
            is_held_back = post.is_tended or first.rivals or (self.line.conwip and not first.inputs)
            _fill(
                record,
                plain=pieces == 1 and not (others or is_held_back or table.withdrawal or table.setup),
                tended=post.is_tended,
                hours=self._hours.index(post.hours),
                **{f"for_{task}": _or(number, NONE) for task, number in post.needs._asdict().items()},
                withdraws=bool(table.withdrawal),
                first_machine=self._machines,
                first_load=self._load_places,
                first_operation=node.operations.start,
                operations=len(node.operations),
                cycles=node.cycles,
                first_bin=bins,
                bins=len(node.bins),
                setups=self._stream(f"{node.name}/setup", table.setup),
                uptimes=self._stream(f"{node.name}/uptime", table.uptime),
                repairs=self._stream(f"{node.name}/repair", table.repair),
            )
            bins += len(node.bins)
            self._machines += self.line.most(table.machines)
            self._load_places += self.line.most(table.machines) * self.line.most(table.batch)
        return packed

    def _pack_operations(self) -> Record:
        line, plant = self.line, self.plant
        packed = np.zeros(len(plant.operations), records.OPERATION)
        packed["next_giver"] = packed["next_in_rota"] = packed["giver"] = packed["source"] = NONE
        for number, (record, one) in enumerate(zip(packed, plant.operations, strict=True)):
            table, assembles = one.table, sum(plant.operations[at].pieces for at in one.inputs) > 1
            is_capped = bool(line.conwip) and not one.inputs
            _fill(
                record,
                station=one.station,
                place=number - plant.stations[one.station].operations.start,
                outlet=one.outlet,
                pieces=one.pieces,
                assembles=assembles,
                unusual=assembles or is_capped or table.batch != 1 or bool(plant.stations[one.station].bins),
                times=self._stream(f"{one.name}/time", table.time),
                quality=self._stream(f"{one.name}/quality", chance.PLAIN_CHANCE),
                changeovers=self._stream(f"{one.name}/changeover", table.changeover),
                scrap=table.scrap,
                scrap_or_rework=table.scrap + table.rework,
                first_count=len(self._counted),
                counts=len(one.counted_at),
                first_rival=min(one.rivals, default=NONE),
                last_rival=max(one.rivals, default=NONE),
            )
            self._counted += one.counted_at
            if one.source is None:
                first = plant.operations[one.inputs[0]]
                _fill(record, giver=one.inputs[0], feed=first.outlet, needs=first.pieces)
                for giver, following in pairwise(one.inputs):
                    packed[giver]["next_giver"] = following
            else:
                feed = _or(plant.sources[one.source].material, len(plant.loops))
                variants = self._stream(rules.variant_stream(line, number), chance.PLAIN_CHANCE)
                _fill(record, source=one.source, raw=one.raw, feed=feed, needs=one.raw, variants=variants)
        for rota in plant.rotas:
            members = list(rota.operations)
            packed["next_in_rota"][members], packed["step"][members] = np.roll(members, -1), rota.steps
            packed["replaces_sales"][members], packed["barred"][members] = rota.replaces_sales, 1
            packed["barred"][members[int(np.argmin(rota.steps))]] = 0
        return packed

    def _pack_loops(self) -> Record:
        plant = self.plant
        packed = np.zeros(len(plant.loops) + 1, records.LOOP)
        packed[-1]["available"] = _UNLIMITED
        sources = {source.material: number for number, source in enumerate(plant.sources)}
        for number, loop in enumerate(plant.loops):
            is_made, node = loop.kind == "production", plant.stations[loop.station]
            is_dated = is_made and loop.cards and len(node.operations) > 1 and not node.cycles
            is_withdrawn = is_made and plant.operations[number].outlet != number
            first_arrival, arrival_mask = self._ring_of_times(self._most_cards(number) if loop.delay else 0)
            first_date, date_mask = self._ring_of_times(self._most_cards(number) + 1 if is_dated else 0)
            _fill(
                packed[number],
                card_stays_on=loop.release == "emptied",
                bought=loop.bought,
                tracks_cards=bool(loop.levelled or loop.adaptive or is_dated),
                rule=list(self._adaptive).index(number) if loop.adaptive else NONE,
                levelled=loop.levelled,
                plenty=-(-max(uses.get(loop.name, 0) for uses in self.line.uses) // WHOLE_PIECE),
                calls=loop.station if is_withdrawn else _or(loop.taker, NONE),
                product=_or(loop.product, NONE),
                source=sources.get(number, NONE),
                delays=self._stream(f"{loop.name}/delay", loop.delay),
                first_arrival=first_arrival,
                arrival_mask=arrival_mask,
                first_date=first_date,
                date_mask=date_mask,
            )
        return packed

    def _keep_claims(self, stations: Record, operations: Record, loops: Record) -> None:
        """Turn on kept claims at each station that serves the oldest card first, if a claim there hangs on two loops of
        its own alone.
        """
        loops["ranked_maker"] = loops["ranked_taker"] = NONE
        for station, node in zip(stations, self.plant.stations, strict=True):
            own = list(node.operations)
            feeds = operations["feed"][own]
            if loops["date_mask"][own].all() and not (operations["unusual"][own].any() or loops["bought"][feeds].any()):
                station["ranked"] = operations["ranked"][own] = 1
                loops["ranked_maker"][own] = loops["ranked_taker"][feeds] = own

    def _pack_sources(self) -> Record:
        packed = np.zeros(len(self.plant.sources), records.SOURCE)
        for record, source in zip(packed, self.plant.sources, strict=True):
            first_queued, queue_mask = self._ring_of_times(self._most_let_in(source.station))
            gaps = self.line.gaps_of(source.supplier) if source.supplier else None
            _fill(
                record,
                cards=self.plant.stations[source.station].pieces,
                material=_or(source.material, NONE),
                deliveries=self._stream(rules.delivery_stream(self.line, source), gaps),
                first_queued=first_queued,
                queue_mask=queue_mask,
                first_taker=min(source.takers),
                last_taker=max(source.takers),
            )
        return packed

    def _pack_books(self) -> Record:
        line, products = self.line, self.plant.products
        packed = np.zeros(len(products) + len(line.order_streams), records.BOOK)
        for record, product in zip(packed, products, strict=False):
            _fill(record, last=product.last, store=product.store)
        if customer := line.customer:
            streams = [*map(line.orders_for, range(len(products))), *line.order_streams]
            for record, (suffix, gaps, quantity, only_product) in zip(packed, streams, strict=True):
                _fill(record, first_stream=self._stream(f"/orders{suffix}", gaps), only_product=_or(only_product, NONE))
                self._stream(f"/quantities{suffix}", chance.shape_of_quantity(quantity))
                self._stream(f"/due{suffix}", customer.due or constant(0))
                self._stream("/products", chance.PLAIN_CHANCE)
        return packed

    def _pack_staffing(self) -> tuple[Record, Record]:
        plans = self.line.staffing.resources
        resources, patterns = np.zeros(len(plans), records.RESOURCE), np.zeros(len(self._hours), records.HOURS)
        resources["hours"] = [self._hours.index(plan.hours) for plan in plans]
        for record, hours in zip(patterns, self._hours, strict=True):
            _fill(record, period=hours.period, in_a_period=hours.in_a_period, marks=len(hours.marks))
        patterns["first_mark"] = patterns["marks"].cumsum() - patterns["marks"]
        return resources, patterns

    def _pack_line(self) -> Record:
        line, plant = self.line, self.plant
        packed = np.zeros(1, records.LINE)
        # Loops and sources past the last that needs one never set a timer, and a smaller tree is quicker.
        timed_loops = max((at + 1 for at, loop in enumerate(plant.loops) if loop.delay), default=0)
        timed_sources = max((at + 1 for at, source in enumerate(plant.sources) if source.supplier), default=0)
        first_spider_timer = self._machines + timed_loops + timed_sources
        customer_timer = first_spider_timer + (line.most(line.spiders.count) if line.spiders else 0)
        if customer := line.customer:
            kind, has_notices = records.ORDERS if line.orders else records.PICKUPS, customer.due and customer.due.mean
            _fill(packed[0], customer=kind, leaves=customer.if_short == "leave", has_notices=bool(has_notices))
        if spiders := line.spiders:
            _fill(
                packed[0],
                cart=spiders.cart,
                walk_to_line=spiders.walk_to_line,
                walk_per_station=spiders.walk_per_station,
                walk_back=spiders.walk_back,
                walk_in_supermarket=spiders.walk_in_supermarket,
                at_line=self._stream("/bin at line", spiders.bin_at_line),
                in_supermarket=self._stream("/bin in supermarket", spiders.bin_in_supermarket),
            )
        pitch = line.levelling.pitch if line.levelling else NEVER
        _fill(
            packed[0],
            **{name: len(getattr(plant, name)) for name in ("stations", "operations", "loops", "sources", "products")},
            streams=len(self._streams),
            rules=len(self._adaptive),
            bins=len(self._bins),
            variants=len(line.uses),
            slots=len(plant.pattern),
            resources=len(line.resources),
            hours=len(self._hours),
            tended=len(self._tended),
            order_streams=len(line.order_streams),
            ordering_hours=self._hours.index(line.ordering_hours),
            next_bell=0 if line.staffing.all_hours else NEVER,
            warmup=line.run.warmup,
            end=line.run.warmup + line.run.length,
            day=line.calendar.day,
            capped=bool(line.conwip),
            pitch=pitch,
            next_release=pitch,
            call_words=1 + ((len(plant.stations) - 1) >> WORD_BITS),
            first_loop_timer=self._machines,
            first_supplier_timer=self._machines + timed_loops,
            first_spider_timer=first_spider_timer,
            customer_timer=customer_timer,
            timer_leaves=max(2**LEAST_LEVELS, _power_of_two(customer_timer + 1)),
        )
        return packed

    def _pack_streams(self) -> Record:
        packed = np.zeros(len(self._streams), records.STREAM)
        for record, (name, shape) in zip(packed, self._streams, strict=True):
            _fill(record, kind=shape.kind, a=shape.a, b=shape.b, c=shape.c, plus=shape.plus, scale=1)
            _fill(record, key=chance.name_key(name), first=len(self._readings), count=len(shape.readings))
            self._readings += shape.readings
        for name, (steps, schedule) in schedules_of(self.line).items():
            own = [at for at, (stream, _) in enumerate(self._streams) if stream.casefold() == name]
            packed["first_step"][own], packed["steps"][own] = len(self._readings), steps
            self._readings += schedule if own else ()
        return packed


def _fill(record: Record, **values: float) -> None:
    for name, value in values.items():
        record[name] = value


def _or(number: int | None, otherwise: int) -> int:
    return otherwise if number is None else number


def _power_of_two(at_least: int) -> int:
    return 1 << (at_least - 1).bit_length()


def _repeat(template: Record, designs: int) -> Record:
    # A record is a whole number of words, and numpy copies plain words far faster than records.
    return np.repeat(template.view(np.int64)[None], designs, axis=0).view(template.dtype)


def _apart(length: int, dtype: Any = np.int64) -> Record:
    """Return an array with spare room at both ends, so that no cache line is shared with another thread's."""
    spare = -(-128 // np.dtype(dtype).itemsize)
    return np.zeros(length + 2 * spare, dtype)[spare : spare + length]
