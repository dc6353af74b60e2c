"""What `size` prints for a list of parts."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import astuple, fields

from rich.console import RenderableType

from kanbanlab.errors import printable
from kanbanlab.reports.tables import table
from kanbanlab.sentences import listed
from kanbanlab.sizing.parts_list import SizedPart, Sizing

_MOST_NAMED = 8


def csv_table(sizing: Sizing) -> tuple[list[str], list[list[object]]]:
    """Return the headings and rows for --csv. A bad row keeps its name and its reason, so as to be seen."""
    headings = [field.name for field in fields(SizedPart)]
    rows = [
        [*(float(f"{v:.12g}") if isinstance(v, float) else v for v in astuple(part)[:-1]), " ".join(part.notes)]
        for part in sizing.parts
    ]
    sized = {part.name for part in sizing.parts}
    blanks = [None] * (len(headings) - 2)
    rows += [[r.name, *blanks, f"Not sized: {r.place}: {r.reason}"] for r in sizing.rejected if r.name not in sized]
    return headings, rows


def parts_report(sizing: Sizing) -> list[RenderableType]:
    parts = sizing.parts
    has_prices = sizing.freed_value is not None
    columns: dict[str, Callable[[SizedPart], float | None]] = {
        "Toyota": lambda part: part.toyota,
        "Statistical": lambda part: part.statistical,
        "Simulated": lambda part: part.simulated,
        "Today": lambda part: part.today,
        "Value freed" if has_prices else "Parts freed": lambda p: p.freed_value if has_prices else p.freed_parts,
    }
    shown = {heading: of for heading, of in columns.items() if any(of(part) is not None for part in parts)}

    def figures(part: SizedPart) -> Iterator[str]:
        return ("-" if (figure := of(part)) is None else f"{round(figure):,}" for of in shown.values())

    rows = [[printable(part.name), *figures(part), "lumpy" if part.lumpy else ""] for part in parts]
    return ["Cards for each part:", table(["Part", *shown, ""], rows), "", *_legend(parts), "", *_findings(sizing)]


def _share(values: set[float]) -> str:
    return f"{100 * min(values):.4g}%" if len(values) == 1 else "each part's own share"


def _legend(parts: list[SizedPart]) -> Iterator[str]:
    service = _share({part.service for part in parts})
    yield f"Toyota: the use in a lead time, plus {_share({round(part.safety, 9) for part in parts})} of it."
    if all(part.statistical is None for part in parts):
        yield "For safety stock and a simulation, give the standard deviation of the use, or its history."
        return
    yield f"Statistical: the use in a lead time, plus safety stock for {service} of refills."
    yield f"Simulated: the fewest cards with which {service} of refills come in time."


def _findings(sizing: Sizing) -> Iterator[str]:
    def names(some: list[SizedPart], share: Callable[[SizedPart], float | None] = lambda part: None) -> str:
        def named(part: SizedPart) -> str:
            own = share(part)
            return part.name + ("" if own is None else f" ({math.floor(1000 * own + 1e-9) / 10:g}% in time)")

        return printable(listed(map(named, some), _MOST_NAMED))

    parts = sizing.parts
    if lumpy := [part for part in parts if part.lumpy]:
        yield (
            f"Too lumpy for kanban: {names(lumpy)}. The standard deviation of the use is above its mean, so the cards "
            "mostly hold stock for rare peaks. Order for each need instead, or level the use."
        )
    services: dict[str, Callable[[SizedPart], float | None]] = {
        "Toyota's": lambda part: part.toyota_service,
        "today's": lambda part: part.today_service,
    }
    for whose, of in services.items():
        if short := [part for part in parts if (own := of(part)) is not None and own < part.service]:
            yield f"Runs out too often with {whose} cards: {names(sorted(short, key=lambda p: of(p) or 0), of)}."
    yield from _stock_freed(parts)
    noted = defaultdict(list)
    for part in parts:
        for note in part.notes:
            noted[note].append(part)
    yield from (f"{names(some)}: {printable(note)}" for note, some in noted.items())
    yield f"{_count(len(parts), 'part')} sized." + (
        f" {_count(len(sizing.rejected), 'row')} could not be used: see the warnings." if sizing.rejected else ""
    )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' if number != 1 else ''}"


def _stock_freed(parts: list[SizedPart]) -> Iterator[str]:
    known = [part for part in parts if part.freed_parts is not None]
    if known:
        yield "Today's cards are compared with the simulated ones, or with a formula's where there are none."
    for sign, wording in ((1, "Too many cards: {}. That frees {}"), (-1, "Too few cards: {}. That takes {}")):
        if some := [part for part in known if sign * (part.freed_parts or 0) > 0]:
            pieces = f"{abs(math.fsum(part.freed_parts or 0 for part in some)):,.0f} pieces of stock"
            values = [abs(part.freed_value) for part in some if part.freed_value is not None]
            priced = "" if len(values) == len(some) else f" for the {_count(len(values), 'part')} with a price"
            worth = f", worth {math.fsum(values):,.2f}{priced}" if values else ""
            yield f"{wording.format(_count(len(some), 'part'), pieces)}{worth}."
