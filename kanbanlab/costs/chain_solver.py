"""The cheapest design of a supply chain, by branch and bound over Q.

Any counts cost fixed/Q + slope·Q a year. For one Q the best counts follow by dynamic programming along the chain,
and for given counts the best Q is next to √(fixed/slope). The least of fixed + slope·Q² over all counts is concave
in Q², so its chord over a range of Q bounds every design in that range from below.
"""

import heapq
import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from kanbanlab.costs.chain import ChainCosts
from kanbanlab.scenario.chain import SupplyChain
from kanbanlab.scenario.knobs import Design


class Counts(NamedTuple):
    values: list[int]
    fixed: float
    slope: float

    def cost(self, quantity: float) -> float:
        return self.fixed / quantity + self.slope * quantity


def best_counts(costs: ChainCosts, quantity: int, most: int) -> Counts:
    """Return the cheapest n0 and shipments for this Q, none of them above `most`."""
    chain = costs.chain
    cycles, half = chain.demand / quantity, quantity / 2
    orders, *shipments = (
        np.arange(knob.min, min(knob.max, most) + 1, knob.step) for knob in list(chain.knobs.values())[1:]
    )
    # `total` is the least cost of the plants so far, for each count of the latest one's shipments.
    total, came_from = np.zeros(1), []
    for at, counts in enumerate(shipments):
        if at:
            waiting = half * costs.holding_before[at - 1] * (1 + costs.idle[at] * counts) / shipments[at - 1][:, None]
            ways = total[:, None] + waiting
            came_from.append(ways.argmin(axis=0))
            total = ways.min(axis=0)
        total = total + cycles * costs.shipping[at] * counts + half * costs.holding[at] / counts
    places = [int(total.argmin())]
    for earlier in reversed(came_from):
        places.insert(0, int(earlier[places[0]]))
    values = [int(orders[np.argmin(cycles * chain.raw.ordering * orders + half * chain.raw.holding / orders)])]
    values += [int(counts[place]) for counts, place in zip(shipments, places, strict=True)]
    at_one = {name: float(cost[0]) for name, cost in costs.yearly(np.array([[1, *values]])).items()}
    return Counts(
        values, at_one["setup_cost"] + at_one["shipping_cost"] + at_one["ordering_cost"], at_one["holding_cost"]
    )


def best_quantity(counts: Counts, quantities: range) -> int:
    ideal = math.sqrt(max(counts.fixed, 0) / counts.slope) if counts.slope > 0 else quantities[-1]
    below = int((ideal - quantities.start) // quantities.step)
    return min((quantities[min(max(at, 0), len(quantities) - 1)] for at in (below, below + 1)), key=counts.cost)


def _at_least(quantities: range, least: int) -> range:
    return quantities[max(0, math.ceil((least - quantities.start) / quantities.step)) :]


def solve(chain: SupplyChain) -> Iterator[Design]:
    """Yield ever cheaper designs. The last is the cheapest within the knobs' ranges."""
    costs, (lot, *others) = ChainCosts(chain), chain.knobs.values()
    every = _at_least(lot.values, max(knob.min for knob in others))
    counts_at = cache(lambda quantity, most: best_counts(costs, quantity, most))
    highest, cheapest = max(knob.max for knob in others), math.inf
    waiting = [(0.0, 0, len(every))] if every else []
    while waiting and waiting[0][0] < cheapest * (1 - 1e-13):
        _, first, end = heapq.heappop(waiting)
        span = every[first:end]
        low, high = span[0], span[-1]
        # No count may be above its Q, so none in this range is above the highest Q.
        ends = [counts_at(quantity, min(high, highest)) for quantity in (low, high)]
        for counts in ends:
            quantity = best_quantity(counts, _at_least(every, max(counts.values)))
            if counts.cost(quantity) < cheapest:
                cheapest = counts.cost(quantity)
                yield dict(zip(chain.knobs, [quantity, *counts.values], strict=True))
        if low < high:
            at_low, at_high = ends[0].cost(low) * low, ends[1].cost(high) * high
            slope = (at_high - at_low) / (high**2 - low**2)
            chord = Counts([], at_low - slope * low**2, slope)
            bound, middle = chord.cost(best_quantity(chord, span)), (first + end) // 2
            heapq.heappush(waiting, (bound, first, middle))
            heapq.heappush(waiting, (bound, middle, end))
