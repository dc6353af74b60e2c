"""Reads a sheet of stations into a plant table, and gives an account of how. `read_stations` lists the steps."""

from kanbanlab.errors import InputError, naming
from kanbanlab.plant.assumptions import Assumption
from kanbanlab.plant.columns import FIGURES
from kanbanlab.plant.forms import write_inputs
from kanbanlab.plant.gaps import gaps_in
from kanbanlab.plant.table import Place, PlantTable, Record, row_of
from kanbanlab.scenario.line import MOST_STATIONS
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.stations import accounting, demand, line_figures, matrix, pieces, shifts
from kanbanlab.sheets.stations.building import StationBuilder, batch_for_a_changeover
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.cycle_times import CycleTimes
from kanbanlab.sheets.stations.meanings import PLACES, ROWS, guesses
from kanbanlab.sheets.stations.routes import Route, routes_of, station_order
from kanbanlab.sheets.stations.rows import RowSorter, filled_down, rows_of_one
from kanbanlab.sheets.stations.sharing import share_resources
from kanbanlab.sheets.stations.stated import Stated, stated_outputs
from kanbanlab.sheets.stations.values import StationValues
from kanbanlab.sheets.tables.figures import Figures
from kanbanlab.sheets.tables.finding import TableKind, find_table
from kanbanlab.sheets.tables.layout import Table
from kanbanlab.sheets.tables.working_time import WorkingTime

MOST_ROWS = 20_000


def read_stations(data: bytes, options: SheetOptions, account: Account) -> tuple[PlantTable, list[Stated]]:
    """Return a file's plant table, and what the file says of its own output."""
    columns = _find_stations(data, options, account)
    table = columns.table
    columns.check(account)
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
        routes, total_demand = demand.share_out(routes, columns, account)
    hours = shifts.unequal_hours(columns, rows, account)
    found = line_figures.in_columns(columns, rows, account) | around.figures | total_demand | hours.longest
    working_time = WorkingTime(found | line_figures.from_the_user(options), table.delimiter, account)

    # The customer, the stations, and what they share.
    unit_in_note = line_figures.unit_in_a_note([*table.around, *footer])
    values = StationValues(columns, working_time, unit_in_note, line_figures.unit_said(options), account)
    figures = demand.demand_figures(routes, working_time, values.cycle_unit, account)
    cycle_times = CycleTimes(values, working_time)
    _build_stations(routes, values, cycle_times, account)
    shifts.add_hours(routes, hours, working_time, account)
    figures |= share_resources(routes, values, account)
    figures |= {key: FIGURES[key].form.write(value) for key, value in working_time.calendar.items()}
    plant = _as_a_table(routes, Record(figures).with_cell("title", around.title), values, cycle_times, account)
    accounting.account_for_the_rest(values, working_time, account)
    if not (any(row["machines"] for row in plant.rows) or columns.has("machines", "operators", "resource")):
        account.assume("Each station has one machine or one person.")
    columns.used |= values.used.keys()
    columns.check_obeyed(account)
    if columns.rows_are and not account.has_taken(f"--assume {ROWS}"):
        raise InputError(f'--assume {ROWS}: no rows share a station. Name their column, as in --column "A=name"')
    return plant, stated_outputs(routes, columns, [*table.around, *footer])


def table_of_stations(data: bytes, options: SheetOptions) -> Table | None:
    """Return a file's table with stations' times, or one that names stations and may lack only those, if it has one."""
    try:
        columns = _find_stations(data, options, Account())
    except InputError:
        return None
    names_stations = any(column.words.has(*PLACES) for column in columns.all_of("name"))
    return columns.table if columns.gives_times or names_stations else None


def _find_stations(data: bytes, options: SheetOptions, account: Account) -> StationColumns:
    """Return the file's best table of stations. A matrix of products and stations is unfolded, if that reads better."""

    def best_reading(table: Table) -> tuple[StationColumns, Assumption | None]:
        as_it_is = StationColumns(table, options)
        if routing := matrix.unfolded(table, options):
            unfolded = StationColumns(routing.table, matrix.without_its_flags(options))
            if unfolded.rating > as_it_is.rating:
                return unfolded, routing.assumption
        return as_it_is, None

    kind = TableKind(lambda table: best_reading(table)[0].rating, guesses, is_written_by_hand=True)
    columns, assumption = best_reading(find_table(data, options, kind, account))
    if assumption:
        account.assume(*assumption, fields=["*.time"])
    return columns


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
            raise InputError('--product needs a column of products or lines. Say which, as in --column "A=product"')
        with_the_name = [one for one in candidates if wanted.casefold() in map(str.casefold, filled_down(rows, one))]
        # If no column has the name, the first one says so.
        with_the_name = with_the_name or candidates[:1]
    for column in candidates:
        if column in with_the_name:
            rows = rows_of_one(rows, column, wanted, account)
        elif column.meaning == "line":
            rows = rows_of_one(rows, column, None, account)
    return rows


def _build_stations(routes: list[Route], values: StationValues, cycle_times: CycleTimes, account: Account) -> None:
    """Fill in each route's values."""
    for route in routes:
        for station in route.stations:
            with naming(station.where):
                route.values.append(StationBuilder(station, values, cycle_times, account).build(len(routes) > 1))
        pieces.add_cards_from_buffers(route, values, account)
        pieces.add_inputs(route, values, len(routes) == 1, account)
        for own in route.values:
            # This gives each period that a time names, such as "day", its place in the calendar.
            cycle_times.mean(own.get("delay") or own["time"])


def _as_a_table(
    routes: list[Route], figures: Record, values: StationValues, cycle_times: CycleTimes, account: Account
) -> PlantTable:
    """Put the routes into one table, station by station. A changeover that needs a batch is given one."""
    order = station_order(routes)
    visits = [(route, *pair) for route in routes for pair in zip(route.stations, route.values, strict=True)]
    visits.sort(key=lambda visit: order.index(visit[1].name))
    rows = []
    for route, station, own in visits:
        inputs = {"inputs": write_inputs(own["inputs"])} if "inputs" in own else {}
        product = route.product if len(routes) > 1 else ""
        with naming(station.where):
            rows.append(row_of(own | inputs | {"product": product}, station.rows[0].place))
    table = PlantTable(tuple(rows), figures)
    for at, key in gaps_in(table):
        if at is not None and key == "run":
            batch = batch_for_a_changeover(visits[at][2], values.columns.get("changeover"), cycle_times, account)
            table = table.with_cell(Place(at, key), str(batch))
    return table
