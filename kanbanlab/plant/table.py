"""The plant table. Its cells are text, as a user would type them, and it never changes: an edit makes a new one."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from kanbanlab.plant.columns import (
    COLUMNS,
    COUNT_OF,
    DEMAND_FOR,
    FIGURES,
    Column,
    figure_named,
    number_and_unit,
)


@dataclass(frozen=True)
class Record:
    """One row, or the figures of the whole plant."""

    # By key. An empty cell is left out.
    cells: Mapping[str, str] = field(default_factory=dict)
    # By key: what was guessed there, with a line for each guess.
    guesses: Mapping[str, str] = field(default_factory=dict, compare=False)
    # Where it came from, as in "row 7".
    origin: str = field(default="", compare=False)

    def __getitem__(self, key: str) -> str:
        return self.cells.get(key, "")

    def with_cell(self, key: str, text: str, guess: str = "") -> "Record":
        """Return the record with one cell changed. Any earlier guess there is settled by that."""
        cells, guesses = {**self.cells, key: text}, {**self.guesses, key: guess}
        return Record(_without_empty(cells), _without_empty(guesses), self.origin)

    def value(self, key: str) -> Any:
        """Return a row's cell as a scenario's value, or None if it is empty."""
        return COLUMNS[key].form.read(self[key]) if self[key] else None

    @property
    def where(self) -> str:
        """How an error about a row begins."""
        product = f" for {self['product']}" if self["product"] and not self.origin else ""
        return ", ".join(filter(None, (self.origin, f'station "{self["name"]}"{product}')))


def row_of(values: Mapping[str, Any], origin: str = "") -> Record:
    """Make a row of a scenario's values."""
    if isinstance(time := values.get("time"), dict) and time["dist"] == "gamma" and "cv" in time:
        values = {**values, "time": time["mean"], "cv": time["cv"]}
    return Record({key: COLUMNS[key].form.write(value) for key, value in values.items() if value}, origin=origin)


def _without_empty(texts: Mapping[str, str]) -> dict[str, str]:
    return {key: text for key, text in texts.items() if text}


class Place(NamedTuple):
    """A cell of the table."""

    # None for a figure of the whole plant.
    row: int | None
    key: str

    @property
    def column(self) -> Column:
        return figure_named(self.key) if self.row is None else COLUMNS[self.key]


@dataclass(frozen=True)
class PlantTable:
    rows: tuple[Record, ...] = ()
    figures: Record = Record()
    # The guesses that belong to no one cell.
    notes: tuple[str, ...] = field(default=(), compare=False)

    def record(self, place: Place) -> Record:
        return self.figures if place.row is None else self.rows[place.row]

    def __getitem__(self, place: Place) -> str:
        return self.record(place)[place.key]

    def with_cell(self, place: Place, text: str, guess: str = "") -> "PlantTable":
        record = self.record(place).with_cell(place.key, text, guess)
        if place.row is None:
            return replace(self, figures=record)
        return replace(self, rows=(*self.rows[: place.row], record, *self.rows[place.row + 1 :]))

    def figure(self, key: str) -> Any:
        """Return a figure as a scenario's value, or None if it is empty."""
        return figure_named(key).form.read(self.figures[key]) if self.figures[key] else None

    @property
    def stations(self) -> list[str]:
        return _distinct(row["name"] for row in self.rows)

    @property
    def products(self) -> list[str]:
        """The products, in the order of their figures and then of their rows."""
        named = _distinct(row["product"] for row in self.rows)
        with_figures = [key.removeprefix(DEMAND_FOR) for key in self.figures.cells]
        return _distinct([*(name for name in with_figures if name in named), *named])

    @property
    def resources(self) -> list[str]:
        return _distinct(row["needs"] for row in self.rows)

    @property
    def figure_keys(self) -> list[str]:
        """The keys of all the figures that this plant can have."""
        demand, *others = FIGURES
        products = [DEMAND_FOR + name for name in self.products] if len(self.products) > 1 else []
        return [demand, *products, *(COUNT_OF + name for name in self.resources), *others]

    @property
    def guesses(self) -> list[str]:
        """Every guess that has not been corrected, once."""
        in_cells = (text for record in (*self.rows, self.figures) for text in record.guesses.values())
        return list(dict.fromkeys([*(guess for text in in_cells for guess in text.split("\n")), *self.notes]))

    def unit_of(self, key: str) -> str:
        """Return the unit that most cells of a column have, or else its usual one."""
        column = COLUMNS[key]
        units = Counter(unit for row in self.rows if column.unit and (unit := number_and_unit(row[key])[1]))
        return max(units, key=units.__getitem__, default=column.unit)


def _distinct(names: Iterable[str]) -> list[str]:
    """Return each name once, in its first spelling. Letter case does not matter."""
    spellings: dict[str, str] = {}
    for name in filter(None, names):
        spellings.setdefault(name.casefold(), name)
    return list(spellings.values())
