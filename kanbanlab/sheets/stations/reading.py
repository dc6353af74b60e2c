"""Reads a sheet of stations into a scenario's tables, and gives an account of how. `_scenario_of` lists the steps."""

from collections import Counter
from pathlib import Path
from typing import Any

from kanbanlab.errors import InputError, naming, printable
from kanbanlab.scenario.base import FORMAT
from kanbanlab.scenario.fields import Context
from kanbanlab.scenario.line import MOST_STATIONS
from kanbanlab.scenario.reading import read_bytes
from kanbanlab.scenario.tables import Calendar, Station
from kanbanlab.scenario.validation import validate
from kanbanlab.sheets.account import Account, listed
from kanbanlab.sheets.files.grid import MOST_BYTES, Row
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.stations import accounting, line_figures, matrix, pieces, products, shifts
from kanbanlab.sheets.stations.assumed_cards import Mix, Surroundings, enough_cards, long_enough_run
from kanbanlab.sheets.stations.assumptions import StationAssumptions
from kanbanlab.sheets.stations.building import StationBuilder
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.customer import Orders
from kanbanlab.sheets.stations.cycle_times import CycleTimes
from kanbanlab.sheets.stations.meanings import PLACES, guesses
from kanbanlab.sheets.stations.routes import Route, routes_of
from kanbanlab.sheets.stations.rows import RowSorter, filled_down, rows_of_one
from kanbanlab.sheets.stations.sharing import share_resources
from kanbanlab.sheets.stations.values import StationValues
from kanbanlab.sheets.tables.figures import Figures
from kanbanlab.sheets.tables.finding import TableKind, find_table
from kanbanlab.sheets.tables.layout import Table
from kanbanlab.sheets.tables.working_time import WorkingTime

MOST_ROWS = 20_000
_LONGEST_TITLE = 100


def read_line(path: Path, options: SheetOptions = AS_IT_IS) -> tuple[dict[str, Any], Account]:
    """Return the tables of the scenario that a sheet describes, and the account of how it was read."""
    data, account = read_bytes(path, MOST_BYTES), Account()
    with naming(path):
        document = _scenario_of(_find_stations(data, options, account), options, account)
    title = printable((document["title"] or path.stem).strip()[:_LONGEST_TITLE] or "My line")
    source = {"sheet": printable(path.name), "assumed": account.for_a_scenario()}
    return document | {"title": title, "source": source}, account


def table_of_stations(data: bytes, options: SheetOptions) -> Table | None:
    """Return a file's table with stations' times, or one that names stations and may lack only those, if it has one."""
    try:
        columns = StationColumns(_find_stations(data, options, Account()), options)
    except InputError:
        return None
    names_stations = any(column.words.has(*PLACES) for column in columns.all_of("name"))
    return columns.table if columns.gives_times or names_stations else None


def _find_stations(data: bytes, options: SheetOptions, account: Account) -> Table:
    """Return the file's best table of stations. A matrix of products and stations is unfolded, if that reads better."""

    def rating(table: Table) -> float:
        return StationColumns(table, options).rating

    def best_rating(table: Table) -> float:
        routing = matrix.unfolded(table)
        return max(rating(table), rating(routing.table)) if routing else rating(table)

    table = find_table(data, options, TableKind(best_rating, guesses, is_written_by_hand=True), account)
    routing = matrix.unfolded(table)
    if not routing or rating(routing.table) <= rating(table):
        return table
    account.assume(*routing.assumption)
    return routing.table


def _scenario_of(table: Table, options: SheetOptions, account: Account) -> dict[str, Any]:
    """Turn a table of stations into a scenario's tables."""
    columns = StationColumns(table, options)
    columns.check()
    if len(table.records) > MOST_ROWS:
        raise InputError(f"has {len(table.records):,} rows, and the limit for a line is {MOST_ROWS:,}")
    accounting.account_for_remarks(columns, account)

    # Which rows are stations, and which way each product takes through them.
    rows, footer = RowSorter(columns, "time" in options.assume, account).sort()
    _check_count_of_stations(min(len(rows), MOST_STATIONS))
    rows = _rows_of_the_chosen_line(rows, columns, options.product, account)
    routes = routes_of(rows, columns, account)
    _check_count_of_stations(len({station.name for route in routes for station in route.stations}))

    # The figures of the whole line. Where two places give the same one, the later in this union counts.
    around = line_figures.around_the_table(table.around, footer, account)
    total_demand: Figures = {}
    if len(routes) > 1:
        routes, total_demand = products.share_out(routes, columns, account)
    hours = shifts.unequal_hours(columns, rows, account)
    figures = line_figures.in_columns(columns, rows, account) | around.figures | total_demand | hours.longest
    working_time = WorkingTime(figures | line_figures.from_the_user(options), table.delimiter, account)

    # The customer, the stations, and what the sheet leaves out.
    values = StationValues(columns, working_time, line_figures.unit_in_a_note([*table.around, *footer]), account)
    orders = Orders(working_time, values.cycle_unit, account)
    _build_stations(routes, values, CycleTimes(values, working_time), orders.takt is not None, account)
    shifts.add_hours(routes, hours, working_time, account)
    resources = share_resources(routes, values, account)
    calendar = validate(Calendar, working_time.calendar, at="its working time")
    surroundings = Surroundings(orders.takt, calendar, {resource["name"]: resource["count"] for resource in resources})
    _assume_missing_cards(routes, _validated(routes, calendar), surroundings, account)
    accounting.account_for_the_rest(values, working_time, account)

    document = {
        "format": FORMAT,
        "title": around.title,
        "run": long_enough_run(_validated(routes, calendar), surroundings),
    }
    document["station"] = products.merged(routes) if len(routes) > 1 else routes[0].tables
    optional = {"calendar": working_time.calendar, "resource": resources}
    return document | {key: tables for key, tables in optional.items() if tables} | orders.tables(routes)


def _check_count_of_stations(count: int) -> None:
    if not 1 <= count <= MOST_STATIONS:
        raise InputError(f"needs 1 to {MOST_STATIONS} rows of stations under its header, not {count:,}")


def _rows_of_the_chosen_line(
    rows: list[Row], columns: StationColumns, wanted: str | None, account: Account
) -> list[Row]:
    """Keep the rows of one line, and of one product if --product names one. That flag may name a line too."""
    candidates = list(filter(None, (columns.get("product"), columns.get("line"))))
    with_the_name = []
    if wanted is not None:
        if not candidates:
            raise InputError("--product needs a column that names the product or the line of each row")
        with_the_name = [one for one in candidates if wanted.casefold() in map(str.casefold, filled_down(rows, one))]
        # If no column has the name, the first one says so.
        with_the_name = with_the_name or candidates[:1]
    for column in candidates:
        if column in with_the_name:
            rows = rows_of_one(rows, column, wanted, account)
        elif column.meaning == "line":
            rows = rows_of_one(rows, column, None, account)
    return rows


def _build_stations(
    routes: list[Route], values: StationValues, cycle_times: CycleTimes, has_customer: bool, account: Account
) -> None:
    """Fill in each route's tables."""
    visits = Counter(station.name for route in routes for station in route.stations)
    shared = {name for name, count in visits.items() if count > 1 and len(routes) > 1}
    if not has_customer:
        # A last station then makes the products in turn, and would change over for every part.
        shared -= {route.stations[-1].name for route in routes}
    assumptions = StationAssumptions()
    for route in routes:
        for station in route.stations:
            builder = StationBuilder(station, values, cycle_times, assumptions)
            with naming(station.where):
                route.tables.append(builder.build(station.name in shared, has_customer))
        pieces.add_cards_from_buffers(route, values, account)
        pieces.add_inputs(route, values, len(routes) == 1, account)
        pieces.make_room_for_loads(route, account)
        for table in route.tables:
            # This gives each period that a time names, such as "day", its place in the calendar.
            cycle_times.mean(table.get("delay", table["time"]))
    assumptions.write_into(account, values.columns, len(visits))
    if len(routes) > 1:
        products.agree_on_each_station(routes, cycle_times, account)


def _validated(routes: list[Route], calendar: Calendar) -> Mix:
    """Check each table as a scenario's station, with any error named by its row."""
    context, mix = Context(calendar.periods), []
    for route in routes:
        pairs = zip(route.tables, route.stations, strict=True)
        mix.append((route.share, [validate(Station, table, context, at=station.where) for table, station in pairs]))
    return mix


def _assume_missing_cards(routes: list[Route], mix: Mix, surroundings: Surroundings, account: Account) -> None:
    """Give each loop that has no cards enough of them, and say so."""
    counts, fields = [], []
    for route, enough in zip(routes, enough_cards(mix, surroundings), strict=True):
        for table, cards in zip(route.tables, enough, strict=True):
            if "cards" in table:
                continue
            table["cards"], name = cards, table["name"]
            if len(routes) > 1:
                counts.append(f"{cards} after {name} for {route.product}")
                fields.append(f"{name}.product.{route.product}.cards")
            else:
                counts.append(f"{cards} after {name}")
                fields.append(f"{name}.cards")
    if counts:
        account.assume(
            f"Where no cards are given, there are enough not to set the pace: {listed(counts, 6)}.",
            why="So the stock and the lead time are not those of your line.",
            remedy="For those, add a column of cards.",
            fields=fields,
        )
