"""One frame of the floor, as plain data. A live run, a replay and a finished try are all drawn from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Cards(NamedTuple):
    """Where a loop's cards are. Each is counted once."""

    free: int = 0
    filling: int = 0
    # Drying, on the road, with a spider, or held in the levelling box.
    away: int = 0
    full: int = 0
    opened: int = 0


class Share(NamedTuple):
    value: float
    # From the try before, if there was one.
    change: float | None = None


@dataclass(frozen=True)
class LoopView:
    # None for a pile that has no cards.
    cards: Cards | None
    # The parts that can be taken, and the size of a container.
    parts: float = 0
    size: int = 1
    # After a try: the share of the time with nothing to take, and with every container full.
    empty: Share | None = None
    full: Share | None = None
    # The coach's finding: 1 if it most needs a card, and -1 if it can spare one.
    need: int = 0


@dataclass(frozen=True)
class BoxView:
    # What each machine is doing, by the state's name, and how far the first has got.
    machines: tuple[str, ...] = ()
    progress: float = 0.0
    product: int | None = None
    # For a box with no machine at work: a few words, and whether they are good or bad news.
    words: str = ""
    tone: Literal["", "good", "warn", "bad"] = ""
    foot: str = ""
    # After a try: the share of the time in each state.
    shares: Mapping[str, float] = field(default_factory=dict)


class SpiderView(NamedTuple):
    leg: str
    # The station that it walks to, while it is at the line.
    stop: int
    progress: float
    bins: int


class OrderView(NamedTuple):
    fate: Literal["open", "served", "late", "lost"]
    quantity: int
    product: int | None = None


class Move(NamedTuple):
    """Something that has just happened, and how far its drawing has got, from 0 to 1."""

    who: str
    what: str
    amount: int
    progress: float


@dataclass(frozen=True)
class FloorView:
    moment: Literal["ready", "running", "tried"]
    # In the order of the plan's bays, and by the loops' names.
    boxes: tuple[BoxView, ...]
    loops: Mapping[str, LoopView]
    spiders: tuple[SpiderView, ...] = ()
    # The latest orders, oldest first.
    orders: tuple[OrderView, ...] = ()
    moves: tuple[Move, ...] = ()
    # A line of words in place of the orders: the demand, or what became of it.
    demand: str = ""
    # The figures are from an earlier try than the knobs now show.
    stale: bool = False


@dataclass(frozen=True)
class Dials:
    """The knobs, as the floor shows them."""

    values: Mapping[str, int]
    chosen: str | None = None
    typed: str = ""
