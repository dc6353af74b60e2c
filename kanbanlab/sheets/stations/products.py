"""Several products on shared stations: their shares of the orders, and their routes as one list of stations."""

from dataclasses import replace
from typing import Any

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError, naming
from kanbanlab.scenario.relative import scaled
from kanbanlab.scenario.tables import Station
from kanbanlab.sheets.account import Account, listed
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.cycle_times import CycleTimes
from kanbanlab.sheets.stations.meanings import MEANINGS
from kanbanlab.sheets.stations.routes import Route, StationTable, station_order
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.column_types import ColumnType
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.figures import Figures

# The keys of a station that a scenario lets each product have for itself.
_A_PRODUCTS_OWN = ("time", "cards", "size", "scrap", "rework", "changeover", "trigger")


def share_out(routes: list[Route], columns: StationColumns, account: Account) -> tuple[list[Route], Figures]:
    """Give each route its share of the orders. Return those with a share, and the total demand if there is one."""
    demand, mix = columns.remove("demand"), columns.remove("mix")
    if not (column := demand or mix):
        account.assume(
            "The products have equal shares of the orders.",
            remedy="For their true shares, add a column of demand.",
            fields=[f"{route.product}.share" for route in routes],
        )
        return [replace(route, share=1 / len(routes)) for route in routes], {}
    column_type = ColumnType(column, MEANINGS[column.meaning], columns.table.delimiter, account)
    amounts = [_amount_of(route, column_type) for route in routes]
    if not any(amounts):
        raise InputError(f"{column.label} is 0 for every product")
    total = add_up(amounts)
    routes = [replace(route, share=amount / total) for route, amount in zip(routes, amounts, strict=True)]
    shares = listed(f"{route.product} {route.share:.1%}" for route in routes)
    account.take(column.label, f"each product's share: {shares}")
    if unwanted := [route.product for route in routes if not route.share]:
        account.assume(f"With nothing under {column.label}, {listed(unwanted)} will not be made.")
    return [route for route in routes if route.share], {"demand": _as_one_figure(demand, total)} if demand else {}


def _amount_of(route: Route, column_type: ColumnType) -> float:
    """Return a product's demand or its share of the mix, which any of its rows may give."""
    column = column_type.column
    written = [row.cell(column.at) for station in route.stations for row in station.rows]
    with naming(f'product "{route.product}", {column.label}'):
        amounts = {column_type.quantity(cell).value for cell in written if not cells.is_empty(cell)}
        if len(amounts) > 1 or min(amounts, default=0) < 0:
            raise InputError("needs one number from 0 up, the same in each of its rows")
    return max(amounts, default=0)


def _as_one_figure(demand: Column, total: float) -> Column:
    """Make the figure for the whole line's demand, for the one period that the column's cells are for."""
    periods = {cells.words_after_number(cell).period or demand.words.period for cell in demand.filled} - {""}
    if len(periods) > 1:
        raise InputError(f"{demand.label} is per {listed(sorted(periods))}. Give every product's for one period")
    # Three decimals could be read as thousands.
    cell = f"{total:.4f}".removesuffix(".0000")
    words = demand.words._replace(per=min(periods, default=demand.words.per), multiplier=1)
    return replace(demand, at=-1, filled=(cell,), words=words, origin="beside the table")


def _visits(routes: list[Route]) -> dict[str, dict[str, StationTable]]:
    """Return each product's table for each station: by the station's name, and then by the product's."""
    visits: dict[str, dict[str, StationTable]] = {name: {} for name in station_order(routes)}
    for route in routes:
        for table in route.tables:
            visits[table["name"]][route.product] = table
    return visits


def _keys_that_differ(tables: list[StationTable], keys: tuple[str, ...]) -> list[str]:
    return [key for key in keys if any(table.get(key) != tables[0].get(key) for table in tables)]


def agree_on_each_station(routes: list[Route], cycle_times: CycleTimes, account: Account) -> None:
    """Make the products agree on what a station has only one of: its machines, set-up, batch, delay and stops."""
    for name, by_product in _visits(routes).items():
        tables = list(by_product.values())
        if differing := _keys_that_differ(tables, ("setup", "batch", "machines")):
            most_machines = max(table.get("machines", 1) for table in tables)
            for table in tables:
                _move_into_the_time(table, differing, most_machines, cycle_times)
            account.assume(
                f"The products differ in {listed(differing)} at {name}. Each one's time for a part allows for its own.",
                fields=[f"{name}.time"],
            )
        if _keys_that_differ(tables, ("delay",)):
            longest = max((table["delay"] for table in tables if "delay" in table), key=cycle_times.mean)
            account.assume(f"Every product is away for the longest delay at {name}.", fields=[f"{name}.delay"])
            for table in tables:
                table["delay"] = longest
        if _keys_that_differ(tables, ("uptime", "repair")):
            product, first = next((product, table) for product, table in by_product.items() if "uptime" in table)
            account.assume(f"The stops at {name} are those given for {product}.", fields=[f"{name}.uptime"])
            for table in tables:
                table.update(uptime=first["uptime"], repair=first["repair"])


def _move_into_the_time(table: StationTable, keys: list[str], machines: int, cycle_times: CycleTimes) -> None:
    """Take these keys out of one product's table, and change its time so that the station's output stays the same."""
    factor = 1.0
    if "batch" in keys:
        factor /= table.pop("batch", 1)
    if "setup" in keys and (setup := table.pop("setup", None)):
        factor += cycle_times.mean(setup) / table.get("size", 1) / max(1.0, cycle_times.mean(table["time"]))
    if "machines" in keys:
        factor *= machines / table.get("machines", 1)
        table["machines"] = machines
    if factor != 1:
        table["time"] = scaled(table["time"], factor)


def merged(routes: list[Route]) -> list[StationTable]:
    """Return one table for each station. What all products have alike is the station's, and the rest is their own."""
    stations = []
    for by_product in _visits(routes).values():
        tables = list(by_product.values())
        differing = _keys_that_differ(tables, _A_PRODUCTS_OWN)
        station = {key: value for key, value in tables[0].items() if key not in differing}
        if any("changeover" in table for table in tables):
            station["sequence"] = "cycle"
        products: dict[str, dict[str, Any]] = {}
        for route in routes:
            if route.product not in by_product:
                products[route.product] = {"skip": True}
            elif own := {key: by_product[route.product][key] for key in differing if key in by_product[route.product]}:
                products[route.product] = own
        if products:
            station["product"] = products
        stations.append({key: station[key] for key in Station.model_fields if key in station})
    return stations
