"""Fits the stations of one route to each other: their buffers, the pieces that are joined, and the loads of ovens."""

import math

from kanbanlab.scenario.relative import scaled
from kanbanlab.scenario.tables import MOST_BATCH, MOST_PIECES
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.stations.routes import Route, StationTable
from kanbanlab.sheets.stations.values import StationValues


def add_cards_from_buffers(route: Route, values: StationValues, account: Account) -> None:
    """Give a station with a buffer but no cards enough of them to cover that room and the parts on its machines."""
    if all("cards" in table for table in route.tables):
        return
    after = [values.first(station.rows, "buffer") for station in route.stations]
    before = [values.first(station.rows, "buffer_before") for station in route.stations]
    column = values.columns.get("buffer")
    if column and not column.by_the_user and not column.words.has("after", "rate"):
        # The heading does not say on which side of its station a buffer stands.
        if not after[0] and after[-1] and not any(before):
            before, after = after, [None] * len(after)
            account.assume(f"{column.label} is the room before each station, since the first has none.")
        else:
            account.assume(
                f"{column.label} is the room for parts after each station.",
                remedy=f"If it is before, add {column.flag('buffer_before')}.",
            )
    for table, own_room, next_stations_room in zip(route.tables, after, [*before[1:], None], strict=True):
        if "cards" in table or (own_room is None and next_stations_room is None):
            continue
        on_machines = table.get("machines", 1) * table.get("batch", 1)
        parts = (own_room or 0) + (next_stations_room or 0) + on_machines
        table["cards"] = math.ceil(parts / table.get("size", 1))


def add_inputs(route: Route, values: StationValues, is_only_product: bool, account: Account) -> None:
    """Say which stations feed each one, and allow for a station that works several times for one finished unit.

    Such a station makes several pieces that are joined later, if the scenario can say so. If not, its time is longer.
    """
    # The quantity of each task is in its station's time already.
    quantities = {
        station.name: 1.0 if station.rows_are == "tasks" else float(values.first(station.rows, "quantity") or 1)
        for station in route.stations
    }
    pieces = _pieces_for_one_part(route, quantities) if is_only_product else None
    previous: list[str] = []
    for table in route.tables:
        name = table["name"]
        inputs = {feeder: pieces[feeder] if pieces else 1 for feeder in route.inputs.get(name, previous)}
        if inputs != dict.fromkeys(previous, 1):
            table["inputs"] = inputs
        if not pieces and quantities[name] != 1:
            table["time"] = scaled(table["time"], quantities[name])
            account.assume(
                "Where a station works several times for each unit, its time is multiplied by that quantity, "
                "and its cards count whole units.",
                fields=[f"{name}.time"],
            )
        previous = [name]


def _pieces_for_one_part(route: Route, quantities: dict[str, float]) -> dict[str, int] | None:
    """Return how many of each station's pieces its taker needs at once, or None unless all are whole and fit."""
    if quantities[route.tables[-1]["name"]] != 1:
        return None
    tables = {table["name"]: table for table in route.tables}
    pieces = {}
    for taker, feeders in route.inputs.items():
        for feeder in feeders:
            count = quantities[feeder] / quantities[taker]
            if not count.is_integer() or count > min(MOST_PIECES, _room(tables[feeder])):
                return None
            pieces[feeder] = int(count)
    return pieces


def make_room_for_loads(route: Route, account: Account) -> None:
    """Make sure that each oven can gather a whole load and has room for it, since otherwise it would never start."""
    tables = {table["name"]: table for table in route.tables}
    previous: dict[str, int] = {}
    for name, table in tables.items():
        inputs = table.get("inputs", previous)
        previous = {name: 1}
        if not (load := table.get("batch")):
            continue
        can_gather = load <= MOST_BATCH and all(_room(tables[feeder]) >= load * each for feeder, each in inputs.items())
        if can_gather and _room(table) < load and "size" not in table:
            table["size"] = load
            account.assume(f"A card after {name} stands for a whole load of {load:,} parts.", fields=[f"{name}.size"])
        size = table.get("size", 1)
        # A container that is left part-filled keeps its card.
        room_needed = load + size - 1 if load % size else load
        if not can_gather or _room(table) < room_needed:
            table["time"] = scaled(table["time"], 1 / table.pop("batch"))
            account.assume(
                f"The cards around {name} cannot hold the {load:,} parts of one cycle. So they are made one after "
                "another, each in its share of the time.",
                fields=[f"{name}.time"],
            )


def _room(table: StationTable) -> float:
    """Return the parts that a station's cards can hold. With no cards given yet, there is no limit."""
    return float(table.get("cards", math.inf) * table.get("size", 1))
