"""Makes a scenario of a plant table. `scenario_of` lists the steps."""

import re
from typing import Any, NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.plant import products
from kanbanlab.plant.assumed_cards import Mix, Surroundings, enough_cards, long_enough_run
from kanbanlab.plant.assumptions import Assumptions
from kanbanlab.plant.columns import COLUMNS, COUNT_OF, OF_THE_CALENDAR, figure_named
from kanbanlab.plant.gaps import described, gaps_in
from kanbanlab.plant.orders import Orders
from kanbanlab.plant.stations import Route, routes_of
from kanbanlab.plant.table import PlantTable
from kanbanlab.quantities.calendar import DEFAULTS, USUAL_SHIFT
from kanbanlab.quantities.times_of_day import parse_spans, time_of_day_text
from kanbanlab.quantities.units import HOUR, PERIODS
from kanbanlab.scenario import loading
from kanbanlab.scenario.base import FORMAT
from kanbanlab.scenario.fields import Context
from kanbanlab.scenario.line import MOST_STATIONS, Line
from kanbanlab.scenario.tables import Calendar, Station
from kanbanlab.scenario.validation import validate
from kanbanlab.sentences import listed

_MOST_GAPS_NAMED = 8


class Built(NamedTuple):
    # A scenario's tables, with no [source].
    document: dict[str, Any]
    # What the scenario rests on besides the table.
    assumed: Assumptions


def scenario_of(table: PlantTable) -> Built:
    """Return the scenario that a table describes, or refuse a table with gaps."""
    _check(table)
    assumed = Assumptions()
    written_calendar = _calendar(table, assumed)
    calendar = validate(Calendar, written_calendar, at="its working time")
    orders, routes = Orders(table, calendar.periods), routes_of(table, calendar.periods, assumed)
    visits = products.visits_of(routes, table.stations)
    products.agree_on_each_station(visits, calendar.periods, assumed)
    units = _units_of_resources(table, routes)
    surroundings = Surroundings(orders.takt, calendar, units)
    _assume_missing_cards(routes, _validated(routes, orders, calendar), surroundings, assumed)
    document = {
        "format": FORMAT,
        "title": table.figures["title"] or "My line",
        "run": long_enough_run(_validated(routes, orders, calendar), surroundings),
        "station": products.merged(visits, [route.product for route in routes]),
        "calendar": written_calendar,
        "resource": [{"name": name, "count": count} for name, count in units.items()],
    }
    return Built({key: own for key, own in document.items() if own} | orders.tables(assumed), assumed)


def line_of(document: dict[str, Any], name: str) -> Line:
    line = loading.build(document, name)
    assert isinstance(line, Line)
    return line


def _check(table: PlantTable) -> None:
    if gaps := [described(table, *gap) for gap in gaps_in(table).items()]:
        more = [f"{len(gaps) - _MOST_GAPS_NAMED} more cells have gaps."] if len(gaps) > _MOST_GAPS_NAMED else []
        raise InputError("\n".join([*gaps[:_MOST_GAPS_NAMED], *more]))
    if not 1 <= len(table.stations) <= MOST_STATIONS:
        raise InputError(f"needs 1 to {MOST_STATIONS} rows of stations under its header, not {len(table.stations):,}")


def _calendar(table: PlantTable, assumed: Assumptions) -> dict[str, Any]:
    """Return the [calendar] table. A period that some cell names, and no figure gives, has its usual length."""
    calendar = {key: table.figure(key) for key in OF_THE_CALENDAR if table.figures[key]}
    amounts = [text for row in table.rows for key, text in row.cells.items() if COLUMNS[key].unit]
    amounts += [table.figures[key] for key in table.figure_keys if figure_named(key).unit]
    named = set(re.findall("[a-z]+", " ".join(amounts))) & set(PERIODS)
    if named - {"shift"}:
        named.add("day")
    if starts := [start for row in table.rows if row["works"] for start, _ in parse_spans(row["works"])]:
        if "day" in named and "day" not in calendar:
            raise InputError("Working day: is needed, since some stations have hours of their own")
        if "day" in calendar and "opens" not in calendar:
            calendar["opens"] = time_of_day_text(min(starts))
            assumed.assume(f"The day begins at {calendar['opens']}.", fields=["calendar.opens"])
    for period in (period for period in PERIODS if period in named and period not in calendar):
        usual = USUAL_SHIFT if period == "shift" else getattr(DEFAULTS["spreadsheet"], period)
        if period == "day" and "shift" in calendar:
            calendar[period] = length = calendar["shift"]
        elif period in ("shift", "day"):
            calendar[period] = length = f"{usual / HOUR:g} h"
        else:
            calendar[period], length = usual, f"{usual} days"
        assumed.assume(f"A {period} has {length} of work.", fields=[f"calendar.{period}"])
    return calendar


def _units_of_resources(table: PlantTable, routes: list[Route]) -> dict[str, int]:
    """Return the count of each shared resource. With none given, it is enough for any one of its stations."""
    stations = [station for route in routes for station in route.tables]
    machines = {
        name: [station.get("machines", 1) for station in stations if station.get("needs") == name]
        for name in table.resources
    }
    return {name: table.figure(COUNT_OF + name) or max(own) for name, own in machines.items() if own}


def _validated(routes: list[Route], orders: Orders, calendar: Calendar) -> Mix:
    """Check each table as a scenario's station, with any error named by its row."""
    context, mix = Context(calendar.periods), []
    for route, share in zip(routes, orders.shares, strict=True):
        pairs = zip(route.tables, route.rows, strict=True)
        mix.append((share, [validate(Station, table, context, at=row.where) for table, row in pairs]))
    return mix


def _assume_missing_cards(routes: list[Route], mix: Mix, surroundings: Surroundings, assumed: Assumptions) -> None:
    """Give each loop that has no cards enough of them, and say so."""
    counts, fields = [], []
    for route, enough in zip(routes, enough_cards(mix, surroundings), strict=True):
        for table, cards in zip(route.tables, enough, strict=True):
            if "cards" not in table:
                table["cards"], name = cards, table["name"]
                counts.append(f"{cards} after {name}" + (f" for {route.product}" if route.product else ""))
                fields.append(f"{name}.product.{route.product}.cards" if route.product else f"{name}.cards")
    if counts:
        assumed.assume(
            f"Where no cards are given, there are enough not to set the pace: {listed(counts, 6)}.",
            why="So the stock and the lead time are not those of your line.",
            fields=fields,
        )
