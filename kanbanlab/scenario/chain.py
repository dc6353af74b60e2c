"""A supply chain: raw material, then plants in a row. Rates and holding costs are a year's."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from kanbanlab.errors import InputError
from kanbanlab.scenario.cost_model import COST_PARTS, MOST_DEMAND, CostModel, check_names, knob
from kanbanlab.scenario.fields import Amount, Name, Table, whole

MOST_PLANTS = 200


class Raw(Table):
    ordering: Amount
    holding: Amount


class Plant(Table):
    """`shipping` and `holding` are those of its output, which the last plant sends to the customer."""

    name: Name
    rate: Amount
    setup: Amount
    shipping: Amount
    holding: Amount


class SupplyChain(CostModel):
    demand: Annotated[int, whole(1, MOST_DEMAND)]
    stock_before_plants: bool = True
    raw: Raw
    plants: tuple[Plant, ...] = Field(alias="plant")

    @property
    def metric_names(self) -> list[str]:
        return ["cost", *COST_PARTS, "holding_before_plants"]

    @property
    def shipment_knobs(self) -> list[str]:
        """The count of each plant's shipments in a cycle."""
        return [*(f"k{number}" for number in range(1, len(self.plants))), "n"]

    def usual_knobs(self) -> dict[str, dict[str, Any]]:
        most = min(100, self.demand)
        knobs = {"Q": knob(self.demand / 10, self.demand, "lot size"), "n0": knob(1, most, "raw orders")}
        for name, plant in zip(self.shipment_knobs, self.plants, strict=True):
            knobs[name] = knob(1, most, "deliveries" if name == "n" else f"loads from {plant.name}")
        return knobs

    @property
    def families(self) -> list[list[str]]:
        return [["n0", *self.shipment_knobs]]

    @model_validator(mode="after")
    def _check_plants(self) -> Self:
        check_names("plant", (plant.name for plant in self.plants), MOST_PLANTS)
        for plant in self.plants:
            if plant.rate < self.demand:
                raise InputError(
                    f'plant "{plant.name}": its rate is {plant.rate:,g} a year, below the demand of {self.demand:,}'
                )
        if "Q" in self.knobs and self.knobs["Q"].max > self.demand:
            raise InputError(f"knobs, Q: max may be the demand, {self.demand:,}, at most")
        return self
