"""Makes a scenario's customer from a sheet's demand or its takt time."""

from typing import Any

from kanbanlab.errors import naming
from kanbanlab.quantities.units import SECOND
from kanbanlab.sheets.account import Account, quoted
from kanbanlab.sheets.tables.working_time import WorkingTime


def customer_of(working_time: WorkingTime, unit_of_times: str, account: Account) -> dict[str, Any] | None:
    """Return the [customer] table, or None for a sheet with no demand. A bare takt time is in `unit_of_times`."""
    takt = _takt_time(working_time, unit_of_times, account)
    if takt is None:
        return None
    every = f"{takt / SECOND:.6g} s"
    account.assume(
        f"The customer takes one part every {every}, evenly, and an order that finds no part is lost.",
        why="Uneven orders need more stock.",
        fields=["customer"],
    )
    return {"every": every}


def _takt_time(working_time: WorkingTime, unit_of_times: str, account: Account) -> float | None:
    """Return the milliseconds between orders. A stated takt is often rounded, so a demand goes first if it can."""
    demand, takt = working_time.figures.get("demand"), working_time.figures.get("takt")
    # With no period of its own, a demand is for that of the working time.
    period = (demand.words.period or working_time.period_of_the_hours()) if demand else ""
    if takt:
        needs_no_assumption = bool(period) and period in ("s", "min", "h", working_time.period_of_the_hours())
        if not (demand and (demand.origin == "--assume" or needs_no_assumption)):
            written = working_time.time_as_written("takt", unit_of_times)
            with naming(quoted(takt.heading)):
                return working_time.milliseconds(written)
    if not demand:
        return None
    if not period:
        reason = f'it names no period. To use it, add --assume "demand={demand.filled[0]}/day"'
        account.leave_out(quoted(demand.heading), reason)
        working_time.used.add("demand")
        return None
    return working_time.length(period) / working_time.number("demand")
