"""Cells with rework: products, each passing the stations of its cell. Rates and holding costs are a year's."""

from functools import cached_property
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from kanbanlab.errors import InputError
from kanbanlab.scenario.cost_model import COST_PARTS, MOST_DEMAND, CostModel, check_names, knob
from kanbanlab.scenario.fields import Amount, Name, OneOrMore, Share, Table, whole

MOST_PRODUCTS = 500
MOST_STAGES = 5000


class Stage(NamedTuple):
    """One product at one station."""

    rate: float
    rework_rate: float
    good: float
    holding: float
    rework_holding: float
    setup: float
    setup_to_rework: float
    setup_from_rework: float
    shipping: float


class Product(Table):
    """Each key but the first three is one number for all the stations, or a list with one for each."""

    name: Name
    cell: Name = "1"
    demand: Annotated[int, whole(1, MOST_DEMAND)]
    rate: OneOrMore[Amount]
    rework_rate: OneOrMore[Amount]
    good: OneOrMore[Share]
    holding: OneOrMore[Amount]
    rework_holding: OneOrMore[Amount]
    setup: OneOrMore[Amount]
    setup_to_rework: OneOrMore[Amount]
    setup_from_rework: OneOrMore[Amount]
    shipping: OneOrMore[Amount]

    @cached_property
    def stages(self) -> list[Stage]:
        columns = {key: getattr(self, key) for key in Stage._fields}
        count = max(1, *map(len, columns.values()))
        for key, values in columns.items():
            if len(values) not in (1, count):
                raise InputError(f"{key}: needs one number, or one for each of the {count} stations")
        return [Stage(*(values[at % len(values)] for values in columns.values())) for at in range(count)]

    @model_validator(mode="after")
    def _check_capacity(self) -> Self:
        for number, stage in enumerate(self.stages, 1):
            below = f"a year, below the demand of {self.demand:,}"
            if (output := stage.good * stage.rate) < self.demand * (1 - 1e-12):
                raise InputError(f"station {number}: its good output (good × rate) is {output:,g} {below}")
            if stage.good < 1 and stage.rework_rate < self.demand:
                raise InputError(f"station {number}: its rework_rate is {stage.rework_rate:,g} {below}")
        return self


class ProductKnobs(NamedTuple):
    quantity: str
    cards: list[str]
    runs: list[str]


class ReworkCell(CostModel):
    products: tuple[Product, ...] = Field(alias="product")

    @property
    def metric_names(self) -> list[str]:
        return ["cost", *COST_PARTS, "holding_for_rework"]

    @cached_property
    def cells(self) -> list[list[int]]:
        """The products of each cell, by their places in the file."""
        members: dict[str, list[int]] = {}
        for at, product in enumerate(self.products):
            members.setdefault(product.cell.casefold(), []).append(at)
        return list(members.values())

    @cached_property
    def knob_names(self) -> list[ProductKnobs]:
        """The knobs of each product, such as Q_c1p2 and K_c1p2s1.

        A cell, product or station is numbered if there are more.
        """

        def tag(letter: str, number: int, count: int) -> str:
            return f"{letter}{number}" if count > 1 else ""

        found = {}
        for cell, members in enumerate(self.cells, 1):
            for number, at in enumerate(members, 1):
                own = tag("c", cell, len(self.cells)) + tag("p", number, max(map(len, self.cells)))
                count = len(self.products[at].stages)
                places = [own + tag("s", station, count) for station in range(1, count + 1)]
                cards, runs = ([f"{letter}_{place}".rstrip("_") for place in places] for letter in "Kn")
                found[at] = ProductKnobs(f"Q_{own}".rstrip("_"), cards, runs)
        return [found[at] for at in sorted(found)]

    def usual_knobs(self) -> dict[str, dict[str, Any]]:
        knobs = {}
        for product, names in zip(self.products, self.knob_names, strict=True):
            whose = f"{product.name}: " if len(self.products) > 1 else ""
            knobs[names.quantity] = knob(product.demand / 10, product.demand, f"{whose}lot size")
            for station, (cards, runs) in enumerate(zip(names.cards, names.runs, strict=True), 1):
                where = f", station {station}" if len(names.cards) > 1 else ""
                knobs[cards] = knob(2, 20, f"{whose}cards{where}")
                knobs[runs] = knob(1, 10, f"{whose}runs{where}")
        return knobs

    @property
    def families(self) -> list[list[str]]:
        quantities = [[self.knob_names[at].quantity for at in members] for members in self.cells]
        return quantities + [family for names in self.knob_names for family in (names.cards, names.runs)]

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        check_names("product", (product.name for product in self.products), MOST_PRODUCTS)
        if sum(len(product.stages) for product in self.products) > MOST_STAGES:
            raise InputError(f"all the products together may pass {MOST_STAGES:,} stations at most")
        return self
