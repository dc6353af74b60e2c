"""What stands where on a plant's floor. It follows from the network alone, so it is the same in every frame."""

from dataclasses import dataclass, replace
from string import ascii_uppercase
from typing import Literal

from kanbanlab.scenario.fields import Setting
from kanbanlab.scenario.line import Line

WHOLE_LINE = "the whole line"


@dataclass(frozen=True)
class FloorLoop:
    name: str
    # The most cards that it can have. It is 0 for a plain pile of parts, under push and CONWIP.
    most_cards: int
    # The free knobs that set its cards and its containers' size, if there are any.
    cards_knob: str = ""
    size_knob: str = ""
    # In a plant with several products: the number of its own.
    product: int | None = None
    # For a component: the station that its bins stand at.
    station: str = ""
    # With no customer, a last loop never holds anything, so how often it is empty says nothing.
    sold_at_once: bool = False


@dataclass(frozen=True)
class Bay:
    """A box on the floor, with the loops that lead on from it."""

    kind: Literal["supplier", "station", "store", "customer"]
    name: str
    # The station that it is, or that it belongs to.
    station: int
    loops: tuple[FloorLoop, ...] = ()
    # The bay that takes its parts.
    feeds: int | None = None
    # Parts flow from low columns to high. Each branch has a band of its own, below the one that it joins.
    column: int = 0
    band: int = 0

    @property
    def lanes(self) -> list[int]:
        """Each product's loops lie in a row of their own, so one that skips a station can pass under it."""
        return [at if loop.product is None else loop.product for at, loop in enumerate(self.loops)]


@dataclass(frozen=True)
class FloorPlan:
    # Each comes before the one that it feeds, so the customer is the last.
    bays: tuple[Bay, ...]
    bins: tuple[FloorLoop, ...]
    # CONWIP's cards. An assembly plant has a set for each branch.
    pools: tuple[FloorLoop, ...]
    # Each product's letter and name. Empty if there is only one.
    products: tuple[tuple[str, str], ...]
    has_orders: bool
    # Whether a card can be away: on the road, with a spider, in a levelling box or in CONWIP's queue.
    has_delays: bool
    spiders_knob: str
    # The free knobs that belong to no one loop, each with its words.
    other_knobs: tuple[tuple[str, str], ...]

    @property
    def loops(self) -> list[FloorLoop]:
        return [*(loop for bay in self.bays for loop in bay.loops), *self.pools, *self.bins]

    def reach(self, bay: Bay, loop: FloorLoop) -> int:
        """Return the columns from a loop's maker to its taker, or to where its branch joins another."""
        taker = self.bays[bay.feeds or 0]
        while loop.product is not None and taker.feeds and taker.band == bay.band and loop.product not in taker.lanes:
            taker = self.bays[taker.feeds]
        return taker.column - bay.column


def floor_plan(line: Line) -> FloorPlan:
    network = line.network
    loops, pools = _loops_by_kind_and_station(line), _conwip_pools(line)
    spiders_knob = _free_knob(line, line.spiders.count) if line.spiders else ""
    every_loop = [*(loop for own in loops.values() for loop in own), *pools]
    placed = {spiders_knob, *(loop.cards_knob for loop in every_loop), *(loop.size_knob for loop in every_loop)}
    products = [product.name for product in network.products] if len(network.products) > 1 else []
    return FloorPlan(
        bays=_arranged(_bays(line, loops)),
        bins=tuple(loops.get(("bin", 0), ())),
        pools=pools,
        products=tuple(zip(letters_for(products), products, strict=True)),
        has_orders=bool(line.orders),
        has_delays=bool(pools) or any(loop.delay or loop.levelled or loop.kind == "bin" for loop in network.loops),
        spiders_knob=spiders_knob,
        other_knobs=tuple((name, line.knob_label(name)) for name in line.free_knobs if name not in placed),
    )


def _free_knob(line: Line, setting: Setting | None) -> str:
    """Return the knob's name if the player may turn this setting, and otherwise an empty text."""
    return setting if isinstance(setting, str) and setting in line.free_knobs else ""


def _loops_by_kind_and_station(line: Line) -> dict[tuple[str, int], list[FloorLoop]]:
    """Group the loops as they are drawn. All bins stand together, under station 0."""
    network = line.network
    sold_at_once = set() if line.customer else {product.store for product in network.products}
    loops: dict[tuple[str, int], list[FloorLoop]] = {}
    for at, loop in enumerate(network.loops):
        drawn = FloorLoop(
            loop.name,
            most_cards=line.most(loop.cards or 0) + line.most(loop.extra),
            cards_knob=_free_knob(line, loop.cards),
            product=loop.product if len(network.products) > 1 else None,
            sold_at_once=at in sold_at_once,
        )
        if loop.kind == "bin":
            drawn = replace(drawn, size_knob=_free_knob(line, loop.size), station=line.stations[loop.station].name)
        loops.setdefault((loop.kind, 0 if loop.kind == "bin" else loop.station), []).append(drawn)
    return loops


def _conwip_pools(line: Line) -> tuple[FloorLoop, ...]:
    if not line.conwip:
        return ()
    heads = [line.stations[source.station].name for source in line.network.sources]
    names = [WHOLE_LINE] if len(heads) == 1 else [f"the branch of {head}" for head in heads]
    return tuple(FloorLoop(name, line.most(line.conwip), _free_knob(line, line.conwip)) for name in names)


def letters_for(names: list[str]) -> list[str]:
    """Return the names' initials if those differ, and otherwise letters from the alphabet."""
    initials = [name[:1].upper() for name in names]
    if len(set(initials)) == len(names) and set(initials) <= set(ascii_uppercase):
        return initials
    return [ascii_uppercase[at % len(ascii_uppercase)] for at in range(len(names))]


def _bays(line: Line, loops: dict[tuple[str, int], list[FloorLoop]]) -> list[Bay]:
    bays: list[Bay] = []
    entries, exits = [], []
    for at, node in enumerate(line.network.stations):
        if bought := loops.get(("supplier", at)):
            bays.append(Bay("supplier", bought[0].name, at, tuple(bought), len(bays) + 1))
        entries.append(len(bays))
        bays.append(Bay("station", node.name, at, tuple(loops["production", at]), len(bays) + 1))
        if moved := loops.get(("withdrawal", at)):
            bays.append(Bay("store", "store", at, tuple(moved)))
        exits.append(len(bays) - 1)
    for node, last in zip(line.network.stations, exits, strict=True):
        bays[last] = replace(bays[last], feeds=len(bays) if node.feeds is None else entries[node.feeds])
    return [*bays, Bay("customer", line.customer.name if line.customer else "shipping", len(line.stations) - 1)]


def _arranged(bays: list[Bay]) -> tuple[Bay, ...]:
    """Walk back from the customer. The first input stays in its taker's band, and each other opens a new one."""
    givers: dict[int | None, list[int]] = {}
    for at, bay in enumerate(bays):
        givers.setdefault(bay.feeds, []).append(at)
    places, band, waiting = {}, 0, [(len(bays) - 1, 0)]
    while waiting:
        at, depth = waiting.pop()
        places[at] = depth, band
        waiting += [(giver, depth + 1) for giver in reversed(givers.get(at, []))]
        if at not in givers:
            band += 1
    deepest = max(depth for depth, _ in places.values())
    return tuple(replace(bay, column=deepest - places[at][0], band=places[at][1]) for at, bay in enumerate(bays))
