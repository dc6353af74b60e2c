"""Toyota's formula on numbers as a user types them, with its arithmetic shown."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from kanbanlab.errors import InputError, naming, shown
from kanbanlab.quantities.calendar import Periods, unit_length
from kanbanlab.quantities.durations import format_time, parse_time
from kanbanlab.quantities.numbers import parse_amount, parse_number, parse_whole
from kanbanlab.quantities.rates import parse_rate
from kanbanlab.quantities.shares import parse_fraction, parse_share
from kanbanlab.quantities.units import DAY, MINUTE, PERIODS, units_in
from kanbanlab.sizing import formulas

_MOST = 10**12


@dataclass(frozen=True)
class OneLoop:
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
        """Return the cards that last out this share of all refills, with the arithmetic."""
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


class Margins(NamedTuple):
    """Toyota's safety factor, and the share of refills that are to be in time."""

    safety: float
    service: float
    # A safety stock that is given as a time, in place of the factor.
    safety_time: str = ""


def read_margins(safety: str, service: str, prefix: str = "") -> Margins:
    """Read both as a user writes them. An error names its argument, after `prefix`."""
    with naming(f"{prefix}safety"):
        time = safety.strip() if units_in(safety) and parse_time(safety) else ""
        factor = 0 if time else _read_safety(safety)
    with naming(f"{prefix}service"):
        return Margins(factor, _read_service(service), time)


def _read_safety(text: str) -> float:
    # A bare 10 is far more likely a forgotten % than eleven times the stock.
    if not 0 <= (share := parse_fraction(text)) <= (10 if text.strip().endswith("%") else 1):
        raise InputError(f'needs a share such as 0.1 or "10%", or a time such as "1 day", not {shown(text)}')
    return share


def _read_service(text: str) -> float:
    if not 0 < (share := parse_share(text)) < 1:
        raise InputError("needs to be above 0 and below 100%")
    return share


def size_one_loop(demand: str, lead_time: str, container: str, margins: Margins, day: str) -> OneLoop:
    """Read the flags of `size`, and put the lead time into the unit of the demand."""
    with naming("--container"):
        size = parse_whole(f"{parse_amount(container):.15g}", 1, 10**9)
    with naming("--demand"):
        parts, unit = parse_rate(demand)
        _check_above_zero(parts, demand)
        if not unit and re.search(r"[a-df-z:]", lead_time, re.IGNORECASE):
            raise InputError(f'{demand} needs a unit, as the lead time has one: write "{demand}/h" or "/day"')
    safety = margins.safety
    if not unit and margins.safety_time:
        raise InputError("--safety is a time, so --demand and --lead-time need their units too")
    if not unit:
        with naming("--lead-time"):
            _check_above_zero(time := parse_number(lead_time), lead_time)
        return OneLoop(
            parts, time, size, safety, "With no units, demand and lead time are taken to be in the same one."
        )
    with naming("--day"):
        periods = Periods.of(round(parse_time(day)) or 1)
        if not MINUTE <= periods.day <= DAY:
            raise InputError("needs to be from 1 min to 24 h")
    with naming("--lead-time"):
        time = parse_time(lead_time, periods) / unit_length(unit, periods)
        if margins.safety_time:
            _check_above_zero(time, lead_time)
            safety = parse_time(margins.safety_time, periods) / parse_time(lead_time, periods)
    conversion = f"A lead time of {lead_time.strip()} is {time:g} {unit}"
    if lengths := _lengths_that_matter({unit, *units_in(lead_time)}, periods):
        conversion += f", with {' and '.join(lengths)}"
    return OneLoop(parts, time, size, safety, f"{conversion}.")


def _check_above_zero(number: float, written: str) -> None:
    if not 0 < number <= _MOST:
        raise InputError(f"needs a number above 0 and up to {_MOST:,}, not {shown(written)}")


def _lengths_that_matter(units: set[str], periods: Periods) -> list[str]:
    """Say how long each period is that a conversion between these units rests on."""
    if len(units) < 2:
        return []
    lengths = [f"a {unit} of {periods.length_text(unit)}" for unit in PERIODS if unit in units - {"day"}]
    counted_in_days = {"day", "week", "month", "year"}
    if units & counted_in_days and units - counted_in_days:
        lengths.append(f"a working day of {format_time(periods.day)} (--day)")
    return lengths
