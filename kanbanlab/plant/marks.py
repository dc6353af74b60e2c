"""Puts each guess on the cells that it bears on."""

from collections.abc import Iterator
from dataclasses import replace

from kanbanlab.plant.assumptions import Assumptions
from kanbanlab.plant.columns import COLUMNS, COUNT_OF, DEMAND_FOR, FIGURES
from kanbanlab.plant.table import Place, PlantTable


def with_guesses(table: PlantTable, guesses: Assumptions) -> PlantTable:
    for guess, fields in guesses.assumptions.items():
        places = list(dict.fromkeys(place for name in fields for place in _places(table, name)))
        for place in places:
            earlier = table.record(place).guesses.get(place.key)
            table = table.with_cell(place, table[place], f"{earlier}\n{guess.what}" if earlier else guess.what)
        if not places:
            table = replace(table, notes=(*table.notes, guess.what))
    return table


def _places(table: PlantTable, field: str) -> Iterator[Place]:
    """Yield the cells of a field, such as "saw.time", "*.time", "calendar.day" or "left.share"."""
    owner, _, key = field.rpartition(".")
    figure = {"share": DEMAND_FOR + owner, "count": COUNT_OF + owner}.get(key, key)
    is_of_the_whole = (owner == "calendar" and table.figures[key]) or (owner == "customer" and key in FIGURES)
    if is_of_the_whole or (figure != key and figure in table.figure_keys):
        yield Place(None, figure)
    elif key in COLUMNS:
        yield from (Place(at, key) for at, row in enumerate(table.rows) if owner in ("*", row["name"]))
