"""Reads a sheet of stations into a scenario's tables, and gives an account of how."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from kanbanlab.errors import InputError, printable
from kanbanlab.quantities.durations import parse_time
from kanbanlab.scenario import tables
from kanbanlab.scenario.base import FORMAT
from kanbanlab.scenario.fields import Context
from kanbanlab.scenario.line import MOST_STATIONS
from kanbanlab.scenario.reading import read_bytes
from kanbanlab.scenario.validation import validate
from kanbanlab.sheets import figures, matrix, pieces, products, rows
from kanbanlab.sheets.account import Account, listed, quoted
from kanbanlab.sheets.claims import Column
from kanbanlab.sheets.columns import IN_AN_EFFECTIVE_TIME, PLACES, Columns, may_be_counts
from kanbanlab.sheets.cycle import Cycles
from kanbanlab.sheets.demand import WorkingTime, customer_of
from kanbanlab.sheets.enough import Mix, enough_cards, long_enough_run
from kanbanlab.sheets.entries import Entry
from kanbanlab.sheets.grid import MOST_BYTES, Row
from kanbanlab.sheets.layout import Table
from kanbanlab.sheets.meanings import FIGURES, MEANINGS
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.products import Route
from kanbanlab.sheets.source import find_table
from kanbanlab.sheets.stations import Stations
from kanbanlab.sheets.values import Values

MOST_ROWS = 20_000


def read_line(path: Path, options: SheetOptions = AS_IT_IS) -> tuple[dict[str, Any], Account]:
    data, account = read_bytes(path, MOST_BYTES), Account()
    try:
        document = _document(_table(data, options, account), options, account)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    title = printable((document["title"] or path.stem).strip()[:100] or "My line")
    return document | {"title": title, "source": {"sheet": printable(path.name), "assumed": account.marks}}, account


def table_of_stations(data: bytes, options: SheetOptions) -> Table | None:
    """The file's table with stations' times, or one that names stations and may lack only those."""
    try:
        columns = Columns(table := _table(data, options, Account()), options)
    except InputError:
        return None
    names_stations = any(column.words.ideas & PLACES for column in columns.taken.get("name", ()))
    return table if columns.gives_times or names_stations else None


def _table(data: bytes, options: SheetOptions, account: Account) -> Table:
    def best_form(table: Table) -> tuple[float, Table, str]:
        forms = [(table, ""), *filter(None, [matrix.unfolded(table)])]
        return max(((Columns(form, options).worth, form, said) for form, said in forms), key=lambda form: form[0])

    _, table, assumption = best_form(find_table(data, options, lambda table: best_form(table)[0], account))
    if assumption:
        account.assume(assumption)
    return table


def _document(table: Table, options: SheetOptions, account: Account) -> dict[str, Any]:
    columns = Columns(table, options)
    columns.check()
    for column in (own for claims in columns.taken.values() for own in claims):
        if remarks := table.remarks.get(column.at):
            account.assume(f"The remarks in {column.label} change no figure: {listed(map(quoted, remarks))}.")
    if len(table.records) > MOST_ROWS:
        raise InputError(f"has {len(table.records):,} rows, and the limit for a line is {MOST_ROWS:,}")
    found, footer = rows.station_rows(table, columns, "time" in options.assume, account)
    found = _chosen(found, columns, options, account)
    routes = products.routes_of(found, columns, account)
    if (count := len({entry.name for route in routes for entry in route.entries})) > MOST_STATIONS:
        raise InputError(f"needs 1 to {MOST_STATIONS} rows of stations under its header, not {count:,}")
    around, title = figures.figures_in(table.around, footer, account)
    demand = products.share_out(routes, columns, table.delimiter, account) if len(routes) > 1 else {}
    longest, shares = figures.working_times(columns, found, account)
    given = figures.figures_of_columns(columns, found, account) | around | demand | longest
    given |= figures.figures_assumed(options)
    values = Values(columns, given, table.delimiter, figures.unit_stated([*table.around, *footer]), account)
    working_time = WorkingTime(given, table.delimiter, account)
    cycles = Cycles(values, working_time.length)
    customer = customer_of(working_time, values.cycle_unit, account)
    _build_stations(routes, Stations(values, cycles, shares, bool(customer), account), cycles, account)
    calendar = validate(tables.Calendar, working_time.calendar, at="its working time")
    takt = parse_time(customer["every"]) if customer else None
    _assume_cards(routes, _checked(routes, calendar), takt, account)
    working_time.report_unused()
    _report_columns(values, given, account)
    run = long_enough_run(_checked(routes, calendar), takt)
    mix = [{"name": route.product, "share": float(f"{route.share:.9g}")} for route in routes if len(routes) > 1]
    stations = products.merged(routes) if mix else routes[0].stations
    optional = {"calendar": working_time.calendar, "product": mix, "customer": customer}
    return {"format": FORMAT, "title": title, "run": run, "station": stations} | {
        k: v for k, v in optional.items() if v
    }


def _chosen(found: list[Row], columns: Columns, options: SheetOptions, account: Account) -> list[Row]:
    """The rows of one line, and of one product if the user picks one."""
    if not found:
        raise InputError(f"needs 1 to {MOST_STATIONS} rows of stations under its header, not 0")
    kinds = [column for meaning in ("product", "line") if (column := columns.get(meaning))]
    if options.product is not None and not kinds:
        raise InputError("--product needs a column that names the product or the line of each row")
    wanted = (options.product or "").casefold()
    named = [column for column in kinds if wanted in map(str.casefold, rows.filled_down(found, column))] or kinds[:1]
    for column in kinds:
        is_meant = options.product is not None and column in named
        if is_meant or column.meaning == "line":
            found = rows.of_one(found, column, options.product if is_meant else None, account)
    return found


def _build_stations(routes: list[Route], stations: Stations, cycles: Cycles, account: Account) -> None:
    visits = Counter(entry.name for route in routes for entry in route.entries)
    shared = {name for name, count in visits.items() if count > 1 and len(routes) > 1}
    lasts = {route.entries[-1].name for route in routes}
    for route in routes:
        route.stations = stations.of(route.entries, shared, lasts)
        quantities = {entry.name: stations.quantity(entry) for entry in route.entries}
        pieces.join(route, quantities, len(routes) == 1, account)
        pieces.make_room_for_batches(route, account)
        for station in route.stations:
            # Each period that a time names gets its place in the calendar.
            cycles.mean(station["time"])
    stations.report(len(visits))
    if len(routes) > 1:
        products.reconcile(routes, cycles, account)


def _checked(routes: list[Route], calendar: tables.Calendar) -> Mix:
    context = Context(calendar.periods)

    def checked(station: dict[str, Any], entry: Entry) -> tables.Station:
        return validate(tables.Station, station, context, at=f'{entry.rows[0].place}, station "{entry.name}"')

    return [(route.share, list(map(checked, route.stations, route.entries))) for route in routes]


def _assume_cards(routes: list[Route], mix: Mix, takt: float | None, account: Account) -> None:
    counts, fields = [], []
    for route, enough in zip(routes, enough_cards(mix, takt), strict=True):
        for station, cards in zip(route.stations, enough, strict=True):
            if "cards" not in station:
                station["cards"] = cards
                counts.append(f"{cards} after {station['name']}" + f" for {route.product}" * (len(routes) > 1))
                fields.append(station["name"] + f".product.{route.product}" * (len(routes) > 1) + ".cards")
    if counts:
        account.assume(
            f"Where no cards are given, there are enough not to set the pace: {listed(counts, 6)}. "
            "So the stock and the lead time are not those of your line. For those, add a column of cards.",
            *fields,
        )


def _doubt(column: Column, columns: Columns) -> str:
    """What is assumed in leaving out a column that could well lower the output."""
    time, uptime, ideas = columns.get("time"), columns.get("uptime"), column.words.ideas
    if not column.is_numeric or column in columns.ignored:
        return ""
    if uptime and "oee" in ideas and not columns.get("efficiency"):
        return f"The stops are those of {uptime.label}. To count all that OEE loses, add {column.flag('uptime')}."
    if ideas & {"downtime", "mtbf", "failure"} and not any(
        map(columns.get, ("uptime", "downtime", "stopped", "mtbf", "failures"))
    ):
        return f"{column.label} could not be used, so its stops are not counted. Give it in %, or per shift."
    is_work = "manual" in ideas or re.match(r"(un)?load", column.heading.casefold())
    if time and is_work and column.words.unit in ("s", "min", "h") and not time.words.ideas & {"cycle", "total"}:
        flags = f"{time.flag('time')} {column.flag('time')}"
        return f"{column.label} adds nothing to {time.label}. If the station waits for it, add {flags}."
    return ""


def _report_columns(values: Values, given: dict[str, figures.Figure], account: Account) -> None:
    columns = values.columns
    readings = sorted((c for c in values.used.values() if c.meaning == "reading"), key=lambda column: column.at)
    told = {label for label, _ in account.taken} | {what for things in account.left_out.values() for what in things}
    claims = {column.at: column for own in (*columns.taken.values(), columns.outranked) for column in own}
    for column in columns.every:
        if used := values.used.get(column.at):
            if used not in readings[1:]:
                last = f" to {readings[-1].label}" if len(readings) > 1 and used is readings[0] else ""
                account.take(used.label + last, values.describe(used))
        elif column.label not in told and quoted(column.heading) not in told:
            claim = claims.get(column.at)
            if claim and claim.meaning in ("feeds", "after") and any(column.label in said for said in account.assumed):
                continue
            if doubt := _doubt(claim or column, columns):
                account.assume(doubt)
            elif "stock" in column.words.ideas and column.is_numeric:
                account.leave_out(
                    column.label, f"a count of stock is no limit on it. If it is, add {column.flag('buffer')}"
                )
            elif (lost := column.words.ideas & {"scrap", "rework"}) and not claim and may_be_counts(column):
                flag = column.flag(f"{min(lost)} (%)")
                account.leave_out(column.label, f"it may count parts. If it is in per cent, add {flag}")
            else:
                account.leave_out(column.label)
    time = columns.get("time")
    if time and time.is_effective and (own := [c for c in values.used.values() if c.meaning in IN_AN_EFFECTIVE_TIME]):
        account.assume(f"{time.label} does not allow for {own[0].label} yet. If it does, add {own[0].flag('ignore')}.")
    for meaning, figure in given.items():
        label = f"--assume {figure.label}" if figure.by_the_user else quoted(figure.label)
        if meaning in values.figures_used:
            account.take(label, f"{MEANINGS[meaning].use}: {figure.cell} {figure.unit}".strip())
        elif meaning.split("/")[0] not in FIGURES:
            account.leave_out(label, "no station needs it")
