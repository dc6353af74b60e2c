"""Makes a scenario's customer from a sheet's demand or its takt time."""

from typing import Any

from kanbanlab.errors import naming
from kanbanlab.quantities.rates import Rate
from kanbanlab.quantities.units import CLOCK_UNITS, SECOND
from kanbanlab.sheets.account import Account, quoted
from kanbanlab.sheets.stations.routes import Route
from kanbanlab.sheets.tables.working_time import WorkingTime


class Orders:
    """What the sheet's customer wants."""

    def __init__(self, working_time: WorkingTime, unit_of_times: str, account: Account) -> None:
        """Read the demand or the takt time. A bare takt time is in `unit_of_times`."""
        self._working_time = working_time
        # The demand, if the scenario can state it as the sheet does. It then stays the same when the day grows.
        self._demand: Rate | None = None
        # The milliseconds between orders, or None for a sheet with no demand.
        self.takt = self._takt_time(unit_of_times, account)
        if self.takt is not None:
            self.takt = float(f"{self.takt:.6g}")
            account.assume(
                f"The customer takes one part every {self._every}, evenly, and an order that finds no part is lost.",
                why="Uneven orders need more stock.",
                fields=["customer", "*.demand"],
            )

    @property
    def _every(self) -> str:
        return f"{(self.takt or 0) / SECOND:.6g} s"

    def tables(self, routes: list[Route]) -> dict[str, Any]:
        """Return the scenario's customer and its products, where it has them."""
        demand = self._demand
        if len(routes) == 1:
            customer = {"demand": str(demand)} if demand else {"every": self._every}
            return {"customer": customer} if self.takt else {}
        if demand:
            demands = [str(demand._replace(amount=demand.amount * route.share)) for route in routes]
            products = [{"name": route.product, "demand": own} for route, own in zip(routes, demands, strict=True)]
            return {"product": products, "customer": {"mix": "random"}}
        shares = [{"name": route.product, "share": float(f"{route.share:.9g}")} for route in routes]
        return {"product": shares} | ({"customer": {"every": self._every}} if self.takt else {})

    def _takt_time(self, unit_of_times: str, account: Account) -> float | None:
        """Return the milliseconds between orders. A stated takt is often rounded, so a demand goes first if it can."""
        working_time = self._working_time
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
        length, amount = working_time.length(period), working_time.number("demand")
        if period in CLOCK_UNITS or period in working_time.calendar:
            self._demand = Rate(amount, period)
        return length / amount
