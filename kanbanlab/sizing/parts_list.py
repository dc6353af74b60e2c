"""The cards for each part of a list: by Toyota's formula, by safety stock, and by simulating its loop."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.parts.part import BadRow, Part
from kanbanlab.sheets.parts.reading import PartsList
from kanbanlab.sizing import formulas
from kanbanlab.sizing.refills import Refills

# Above this standard deviation over the mean, a part is lumpy.
LUMPY = 1.0
_MOST_CARDS = 10**9


@dataclass(frozen=True)
class SizedPart:
    """A figure is None where the list does not allow it."""

    name: str
    toyota: int
    statistical: int | None
    simulated: int | None
    # The simulated cards, or else those of a formula with the cards that wait for a smallest order.
    advised: int
    lumpy: bool | None
    today: int | None
    # The share of refills that came in time, in the simulation.
    toyota_service: float | None
    today_service: float | None
    # By going from today's cards to the advised. Below 0 if more are needed.
    freed_parts: float | None
    freed_value: float | None
    use_in_lead_time: float
    container: float
    safety: float
    service: float
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Sizing:
    parts: list[SizedPart]
    rejected: list[BadRow]
    sheet: Account

    @property
    def freed_value(self) -> float | None:
        """The value freed over all the parts that have cards and a price, less what those with too few cards need."""
        values = [part.freed_value for part in self.parts if part.freed_value is not None]
        return math.fsum(values) if values else None

    def to_json(self) -> dict[str, Any]:
        return {
            "parts": [asdict(part) | {"notes": list(part.notes)} for part in self.parts],
            "rejected": [row._asdict() for row in self.rejected],
            "freed_value": self.freed_value,
            "sheet": self.sheet.to_json(),
            "warnings": [str(row) for row in self.rejected],
        }


def size_list(
    listed: PartsList, safety: float, service: float, on_progress: Callable[[float, str], None] | None = None
) -> Sizing:
    """Size every part. `safety` and `service` are for the parts that have none of their own."""
    sized, rejected = [], list(listed.bad)
    for at, part in enumerate(listed.parts):
        try:
            sized.append(size_part(part, safety if part.safety is None else part.safety, part.service or service))
        except InputError as error:
            rejected.append(BadRow(part.place, part.name, str(error)))
        if on_progress:
            on_progress(at / len(listed.parts), "")
    if not sized:
        raise InputError(f"no part can be sized. {rejected[0]}")
    _state_assumptions(listed.parts, listed.account)
    return Sizing(sized, rejected, listed.account)


def size_part(part: Part, safety: float, service: float) -> SizedPart:
    notes = list(part.notes)
    order = formulas.whole_cards(part.least_order / part.container)
    toyota = _cards(formulas.toyota(part.use, 1, part.container, safety))
    statistical = simulated = toyota_service = today_service = None
    if part.sd is not None or part.lead_cv:
        spare = formulas.normal_safety_stock(math.hypot(part.sd or 0, part.use * part.lead_cv), service)
        statistical = _cards((part.use + spare) / part.container)
    if not part.use:
        simulated = statistical
        notes.append("It is not used, so it needs no cards.")
    elif statistical is not None:
        try:
            loop = _loop(part, order, service)
            simulated = loop.fewest_cards(service, statistical + order - 1)
            toyota_service = loop.service(toyota, service)
            today_service = None if part.cards is None else loop.service(part.cards, service)
        except InputError as error:
            notes.append(f"Not simulated: {error}.")
    if order > 1 and part.use:
        notes.append(f"An order takes {order:,} cards, so up to {order - 1:,} wait. The formulas leave that out.")
    advised = simulated or ((statistical or toyota) + order - 1 if part.use else 0)
    freed = None if part.cards is None else (part.cards - advised) * part.container
    return SizedPart(
        part.name,
        toyota,
        statistical,
        simulated,
        advised,
        lumpy=None if part.sd is None else part.lumpiness > LUMPY,
        today=part.cards,
        toyota_service=toyota_service,
        today_service=today_service,
        freed_parts=freed,
        freed_value=None if freed is None or part.price is None else round(freed * part.price, 6),
        use_in_lead_time=part.use,
        container=part.container,
        safety=safety,
        service=service,
        notes=tuple(notes),
    )


def _cards(exact: float) -> int:
    if exact > _MOST_CARDS:
        raise InputError(f"it would need over {_MOST_CARDS:,} cards")
    return formulas.whole_cards(exact) if exact else 0


def _loop(part: Part, order: int, service: float) -> Refills:
    if any(part.history):
        return Refills(part.history, part.period, part.container, order, part.lead_cv)
    return Refills.drawn(part.use, part.sd or 0, part.container, order, part.lead_cv, service)


def _state_assumptions(parts: list[Part], account: Account) -> None:
    varying = [part for part in parts if part.sd is not None or part.lead_cv]
    if any(part.history for part in parts):
        account.assume("A history is replayed over and over, and the use of each period is spread evenly over it.")
    if any(part.history and part.period > 1 for part in parts):
        account.assume(
            "Some lead times are shorter than a period of the history, which hides the peaks within a period.",
            why="For those parts the simulated cards may be too few.",
        )
    if any(not part.history for part in varying):
        account.assume("With no history, the use is gamma-distributed, and one period does not affect the next.")
    if any(part.sd is None for part in varying):
        account.assume("Where only the lead time's variation is given, the use never varies.")
    if any(not part.lead_cv for part in varying):
        account.assume(
            "Where a lead time has no standard deviation, it never varies.", why="Late refills need more cards."
        )
    if varying:
        account.assume(
            "A card is freed when the first part is taken from its container.",
            why="If yours is freed when the container is empty, each part needs one card more.",
        )
