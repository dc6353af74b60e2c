"""A delay runs on the wall's clock, and all else on working time. This turns the one into the other."""

import math
from functools import lru_cache

from kanbanlab.quantities.units import DAY
from kanbanlab.scenario.distributions import Distribution
from kanbanlab.simulation.chance import Stream, shape_of
from kanbanlab.simulation.rules import ready_time

_DRAWS = 2000


@lru_cache(maxsize=512)
def working_delay(delay: Distribution | None, day: int, starts: tuple[int, ...] = ()) -> float:
    """Return a delay's mean working time, if it begins at one of `starts` or else at any time of the day."""
    if not delay or day == DAY:
        return delay.mean if delay else 0.0
    stream = Stream("/delay", shape_of(delay), 0, 0)
    draws = [stream.time() for _ in range(1 if delay.kind == "constant" else _DRAWS)]
    if starts:
        # As in a timetable, opening and closing are one instant.
        instants = sorted({start or day for start in starts})
        pairs = [(instants[at % len(instants)], draws[at % len(draws)]) for at in range(max(_DRAWS, len(instants)))]
        draws, working = [draw for _, draw in pairs], [float(ready_time(at, draw, day) - at) for at, draw in pairs]
    else:
        working = [_from_any_start(draw, day) for draw in draws]
    # The draws give only the share that falls in working hours, so that most of their luck cancels.
    return delay.mean * math.fsum(working) / sum(draws)


def _from_any_start(delay: int, day: int) -> float:
    """Return a delay's mean working time, from any start.

    Each 24 hours hold one working day. The rest overlaps the day that it begins in, and perhaps the next.
    """
    days, rest = divmod(delay, DAY)
    return days * day + (day**2 - max(0, day - rest) ** 2 + max(0, rest - (DAY - day)) ** 2) / (2 * day)
