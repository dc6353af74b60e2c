"""Small rules that both engines share. The compiled engine compiles some of them as they stand."""

from itertools import accumulate
from typing import Any

import numpy as np

from kanbanlab.arithmetic import add_up
from kanbanlab.quantities.units import DAY
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.network import Source
from kanbanlab.scenario.tables import Spiders

# Under push and CONWIP nothing limits a loop but the floor itself, which holds this many parts.
FLOOR_SPACE = 100_000


def ready_time(now: int, delay: int, day: int) -> int:
    """Return when a delay ends. The clock counts working time only, but a delay runs on through the night."""
    if day == DAY:
        return now + delay
    # An instant on the boundary is the closing of the old day, with the night still ahead.
    days_done = (now - 1) // day if now else 0
    finish = now - days_done * day + delay
    days_more = (finish - 1) // DAY
    # What ends at night is ready in the morning's first millisecond, so after the last pickup.
    return (days_done + days_more) * day + min(finish - days_more * DAY, day + 1)


def smallest_order(line: Line, product: int) -> int:
    """Return the fewest parts of a product that the customer ever takes at once."""
    if not line.orders:
        return 1
    quantity = line.orders_for(product).quantity
    rounding = 0.0 if quantity.kind in ("constant", "uniform") else 0.5
    return max(1, int(max(1, int(quantity.bounds[0] + rounding)) * min(order_factors(line))))


def order_factors(line: Line) -> list[float]:
    """Return what events make of an order's quantity. Only orders that keep a timetable grow with the demand."""
    return line.demand_factors if line.orders and line.orders.at else [1.0]


def full_at_the_start(line: Line, number: int, cards: Any, size: Any, conwip: Any) -> Any:
    """Return the full containers that a loop begins with. The settings may be whole numbers, or arrays of them."""
    loop = line.loops[number]
    if loop.bought:
        return cards
    if line.run.start == "empty" or line.control.kind == "push":
        return 0 * cards
    if not line.conwip:
        return cards
    # CONWIP's cards are all on finished parts, as far as they fill whole containers.
    share = next((product.share for product in line.network.products if product.store == number), 0.0)
    return np.minimum(cards, np.floor(conwip * share + 1e-9).astype(np.int64) // size)


def luck_at_the_start(place: int) -> float:
    """Return the draw that picks the variant of a part in a full start. Steps of the golden ratio spread evenly."""
    return (place + 0.5) * 0.6180339887498949 % 1.0


def adapt(full: int, extra_in: int, extra: int, release: int, capture: int) -> int:
    """Apply adaptive kanban as a card comes free: return 1 to let an extra card in, -1 to take this one out, or 0."""
    if full < release:
        return int(extra_in < extra)
    return -int(full >= capture and extra_in > 0)


def thresholds_of(shares: list[float]) -> list[float]:
    """Turn shares into thresholds. A draw below the nth threshold, and no earlier one, picks the nth."""
    return [*(total / add_up(shares) for total in accumulate(shares[:-1])), 1.0]


def variant_thresholds(line: Line) -> list[float]:
    return thresholds_of([variant.share for variant in line.variants] or [1.0])


def variant_stream(line: Line, operation: int) -> str:
    """Name the stream from which an operation that begins parts draws their variants."""
    return f"{line.network.operations[operation].name}/variants" if operation else "/variants"


def delivery_stream(line: Line, source: Source) -> str:
    return f"{source.supplier.name}/deliveries" if source.supplier and len(line.suppliers) > 1 else "/deliveries"


def walking_time(spiders: Spiders, stations: int) -> int:
    """Return the time of one whole tour with no bin to handle."""
    at_line = stations * spiders.walk_per_station
    return spiders.walk_to_line + at_line + spiders.walk_back + spiders.walk_in_supermarket
