"""A season's books, in whole cents. Both engines' counts are priced by the one function."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from kanbanlab.course.season import Season, cents


class Ledger(NamedTuple):
    sales: int = 0
    missed: int = 0
    stock: int = 0
    bought: int = 0

    @property
    def cash(self) -> int:
        return self.sales - self.missed - self.stock - self.bought

    def less(self, other: "Ledger") -> "Ledger":
        return Ledger(*(own - theirs for own, theirs in zip(self, other, strict=True)))


def stock_time(season: Season, held: Iterable[int], queued: Iterable[int]) -> float:
    """Weigh the part-milliseconds of each loop and CONWIP queue as the metric `stock` does, and add them up."""
    line = season.line
    weights = [loop.weight / loop.pack for loop in line.loops]
    weights += [line.stations[source.station].weight for source in line.network.sources]
    return math.fsum(weight * area for weight, area in zip(weights, [*held, *queued], strict=True))


def ledger_of(season: Season, delivered: int, missed: int, stock: float, bought: int) -> Ledger:
    prices = season.rules.prices
    holding = cents(prices.stock * stock / season.rules.period)
    return Ledger(cents(prices.sale * delivered), cents(prices.missed * missed), holding, bought)


def price_of(season: Season, knob: str, before: int, after: int) -> int:
    return abs(after - before) // season.line.knobs[knob].step * season.levers[knob].price


def price_of_opening(season: Season, design: Mapping[str, int]) -> int:
    """Return what a rival pays at the start.

    A rival opens with its cards and containers for nothing, but pays for its improvements.
    """
    bought = [knob for knob, lever in season.levers.items() if lever.kind == "improvement"]
    return sum(price_of(season, knob, season.line.knobs[knob].start, design[knob]) for knob in bought)


def stars_for(season: Season, lead: int) -> int:
    return sum(lead >= cents(needed) for needed in season.rules.stars)


def money(amount: int, signed: bool = False, exact: bool = False) -> str:
    shown = amount / 100 if exact else round(amount / 100)
    if shown < 0:
        sign = "-"
    else:
        sign = "+" if signed and shown else ""
    return f"{sign}${abs(shown):,.{2 if exact else 0}f}"
