"""Why a line cannot move."""

from collections.abc import Mapping

from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import WHOLE_PIECE, Line
from kanbanlab.scenario.units import format_time
from kanbanlab.simulation.workload import time_per_part


def find_jam(line: Line, design: Mapping[str, int]) -> str | None:
    """A reason, seen from the numbers alone, why the line must come to a stop for good."""
    return _bin_jam(line, design) or _order_jam(line, design) or _conwip_jam(line, design)


def explain_standstill(line: Line, design: Mapping[str, int]) -> str:
    """Why a run delivered nothing."""
    if jam := find_jam(line, design):
        return jam
    length = format_time(line.run.length)
    gaps = line.customer.gaps(line.calendar.day) if line.customer else None
    if gaps and gaps.mean > line.run.length:
        return f"the customer does not come within the run's {length}: raise run.length"
    slowest = max(
        line.stations,
        key=lambda s: time_per_part(s) * value_of(s.size, design) + (s.delay.mean if s.delay else 0),
    )
    causes = f'"{slowest.name}" takes longest over a container'
    causes += ", the supplier may come too seldom" if line.supplier else ""
    causes += ", CONWIP's cards may all sit in part-filled containers" if line.conwip else ""
    causes += ", and orders may be too large or too urgent" if line.orders else ""
    return f"nothing reached the customer in the run's {length} ({causes}): raise run.length or check these"


def _bin_jam(line: Line, design: Mapping[str, int]) -> str | None:
    for loop in line.loops:
        if loop.kind != "bin" or not line.spiders:
            continue
        size, cards = value_of(loop.size, design), value_of(loop.cards or 1, design)
        needed = -(-max(uses[loop.name] for uses in line.uses) // WHOLE_PIECE)
        if needed and size > line.spiders.cart:
            return f'a bin of "{loop.name}" holds {size} pieces, but the cart carries only {line.spiders.cart}'
        if needed > cards * size:
            return f'a product takes {needed} of "{loop.name}", but all its bins hold only {cards * size}'
        # A part-used bin keeps its card, so leftovers too few for one product are never topped up.
        left = min(size - 1, needed - 1)
        if loop.release == "emptied" and size % max(1, needed) and left and (cards - 1) * size + 1 < needed:
            return f'the last bin of "{loop.name}" is left with too few pieces for a product: add a card'
    return None


def _order_jam(line: Line, design: Mapping[str, int]) -> str | None:
    if not (orders := line.orders):
        return None
    last = len(line.stations) - 1
    store = [loop for loop in line.loops if loop.station == last and not loop.bought][-1]
    least, most = orders.quantity.bounds
    # An order that waits blocks all behind it; one that leaves does harm only if every order is too large.
    quantity = round(most if orders.if_short == "wait" and most < float("inf") else least)
    if line.conwip and quantity > (limit := value_of(line.conwip, design)):
        return f"an order for {quantity} is served whole, but CONWIP allows only {limit} parts on the line"
    if store.cards and quantity > (room := value_of(store.cards, design) * value_of(store.size, design)):
        return (
            f'an order for {quantity} is served whole, but the cards of "{store.name}" cover only {room} '
            "parts: add cards or use larger containers there"
        )
    return None


def _conwip_jam(line: Line, design: Mapping[str, int]) -> str | None:
    for station in line.stations if line.conwip else ():
        size, limit = value_of(station.size, design), value_of(line.conwip or 0, design)
        if size > limit:
            return f'a container of "{station.name}" needs {size} parts, but CONWIP allows only {limit} on the line'
    return None
