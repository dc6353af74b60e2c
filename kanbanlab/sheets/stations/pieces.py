"""Fits the stations of one route to each other: their buffers, and the pieces that are joined."""

import math

from kanbanlab.scenario.relative import scaled
from kanbanlab.scenario.tables import MOST_PIECES
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.stations.routes import Route, Values
from kanbanlab.sheets.stations.values import StationValues


def add_cards_from_buffers(route: Route, values: StationValues, account: Account) -> None:
    """Give a station with a buffer but no cards enough of them to cover that room and the parts on its machines."""
    if all("cards" in own for own in route.values):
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
                fields=["*.cards"],
            )
    for own, own_room, next_stations_room in zip(route.values, after, [*before[1:], None], strict=True):
        if "cards" in own or (own_room is None and next_stations_room is None):
            continue
        on_machines = own.get("machines", 1) * own.get("batch", 1)
        parts = (own_room or 0) + (next_stations_room or 0) + on_machines
        own["cards"] = math.ceil(parts / _size(own))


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
    for own in route.values:
        name = own["name"]
        inputs = {feeder: pieces[feeder] if pieces else 1 for feeder in route.inputs.get(name, previous)}
        if inputs != dict.fromkeys(previous, 1):
            own["inputs"] = inputs
        if not pieces and quantities[name] != 1:
            own["time"] = scaled(own["time"], quantities[name])
            account.assume(
                "Where a station works several times for each unit, its time is multiplied by that quantity, "
                "and its cards count whole units.",
                fields=[f"{name}.time"],
            )
        previous = [name]


def _pieces_for_one_part(route: Route, quantities: dict[str, float]) -> dict[str, int] | None:
    """Return how many of each station's pieces its taker needs at once, or None unless all are whole and fit."""
    if quantities[route.values[-1]["name"]] != 1:
        return None
    by_name = {own["name"]: own for own in route.values}
    pieces = {}
    for taker, feeders in route.inputs.items():
        for feeder in feeders:
            count = quantities[feeder] / quantities[taker]
            if not count.is_integer() or count > min(MOST_PIECES, _room(by_name[feeder])):
                return None
            pieces[feeder] = int(count)
    return pieces


def _size(own: Values) -> int:
    return int(own.get("size") or own.get("run", 1))


def _room(own: Values) -> float:
    """Return the parts that a station's cards can hold. With no cards given yet, there is no limit."""
    return float(own.get("cards", math.inf) * _size(own))
