"""How to read a floor after a try, as the course teaches it, and the one sentence that the game says of a try."""

import math
from typing import NamedTuple

from kanbanlab.coach.diagnosis import beyond_cards, changeovers, diagnosis, holdup, place_of
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.network import LoopPlan

# A smaller share of the time is not worth a word. Bins stop a line, so far less counts for them.
_OFTEN, SELDOM = 0.01, 0.002
# Stops that make up this share of the cost matter more than where the stock waits.
_COSTLY = 0.1
# The figures that fall when cards are taken away.
_SAVED_BY_FEWER_CARDS = ("cards", "stock", "wip", "supplies", "lead_time", "bin_capacity", "spent")


class Waits(NamedTuple):
    """The waiting on the two sides of a loop's pile, as shares of the time."""

    loop: LoopPlan
    for_a_card: float
    for_a_part: float

    @property
    def on_both_sides(self) -> float:
        return min(self.for_a_card, self.for_a_part)


def falls_short(result: Result) -> bool:
    """Tell whether a design misses the goal, and not only by having too much of what cards bring."""
    return any(need.at_least or need.metric not in _SAVED_BY_FEWER_CARDS for need, _ in result.misses)


def waits_around(line: Line, result: Result, loop: LoopPlan) -> Waits:
    """Return the waits around a loop. A supplier can always send more, and a truck can always take more."""
    maker = result.stations[line.stations[loop.station].name]
    if loop.bought:
        return Waits(loop, 1.0, result.loops[loop.name]["empty"].mean if loop.kind == "bin" else maker["starved"].mean)
    if loop.taker is not None:
        return Waits(loop, maker["no_card"].mean, result.stations[line.stations[loop.taker].name]["starved"].mean)
    missed = 1 - result.metrics["service_level"].mean if line.orders else 1.0
    return Waits(loop, maker["no_card"].mean, missed)


def tightest_loop(line: Line, result: Result) -> Waits | None:
    """Return the loop with most waiting on both of its sides, among those that the player can change."""
    # With several products, a station's waits are not those of any one loop.
    loops = [loop for loop in line.loops if loop.kind == "bin" or len(line.network.products) == 1]
    own = [loop for loop in loops if {loop.cards, loop.size} & set(line.free_knobs) and loop.cards]
    tightest = max((waits_around(line, result, loop) for loop in own), key=lambda w: w.on_both_sides, default=None)
    if tightest and tightest.on_both_sides >= (SELDOM if tightest.loop.kind == "bin" else _OFTEN):
        return tightest
    return None


def summary(result: Result) -> str:
    """Say what held a try back or, if it met its goal, where its stock stood idle."""
    line = result.scenario
    if result.jam:
        return figures.miss_text(result)
    if not isinstance(line, Line):
        return diagnosis(result)
    if budget := next((need.bound for need, _ in result.misses if need.metric == "spent"), None):
        return f"You spent {result.metrics['spent'].mean:g} on improvements, but you may spend only {budget:g}."
    if not (falls_short(result) or result.goal.objective == "throughput" or _stops_are_costly(result)):
        return _tallest_pile(line, result)
    tightest = tightest_loop(line, result)
    return (
        _large_orders(line, result)
        or beyond_cards(result)
        or changeovers(result)
        or (_waiting(line, tightest) if tightest else holdup(line, result))
    )


def _stops_are_costly(result: Result) -> bool:
    stops = result.metrics.get("backlog_cost")
    return result.goal.objective == "cost" and stops is not None and stops.mean > _COSTLY * abs(result.objective)


def _share(share: float) -> str:
    return f"{share:.0%}" if share >= _OFTEN else f"{share:.1%}"


def _waiting(line: Line, waits: Waits) -> str:
    loop, station = waits.loop, line.stations[waits.loop.station].name
    for_a_card, for_a_part = _share(waits.for_a_card), _share(waits.for_a_part)
    if loop.kind == "bin":
        return f"The {loop.name} bins ran out most: {for_a_part} of the time. Without them, {station} cannot work."
    if loop.bought:
        return figures.sentence(f"{station} waited for parts from {loop.name} {for_a_part} of the time")
    if loop.taker is not None:
        after = f", and {line.stations[loop.taker].name} waited for a part {for_a_part} of the time"
    else:
        after = f", and {for_a_part} of the demand was not met on time" if line.orders else ""
    return figures.sentence(f"{station} waited for a card {for_a_card} of the time{after}")


def _large_orders(line: Line, result: Result) -> str:
    for at, product in enumerate(line.network.products if line.orders else ()):
        store, largest = line.loops[product.store], line.orders_for(at).quantity.bounds[1]
        size = value_of(store.size, result.design)
        left_in_an_open_container = size - 1 if store.release == "opened" else 0
        most = value_of(store.cards or 0, result.design) * size + left_in_an_open_container
        if store.cards and most + 1 <= largest < math.inf:
            return f"The customer orders up to {largest:g} at once, but the last pile can hold only {most}."
    return ""


def _tallest_pile(line: Line, result: Result) -> str:
    own = [loop for loop in line.loops if {loop.cards, loop.size} & set(line.free_knobs)]
    loop = max(own, key=lambda loop: result.loops[loop.name]["waiting"].mean * loop.weight, default=None)
    if not loop or result.loops[loop.name]["waiting"].mean < 0.05:
        return holdup(line, result)
    empty = result.loops[loop.name]["empty"].mean
    ran_out = (
        f"ran out {_share(empty)} of the time" if empty >= SELDOM else "hardly ran out" if empty else "never ran out"
    )
    product = line.network.products[loop.product or 0].name if len(line.stations) == 1 else ""
    return f"Most stock waited {f'in the {product} pile' if product else place_of(loop)}. The parts there {ran_out}."
