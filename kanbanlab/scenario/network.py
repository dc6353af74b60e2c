"""A plant as one explicit network: each station's inputs, loops and rules.

Both engines, the checks, the coach and the floor read this, so no one works out a plant's shape from the order of a
list. Its members name each other by their places in the network's tuples.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from kanbanlab.scenario import tables
from kanbanlab.scenario.distributions import Distribution
from kanbanlab.scenario.fields import Setting


@dataclass(frozen=True)
class LoopPlan:
    """One set of cards, whoever owns it."""

    name: str
    kind: Literal["production", "withdrawal", "supplier", "bin"]
    # The station that fills it or, if it is bought, the one that it serves.
    station: int
    # The station that its parts go to, or None for the customer.
    taker: int | None
    # None if all products share it.
    product: int | None
    # The dotted name of the field that holds its cards.
    field: str
    # None under push and CONWIP, where stations wait for no card of their own.
    cards: Setting | None
    size: Setting
    release: str
    weight: float
    delay: Distribution | None = None
    pack: int = 1
    # Its cards go back to the levelling box, and are free only once that releases them.
    levelled: bool = False
    adaptive: tables.Adaptive | None = None

    @property
    def extra(self) -> Setting:
        """The most cards that adaptive kanban may add."""
        return self.adaptive.extra if self.adaptive else 0

    @property
    def bought(self) -> bool:
        return self.kind in ("supplier", "bin")


@dataclass(frozen=True)
class Operation:
    """One product's work at one station. It has the same name and number as the loop that it fills."""

    name: str
    station: int
    product: int
    # The station's table, with the product's own values put in.
    table: tables.Station
    # What the dotted names of its fields begin with.
    field: str
    # The loop that its parts are taken from: its own, or the withdrawal loop after that.
    outlet: int
    # The operation that takes its parts, or None for the customer, and how many go into one part there.
    taker: int | None
    pieces: int
    # The operations that it takes from. With none, it begins each part from so many pieces of a source's material.
    inputs: tuple[int, ...]
    source: int | None
    raw: int
    # The free cards that a machine needs to change over to it. None where the station's rule does not ask.
    trigger: Setting | None
    # The containers in each of its runs. None if a run goes on for as long as it can.
    lot: Setting | None
    rota: int | None
    # The operations where one of its parts took CONWIP cards or turns, each with how many parts it was there.
    counted_at: tuple[tuple[int, int], ...]
    # The stations that have to look again when it starts work, as it uses up something that they share with it.
    rivals: range

    @property
    def good_share(self) -> float:
        return self.table.good_share


@dataclass(frozen=True)
class Node:
    """A station's place in the plant."""

    name: str
    # By the station that gives them: the pieces for one part. A product that skips stations has its own `inputs`.
    inputs: dict[int, int]
    feeds: int | None
    # Its parts in one part of the last station.
    pieces: int
    operations: range
    # The loops of its components.
    bins: tuple[int, ...]
    # It goes round its products in their order. If not, it serves the oldest card first.
    cycles: bool


@dataclass(frozen=True)
class Source:
    """The start of a branch, where material comes in and where CONWIP lets jobs in."""

    station: int
    # The stations that take its material. There are several if a product skips the first.
    takers: range
    supplier: tables.Supplier | None
    # The supplier's loop, or None for unlimited material.
    material: int | None


@dataclass(frozen=True)
class Rota:
    """Where no order says which product to make, operations take turns, so as to keep to the products' shares.

    The turn is with the operation whose parts so far, and a half, times its step, come to least.
    """

    operations: tuple[int, ...]
    steps: tuple[float, ...]
    # It counts only the parts that are still in the line, so that what was sold is replaced.
    replaces_sales: bool


@dataclass(frozen=True)
class Product:
    # Empty in a plant with no [[product]] tables, which has one product.
    name: str
    share: float
    # The operation that finishes it, and the loop that the customer takes it from.
    last: int
    store: int


@dataclass(frozen=True)
class Network:
    stations: tuple[Node, ...]
    # By station and then by product, so each comes after those that it takes from.
    operations: tuple[Operation, ...]
    # The operations' loops in their order, then withdrawal loops, the suppliers' and the bins.
    loops: tuple[LoopPlan, ...]
    sources: tuple[Source, ...]
    products: tuple[Product, ...]
    rotas: tuple[Rota, ...]
    # The product of each slot in the levelling box, if there is one.
    pattern: tuple[int, ...]

    @cached_property
    def yields(self) -> tuple[float, ...]:
        """The finished parts that come of one good part of each operation, after assembly and scrap."""
        found = [1.0] * len(self.operations)
        for at, operation in reversed(list(enumerate(self.operations))):
            if (taker := operation.taker) is not None:
                # Scrap at station after station must not round this to nothing.
                found[at] = max(1e-200, found[taker] * self.operations[taker].good_share / operation.pieces)
        return tuple(found)

    def needed(self, operation: int) -> float:
        """Return an operation's good parts for each finished part of the whole mix."""
        return self.products[self.operations[operation].product].share / self.yields[operation]

    def maker_of(self, loop: int) -> int:
        """Return the operation that fills a production or withdrawal loop."""
        return next(at for at, operation in enumerate(self.operations) if loop in (at, operation.outlet))
