"""The yearly cost of cells with rework, by Aghajani and Keramati's equation in docs/background/studies.md."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kanbanlab.scenario.cell import ReworkCell, Stage
from kanbanlab.scenario.knobs import Design


class CycleCosts(NamedTuple):
    """One cycle of a product at a station. The two holding costs have yet to be multiplied by Q²."""

    good_holding: Any
    rework_holding: Any
    setup: Any
    shipping: Any


def cycle_costs(stage: Stage, demand: Any, cards: Any, runs: Any) -> CycleCosts:
    """Return a stage's costs for one cycle. Any of the figures may be arrays."""
    a, b, p, d, k, n = stage.good, 1 - stage.good, stage.rate, demand, cards, runs
    # With nothing to rework, the rework rate may be 0.
    r = np.maximum(stage.rework_rate, 1)
    good = a / (2 * n) * ((1 + k) * a / (d * k) - 1 / p) + b * b / 2 * (1 / d - 1 / r) + a * b / (2 * n * d * k)
    reworkable = b / (2 * n) * (2 * a / d - 1 / p) + b * b / (2 * r) + a * b * (n - 1) / (2 * d * n)
    return CycleCosts(
        stage.holding * good,
        stage.rework_holding * reworkable,
        n * stage.setup + stage.setup_to_rework + stage.setup_from_rework,
        n * k * stage.shipping / a,
    )


class CellCosts:
    def __init__(self, cell: ReworkCell) -> None:
        column = {name: at for at, name in enumerate(cell.knobs)}
        # Laid out cell by cell, so that each cell's sum is one slice.
        members = [(cell.products[at], cell.knob_names[at]) for own in cell.cells for at in own]
        counts = [len(product.stages) for product, _ in members]
        self._stages = Stage(*np.array([stage for product, _ in members for stage in product.stages]).T)
        self._demands = np.array([product.demand for product, _ in members], float)
        self._quantities = np.array([column[names.quantity] for _, names in members])
        self._cards = np.array([column[name] for _, names in members for name in names.cards])
        self._runs = np.array([column[name] for _, names in members for name in names.runs])
        self._product_of_stage = np.repeat(np.arange(len(members)), counts)
        self._first_products = np.cumsum([0, *map(len, cell.cells)])[:-1]
        self._first_stages = np.cumsum([0, *counts])[self._first_products]

    def yearly(self, rows: NDArray[np.int64]) -> dict[str, NDArray[np.float64]]:
        values = rows.astype(float)
        quantities = values[:, self._quantities]
        cycle = np.add.reduceat(quantities / self._demands, self._first_products, axis=1)
        squares = quantities[:, self._product_of_stage] ** 2
        demands = self._demands[self._product_of_stage]
        costs = cycle_costs(self._stages, demands, values[:, self._cards], values[:, self._runs])
        by_stage = np.array([costs.good_holding * squares, costs.rework_holding * squares, costs.setup, costs.shipping])
        good, rework, setup, shipping = (np.add.reduceat(by_stage, self._first_stages, axis=2) / cycle).sum(axis=2)
        return {
            "cost": good + rework + setup + shipping,
            "holding_cost": good + rework,
            "setup_cost": setup,
            "shipping_cost": shipping,
            "ordering_cost": 0 * setup,
            "holding_for_rework": rework,
        }

    def possible(self, rows: NDArray[np.int64]) -> NDArray[np.bool_]:
        return np.ones(len(rows), bool)

    def fault(self, design: Design) -> str | None:
        return None
