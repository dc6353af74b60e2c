"""Splits the rows by product, and finds each product's route through the stations that they share."""

from dataclasses import dataclass, field, replace
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.plant import products
from kanbanlab.plant.forms import as_a_name
from kanbanlab.scenario.line import MOST_PRODUCTS
from kanbanlab.sentences import listed
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row, in_sheet_order
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.questions import MOST_OFFERED, Choice, Gap
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.flows import flow_of
from kanbanlab.sheets.stations.gathering import (
    StationRows,
    gather,
    gather_by,
    name_columns,
    names_single_machines,
)
from kanbanlab.sheets.stations.meanings import PLACES
from kanbanlab.sheets.stations.rows import filled_down, in_order
from kanbanlab.sheets.tables.columns import IGNORE, Column

# A row of the plant table, by its columns' keys. Each value is as a scenario writes it.
Values = dict[str, Any]


@dataclass
class Route:
    """One product's way through the plant. A sheet of one product has one route, with no name."""

    product: str
    stations: list[StationRows]
    # Where branches join, by each station's name: those that feed it.
    inputs: dict[str, list[str]]
    # Its share of the orders.
    share: float = 1
    # Each of its stations as this product sees it, once they have been built.
    values: list[Values] = field(default_factory=list)


def routes_of(rows: list[Row], columns: StationColumns, account: Account) -> list[Route]:
    """Return a route for each product, or refuse products that cannot be run together."""
    column = columns.get("product")
    if not column:
        return [_only_route(rows, columns, account)]
    by_product = _by_product(rows, column)
    if len(by_product) == 1:
        account.take(column.label, f"the product: {next(iter(by_product))}")
        return [_only_route(rows, columns, account)]
    place = _where_products_meet(columns, list(by_product.values()))
    if not place and columns.has("feeds", "after"):
        account.leave_out(column.label, "it names the pieces that are joined")
        return [_only_route(rows, columns, account)]
    try:
        routes = _several_routes(by_product, place, columns, account)
    except InputError as error:
        raise Gap(
            f"The {len(by_product)} products in {column.label} cannot be run together: {error}. Which is meant?",
            *(Choice(name, SheetOptions(product=name)) for name in list(filter(None, by_product))[:MOST_OFFERED]),
            column.choice("all the rows, as one line", IGNORE),
        ) from None
    account.take(column.label, f"the product: {listed(by_product)}")
    return routes


def _only_route(rows: list[Row], columns: StationColumns, account: Account) -> Route:
    stations = gather(in_order(rows, columns.get("sequence"), account), columns, account)
    return Route("", *flow_of(stations, columns, account))


def _by_product(rows: list[Row], column: Column) -> dict[str, list[Row]]:
    """Group the rows by product, in any letter case. Each product keeps its first spelling."""
    groups: dict[str, list[Row]] = {}
    spelling: dict[str, str] = {}
    for row, name in zip(rows, filled_down(rows, column), strict=True):
        product = spelling.setdefault(name.casefold(), as_a_name(name))
        groups.setdefault(product, []).append(row)
    return groups


def _several_routes(
    by_product: dict[str, list[Row]], place: Column | None, columns: StationColumns, account: Account
) -> list[Route]:
    if len(by_product) > MOST_PRODUCTS:
        raise InputError(f"the limit is {MOST_PRODUCTS}")
    if "" in by_product:
        raise InputError(f"{by_product[''][0].place} names none")
    routes = [_route(product, rows, place, columns, account) for product, rows in by_product.items()]
    _spell_stations_alike(routes)
    machines = next((column for column in name_columns(columns) if column.words.has("machine")), None)
    if place and machines and machines is not place and not (place.by_the_user or place.words.has("station")):
        _merge_stations_with_the_same_machines(routes, machines, account)
        _share_machines_at_several_stations(routes, machines, account)
    names = [station.name for route in routes for station in route.stations]
    if len(set(names)) == len(names):
        raise InputError("they share no station")
    # This refuses products that pass the stations in opposite orders.
    station_order(routes)
    return routes


def _where_products_meet(columns: StationColumns, rows_of_each: list[list[Row]]) -> Column | None:
    """Return the column that names the shared stations. Two operations of different names may share a work centre."""

    def names(column: Column, rows: list[Row]) -> set[str]:
        return {name.casefold() for name in filled_down(rows, column)}

    def is_shared(column: Column) -> bool:
        each_products = [names(column, rows) for rows in rows_of_each]
        return len(set().union(*each_products)) < sum(map(len, each_products))

    other_places = [column for column in columns.spare if not column.is_numeric and column.words.has(*PLACES)]
    candidates = list(filter(is_shared, name_columns(columns))) or list(filter(is_shared, other_places))
    # Where one operation of a product has several rows, those are its machines, and the operation is the station.
    an_operation_has_several_rows = any(
        len(names(column, rows)) < len(rows)
        for column in candidates
        if not column.words.has("machine")
        for rows in rows_of_each
    )

    def merit(column: Column) -> tuple[bool, bool, bool]:
        is_one_machine = column.words.has("machine") and not an_operation_has_several_rows
        return column.by_the_user, column.words.has("station"), is_one_machine

    return max(candidates, key=merit, default=None)


def _route(product: str, rows: list[Row], place: Column | None, columns: StationColumns, account: Account) -> Route:
    """Make one of several products' routes. `place` is the column that names the stations, if they share any."""
    rows = in_order(rows, columns.get("sequence"), account)
    stations = gather_by(place, rows, columns, account) if place else gather(rows, columns, account)
    return Route(product, *flow_of(stations, columns, account))


def _spell_stations_alike(routes: list[Route]) -> None:
    """Give "Saw" in one route and "SAW" in another the first of those spellings."""
    spelling: dict[str, str] = {}
    for route in routes:
        route.stations = [
            replace(station, name=spelling.setdefault(station.name.casefold(), station.name))
            for station in route.stations
        ]


def _merge_stations_with_the_same_machines(routes: list[Route], machines: Column, account: Account) -> None:
    """Give two products' operations one name, and so make them one station, if the same machines do them."""
    name_of: dict[frozenset[str], str] = {}
    for route in routes:
        sets = [frozenset(row.cell(machines.at).casefold() for row in station.rows) for station in route.stations]
        for at, (station, own) in enumerate(zip(route.stations, sets, strict=True)):
            if "" in own or sets.count(own) > 1:
                continue
            name = name_of.setdefault(own, station.name)
            if not route.inputs and all(name != other.name for other in route.stations):
                account.assume(
                    f"{station.name} has the same machines as {name}, so they are one station, called {name}."
                )
                route.stations[at] = replace(station, name=name, place="")


def _share_machines_at_several_stations(routes: list[Route], machines: Column, account: Account) -> None:
    """Let stations that have one machine each share it. Of any other machine at several stations, only tell."""
    every = [{row.cell(machines.at) for row in station.rows} for route in routes for station in route.stations]
    if names_single_machines(machines) and all(len(own) == 1 for own in every):
        for route in routes:
            route.stations = [replace(one, place=one.rows[0].cell(machines.at)) for one in route.stations]
        return
    stations_of: dict[str, set[str]] = {}
    first_spelling: dict[str, str] = {}
    for station in (station for route in routes for station in route.stations):
        for row in station.rows:
            machine = first_spelling.setdefault(row.cell(machines.at).casefold(), row.cell(machines.at))
            stations_of.setdefault(machine, set()).add(station.name)
    if shared := [machine for machine, stations in stations_of.items() if machine and len(stations) > 1]:
        account.assume(
            f"Each station has machines of its own, though {machines.label} names {listed(shared)} at several.",
            why="If they are shared, the real output may be far lower.",
            fields=[f"{name}.needs" for machine in shared for name in sorted(stations_of[machine])],
        )


def station_order(routes: list[Route]) -> list[str]:
    """Return the stations' names in an order that every product keeps to, and as near the sheet's as can be."""
    if any(route.inputs != routes[0].inputs for route in routes):
        raise InputError("they are assembled in different ways")
    if len(routes) == 1 or routes[0].inputs:
        return [station.name for station in routes[0].stations]
    every = [station for route in routes for station in route.stations]
    every.sort(key=lambda station: in_sheet_order(station.rows[0].place))
    names = list(dict.fromkeys(station.name for station in every))
    return products.station_order(names, {one.product: [own.name for own in one.stations] for one in routes})
