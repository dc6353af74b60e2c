"""The changes that an editor makes to a plant table. Each returns a new table."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count

from kanbanlab.errors import InputError
from kanbanlab.plant.columns import COUNT_OF, DEMAND_FOR, number_and_unit
from kanbanlab.plant.forms import read_inputs, write_inputs
from kanbanlab.plant.table import Place, PlantTable, Record
from kanbanlab.quantities.rates import is_a_rate
from kanbanlab.scenario.line import Line

# A new station has these as the one before it does.
_COPIED = ("cv", "cards", "size")
# These are the same for all the products at a station, so typing one sets it in each of their rows.
_OF_THE_STATION = ("machines", "uptime", "repair", "needs", "works", "days", "inputs")


def with_typed(table: PlantTable, place: Place, typed: str) -> PlantTable:
    """Put what a user typed into a cell, or refuse it. A bare number gets the unit of the cell or its column."""
    usual = place.column.unit if place.row is None else table.unit_of(place.key)
    old_unit = number_and_unit(table[place])[1] if usual else ""
    text = place.column.tidy(typed, old_unit or usual)
    if place.key == "name" and place.row is not None:
        return _renamed(table, place, text)
    if place.row is not None and place.key in ("needs", "product"):
        # A figure goes by the name as it is spelt now.
        text = next((name for name in (*table.resources, *table.products) if name.casefold() == text.casefold()), text)
    places = [place]
    if place.row is not None and place.key in _OF_THE_STATION:
        name = table.rows[place.row]["name"].casefold()
        places = [Place(at, place.key) for at, row in enumerate(table.rows) if row["name"].casefold() == name]
    for own in places:
        table = table.with_cell(own, text)
    return _without_stale_figures(table)


def _renamed(table: PlantTable, place: Place, name: str) -> PlantTable:
    """Rename a row. If that was its station's only one, the cells that name the station follow."""
    old, stations = table[place], table.stations
    table = table.with_cell(place, name)
    for at, row in enumerate(table.rows if name and old not in table.stations else ()):
        with suppress(InputError):
            if old in (inputs := read_inputs(row["inputs"], stations)):
                renamed = {name if feeder == old else feeder: pieces for feeder, pieces in inputs.items()}
                table = table.with_cell(Place(at, "inputs"), write_inputs(renamed))
    return table


def _without_stale_figures(table: PlantTable) -> PlantTable:
    """Drop the figures of a product or a resource that no row has any more. A last product's demand is the plant's."""
    kept, last_products = table.figure_keys, [table.figures[DEMAND_FOR + name] for name in table.products]
    if len(last_products) == 1 and is_a_rate(last_products[0]):
        table = table.with_cell(Place(None, "demand"), last_products[0])
    for key in table.figures.cells:
        if key.startswith((DEMAND_FOR, COUNT_OF)) and key not in kept:
            table = table.with_cell(Place(None, key), "")
    return table


def with_a_row_after(table: PlantTable, at: int) -> PlantTable:
    taken = {name.casefold() for name in table.stations}
    name = next(name for number in count(at + 2) if (name := f"station {number}") not in taken)
    # A time in the column's usual unit, since a bare number that is typed over it gets that unit.
    time = next(
        (row["time"] for row in table.rows if number_and_unit(row["time"])[1] == table.unit_of("time")), "1 min"
    )
    row = Record({"name": name, "time": time} | {key: table.rows[at][key] for key in _COPIED if table.rows[at][key]})
    return replace(table, rows=(*table.rows[: at + 1], row, *table.rows[at + 1 :]))


def without_row(table: PlantTable, at: int) -> PlantTable:
    if len(table.rows) == 1:
        raise InputError("A line needs one station at least.")
    return _without_stale_figures(replace(table, rows=(*table.rows[:at], *table.rows[at + 1 :])))


def with_rows_swapped(table: PlantTable, at: int, other: int) -> PlantTable:
    rows = list(table.rows)
    rows[at], rows[other] = rows[other], rows[at]
    return replace(table, rows=tuple(rows))


def with_cards_of(table: PlantTable, line: Line, design: Mapping[str, int]) -> PlantTable:
    """Put the cards that a design has changed into the table that its line was built from."""
    network, start = line.network, line.design()
    for at, row in enumerate(table.rows):
        knobs = [
            str(network.loops[number].cards)
            for number, operation in enumerate(network.operations)
            if operation.table.name.casefold() == row["name"].casefold()
            and (
                len(table.products) < 2
                or row["product"].casefold() in ("", network.products[operation.product].name.casefold())
            )
        ]
        if any(design[knob] != start[knob] for knob in knobs):
            # A row for all the products has one count, which has to be enough for each.
            table = table.with_cell(Place(at, "cards"), str(max(design[knob] for knob in knobs)))
    return table
