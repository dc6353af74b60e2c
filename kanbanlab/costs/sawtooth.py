"""The stock over one cycle, as corners joined by straight lines. Times are in years."""

import math
from typing import NamedTuple

from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.cell import ReworkCell, Stage
from kanbanlab.scenario.chain import SupplyChain
from kanbanlab.scenario.knobs import Design

Curve = list[tuple[float, float]]
# More teeth than this cannot be told apart on any screen.
_MOST_TEETH = 2000


class Sawtooth(NamedTuple):
    place: str
    curves: dict[str, Curve]


def made_and_shipped(lot: float, rate: float, demand: float, container: float, start: float = 0.0) -> Curve:
    """Return the stock curve of a lot made at `rate`. Each container leaves once demand has used up the one before."""
    container = max(container, lot / _MOST_TEETH)
    curve, shipped, finish = [(start, 0.0)], 0.0, lot / rate
    for number in range(1, math.ceil(lot / container - 1e-9) + 1):
        total = min(lot, number * container)
        if shipped / demand < finish < total / demand:
            curve.append((start + finish, lot - shipped))
        made = min(lot, rate * total / demand)
        curve += [(start + total / demand, made - shipped), (start + total / demand, max(0.0, made - total))]
        shipped = total
    return curve


def stage_curves(stage: Stage, demand: int, quantity: int, cards: int, runs: int) -> dict[str, Curve]:
    """Return the stock curves of `runs` production runs, whose defects pile up, and of the run that reworks them."""
    batch, bad_share = quantity / runs, 1 - stage.good
    lasts, container = stage.good * batch / demand, stage.good * batch / cards
    good: Curve = []
    reworkable: Curve = []
    for run in range(runs):
        good += made_and_shipped(stage.good * batch, stage.good * stage.rate, demand, container, run * lasts)
        reworkable += [(run * lasts, run * bad_share * batch)]
        reworkable += [(run * lasts + batch / stage.rate, (run + 1) * bad_share * batch)]
    if pile := bad_share * quantity:
        good += made_and_shipped(pile, stage.rework_rate, demand, container, runs * lasts)
        reworkable += [(runs * lasts, pile), (runs * lasts + pile / stage.rework_rate, 0.0)]
    return {"good": good, "rework": [*reworkable, (quantity / demand, 0.0)]}


def plant_curves(chain: SupplyChain, design: Design, at: int) -> dict[str, Curve]:
    quantity, rate, names = design["Q"], chain.plants[at].rate, chain.shipment_knobs
    loads, cycle = design[names[at]], design["Q"] / chain.demand
    curves = {"after": made_and_shipped(quantity, rate, chain.demand, quantity / loads)}
    if not at:
        orders = design["n0"]
        teeth = [[(n * cycle / orders, quantity / orders), ((n + 1) * cycle / orders, 0.0)] for n in range(orders)]
        curves["raw"] = [corner for tooth in teeth for corner in tooth]
    elif chain.stock_before_plants:
        # The mirror image, but as the study counts it: this plant's number of loads, each of the size that arrives.
        scale = loads / design[names[at - 1]]
        curves["before"] = [(cycle - time, stock * scale) for time, stock in reversed(curves["after"])]
    return curves


def sawtooth(scenario: Scenario, design: Design, knob: str) -> Sawtooth:
    """Return the stock that a knob acts on most directly."""
    if isinstance(scenario, ReworkCell):
        product, names = next(
            (product, names)
            for product, names in zip(scenario.products, scenario.knob_names, strict=True)
            if knob in (names.quantity, *names.cards, *names.runs)
        )
        at = next((at for at, pair in enumerate(zip(names.cards, names.runs, strict=True)) if knob in pair), 0)
        settings = (design[name] for name in (names.quantity, names.cards[at], names.runs[at]))
        place = product.name + (f", station {at + 1}" if len(product.stages) > 1 else "")
        return Sawtooth(place, stage_curves(product.stages[at], product.demand, *settings))
    assert isinstance(scenario, SupplyChain)
    # A load shows most where it arrives, if stock may wait there; so does Q, which is in every load.
    sender = scenario.shipment_knobs.index(knob) if knob in scenario.shipment_knobs else 0
    at = 0 if knob == "n0" else min(sender + scenario.stock_before_plants, len(scenario.plants) - 1)
    return Sawtooth(scenario.plants[at].name, plant_curves(scenario, design, at))
