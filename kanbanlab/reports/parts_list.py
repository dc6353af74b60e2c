"""What `size` prints for a list of parts."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import astuple, fields

from rich.console import RenderableType
from rich.text import Text

from kanbanlab.errors import printable
from kanbanlab.reports.tables import table
from kanbanlab.sentences import counted, listed
from kanbanlab.sizing.parts_list import SizedPart, Sizing

_MOST_NAMED = 8
_KINDS = {
    "growing": "The cards are for the use at the next refill, so size them again soon.",
    "shrinking": "The cards are for the latest use.",
    "new": "The cards are for the use since it began.",
    "dead": "The use has stopped, so no card should order more. The stock in hand is not counted as freed.",
}


def csv_table(sizing: Sizing) -> tuple[list[str], list[list[object]]]:
    """Return the headings and rows for --csv. A bad row keeps its name and its reason, so as to be seen."""
    headings = [field.name for field in fields(SizedPart)]
    rows = [[*map(_csv_cell, astuple(part))] for part in sizing.parts]
    sized = {part.name for part in sizing.parts}
    for row in (row for row in sizing.rejected if row.name not in sized):
        cells = {"name": row.name, "notes": f"Not sized: {row.place}: {row.reason}"}
        rows.append([cells.get(heading) for heading in headings])
    return headings, rows


def _csv_cell(value: object) -> object:
    if isinstance(value, tuple):
        return " ".join(value)
    return float(f"{value:.12g}") if isinstance(value, float) else value


def parts_report(sizing: Sizing, in_full: bool = False) -> list[RenderableType]:
    """Return the answer, the cards of each part, and what they rest on. `in_full` adds the cards by each method."""
    parts = sizing.parts
    has_prices = sizing.freed_value is not None
    columns: dict[str, Callable[[SizedPart], float | None]] = {
        "Today": lambda part: part.today,
        "Advised": lambda part: part.advised,
        "Value freed" if has_prices else "Parts freed": lambda p: p.freed_value if has_prices else p.freed_parts,
        "Toyota": lambda part: part.toyota,
    }
    if in_full:
        columns |= {"Statistical": lambda part: part.statistical, "Simulated": lambda part: part.simulated}
    shown = {heading: of for heading, of in columns.items() if any(of(part) is not None for part in parts)}

    def figures(part: SizedPart) -> Iterator[str]:
        return ("-" if (figure := of(part)) is None else f"{round(figure):,}" for of in shown.values())

    def remark(part: SizedPart) -> str:
        return part.kind if part.kind and part.kind != "steady" else "lumpy" if part.lumpy else ""

    rows = [[printable(part.name), *figures(part), remark(part)] for part in parts]
    small_print = [*_findings(sizing), *_what_it_rests_on(sizing), *(_legend(parts) if in_full else ())]
    return [Text(_answer(parts), "bold"), "", table(["Part", *shown, ""], rows), "", *small_print]


def _answer(parts: list[SizedPart]) -> str:
    known = [(part.advised - part.today, part) for part in parts if part.today is not None]
    if not known:
        return f"Use {counted(sum(part.advised for part in parts), 'card')} for the {counted(len(parts), 'part')}."
    cut, raised = [part for change, part in known if change < 0], [part for change, part in known if change > 0]
    sentences = [f"Add cards to {counted(len(raised), 'part')}, which takes {_stock_of(raised)}."] if raised else []
    if cut:
        freeing = f", which frees {_stock_of(cut)}" if any(part.freed_parts for part in cut) else ""
        sentences.append(f"Take cards from {counted(len(cut), 'part')}{freeing}.")
    return " ".join(sentences) or "Keep today's cards."


def _stock_of(parts: list[SizedPart]) -> str:
    pieces = f"{abs(math.fsum(part.freed_parts or 0 for part in parts)):,.0f} pieces of stock"
    values = [abs(part.freed_value) for part in parts if part.freed_value is not None]
    priced = "" if len(values) == len(parts) else f" for the {counted(len(values), 'part')} with a price"
    return f"{pieces}, worth {math.fsum(values):,.2f}{priced}" if values else pieces


def _what_it_rests_on(sizing: Sizing) -> Iterator[str]:
    parts = sizing.parts
    if all(part.statistical is None for part in parts):
        margin = _share({round(part.safety, 9) for part in parts})
        yield f"This is Toyota's formula, with a margin of {margin}. To check it, give the use's history or deviation."
        return
    allowance = ", and allow for how little a history proves" if any(part.kind for part in parts) else ""
    yield f"The advised cards are for {_share({part.service for part in parts})} of refills in time{allowance}."
    if tried := sizing.backtest:
        yield (
            f"Advised without the last third of their history, {counted(tried.parts, 'part')} with no trend had "
            f"{tried.service:.0%} of refills in time in that third."
        )


def _share(values: set[float]) -> str:
    return f"{100 * min(values):.4g}%" if len(values) == 1 else "each part's own share"


def _legend(parts: list[SizedPart]) -> Iterator[str]:
    service = _share({part.service for part in parts})
    yield f"Toyota: the use in a lead time, plus {_share({round(part.safety, 9) for part in parts})} of it."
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
    for kind, words in _KINDS.items():
        if some := [part for part in parts if part.kind == kind]:
            yield f"{kind.capitalize()}: {names(some)}. {words}"
    if short := [part for part in parts if part.today_service is not None and part.today_service < part.service]:
        in_order = sorted(short, key=lambda part: part.today_service or 0)
        yield f"Runs out too often with today's cards: {names(in_order, lambda part: part.today_service)}."
    for reason in dict.fromkeys(filter(None, (part.kept_because for part in parts))):
        yield f"No cut is safe for {names([part for part in parts if part.kept_because == reason])}: {reason}."
    noted = defaultdict(list)
    for part in parts:
        for note in part.notes:
            noted[note].append(part)
    yield from (f"{names(some)}: {printable(note)}" for note, some in noted.items())
    if sizing.rejected:
        yield f"{counted(len(sizing.rejected), 'row')} could not be used: see the warnings."
