"""The cheapest design of a rework cell, by Dinkelbach's iteration.

A cell's yearly cost is a ratio: the cost of a cycle over its length. For a guess at that ratio, the design that
minimizes cost − guess × length can be found product by product. Its own ratio is the next guess, and when the
guess stops falling no design can be cheaper.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kanbanlab.arithmetic import add_up
from kanbanlab.costs.cell import cycle_costs
from kanbanlab.scenario.cell import Product, ProductKnobs, ReworkCell, Stage
from kanbanlab.scenario.knobs import Design

Array = NDArray[np.float64]


class Envelope(NamedTuple):
    """The settings of one station that are cheapest for some Q. Each costs `slope`·Q² + `fixed` a cycle."""

    slope: Array
    fixed: Array
    cards: NDArray[np.int64]
    runs: NDArray[np.int64]
    # The Q² at which each setting but the first takes over.
    takeovers: list[float]


def envelope(stage: Stage, demand: int, cards: range, runs: range) -> Envelope:
    every_cards, every_runs = np.repeat(cards, len(runs)), np.tile(runs, len(cards))
    costs = cycle_costs(stage, demand, every_cards, every_runs)
    slope, fixed = costs.good_holding + costs.rework_holding, costs.setup + costs.shipping
    # Going up in fixed cost, only a setting with a lower slope than all before it can ever win.
    rising = np.lexsort((slope, fixed))
    lowest = np.minimum.accumulate(slope[rising])
    rising = rising[np.concatenate([[True], lowest[1:] < lowest[:-1]])]
    slopes, fixeds = slope[rising].tolist(), fixed[rising].tolist()
    kept, takeovers = [0], [-1.0]
    for at in range(1, len(rising)):
        while (square := (fixeds[at] - fixeds[kept[-1]]) / (slopes[kept[-1]] - slopes[at])) <= takeovers[-1]:
            del kept[-1], takeovers[-1]
        kept.append(at)
        takeovers.append(square)
    best = rising[kept]
    return Envelope(slope[best], fixed[best], every_cards[best], every_runs[best], takeovers[1:])


class ProductChoices:
    """Every mix of station settings that is the cheapest for some Q."""

    def __init__(self, cell: ReworkCell, product: Product, names: ProductKnobs) -> None:
        self.demand, self.names, self.quantities = product.demand, names, cell.knobs[names.quantity].values
        self.stations = [
            envelope(stage, product.demand, cell.knobs[cards].values, cell.knobs[runs].values)
            for stage, cards, runs in zip(product.stages, names.cards, names.runs, strict=True)
        ]
        squares = np.unique([-1.0, *(square for station in self.stations for square in station.takeovers)])
        self.picks = [np.searchsorted(station.takeovers, squares, side="right") for station in self.stations]
        self.slope = sum(station.slope[pick] for station, pick in zip(self.stations, self.picks, strict=True))
        self.fixed = sum(station.fixed[pick] for station, pick in zip(self.stations, self.picks, strict=True))

    def best(self, guess: float) -> tuple[Design, float, float]:
        """Return the design with the least cost − guess × length, with that cost and length."""
        values = self.quantities
        # For each mix this is a parabola in Q, so the best Q is next to its lowest point.
        lowest = guess / (2 * self.demand * np.maximum(self.slope, 1e-200))
        below = np.floor((lowest - values.start) / values.step)
        quantity = values.start + values.step * np.clip([below, below + 1], 0, len(values) - 1)
        cost = self.slope * quantity**2 + self.fixed
        side, mix = np.unravel_index(np.argmin(cost - guess * quantity / self.demand), cost.shape)
        design = {self.names.quantity: int(quantity[side, mix])}
        for station, pick, cards, runs in zip(
            self.stations, self.picks, self.names.cards, self.names.runs, strict=True
        ):
            design |= {cards: int(station.cards[pick[mix]]), runs: int(station.runs[pick[mix]])}
        return design, float(cost[side, mix]), float(quantity[side, mix]) / self.demand


def _round(products: list[ProductChoices], guess: float) -> tuple[Design, float]:
    designs, costs, lengths = zip(*(product.best(guess) for product in products), strict=True)
    return {name: value for design in designs for name, value in design.items()}, add_up(costs) / add_up(lengths)


def solve(cell: ReworkCell) -> Iterator[Design]:
    """Yield ever cheaper designs. The last is the cheapest within the knobs' ranges."""
    choices = [ProductChoices(cell, *own) for own in zip(cell.products, cell.knob_names, strict=True)]
    cells = [[choices[at] for at in members] for members in cell.cells]
    # Any first guess will do. This one gives each product a lot of about its starting size.
    guesses = [
        2 * own[0].demand * float(np.max(own[0].slope)) * cell.knobs[own[0].names.quantity].start for own in cells
    ]
    best = [_round(products, guess) for products, guess in zip(cells, guesses, strict=True)]
    while True:
        yield {name: value for design, _ in best for name, value in design.items()}
        following = [_round(products, ratio) for products, (_, ratio) in zip(cells, best, strict=True)]
        if all(new[1] >= old[1] for new, old in zip(following, best, strict=True)):
            return
        best = [min(pair, key=lambda found: found[1]) for pair in zip(best, following, strict=True)]
