"""What is written on the cards of each loop, for a line or for a parts list."""

from collections.abc import Iterator
from typing import NamedTuple

from kanbanlab.scenario.knobs import Design, value_of
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.network import LoopPlan
from kanbanlab.sizing.parts_list import Sizing

HEADINGS = ("loop", "kind", "part", "quantity", "from", "to", "cards")
_SUPPLIER, _CUSTOMER = "supplier", "customer"


class CardLoop(NamedTuple):
    name: str
    kind: str
    part: str
    # The pieces that one card stands for.
    quantity: float
    source: str
    destination: str
    cards: int


def loops_of_line(line: Line, design: Design) -> Iterator[CardLoop]:
    if line.conwip:
        first = line.stations[0].name
        yield CardLoop("the whole line", "CONWIP", line.part, 1, first, _CUSTOMER, value_of(line.conwip, design))
    for loop in line.loops:
        if loop.cards:
            part = _part_in(loop, line)
            quantity, cards = value_of(loop.size, design) * loop.pack, value_of(loop.cards, design)
            yield CardLoop(loop.name, loop.kind, part, quantity, *_ends_of(loop, line), cards)
            if extra := value_of(loop.extra, design):
                yield CardLoop(f"{loop.name} extra", "extra", part, quantity, *_ends_of(loop, line), extra)


def _part_in(loop: LoopPlan, line: Line) -> str:
    if loop.bought:
        return "material" if loop.name == _SUPPLIER else loop.name
    return line.network.products[loop.product or 0].name or line.part


def _ends_of(loop: LoopPlan, line: Line) -> tuple[str, str]:
    station = line.stations[loop.station]
    taker = _CUSTOMER if loop.taker is None else line.stations[loop.taker].name
    if loop.bought:
        return _SUPPLIER if loop.kind == "supplier" else "supermarket", station.name
    if not station.withdrawal:
        return station.name, taker
    store = f"store of {station.name}"
    return (store, taker) if loop.kind == "withdrawal" else (station.name, store)


def loops_of_list(sizing: Sizing) -> Iterator[CardLoop]:
    """Yield each part's advised cards. A list does not say where its parts come from or go."""
    for part in sizing.parts:
        yield CardLoop(part.name, _SUPPLIER, part.name, part.container, "", "", part.advised)
