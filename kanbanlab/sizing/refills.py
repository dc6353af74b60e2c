"""One loop of cards between a store and its source, simulated for a whole row of containers at a time.

The store starts full. A card is freed when its container is opened, and it is back on a full one a lead time later.
A need that finds no part waits. So container j is opened when it is needed or when it comes, whichever is later, and
its card brings container j + cards. That recurrence is the whole simulation. Time is counted in mean lead times.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from kanbanlab.errors import InputError

Floats = NDArray[np.float64]
_STEPS_IN_A_ROUND = 8
# The rounds of the cards that are measured: at least, and for each refill that may be late.
_ROUNDS, _ROUNDS_FOR_A_MISS, _MOST_ROUNDS = 2_000, 50, 50_000
_ROUNDS_OF_A_HISTORY = 100
_MOST_REFILLS, _MOST_ROWS = 24_000, 2_000_000
_TIE = 1e-7


class Refills:
    """`uses` is the use in each period, spread evenly over it and repeated without end.

    Freed cards wait until there are `order` of them, and are then sent as one refill.
    """

    def __init__(
        self, uses: Sequence[float] | Floats, period: float, container: float, order: int = 1, lead_cv: float = 0
    ) -> None:
        self._used = np.concatenate([[0.0], np.cumsum(uses)])
        self._times = period * np.arange(len(self._used), dtype=np.float64)
        self._container, self._order, self._lead_cv = container, order, lead_cv
        self._total, self._length = float(self._used[-1]), float(self._times[-1])
        # The containers used in a lead time.
        self._load = self._total / self._length / container
        self._served: dict[tuple[int, int], float] = {}

    @classmethod
    def drawn(cls, use: float, sd: float, container: float, order: int, lead_cv: float, service: float) -> "Refills":
        """Draw refills with gamma-distributed use, of this mean and standard deviation in a lead time."""
        step = max(1.0, order * container / use) / _STEPS_IN_A_ROUND
        cv = sd / use / math.sqrt(step)
        uses = _gammas(1, cv, _rounds(service) * _STEPS_IN_A_ROUND)
        if not uses.any():
            raise InputError("its use varies too much to be simulated")
        return cls(uses * (use * step / uses.mean()), step, container, order, lead_cv)

    def _needed(self, containers: Floats) -> Floats:
        """Return when the first part of each container is needed."""
        parts = containers * self._container + min(1.0, self._container) / 2
        # np.divmod takes several times as long.
        passes = np.floor(parts / self._total)
        return np.asarray(passes * self._length + np.interp(parts - passes * self._total, self._used, self._times))

    def service(self, cards: int, wanted: float = 0.95) -> float:
        """Return the share of refills that come before their first part is needed.

        A higher `wanted` may run for longer.
        """
        rounds = _rounds(wanted) if self._lead_cv else _ROUNDS_OF_A_HISTORY
        if (cards, rounds) not in self._served:
            self._served[cards, rounds] = self._simulate(cards, rounds)
        return self._served[cards, rounds]

    def _simulate(self, cards: int, rounds: int) -> float:
        # So many refills can be under way. Each column below follows one of them, and each row is a round.
        abreast = cards // self._order
        if not abreast or abreast * self._order < self._load * (1 - _TIE):
            # The wait grows without end.
            return 0.0
        in_a_pass = self._total / self._container / (abreast * self._order)
        # Whole passes are measured, after a warm-up, so that the full store at the start is no help.
        measured = round(math.ceil(rounds / in_a_pass) * in_a_pass)
        warmup = min(math.ceil(in_a_pass), _ROUNDS_OF_A_HISTORY)
        if (rows := warmup + measured) > _MOST_ROWS:
            raise InputError("its lead time is too short beside its history to be simulated")
        followed = min(abreast, max(1, _MOST_REFILLS // rows))
        columns = np.floor((np.arange(followed) + 0.5) * abreast / followed)
        # In this layout the containers are in order, which np.interp is far quicker for.
        firsts = (columns + abreast * np.arange(rows + 1, dtype=np.float64)[:, None]) * self._order
        leads = _gammas(2, self._lead_cv, max(rows, _ROUNDS + 2 * _ROUNDS_OF_A_HISTORY))[:rows, None]
        before = np.cumsum(leads, axis=0) - leads
        freed = self._needed(firsts + self._order - 1)
        # Where each card is a refill of its own, its next container is simply that of the next row.
        due = freed[1:] if self._order == 1 else self._needed(firsts[:-1] + cards)
        # sent[r] = max(freed[r], sent[r - 1] + leads[r - 1]), with no loop in Python.
        back = np.maximum.accumulate(freed[:-1] - before) + (before + leads)
        return float(np.mean((back <= due + _TIE)[warmup:]))

    def fewest_cards(self, service: float, guess: int) -> int:
        """Return the number of cards that reaches the service, where one fewer does not."""

        def enough(cards: int) -> bool:
            return self.service(cards, service) >= service

        low, high, step = guess - 1, guess, 1 + guess // 16
        while not enough(high):
            low, high, step = high, high + step, 2 * step
        while low > 0 and enough(low):
            low, high, step = max(0, low - step), low, 2 * step
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if enough(middle) else (middle, high)
        return high


def _rounds(service: float) -> int:
    return min(_MOST_ROUNDS, max(_ROUNDS, round(_ROUNDS_FOR_A_MISS / (1 - service))))


@lru_cache(maxsize=8)
def _gammas(seed: int, cv: float, count: int) -> Floats:
    """Draw gamma numbers with a mean of 1. numpy promises never to change the numbers of this older generator."""
    return np.random.RandomState(seed).gamma(cv**-2, cv**2, count) if cv > _TIE else np.ones(count)
