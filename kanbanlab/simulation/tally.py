"""What a run counts. All whole numbers, so the two engines can be compared exactly."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kanbanlab.scenario.line import Line


class State(IntEnum):
    """What a machine is doing. From NO_CARD on, it stands still. Those are checked in order, but OFF first."""

    WORKING = 0
    SETUP = 1
    CHANGEOVER = 2
    DOWN = 3
    NO_CARD = 4
    STARVED = 5
    NO_PARTS = 6
    NO_RESOURCE = 7
    OFF = 8


class Cause(IntEnum):
    """What keeps a store from ever holding as much as its taker needs at once."""

    NOTHING = 0
    CARDS = 1
    CART = 2
    CONWIP = 3
    PART_FILLED = 4
    TRIGGER = 5
    BATCH = 6
    CONWIP_BATCH = 7
    SHARE = 8


class Jam(NamedTuple):
    """A line stops for good when someone `needs` more from one of `Line.loops` than it can `reach`."""

    cause: int = Cause.NOTHING
    loop: int = 0
    # Whole numbers or, while many runs are checked at once, arrays of them.
    needs: Any = 0
    reach: Any = 0


@cache
def _whole_numbers(names: tuple[str, ...]) -> np.dtype[np.void]:
    return np.dtype([(name, np.int64) for name in names])


# Parts, but for flow_time and tour_time (milliseconds), and backlog (part-milliseconds).
PRODUCT_COUNTS = ("delivered", "flow_time", "ordered", "on_time", "backlog")
COUNTS = ("started", "scrapped", "reworked", "tours", "tour_time", *PRODUCT_COUNTS)
COUNTS_DTYPE = _whole_numbers(COUNTS)
# Part-milliseconds on machines; and milliseconds with nothing available, and with every card on available parts.
LOOP_TIMES = ("worked", "empty", "full")
# A loop as a run ends. `attended` is above 0 if its next container needs no trigger, and `needs` is what the next
# product takes of a component, or a waiting order of a store. `pending` is above 0 if something is under way that does
# not wait for the customer: work, a delay, or a shift, a resource, components or material that are waited for. `extra`
# is adaptive kanban's.
LOOP_ENDS = ("available", "loose", "held", "free", "boxed", "room", "filled", "attended", "needs", "pending", "extra")


@dataclass(frozen=True)
class Tally:
    """The measured part of several runs. The first two axes of each array are design and replication."""

    counts: NDArray[np.void]
    products: NDArray[np.void]
    # Part-milliseconds held in each loop, and of the jobs that wait at each source under CONWIP.
    held: NDArray[np.int64]
    queued: NDArray[np.int64]
    # Machine-milliseconds by station and State.
    states: NDArray[np.int64]
    # Unit-milliseconds that each resource spent at machines, within its own hours.
    busy: NDArray[np.int64]
    loops: NDArray[np.void]
    ends: NDArray[np.void]
    # The Jam in which each run ended. It is worked out from `ends`.
    jams: NDArray[np.void]

    @classmethod
    def empty(cls, designs: int, replications: int, line: Line) -> "Tally":
        runs, plant, loops = (designs, replications), line.network, len(line.loops)
        return cls(
            np.zeros(runs, COUNTS_DTYPE),
            np.zeros((*runs, len(plant.products)), _whole_numbers(PRODUCT_COUNTS)),
            np.zeros((*runs, loops), np.int64),
            np.zeros((*runs, len(plant.sources)), np.int64),
            np.zeros((*runs, len(plant.stations), len(State)), np.int64),
            np.zeros((*runs, len(line.resources)), np.int64),
            np.zeros((*runs, loops), _whole_numbers(LOOP_TIMES)),
            np.zeros((*runs, loops), _whole_numbers(LOOP_ENDS)),
            np.zeros(runs, _whole_numbers(Jam._fields)),
        )

    @property
    def size(self) -> int:
        """The tally's size in bytes."""
        return sum(array.nbytes for array in vars(self).values())
