"""One frame of the floor, as plain data. A live run, a replay and a finished try are all drawn from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Cards(NamedTuple):
    """Where a loop's cards are. Each is counted once. Under push and CONWIP these count containers with no card."""

    free: int = 0
    # On a container in the machine.
    filling: int = 0
    # On a container that is drying, on the road or with a spider.
    away: int = 0
    full: int = 0
    opened: int = 0
    # Held in the levelling box.
    boxed: int = 0


@dataclass(frozen=True)
class LoopView:
    cards: Cards
    # The parts in a container.
    size: int = 1
    # How far each container that is away has come, from 0 to 1.
    trips: tuple[float, ...] = ()
    # How far each card that is drawn on its way back has come. These are not among `cards`.
    returning: tuple[float, ...] = ()
    # The share of the time with nothing to take. In a single frame it is 0 or 1.
    empty: float = 0.0
    # The coach's finding: 1 if it most needs a card, and -1 if it can spare one.
    need: int = 0

    @property
    def total(self) -> int:
        return sum(self.cards) + len(self.returning)


@dataclass(frozen=True)
class BoxView:
    # What each machine is doing, by the state's name, and how far the first has got.
    machines: tuple[str, ...] = ()
    progress: float = 0.0
    # Words in place of the state's own, and the state whose colour they have, if any.
    words: str = ""
    mood: str = ""
    # After a try: the share of the time in each state. For the customer, "starved" is the share that was missed.
    shares: Mapping[str, float] = field(default_factory=dict)
    # The shared resources that are at it now, and the one that it waits for. After a try, the one that it needs.
    tended_by: tuple[str, ...] = ()
    waits_for: str = ""
    # For the customer, in a run.
    shipped: int = 0


class SpiderView(NamedTuple):
    leg: str
    # The station that it walks to, while it is at the line.
    stop: int
    progress: float
    bins: int


@dataclass(frozen=True)
class FloorView:
    moment: Literal["ready", "running", "tried"]
    # In the order of the plan's bays, and by the loops' names.
    boxes: tuple[BoxView, ...]
    loops: Mapping[str, LoopView]
    spiders: tuple[SpiderView, ...] = ()


@dataclass(frozen=True)
class Dials:
    """The knobs, as the floor shows them."""

    values: Mapping[str, int]
    chosen: str | None = None
    typed: str = ""
    # The knobs that a lesson's words call by their short names, such as K1. Only those names are shown.
    named: frozenset[str] = frozenset()
    # The knobs that a lesson leaves alone. They get no row under the floor.
    untaught: frozenset[str] = frozenset()
