"""Where a line stops for good. A jam shows in the state in which a run ends, and some in the numbers alone.

Each check works on one design's numbers, or on arrays with those of many designs and runs.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kanbanlab.scenario.fields import Setting
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import WHOLE_PIECE, Line
from kanbanlab.scenario.network import Operation
from kanbanlab.simulation.rules import FLOOR_SPACE, order_factors, smallest_order
from kanbanlab.simulation.tally import Cause, Jam, Tally

Value = Callable[[Setting], Any]


def foresee(line: Line, design: Mapping[str, int]) -> Jam | None:
    """Return a jam that has to come, though a short run may end before it does."""
    risks = _risks(line, lambda setting: value_of(setting, design))
    return next((Jam(*map(int, risk)) for risk in risks if risk.needs > risk.reach), None)


def doomed(line: Line, designs: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Tell, for each row of knobs' values, whether `foresee` would find a jam."""
    found = np.zeros(len(designs), bool)
    for risk in _risks(line, _columns(line, designs.T)):
        found |= risk.needs > risk.reach
    return found


def find(line: Line, designs: NDArray[np.int64], tally: Tally) -> None:
    """Fill in the tally's `jams`, with the first that each run ended in."""
    for stop in _Ending(line, _columns(line, designs.T[:, :, None]), tally.ends).stops():
        if np.count_nonzero(stopped := stop.needs > stop.reach):
            first = stopped & (tally.jams["cause"] == Cause.NOTHING)
            for name, figures in stop._asdict().items():
                np.copyto(tally.jams[name], figures, where=first)


def _columns(line: Line, knobs: NDArray[np.int64]) -> Value:
    columns = dict(zip(line.knobs, knobs, strict=True))
    return lambda setting: columns[setting] if isinstance(setting, str) else setting


def _taken_at_once(line: Line, operation: Operation, value: Value) -> Any:
    """Return how many of an operation's parts the station that it feeds takes at once."""
    assert operation.taker is not None
    return operation.pieces * value(line.network.operations[operation.taker].table.batch)


def _material_needs(line: Line, value: Value) -> Iterator[tuple[int, list[Any]]]:
    """Yield each supplier's loop, and what each operation takes from it at once."""
    for number, source in enumerate(line.network.sources):
        if source.material is not None:
            yield source.material, [o.raw * value(o.table.batch) for o in line.network.operations if o.source == number]


def _risks(line: Line, value: Value) -> Iterator[Jam]:
    """Yield the most that each taker will ever need, against its store at its worst."""
    plant = line.network
    yield from _risks_of_bins(line, value)
    for at, takes in _material_needs(line, value):
        loop = plant.loops[at]
        yield Jam(Cause.CARDS, at, reduce(np.maximum, takes), value(loop.cards or 1) * value(loop.size) * loop.pack)
    for at, operation in enumerate(plant.operations):
        loop, outlet, table = plant.loops[at], plant.loops[operation.outlet], operation.table
        is_last = operation.taker is None
        needs = _order_to_fear(line, operation.product) if is_last else _taken_at_once(line, operation, value)
        if loop.cards and outlet.cards:
            yield Jam(
                Cause.CARDS, operation.outlet, needs, (value(outlet.cards) + value(outlet.extra)) * value(loop.size)
            )
            yield Jam(Cause.BATCH, at, value(table.batch), value(loop.cards) * value(loop.size))
            yield Jam(Cause.TRIGGER, at, _cards_for_a_turn(operation, value), value(loop.cards))
        if line.conwip:
            let_in = value(line.conwip) * plant.stations[operation.station].pieces
            yield Jam(Cause.CONWIP, operation.outlet, needs, let_in)
            yield Jam(Cause.CONWIP_BATCH, at, value(table.batch), let_in)
    for at, operation in enumerate(plant.operations):
        if line.conwip:
            let_in = value(line.conwip) * plant.stations[operation.station].pieces
            yield Jam(Cause.PART_FILLED, at, value(operation.table.size), let_in)


def _order_to_fear(line: Line, product: int) -> int:
    """Return the largest order if orders wait, since it blocks all behind it. If they leave, return the smallest."""
    if (
        line.orders
        and line.orders.if_short == "wait"
        and (most := line.orders_for(product).quantity.bounds[1]) < math.inf
    ):
        return int(round(most) * max(order_factors(line)))
    return smallest_order(line, product)


def _cards_for_a_turn(operation: Operation, value: Value) -> Any:
    return np.maximum(value(operation.trigger or 1), value(operation.lot or 1))


def _risks_of_bins(line: Line, value: Value) -> Iterator[Jam]:
    for at, loop in enumerate(line.loops):
        uses = [own[loop.name] for own in line.uses] if loop.kind == "bin" else []
        if not line.spiders or not any(uses):
            continue
        size, cards, batch = value(loop.size), value(loop.cards or 1), value(line.stations[loop.station].batch)
        # A large batch may never be all of the variant that takes most.
        needs = np.where(batch > 1, min(uses) * batch // WHOLE_PIECE, -(-max(uses) // WHOLE_PIECE))
        yield Jam(Cause.CART, at, size, line.spiders.cart)
        yield Jam(Cause.CARDS, at, needs, cards * size)
        if max(uses) > WHOLE_PIECE and loop.release == "emptied" and not any(use % WHOLE_PIECE for use in uses):
            # A part-used bin keeps its card, and in time it is left with the fewest pieces that it can be.
            fewest = np.gcd(size, np.gcd.reduce(uses) // WHOLE_PIECE)
            yield Jam(Cause.CARDS, at, needs * (batch == 1), (cards - 1) * size + fewest)


class _Ending:
    """The state in which runs ended. They are stopped where a Jam's `needs` is above its `reach`."""

    def __init__(self, line: Line, value: Value, ends: NDArray[np.void]) -> None:
        self.line, self.plant, self.value = line, line.network, value
        self.ends = np.moveaxis(ends, -1, 0)

    def stops(self) -> Iterator[Jam]:
        yield from self._of_bought_parts()
        for at, operation in enumerate(self.plant.operations):
            yield from self._of_operation(at, operation)
        if self.line.conwip:
            yield self._standstill()
            yield from self._of_shares()

    def _reach(self, at: int) -> Any:
        """Return the most that a loop can come to hold while nothing is taken from it."""
        loop, loose = self.plant.loops[at], self.ends[at]["loose"]
        size = self.value(loop.size) * loop.pack
        cards = self.value(loop.cards) + self.ends[at]["extra"] if loop.cards else FLOOR_SPACE // size + 1
        return (cards - (loose > 0) if loop.release == "emptied" else cards) * size + loose

    def _order(self, store: int) -> Any:
        """Return the least that the customer could next take from a store."""
        waiting = self.ends[store]["needs"]
        return np.where(waiting, waiting, smallest_order(self.line, self.plant.loops[store].product or 0))

    def _of_bought_parts(self) -> Iterator[Jam]:
        cart = self.line.spiders.cart if self.line.spiders else 0
        for at in (at for station in self.plant.stations for at in station.bins):
            end, is_too_large = self.ends[at], self.value(self.plant.loops[at].size) > cart
            yield Jam(Cause.CART, at, end["needs"] * is_too_large, end["available"])
            yield Jam(Cause.CARDS, at, end["needs"], self._reach(at))
        for at, needs in _material_needs(self.line, self.value):
            yield Jam(Cause.CARDS, at, reduce(np.minimum, needs), self._reach(at))

    def _of_operation(self, at: int, operation: Operation) -> Iterator[Jam]:
        """Yield a jam if the operation's taker needs more than there is, and none can be made until some is taken."""
        value, table, outlet = self.value, operation.table, operation.outlet
        needs = self._order(outlet) if operation.taker is None else _taken_at_once(self.line, operation, value)
        if self.line.conwip:
            let_in = value(self.line.conwip) * self.plant.stations[operation.station].pieces
            yield Jam(Cause.CONWIP, outlet, needs, let_in)
            yield Jam(Cause.CONWIP_BATCH, at, value(table.batch), let_in)
        if not (isinstance(needs, int) and needs == 1):
            yield Jam(Cause.CARDS, outlet, needs, self._reach(outlet))
        if table.batch != 1 or operation.trigger:
            own, store = self.ends[at], self.ends[outlet]
            halted = (store["available"] < needs) & (own["pending"] + store["pending"] == 0)
            cards = own["free"] + own["boxed"]
            yield Jam(Cause.BATCH, at, value(table.batch) * halted, own["room"] + cards * value(table.size))
            yield Jam(Cause.TRIGGER, at, _cards_for_a_turn(operation, value) * (halted & (own["attended"] == 0)), cards)

    def _standstill(self) -> Jam:
        """Return the jam in which nothing moves and the customer can take nothing, so no CONWIP card comes free."""
        still = ~self.ends["pending"].any(axis=0)
        for product in self.plant.products:
            last, own = self.plant.operations[product.last], self.ends[product.last]
            enough = np.maximum(_cards_for_a_turn(last, self.value), self.value(last.table.batch))
            still &= (own["boxed"] == 0) | (own["free"] >= enough)
            still &= self.ends[product.store]["available"] < self._order(product.store)
        store = self.plant.products[0].store
        return Jam(Cause.PART_FILLED, store, self._order(store) * still, self.ends[store]["available"])

    def _of_shares(self) -> Iterator[Jam]:
        """Yield the jams of single products.

        Under CONWIP with orders, a product holds its share of the cards. It may stop while others go on.
        """
        plant = self.plant
        if len(plant.sources) > 1 or plant.stations[0].pieces > 1 or not any(r.replaces_sales for r in plant.rotas):
            return
        (rota,), cards = plant.rotas, self.value(self.line.conwip or 0)
        turns = np.argsort(np.outer(rota.steps, np.arange(np.max(cards)) + 0.5).ravel(), kind="stable")
        for place, first in enumerate(rota.operations):
            number = plant.operations[first].product
            share = np.cumsum(turns[: np.max(cards)] // np.max(cards) == place)[cards - 1]
            own, store = self.ends[[loop.product == number for loop in plant.loops]], plant.products[number].store
            held, available = own["held"].sum(axis=0), self.ends[store]["available"]
            parked = (held == available + own["filled"].sum(axis=0)) & (held >= share) & (self.ends[first]["room"] == 0)
            yield Jam(Cause.SHARE, store, self._order(store) * parked, available)
