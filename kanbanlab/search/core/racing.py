"""Racing (Maron and Moore, 1994) with successive halving: designs get more runs only while they might still win.

All begin with a run or two. Each round doubles the runs, and drops the hopeless and the less promising.
"""

import math
from typing import NamedTuple

import numpy as np

from kanbanlab.search.core.paired_estimates import (
    DECIMALS,
    Prospects,
    best_first,
    estimates_of,
    looks_better,
    prospects,
    standard_errors_of,
)
from kanbanlab.search.core.problem import OBJECTIVE, Ask, Stage, Trial
from kanbanlab.search.core.space import Point

# In standard errors: a design so far behind the anchor is dropped, and one so far ahead needs no more rounds.
_HOPELESS, _CERTAIN = -2.2, 2.5
# Each round keeps one design in so many, but at least the second number of them.
_KEEP_ONE_IN, _ALWAYS_KEPT = 2.5, 2
# A gain of less than this share of the objective is not worth many runs to confirm.
NEGLIGIBLE_GAIN = 0.002


class RaceLength(NamedTuple):
    """The replications with which a race begins and ends."""

    first: int
    last: int


def race(anchor: Trial, points: list[Point], length: RaceLength) -> Stage:
    """Return a point that beats the anchor on as many replications as the anchor has, or else the anchor itself."""
    points = [point for point in dict.fromkeys(points) if point != anchor.point]
    replications = min(length.first, length.last)
    is_dear_to_confirm = anchor.replications > length.last
    handicap = NEGLIGIBLE_GAIN * abs(anchor.objective) if is_dear_to_confirm else 0
    while points:
        trials = yield Ask(points, replications)
        estimates = estimates_of(anchor, trials)
        estimates[:, OBJECTIVE] += handicap
        outlook = prospects(anchor, estimates, standard_errors_of(anchor, trials, replications))
        by_promise = np.argsort(-outlook.expected_gain, kind="stable").tolist()
        is_last_round = replications >= length.last
        if is_last_round:
            leader = best_first(anchor, estimates)[0]
        elif replications > 1 and outlook.lead[by_promise[0]] > _CERTAIN:
            leader = by_promise[0]
        else:
            points = [points[at] for at in _survivors(by_promise, outlook, replications)]
            replications = min(2 * replications, length.last)
            continue
        if looks_better(anchor, estimates[leader], than=anchor.means):
            (confirmed,) = yield Ask([points[leader]], anchor.replications)
            if _beats(confirmed, anchor):
                return confirmed
        elif is_last_round:
            break
        # The leader was only lucky, so the round is judged again without it.
        del points[leader]
    return anchor


def _survivors(by_promise: list[int], outlook: Prospects, replications: int) -> list[int]:
    """Return the numbers of the designs that go on to the next round, the most promising first."""
    # After one run the standard errors are only guesses, so a design has to be twice as far behind.
    cut_off = 2 * _HOPELESS if replications == 1 else _HOPELESS
    hopeful = [at for at in by_promise if outlook.lead[at] > cut_off]
    return hopeful[: max(_ALWAYS_KEPT, math.ceil(len(by_promise) / _KEEP_ONE_IN))]


def _beats(trial: Trial, other: Trial) -> bool:
    """Tell whether a trial ranks above another by more than a float's rounding."""
    return [round(part, DECIMALS) for part in trial.rank] < [round(part, DECIMALS) for part in other.rank]
