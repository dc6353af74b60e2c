"""Turns a plant table's demand and goal into a scenario's customer, its products and its goal."""

from typing import Any

from kanbanlab.arithmetic import add_up
from kanbanlab.plant.assumptions import Assumptions
from kanbanlab.plant.columns import DEMAND_FOR
from kanbanlab.plant.forms import takt_in
from kanbanlab.plant.table import PlantTable
from kanbanlab.quantities.calendar import Periods, unit_length
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.rates import is_a_rate, parse_rate
from kanbanlab.quantities.shares import parse_fraction
from kanbanlab.quantities.units import HOUR, SECOND
from kanbanlab.scenario.relative import scaled


class Orders:
    def __init__(self, table: PlantTable, periods: Periods) -> None:
        self._table, self._periods = table, periods
        self._demand: str = table.figure("demand") or ""
        several = table.products if len(table.products) > 1 else []
        # By product: a rate, a share, or nothing.
        self._own: dict[str, str] = {name: table.figure(DEMAND_FOR + name) or "" for name in several}
        self._are_rates = any(map(is_a_rate, self._own.values()))
        weights = [self._pace(own) if self._are_rates else parse_fraction(own or 1) for own in self._own.values()]
        self.shares = [weight / add_up(weights) for weight in weights] or [1.0]
        pace = add_up(weights) if self._are_rates else self._pace(self._demand) if self._demand else 0
        # The milliseconds between orders, or None if there are none.
        self.takt = float(f"{1 / pace:.6g}") if pace else None

    def _pace(self, demand: str) -> float:
        """Return the parts in a millisecond."""
        if takt := takt_in(demand):
            return 1 / parse_time(takt, self._periods)
        rate = parse_rate(demand)
        return rate.amount / unit_length(rate.per, self._periods)

    def tables(self, assumed: Assumptions) -> dict[str, Any]:
        """Return those of the tables "customer", "product" and "goal" that the plant has."""
        cv, takt = self._table.figure("cv"), takt_in(self._demand)
        customer: dict[str, Any] = {}
        products: list[dict[str, Any]] = []
        if takt:
            customer = {"every": {"dist": "gamma", "mean": takt, "cv": cv} if cv else takt}
        elif self.takt:
            customer = ({"mix": "random"} if self._own else {"demand": self._demand}) | ({"cv": cv} if cv else {})
        for (name, own), share in zip(self._own.items(), self.shares, strict=False):
            if self.takt and not takt:
                products.append({"name": name, "demand": own if self._are_rates else scaled(self._demand, share)})
            else:
                products.append({"name": name, "share": float(f"{share:.9g}")})
        self._state(assumed)
        tables = {"customer": customer, "product": products, "goal": self._goal()}
        return {key: own for key, own in tables.items() if own}

    def _state(self, assumed: Assumptions) -> None:
        if self._own and not any(self._own.values()):
            assumed.assume("The products have equal shares.", fields=[f"{name}.share" for name in self._own])
        if self.takt and not self._table.figures["cv"]:
            assumed.assume(
                f"The customer takes one part every {self.takt / SECOND:.6g} s, evenly, and an order that finds no "
                "part is lost.",
                why="Uneven orders need more stock.",
                fields=["customer", "*.demand"],
            )

    def _goal(self) -> dict[str, Any]:
        if not (goal := self._table.figure("goal")):
            return {}
        limit = f"throughput >= {self._pace(goal) * HOUR:.6g}" if is_a_rate(goal) else f"service_level >= {goal}"
        return {"minimize": "stock", "require": [limit]}
