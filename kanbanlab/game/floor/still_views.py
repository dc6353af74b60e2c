"""The floor while nothing moves: a design that stands ready, and what became of one that was tried."""

from dataclasses import replace
from math import isfinite

from kanbanlab.coach.advice import Advice
from kanbanlab.coach.data_sheet import demand_rate
from kanbanlab.coach.remarks import needed, spared
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.scoring import queue_names
from kanbanlab.game.floor.plan import WHOLE_LINE, Bay, FloorPlan
from kanbanlab.game.floor.view import BoxView, Cards, FloorView, LoopView, Share
from kanbanlab.quantities.durations import format_time
from kanbanlab.scenario.distributions import Distribution
from kanbanlab.scenario.knobs import Design, value_of
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import of_product

_ROUNDS_TO_1_PERCENT, _ROUNDS_TO_A_TENTH_OF_A_PERCENT = 0.005, 0.0005


def ready_view(line: Line, plan: FloorPlan, design: Design) -> FloorView:
    """Return the floor as a run begins: bought containers are full, and all other cards are free."""
    loops = {}
    for loop in line.loops:
        cards, size = value_of(loop.cards or 0, design), value_of(loop.size, design) * loop.pack
        places = Cards(full=cards) if loop.bought else Cards(free=cards)
        loops[loop.name] = LoopView(places if cards else None, places.full * size, size)
    for pool, source in zip(plan.pools, line.network.sources, strict=False):
        pieces = line.network.stations[source.station].pieces
        loops[pool.name] = LoopView(Cards(free=value_of(line.conwip or 0, design) * pieces))
    demand = f"Orders come for {demand_rate(line)}, on average." if line.orders else ""
    return FloorView("ready", tuple(_ready_box(line, bay, design) for bay in plan.bays), loops, demand=demand)


def _ready_box(line: Line, bay: Bay, design: Design) -> BoxView:
    if bay.kind != "station":
        return _visitor_box(line, bay)
    tables = [line.network.operations[at].table for at in line.network.stations[bay.station].operations]
    times = {format_time(table.time.mean) for table in tables}
    machines, batch = value_of(tables[0].machines, design), value_of(tables[0].batch, design)
    if batch > 1:
        foot = f"{batch} a go"
    else:
        foot = f"×{machines}" if machines > 1 else ""
    return BoxView(words=times.pop() if len(times) == 1 else "varies", foot=foot)


def _visitor_box(line: Line, bay: Bay) -> BoxView:
    """Show how often a supplier or the customer comes."""
    if bay.kind == "store":
        return BoxView()
    visitor = line.customer if bay.kind == "customer" else next(one for one in line.suppliers if one.name == bay.name)
    if not visitor:
        return BoxView(words="buys all")
    if visitor.every:
        return BoxView(words=format_time(visitor.every.mean), foot="apart")
    visits = len(visitor.at)
    if not visits:
        return BoxView(words="on call")
    return BoxView(words="1 visit" if visits == 1 else f"{visits} visits", foot="a day")


def tried_view(
    plan: FloorPlan,
    result: Result,
    before: Result | None = None,
    advice: Advice | None = None,
    design: Design | None = None,
) -> FloorView:
    """Return the floor as the referee's runs had it on average. The marks are for `design`, if the knobs have moved."""
    line = result.scenario
    assert isinstance(line, Line)
    design = design or result.design
    ready = ready_view(line, plan, design)
    needs = {one.loop: need for one, need in ((spared(advice), -1), (needed(result, advice), 1)) if one}

    def share(loop: str, what: str) -> Share:
        value = result.loops[loop][what].mean
        return Share(value, value - before.loops[loop][what].mean if before else None)

    loops = {}
    for loop in line.loops:
        seen, stock = ready.loops[loop.name], result.loops[loop.name]
        containers = stock["stock"].mean / value_of(loop.size, result.design)
        loops[loop.name] = LoopView(
            seen.cards and _on_average(sum(seen.cards), containers),
            stock["waiting"].mean,
            seen.size,
            share(loop.name, "empty"),
            share(loop.name, "full"),
            needs.get(loop.name, 0),
        )
    for pool, queue in zip(plan.pools, queue_names(line), strict=True):
        cards = sum(ready.loops[pool.name].cards or ())
        # With one branch, each part in process has a card. With several, the tallies do not say whose it is.
        in_use = result.metrics["wip"].mean if len(plan.pools) == 1 else cards
        in_use = max(in_use, result.loops[queue]["stock"].mean)
        loops[pool.name] = LoopView(_on_average(cards, in_use), need=needs.get(WHOLE_LINE, 0))
    boxes = tuple(_tried_box(line, bay, result, before) for bay in plan.bays)
    demand = _fate_of_orders(line, result)
    return replace(ready, moment="tried", boxes=boxes, loops=loops, demand=demand, stale=design != result.design)


def _on_average(cards: int, containers: float) -> Cards:
    full = min(cards, round(containers))
    return Cards(free=cards - full, full=full)


def _tried_box(line: Line, bay: Bay, result: Result, before: Result | None) -> BoxView:
    if bay.kind == "station":
        shares = {state: share.mean for state, share in result.stations[bay.name].items()}
        points = round(100 * (shares["working"] - before.stations[bay.name]["working"].mean)) if before else 0
        return BoxView(shares=shares, foot=f"{shares['working']:.0%}" + (f" {points:+}" if points else ""))
    if bay.kind != "customer":
        return _visitor_box(line, bay)
    if line.orders:
        missed = 1 - result.metrics["service_level"].mean
        if missed >= _ROUNDS_TO_1_PERCENT:
            return BoxView(words=f"{_fate(line)} {missed:.0%}", tone="bad")
        return BoxView(words=f"{_fate(line)} <1%" if missed else "all ✓", tone="good")
    return BoxView(
        words=figures.rounded(line, "throughput", result.metrics["throughput"].mean), foot=f"per {line.run.rate_per}"
    )


def _fate(line: Line) -> str:
    return "lost" if line.orders and line.orders.if_short == "leave" else "late"


def _fate_of_orders(line: Line, result: Result) -> str:
    if not line.orders:
        return ""
    products, missed = line.network.products, []
    for product in products:
        share = 1 - result.metrics[of_product(product.name, "service_level") if product.name else "service_level"].mean
        if share >= _ROUNDS_TO_A_TENTH_OF_A_PERCENT:
            missed.append((share, product.name))
    if not missed:
        return f"All {line.part} were served on time." if result.metrics["service_level"].mean == 1 else " "
    missed.sort(reverse=True)
    if len(products) == 1:
        return f"{missed[0][0]:.1%} of ordered {line.part} were {_fate(line)}.{_served_whole(line.orders.quantity)}"
    return f"Orders {_fate(line)}: " + ", ".join(f"{share:.1%} of {name}" for share, name in missed[:3]) + "."


def _served_whole(quantity: Distribution) -> str:
    """Say why orders can be missed at a loop that is hardly ever empty."""
    least, most = quantity.bounds
    if most <= 1:
        return ""
    sizes = f"about {quantity.mean:,.0f}"
    if isfinite(most) and least % 1 == most % 1 == 0:
        sizes = f"{most:,.0f}" if least == most else f"{least:,.0f} to {most:,.0f}"
    return f" Orders of {sizes} are served only whole."
