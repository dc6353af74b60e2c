"""Turns each row of a plant table into a scenario's [[station]] table, as one product sees that station."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from kanbanlab.errors import naming
from kanbanlab.plant.assumptions import WHERE, Assumptions
from kanbanlab.plant.columns import DEMAND_FOR
from kanbanlab.plant.forms import read_inputs
from kanbanlab.plant.table import PlantTable, Record
from kanbanlab.quantities.calendar import Periods
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.shares import parse_share
from kanbanlab.quantities.units import MINUTE
from kanbanlab.scenario.distributions import parse_distribution
from kanbanlab.scenario.relative import is_share, scaled
from kanbanlab.scenario.tables import MOST_BATCH, Station

# A [[station]] table of a scenario, as it would be written in its file.
StationTable = dict[str, Any]
_USUAL_REPAIR = "10 min"
_AS_THEY_ARE = ("cards", "size", "scrap", "rework", "delay", "works", "days")


@dataclass
class Route:
    """One product's way through the plant. A plant of one product has one route, with no name."""

    product: str
    rows: list[Record]
    tables: list[StationTable]


def mean_of(time: Any, periods: Periods) -> float:
    """Return the mean milliseconds of a time, which may vary."""
    return parse_distribution(time, lambda value: parse_time(value, periods)).mean


def routes_of(table: PlantTable, periods: Periods, assumed: Assumptions) -> list[Route]:
    cycling, routes = rows_in_a_cycle(table), []
    for product, numbers in _rows_by_product(table).items():
        route = Route(product, [table.rows[at] for at in numbers], [])
        for at in numbers:
            with naming(table.rows[at].where):
                route.tables.append(_station(table, table.rows[at], at in cycling, periods, assumed))
        _make_room_for_loads(route, assumed)
        routes.append(route)
    return routes


def _rows_by_product(table: PlantTable) -> dict[str, list[int]]:
    if len(products := table.products) < 2:
        return {"": list(range(len(table.rows)))}
    named = [row["product"].casefold() for row in table.rows]
    return {name: [at for at, own in enumerate(named) if own in ("", name.casefold())] for name in products}


def rows_in_a_cycle(table: PlantTable) -> set[int]:
    """Return the rows whose changeover comes between products, so that their batches follow from the cards."""
    routes, names = list(_rows_by_product(table).values()), [row["name"].casefold() for row in table.rows]
    shared = {name for name, visits in Counter(names[at] for route in routes for at in route).items() if visits > 1}
    demands = [text for key, text in table.figures.cells.items() if key == "demand" or key.startswith(DEMAND_FOR)]
    has_customer = any(not text.endswith("%") for text in demands)
    if not has_customer:
        # A last station then makes the products in turn, and would change over for every part.
        shared -= {names[route[-1]] for route in routes if route}
    return {
        at
        for at, row in enumerate(table.rows)
        if len(routes) > 1 and names[at] in shared and (row["cards"] or (has_customer and not row["run"]))
    }


def _station(plant: PlantTable, row: Record, cycles: bool, periods: Periods, assumed: Assumptions) -> StationTable:
    name = next(name for name in plant.stations if name.casefold() == row["name"].casefold())
    table = {key: row.value(key) for key in _AS_THEY_ARE} | {"name": name, "time": row.value("time") or "0 s"}
    if cv := row.value("cv"):
        table["time"] = {"dist": "gamma", "mean": table["time"], "cv": cv}
    elif isinstance(table["time"], str) and not (row["cv"] or row["delay"]):
        why = "A real line varies, and needs more cards."
        assumed.assume(f"The time at {WHERE} never varies.", why, fields=[f"{name}.time"])
    if (machines := row.value("machines")) != 1:
        table["machines"] = machines
    if row["needs"]:
        table["needs"] = next(one for one in plant.resources if one.casefold() == row["needs"].casefold())
    _add_batches(table, row, cycles, assumed)
    _add_stops(table, row, periods, assumed)
    # In one order, and with no key that says nothing.
    kept = {key: table[key] for key in Station.model_fields if table.get(key)}
    return kept | ({"inputs": read_inputs(row["inputs"], plant.stations)} if row["inputs"] else {})


def _add_batches(table: StationTable, row: Record, cycles: bool, assumed: Assumptions) -> None:
    """Set the container's size, the changeover or the set-up, and the parts that are worked on together."""
    name, size, run, changeover = table["name"], table["size"], row.value("run"), row.value("changeover")
    if not size and (run or 1) > 1:
        table["size"] = run
        assumed.assume(f"A whole batch moves on together from {WHERE}.", fields=[f"{name}.size"])
    if changeover and cycles:
        table["changeover"] = changeover
        assumed.assume(
            f"A machine at {WHERE} keeps to one product while it can, and then changes over to the next that has a "
            "free card, or a batch of them if a batch size is given.",
            fields=[f"{name}.sequence"],
        )
        if table["cards"] and run and size and (trigger := min(table["cards"], math.ceil(run / size))) > 1:
            table["trigger"] = trigger
    elif changeover and size and size != run:
        table["setup"] = scaled(changeover, size / run)
        why = "A real one is one long stop, and needs more stock."
        what = f"The changeover at {WHERE} is spread evenly over the containers of a batch."
        assumed.assume(what, why, fields=[f"{name}.setup"])
    else:
        table["setup"] = changeover
    if (load := row.value("batch") or 1) > 1:
        table["batch"] = load
        if table.get("setup"):
            _do_in_turn(table, f"The parts of one load at {WHERE} are", assumed)


def _do_in_turn(table: StationTable, subject: str, assumed: Assumptions) -> None:
    """Take a station's load apart. Its output stays the same."""
    table["time"] = scaled(table["time"], 1 / table.pop("batch"))
    what = f"{subject} made one after another, each in its share of the time."
    assumed.assume(what, fields=[f"{table['name']}.time"])


def _add_stops(table: StationTable, row: Record, periods: Periods, assumed: Assumptions) -> None:
    """Set the time between stops and the time to repair. Each is exponential, unless it says how it varies."""
    between, repair, name = row.value("uptime"), row.value("repair"), table["name"]
    if not between or between == "100%":
        return
    if not repair:
        repair, why = _USUAL_REPAIR, "Longer stops need more stock."
        what = f"A stop at {WHERE} lasts {repair} on average."
        assumed.assume(what, why, fields=[f"{name}.repair", f"{name}.uptime"])
    if is_share(between):
        share = parse_share(between)
        between = f"{mean_of(repair, periods) * share / (1 - share) / MINUTE:.6g} min"
    for key, time in (("uptime", between), ("repair", repair)):
        table[key] = {"dist": "exponential", "mean": time} if isinstance(time, str) else time


def _make_room_for_loads(route: Route, assumed: Assumptions) -> None:
    """Make sure that each oven can gather a whole load and has room for it, since otherwise it would never start."""
    tables = {table["name"]: table for table in route.tables}
    previous: dict[str, int] = {}
    for name, table in tables.items():
        inputs, previous = table.get("inputs", previous), {name: 1}
        if not (load := table.get("batch")):
            continue
        feeders = [(tables[feeder], pieces) for feeder, pieces in inputs.items() if feeder in tables]
        can_gather = load <= MOST_BATCH and all(_room(feeder) >= load * pieces for feeder, pieces in feeders)
        if can_gather and _room(table) < load and "size" not in table:
            table["size"] = load
            assumed.assume(f"A card after {name} stands for a whole load of {load:,} parts.", fields=[f"{name}.size"])
        size = table.get("size", 1)
        # A container that is left part-filled keeps its card.
        room_needed = load + size - 1 if load % size else load
        if not can_gather or _room(table) < room_needed:
            _do_in_turn(table, f"The cards around {WHERE} cannot hold a whole load. So its parts are", assumed)


def _room(table: StationTable) -> float:
    """Return the parts that a station's cards can hold. With no cards given, there is no limit."""
    return float(table.get("cards", math.inf) * table.get("size", 1))
