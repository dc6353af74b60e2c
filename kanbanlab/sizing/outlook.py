"""What a part's history says of its use today: whether it is steady, growing, shrinking, new or dead."""

import math
import statistics
from typing import Literal, NamedTuple

Kind = Literal["steady", "growing", "shrinking", "new", "dead"]
# A run of empty periods is no chance if it is this unlikely, and this long.
_UNLIKELY, _SHORTEST_RUN = 0.005, 4
# A trend has to be this many standard errors steep, and to move today's use by this share of the mean.
_STEEP, _LEAST_MOVE = 3.5, 0.15
_FEWEST_FOR_A_TREND = 8


class Outlook(NamedTuple):
    kind: Kind
    # A history as it would look at today's level of use.
    uses: tuple[float, ...]
    # How many independent periods its mean is worth.
    weight: float


def outlook_of(history: tuple[float, ...], periods_ahead: float) -> Outlook:
    """Judge a history. A growing part's level is that of `periods_ahead` from now, when a refill will be in use."""
    used = [at for at, use in enumerate(history) if use]
    if not used:
        return Outlook("dead", (0.0, 0.0), len(history))
    before, since, life = used[0], len(history) - 1 - used[-1], history[used[0] : used[-1] + 1]
    # Laplace's rule: the chance of an empty period, from those between the first use and the last.
    chance_of_none = (len(life) - len(used) + 1) / (len(life) + 2)

    def is_no_chance(run: int) -> bool:
        return run >= _SHORTEST_RUN and len(used) >= _SHORTEST_RUN and chance_of_none**run < _UNLIKELY

    if is_no_chance(since):
        return Outlook("dead", (0.0, 0.0), len(history))
    uses = history[before:] if is_no_chance(before) else history
    return _with_any_trend(uses, periods_ahead) or Outlook("steady" if uses is history else "new", uses, len(uses))


def _with_any_trend(uses: tuple[float, ...], periods_ahead: float) -> Outlook | None:
    count, mean = len(uses), statistics.fmean(uses)
    if count < _FEWEST_FOR_A_TREND:
        return None
    slope, start = statistics.linear_regression(range(count), uses)
    errors = [use - start - slope * at for at, use in enumerate(uses)]
    error_of_slope = math.sqrt(math.fsum(error**2 for error in errors) / (count - 2) / (count * (count**2 - 1) / 12))
    if abs(slope) <= _STEEP * error_of_slope or abs(slope) * count / 2 < _LEAST_MOVE * mean:
        return None
    # A fall may end, so it is followed no further than the latest quarter shows.
    latest = statistics.fmean(uses[-(count // 4) :])
    level = start + slope * (count - 1 + periods_ahead) if slope > 0 else max(start + slope * count, latest)
    recent = errors[count // 2 :]
    centre = statistics.fmean(recent)
    # The end of a fitted line is as uncertain as the mean of a quarter of its points.
    levelled = tuple(max(0.0, level + error - centre) for error in recent)
    return Outlook("growing" if slope > 0 else "shrinking", levelled, count / 4)
