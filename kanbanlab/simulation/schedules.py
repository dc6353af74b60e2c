"""How a line's events bear on its random streams. The compiled engine compiles the draws as they stand.

A stream's schedule lies among its readings, from `first_step`: the time at which each of its `steps` begins, and then
the factor of each. For a mix, each step has a row of thresholds in place of a factor.
"""

from collections.abc import Sequence

from kanbanlab.scenario.events import PRODUCTS, VARIANTS, Steps, moments_of
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.chance import LONGEST_DRAW, TIMETABLE, Stream, uniform
from kanbanlab.simulation.rules import thresholds_of, variant_stream

Schedule = tuple[int, tuple[float, ...]]


def schedules_of(line: Line) -> dict[str, Schedule]:
    """Return the count of steps and their numbers, by the stream's name. The warm-up runs as the first step does."""
    changes, plant = line.changes, line.network

    def schedule(times: Sequence[int], values: Sequence[float]) -> Schedule:
        return len(times), (0.0, *(float(line.run.warmup + time) for time in times[1:]), *values)

    found = {name: schedule(*steps) for name, steps in changes.times.items()}
    for stream in line.order_streams:
        if steps := _demand_steps(line, stream.product):
            count, numbers = schedule(*steps)
            # The time between orders runs only in the customer's hours.
            moments = [float(line.ordering_hours.worked_by(int(time))) for time in numbers[:count]]
            found[f"/orders{stream.suffix}".casefold()] = count, (*moments, *numbers[count:])
    for mix, several in changes.mixes.items():
        usual = [one.share for one in plant.products] if mix == PRODUCTS else [one.share for one in line.variants]
        times = moments_of(several)
        found[mix] = schedule(times, [t for time in times for t in thresholds_of(changes.shares(mix, usual, time))])
    if VARIANTS in found:
        found |= {variant_stream(line, at).casefold(): found[VARIANTS] for at in range(len(plant.operations))}
    return found


def _demand_steps(line: Line, product: int | None) -> Steps | None:
    """Return the factors on all orders or, for a product with orders of its own, those on its part of them."""
    changes = line.changes
    if product is None or PRODUCTS not in changes.mixes:
        return changes.demand
    demand, usual = changes.demand or Steps(), [one.share for one in line.network.products]
    times = moments_of([demand, *changes.mixes[PRODUCTS]])
    shares = [changes.shares(PRODUCTS, usual, time)[product] / usual[product] for time in times]
    return Steps(times, tuple(demand.at(time) * share for time, share in zip(times, shares, strict=True)))


def step_at(stream: Stream, readings: Sequence[float], now: int) -> int:
    low, high = 0, stream.steps
    while high - low > 1:
        middle = (low + high) // 2
        if readings[stream.first_step + middle] <= now:
            low = middle
        else:
            high = middle
    return low


def factor_at(stream: Stream, readings: Sequence[float], now: int) -> float:
    return readings[stream.first_step + stream.steps + step_at(stream, readings, now)]


def time_at(stream: Stream, readings: Sequence[float], now: int, usual: int) -> int:
    """Scale a time by the factor of the moment at which it begins."""
    return max(1, int(min(usual * factor_at(stream, readings, now), LONGEST_DRAW) + 0.5))


def gap_from(stream: Stream, readings: Sequence[float], now: int, usual: int) -> int:
    """Return the wait for the next order, which runs down faster while demand is higher. A timetable is kept."""
    if stream.kind == TIMETABLE:
        return usual
    left, reached = float(usual), float(now)
    for step in range(step_at(stream, readings, now), stream.steps):
        rate = readings[stream.first_step + stream.steps + step]
        ends = readings[stream.first_step + step + 1] if step + 1 < stream.steps else reached + LONGEST_DRAW
        if rate > 0.0 and left <= rate * (ends - reached):
            return max(1, int(min(reached - now + left / rate, LONGEST_DRAW) + 0.5))
        left, reached = left - rate * (ends - reached), ends
    return int(LONGEST_DRAW)


def quantity_at(gaps: Stream, readings: Sequence[float], now: int, usual: int) -> int:
    """Return an order's quantity.

    Orders that keep a timetable grow with the demand. Rounding by chance keeps their mean.
    """
    return int(usual * factor_at(gaps, readings, now) + uniform(gaps)) if gaps.kind == TIMETABLE else usual


def choose_at(stream: Stream, readings: Sequence[float], now: int, count: int) -> int:
    """Do as `chance.choose` does, by the mix of the moment."""
    row, luck, chosen = stream.first_step + stream.steps + count * step_at(stream, readings, now), uniform(stream), 0
    for earlier in range(count - 1):
        chosen += luck >= readings[row + earlier]
    return chosen
