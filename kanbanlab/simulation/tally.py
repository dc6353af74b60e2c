"""What a run counts. All whole numbers, so the two engines can be compared exactly."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray


class State(IntEnum):
    """What a machine is doing. The last three are why it stands still, in the order they are checked."""

    WORKING = 0
    SETUP = 1
    DOWN = 2
    NO_CARD = 3
    STARVED = 4
    NO_PARTS = 5


# Parts, but for flow_time and tour_time (milliseconds) and backlog (part-milliseconds).
COUNTS = (
    "started",
    "delivered",
    "scrapped",
    "reworked",
    "flow_time",
    "ordered",
    "on_time",
    "backlog",
    "tours",
    "tour_time",
)
COUNTS_DTYPE = np.dtype([(name, np.int64) for name in COUNTS])


@dataclass(frozen=True)
class Tally:
    """The measured part of several runs. The first two axes of each array are design and replication."""

    counts: NDArray[np.void]
    # Part-milliseconds held in each of `Line.loops`.
    held: NDArray[np.int64]
    # Machine-milliseconds by station and State.
    states: NDArray[np.int64]

    @classmethod
    def empty(cls, designs: int, replications: int, loops: int, stations: int) -> "Tally":
        runs = (designs, replications)
        return cls(
            np.zeros(runs, COUNTS_DTYPE),
            np.zeros((*runs, loops), np.int64),
            np.zeros((*runs, stations, len(State)), np.int64),
        )
