"""What stands where on a plant's floor. It follows from the network alone, so it is the same in every frame."""

from dataclasses import dataclass, replace
from typing import Literal

from kanbanlab.scenario.fields import Setting
from kanbanlab.scenario.line import Line

WHOLE_LINE = "the whole line"
_PLAIN_PICTURES = ("lathe", "press", "drill", "robot")
_PICTURE_OF_A_WORD = {name: name for name in (*_PLAIN_PICTURES, "oven")} | {
    "weld": "robot",
    "paint": "robot",
    "form": "press",
    "assembl": "bench",
    "inspect": "bench",
}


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
    # With no customer, a last loop never holds anything, so its cards need no label.
    sold_at_once: bool = False
    # Its containers take time to arrive. Between two stations they are taken to rest, as when they dry or cool.
    has_delay: bool = False
    rests_on_a_rack: bool = False
    # Its product's name, or else its own.
    short_name: str = ""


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
    # The name of its picture on a large screen.
    picture: str = "truck"


@dataclass(frozen=True)
class FloorPlan:
    # Each comes before the one that it feeds, so the customer is the last.
    bays: tuple[Bay, ...]
    bins: tuple[FloorLoop, ...]
    # CONWIP's cards. An assembly plant has a set for each branch.
    pools: tuple[FloorLoop, ...]
    # The products' names. Empty if there is only one.
    products: tuple[str, ...]
    # The free knobs that belong to no one loop, each with its words.
    other_knobs: tuple[tuple[str, str], ...]

    @property
    def loops(self) -> list[FloorLoop]:
        return [*(loop for bay in self.bays for loop in bay.loops), *self.pools, *self.bins]


def floor_plan(line: Line) -> FloorPlan:
    loops, pools = _loops_by_kind_and_station(line), _conwip_pools(line)
    every_loop = [*(loop for own in loops.values() for loop in own), *pools]
    placed = {knob for loop in every_loop for knob in (loop.cards_knob, loop.size_knob)}
    products = line.network.products
    return FloorPlan(
        bays=_arranged(_bays(line, loops)),
        bins=tuple(loops.get(("bin", 0), ())),
        pools=pools,
        products=tuple(product.name for product in products) if len(products) > 1 else (),
        other_knobs=tuple(
            (name, line.knob_label(name) or name)
            for name in line.free_knobs
            if name not in placed and line.set_by(name)
        ),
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
            has_delay=loop.delay is not None,
            rests_on_a_rack=loop.kind == "production" and loop.taker is not None,
            short_name=network.products[loop.product or 0].name or loop.name,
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


def _bays(line: Line, loops: dict[tuple[str, int], list[FloorLoop]]) -> list[Bay]:
    bays: list[Bay] = []
    entries, exits = [], []
    for at, node in enumerate(line.network.stations):
        if bought := loops.get(("supplier", at)):
            bays.append(Bay("supplier", bought[0].name, at, tuple(bought), len(bays) + 1))
        entries.append(len(bays))
        made = tuple(loops["production", at])
        bays.append(Bay("station", node.name, at, made, len(bays) + 1, picture=_picture_of(line, at)))
        if moved := loops.get(("withdrawal", at)):
            bays.append(Bay("store", "fetch", at, tuple(moved), picture="bench"))
        exits.append(len(bays) - 1)
    for node, last in zip(line.network.stations, exits, strict=True):
        bays[last] = replace(bays[last], feeds=len(bays) if node.feeds is None else entries[node.feeds])
    name, picture = line.customer.name if line.customer else "shipping", "storehouse" if line.orders else "truck"
    return [*bays, Bay("customer", name, len(line.stations) - 1, picture=picture)]


def _picture_of(line: Line, at: int) -> str:
    """Choose a station's picture by its name or by what it does. Others take turns, so that neighbours differ."""
    node = line.network.stations[at]
    tables = [line.network.operations[number].table for number in node.operations]
    if named := [picture for word, picture in _PICTURE_OF_A_WORD.items() if word in node.name.casefold()]:
        return named[0]
    if any(line.most(table.batch) > 1 for table in tables):
        return "oven"
    if node.bins or len(node.inputs) > 1:
        return "bench"
    if any(table.setup or table.changeover for table in tables):
        return "press"
    return _PLAIN_PICTURES[at % len(_PLAIN_PICTURES)]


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
