"""The cards for each part of a list: by two formulas, by simulation, and as it is safe to act on."""

import math
import statistics
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from statistics import NormalDist
from typing import Any, NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.evaluation.intervals import t_quantile
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.parts.part import BadRow, Part
from kanbanlab.sheets.parts.reading import PartsList
from kanbanlab.sizing import formulas
from kanbanlab.sizing.outlook import Outlook, outlook_of
from kanbanlab.sizing.refills import Refills

# Above this standard deviation over the mean, a part is lumpy.
LUMPY = 1.0
_MOST_CARDS = 10**9
# With fewer periods of history than this, no cut is advised.
_FEWEST_PERIODS_FOR_A_CUT = 8
# The rule is tried on the last third of a history, if that has so many periods and lead times.
_FEWEST_PERIODS_HELD_BACK, _FEWEST_LEAD_TIMES_HELD_BACK, _MOST_PARTS_TRIED = 8, 3, 100


@dataclass(frozen=True)
class SizedPart:
    """A figure is None where the list does not allow it."""

    name: str
    toyota: int
    statistical: int | None
    simulated: int | None
    # The cards to have. They allow for what a history cannot prove, and are today's where a cut is not safe.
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
    # What its history shows: "steady", "growing", "shrinking", "new" or "dead".
    kind: str | None = None
    # Why today's cards are kept, though the figures ask for fewer.
    kept_because: str | None = None


class Backtest(NamedTuple):
    """How cards that were advised from the first two thirds of the histories did in the last third."""

    parts: int
    service: float


@dataclass(frozen=True)
class Sizing:
    parts: list[SizedPart]
    rejected: list[BadRow]
    sheet: Account
    backtest: Backtest | None = None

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
            "backtest": self.backtest and self.backtest._asdict(),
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
    return Sizing(sized, rejected, listed.account, _backtest(listed.parts, service))


def size_part(part: Part, safety: float, service: float) -> SizedPart:
    notes, outlook = list(part.notes), None
    if part.history:
        outlook = outlook_of(part.history, periods_ahead=1 / part.period)
        part = part if outlook.kind == "steady" else _as_of_today(part, outlook)
    order = formulas.whole_cards(part.least_order / part.container)
    toyota = _cards(formulas.toyota(part.use, 1, part.container, safety))
    statistical = simulated = safe = toyota_service = today_service = None
    if part.sd is not None or part.lead_cv:
        spare = formulas.normal_safety_stock(math.hypot(part.sd or 0, part.use * part.lead_cv), service)
        statistical = _cards((part.use + spare) / part.container)
    if not part.use:
        simulated = statistical
        notes += [] if outlook else ["It is not used, so it needs no cards."]
    elif statistical is not None:
        try:
            loop = _loop(part, order, service)
            simulated = safe = loop.fewest_cards(service, statistical + order - 1)
            toyota_service = loop.service(toyota, service)
            today_service = None if part.cards is None else loop.service(part.cards, service)
            if outlook and any(part.history):
                safe = max(simulated, _cards_for_the_future(part, outlook, order, service))
        except InputError as error:
            notes.append(f"Not simulated: {error}.")
    if order > 1 and part.use:
        notes.append(f"An order takes {order:,} cards, so up to {order - 1:,} wait. The formulas leave that out.")
    needed = safe or ((statistical or toyota) + order - 1 if part.use else 0)
    lumpy = None if part.sd is None else part.lumpiness > LUMPY
    kept_because = _why_not_to_cut(part, outlook, bool(safe), bool(lumpy)) if needed < (part.cards or 0) else None
    advised = part.cards if kept_because and part.cards else needed
    # Stock that nobody takes is not freed by taking its cards away.
    freed = None if part.cards is None else (part.cards - advised) * part.container if part.use else 0
    return SizedPart(
        part.name,
        toyota,
        statistical,
        simulated,
        advised,
        lumpy=lumpy,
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
        kind=outlook and outlook.kind,
        kept_because=kept_because,
    )


def _in_a_lead_time(uses: tuple[float, ...], period: float) -> tuple[float, float]:
    """Return the mean and the standard deviation of a history's use in one lead time."""
    mean = math.fsum(uses) / len(uses)
    return mean / period, math.sqrt(math.fsum((use - mean) ** 2 for use in uses) / (len(uses) - 1) / period)


def _as_of_today(part: Part, outlook: Outlook) -> Part:
    """Put today's level of use into a part. A use or a spread that the list states stays."""
    (old_use, old_sd), (use, sd) = (_in_a_lead_time(uses, part.period) for uses in (part.history, outlook.uses))
    use = use if math.isclose(part.use, old_use) else part.use
    sd = sd if math.isclose(part.sd or 0, old_sd) else part.sd or 0
    lumpiness = part.lumpiness * (sd / use) / (part.sd / part.use) if use and part.sd and part.use else 0
    return replace(part, history=outlook.uses, use=use, sd=sd, lumpiness=lumpiness)


def _cards_for_the_future(part: Part, outlook: Outlook, order: int, service: float) -> int:
    """Return the cards that allow for how wrong a history's mean and spread may be.

    After Prak, Teunter and Syntetos (2017): over L periods, with a history of n, the variance is s²(L + L²/n), and
    Student's t takes the place of the normal z. The loop is then simulated with that wider spread.
    """
    use, sd = _in_a_lead_time(part.history, part.period)
    use, sd = max(use, part.use), max(sd, part.sd or 0) * math.sqrt(1 + 1 / part.period / outlook.weight)
    if service > 0.5:
        sd *= t_quantile(len(part.history) - 1, 2 * service - 1) / NormalDist().inv_cdf(service)
    guess = _cards((use + formulas.normal_safety_stock(math.hypot(sd, use * part.lead_cv), service)) / part.container)
    return Refills.drawn(use, sd, part.container, order, part.lead_cv, service).fewest_cards(service, guess + order - 1)


def _why_not_to_cut(part: Part, outlook: Outlook | None, is_simulated: bool, is_lumpy: bool) -> str | None:
    if not part.use:
        return None
    if not is_simulated:
        return "nothing shows how its use varies"
    if outlook and outlook.kind == "growing":
        return "its use is growing"
    if outlook and outlook.kind != "shrinking" and len(outlook.uses) < _FEWEST_PERIODS_FOR_A_CUT:
        return "its history is too short"
    return "its use comes in lumps" if is_lumpy else None


def _backtest(parts: list[Part], service: float) -> Backtest | None:
    """Size some steady parts as if the last third of their history were still to come, and replay that third."""

    def has_enough(part: Part) -> bool:
        held_back = len(part.history) // 3
        is_long = held_back >= _FEWEST_PERIODS_HELD_BACK and held_back * part.period >= _FEWEST_LEAD_TIMES_HELD_BACK
        # A part that changes is to be sized again, which the report says of it.
        return is_long and outlook_of(part.history, 0).kind == "steady" and any(part.history[:-held_back])

    candidates, services = list(filter(has_enough, parts)), []
    for part in candidates[:: math.ceil(len(candidates) / _MOST_PARTS_TRIED) or 1]:
        cut = len(part.history) - len(part.history) // 3
        use, sd = _in_a_lead_time(part.history[:cut], part.period)
        wanted, order = part.service or service, formulas.whole_cards(part.least_order / part.container)
        try:
            then = size_part(replace(part, history=part.history[:cut], use=use, sd=sd, cards=None), 0, wanted)
            services.append(_loop(replace(part, history=part.history[cut:]), order, wanted).service(then.advised))
        except InputError:
            continue
    return Backtest(len(services), statistics.fmean(services)) if services else None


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
