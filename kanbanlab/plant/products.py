"""Joins the routes of several products into one list of stations."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.plant.assumptions import WHERE, Assumptions
from kanbanlab.plant.stations import Route, StationTable, mean_of
from kanbanlab.quantities.calendar import Periods
from kanbanlab.scenario.relative import scaled
from kanbanlab.scenario.tables import Station
from kanbanlab.sentences import listed

# The keys of a station that a scenario lets each product have for itself.
_A_PRODUCTS_OWN = ("time", "cards", "size", "scrap", "rework", "changeover", "trigger")
# Where products differ in one of these, the first that has it decides.
_GIVEN_BY_THE_FIRST = {
    "stops": ("uptime", "repair"),
    "hours": ("works", "days"),
    "shared resources": ("needs",),
    "inputs": ("inputs",),
}
# By a station's name, and then by a product's: the station as that product sees it.
Visits = dict[str, dict[str, StationTable]]


def in_flow_order(feeders: Mapping[int, set[int]]) -> list[int]:
    """Order the stations so that each follows its feeders, and otherwise by number. A circle raises CycleError."""
    sorter, order = TopologicalSorter(feeders), []
    sorter.prepare()
    ready = list(sorter.get_ready())
    heapify(ready)
    while ready:
        order.append(heappop(ready))
        sorter.done(order[-1])
        for at in sorter.get_ready():
            heappush(ready, at)
    return order


def station_order(names: list[str], routes: Mapping[str, Sequence[str]]) -> list[str]:
    """Return the stations in an order that every product keeps to, and as near that of `names` as can be."""
    feeders: dict[int, set[int]] = {at: set() for at in range(len(names))}
    product_that_goes: dict[tuple[int, int], str] = {}
    for product, stations in routes.items():
        for earlier, later in pairwise(map(names.index, stations)):
            feeders[later].add(earlier)
            product_that_goes[earlier, later] = product
    try:
        return [names[at] for at in in_flow_order(feeders)]
    except CycleError as error:
        steps = [
            f"{product_that_goes[earlier, later]} goes from {names[earlier]} to {names[later]}"
            for earlier, later in pairwise(error.args[1])
        ]
        raise InputError(f"the products pass shared stations in opposite orders ({listed(steps, 6)})") from None


def visits_of(routes: list[Route], names: list[str]) -> Visits:
    order = station_order(names, {route.product: [table["name"] for table in route.tables] for route in routes})
    visits: Visits = {name: {} for name in order}
    for route in routes:
        for table in route.tables:
            visits[table["name"]][route.product] = table
    return visits


def _keys_that_differ(tables: list[StationTable], keys: tuple[str, ...]) -> list[str]:
    return [key for key in keys if any(table.get(key) != tables[0].get(key) for table in tables)]


def agree_on_each_station(visits: Visits, periods: Periods, assumed: Assumptions) -> None:
    """Make the products agree on what a station has only one of, such as its machines, its stops and its hours."""
    for name, by_product in visits.items():
        tables = list(by_product.values())
        if differing := _keys_that_differ(tables, ("setup", "batch", "machines")):
            most_machines = max(table.get("machines", 1) for table in tables)
            for table in tables:
                _move_into_the_time(table, differing, most_machines, periods)
            what = f"The products differ in {listed(differing)} at {WHERE}. Each one's time allows for its own."
            assumed.assume(what, fields=[f"{name}.time"])
        if _keys_that_differ(tables, ("delay",)):
            delays = [table["delay"] for table in tables if "delay" in table]
            assumed.assume(f"Every product is away for the longest delay at {WHERE}.", fields=[f"{name}.delay"])
            for table in tables:
                table["delay"] = max(delays, key=lambda delay: mean_of(delay, periods))
        for what, keys in _GIVEN_BY_THE_FIRST.items():
            if _keys_that_differ(tables, keys):
                product, first = next(pair for pair in by_product.items() if pair[1].keys() & keys)
                assumed.assume(f"The {what} at {WHERE} are those given for {product}.", fields=[f"{name}.{keys[0]}"])
                for table in tables:
                    table.update({key: first[key] for key in keys if key in first})


def _move_into_the_time(table: StationTable, keys: list[str], machines: int, periods: Periods) -> None:
    """Take these keys out of one product's table, and change its time so that the station's output stays the same."""
    factor = 1.0
    if "batch" in keys:
        factor /= table.pop("batch", 1)
    if "setup" in keys and (setup := table.pop("setup", None)):
        factor += mean_of(setup, periods) / table.get("size", 1) / max(1.0, mean_of(table["time"], periods))
    if "machines" in keys:
        factor *= machines / table.get("machines", 1)
        table["machines"] = machines
    if factor != 1:
        table["time"] = scaled(table["time"], factor)


def merged(visits: Visits, products: list[str]) -> list[StationTable]:
    """Return one table for each station. What all products have alike is the station's, and the rest is their own."""
    stations = []
    for by_product in visits.values():
        tables = list(by_product.values())
        differing = _keys_that_differ(tables, _A_PRODUCTS_OWN)
        station = {key: value for key, value in tables[0].items() if key not in differing}
        if any("changeover" in table for table in tables):
            station["sequence"] = "cycle"
        own_tables: dict[str, dict[str, Any]] = {}
        for product in products:
            if product not in by_product:
                own_tables[product] = {"skip": True}
            elif own := {key: by_product[product][key] for key in differing if key in by_product[product]}:
                own_tables[product] = own
        if own_tables:
            station["product"] = own_tables
        stations.append({key: station[key] for key in Station.model_fields if key in station})
    return stations
