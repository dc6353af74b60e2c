"""Finds the cells that keep a plant table from running: those that cannot be read, and those that are needed."""

from collections.abc import Iterable, Iterator, Sequence

from kanbanlab.errors import InputError
from kanbanlab.plant.columns import DEMAND_FOR, number_and_unit
from kanbanlab.plant.forms import read_inputs
from kanbanlab.plant.stations import rows_in_a_cycle
from kanbanlab.plant.table import Place, PlantTable, Record


def gaps_in(table: PlantTable) -> dict[Place, str]:
    """Return what is wrong with each such cell, in words that can follow its heading."""
    return dict(_unreadable(table)) or dict([*_lacking_in_rows(table), *_lacking_in_figures(table)])


def described(table: PlantTable, place: Place, fault: str) -> str:
    """Name a gap for someone who cannot see the cell."""
    where = "" if place.row is None else f"{table.rows[place.row].where}: "
    return f"{where}{place.column.heading}: {fault}"


def blank_where_unlike(rows: Sequence[Record], others: Iterable[Sequence[Record]]) -> tuple[Record, ...]:
    """Empty each cell that another reading of the same rows has otherwise. If only its unit differs, that goes."""
    kept = list(rows)
    for other in (other for other in others if len(other) == len(rows)):
        for at, (row, rival) in enumerate(zip(rows, other, strict=True)):
            for key in (key for key in row.cells if row[key] != rival[key] and key not in ("name", "product")):
                number = number_and_unit(row[key])[0]
                is_alike = number == number_and_unit(rival[key])[0] and kept[at][key]
                kept[at] = kept[at].with_cell(key, number if is_alike else "")
    return tuple(kept)


def _unreadable(table: PlantTable) -> Iterator[tuple[Place, str]]:
    stations = table.stations
    places = [Place(at, key) for at, row in enumerate(table.rows) for key in row.cells]
    for place in [*places, *(Place(None, key) for key in table.figure_keys if table.figures[key])]:
        try:
            if place.key == "inputs":
                read_inputs(table[place], stations)
            place.column.tidy(table[place])
        except InputError as error:
            yield place, str(error)


def _lacking_in_rows(table: PlantTable) -> Iterator[tuple[Place, str]]:
    cycling, with_products = rows_in_a_cycle(table), {row["name"].casefold() for row in table.rows if row["product"]}
    seen: set[tuple[str, str]] = set()
    for at, row in enumerate(table.rows):
        name, product = row["name"].casefold(), row["product"].casefold()
        if not name:
            yield Place(at, "name"), "needs a name"
        elif (name, product) in seen or (not product and name in with_products):
            yield Place(at, "name"), "another row has this name. Rename one, or give each its own product"
        seen.add((name, product))
        if not (row["time"] or row["delay"]):
            yield Place(at, "time"), 'needs a time, such as "45 s"'
        if row["cv"] and "(" in row["time"]:
            yield Place(at, "cv"), "the time has a spread of its own, so leave this empty"
        if row["repair"] and not row["uptime"]:
            yield Place(at, "uptime"), "a repair time needs an uptime too, such as 90%"
        if row["changeover"] and not row["run"] and at not in cycling:
            yield Place(at, "run"), "a changeover needs the parts that are made between two of them"


def _lacking_in_figures(table: PlantTable) -> Iterator[tuple[Place, str]]:
    own = {key: table.figures[key] for key in table.figure_keys if key.startswith(DEMAND_FOR)}
    given = [text for text in own.values() if text]
    are_rates = bool(given) and not given[0].endswith("%")
    for key, text in own.items():
        if given and (not text or text.endswith("%") == are_rates):
            yield Place(None, key), f"needs a figure like that of the other products, such as {given[0]}"
    if are_rates and table.figures["demand"]:
        yield Place(None, "demand"), "each product has a demand of its own, so leave this empty"
    if not (are_rates or table.figures["demand"]) and (table.figures["goal"].endswith("%") or table.figures["cv"]):
        yield Place(None, "demand"), "a goal in % or a spread of orders needs a demand, such as 50/h"
