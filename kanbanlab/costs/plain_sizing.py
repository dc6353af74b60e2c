"""Toyota's formula on numbers as a user types them, with its arithmetic shown."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from kanbanlab.costs import formulas
from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.calendar import Periods, unit_length
from kanbanlab.quantities.durations import format_time, parse_time
from kanbanlab.quantities.numbers import parse_number, parse_whole
from kanbanlab.quantities.shares import parse_fraction, parse_share
from kanbanlab.quantities.units import DAY, MINUTE, unit_name, units_in

Value = TypeVar("Value")
_MOST = 10**12


@dataclass(frozen=True)
class PlainSizing:
    # Parts in one unit of time, and the lead time in that unit.
    demand: float
    lead_time: float
    container: int
    safety: float
    # How the lead time was put into the demand's unit.
    conversion: str

    @property
    def exact(self) -> float:
        return formulas.toyota(self.demand, self.lead_time, self.container, self.safety)

    @property
    def cards(self) -> int:
        return formulas.whole_cards(self.exact)

    def statistical(self, service: float) -> tuple[int, list[str]]:
        """The cards that last out this share of all refills, with the arithmetic."""
        used, spare = self.demand * self.lead_time, formulas.safety_stock(self.demand, self.lead_time, service)
        exact = (used + spare) / self.container
        return formulas.whole_cards(exact), [
            f"To last out {100 * service:g}% of refills, if parts are used one at a time at random moments:",
            "cards = (demand × lead time + safety stock) ÷ container",
            f"      = ({used:g} + {spare:.4g}) ÷ {self.container}",
            f"      = {exact:.4g}",
        ]

    @property
    def arithmetic(self) -> list[str]:
        return [
            self.conversion,
            "cards = demand × lead time × (1 + safety) ÷ container",
            f"      = {self.demand:g} × {self.lead_time:g} × {1 + self.safety:g} ÷ {self.container}",
            f"      = {self.exact:g}",
        ]


def option(name: str, read: Callable[[str], Value], text: str) -> Value:
    try:
        return read(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _positive(text: str) -> float:
    if not 0 < (number := parse_number(text)) <= _MOST:
        raise InputError(f"needs a number above 0 and up to {_MOST:,}, not {shown(text)}")
    return number


def read_safety(text: str) -> float:
    # A bare 10 is far more likely a forgotten % than eleven times the stock.
    if not 0 <= (share := parse_fraction(text)) <= (10 if text.strip().endswith("%") else 1):
        raise InputError(f'needs a share such as 0.1 or "10%", not {shown(text)}')
    return share


def read_service(text: str) -> float:
    if not 0 < (share := parse_share(text)) < 1:
        raise InputError("needs to be above 0 and below 100%")
    return share


def size_plainly(demand: str, lead_time: str, container: str, safety: float, day: str) -> PlainSizing:
    size = option("--container", lambda text: parse_whole(text, 1, 10**9), container)
    rate = re.fullmatch(r"(.+?)\s*(?:/|\s(?:per|an?)\s)\s*(\w+)", demand.strip(), re.IGNORECASE)
    parts = option("--demand", _positive, rate[1] if rate else demand)
    if not rate:
        if re.search(r"[a-df-z:]", lead_time, re.IGNORECASE):
            raise InputError(f'--demand: {demand} needs a unit, as the lead time has one: write "{demand}/h" or "/day"')
        note = "With no units, demand and lead time are taken to be in the same one."
        return PlainSizing(parts, option("--lead-time", _positive, lead_time), size, safety, note)
    unit = option("--demand", unit_name, rate[2])
    working_day = round(option("--day", parse_time, day))
    if not MINUTE <= working_day <= DAY:
        raise InputError("--day: needs to be from 1 min to 24 h")
    periods = Periods.of(working_day)
    time = option("--lead-time", lambda text: parse_time(text, periods), lead_time)
    in_unit = time / unit_length(unit, periods)
    named = {unit, *units_in(lead_time)}
    note = f"A lead time of {lead_time.strip()} is {in_unit:g} {unit}"
    if len(named) > 1:
        lengths = [f"a {name} of {periods.length_text(name)}" for name in Periods._fields if name in named - {"day"}]
        if named & {"day", "week", "month", "year"} and named - {"day", "week", "month", "year"}:
            lengths.append(f"a working day of {format_time(working_day)} (--day)")
        note += f", with {' and '.join(lengths)}" * bool(lengths)
    return PlainSizing(parts, in_unit, size, safety, f"{note}.")
