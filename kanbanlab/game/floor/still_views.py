"""The floor while nothing moves: a design that stands ready, and what became of one that was tried."""

from kanbanlab.coach.advice import Advice
from kanbanlab.coach.diagnosis import needed_at
from kanbanlab.coach.remarks import needed, spared
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.scoring import queue_names
from kanbanlab.game.floor.averages import mean_cards
from kanbanlab.game.floor.plan import WHOLE_LINE, Bay, FloorPlan
from kanbanlab.game.floor.view import BoxView, Cards, FloorView, LoopView
from kanbanlab.quantities.durations import format_time
from kanbanlab.scenario.knobs import Design, value_of
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.rules import full_at_the_start


def ready_view(line: Line, plan: FloorPlan, design: Design) -> FloorView:
    """Return the floor as a run begins: each card is on a full container, or is free."""
    loops = {}
    for at, loop in enumerate(line.loops):
        cards, size = value_of(loop.cards or 0, design), value_of(loop.size, design) * loop.pack
        full = int(full_at_the_start(line, at, cards, size, value_of(line.conwip or 0, design)))
        loops[loop.name] = LoopView(Cards(full=full, free=cards - full), size)
    for pool, source in zip(plan.pools, line.network.sources, strict=False):
        pieces = line.network.stations[source.station].pieces
        loops[pool.name] = LoopView(Cards(free=value_of(line.conwip or 0, design) * pieces))
    return FloorView("ready", tuple(_ready_box(line, bay) for bay in plan.bays), loops)


def _ready_box(line: Line, bay: Bay) -> BoxView:
    """Return a box with its station's mean time, if all products have the same."""
    if bay.kind != "station":
        return BoxView()
    tables = [line.network.operations[at].table for at in line.network.stations[bay.station].operations]
    times = {format_time(table.time.mean) for table in tables}
    return BoxView(words=times.pop() if len(times) == 1 else "")


def tried_view(
    plan: FloorPlan, result: Result, advice: Advice | None = None, design: Design | None = None
) -> FloorView:
    """Return the floor as the referee's runs had it on average. The cards are `design`'s, if the knobs have moved."""
    line = result.scenario
    assert isinstance(line, Line)
    ready = ready_view(line, plan, design or result.design)
    needs = {one.loop: need for one, need in ((spared(advice), -1), (needed(result, advice), 1)) if one}
    loops = {}
    for loop in line.loops:
        cards = mean_cards(line, result, loop, ready.loops[loop.name].total)
        evenly_spread = tuple((number + 0.5) / cards.away for number in range(cards.away))
        empty, need = result.loops[loop.name]["empty"].mean, needs.get(loop.name, 0)
        loops[loop.name] = LoopView(cards, ready.loops[loop.name].size, evenly_spread, empty=empty, need=need)
    for pool, queue in zip(plan.pools, queue_names(line), strict=True):
        total = ready.loops[pool.name].total
        waiting = min(total, round(result.loops[queue]["stock"].mean))
        # With one branch, each part in process has a card. With several, the tallies do not say whose it is.
        in_use = min(total, max(waiting, round(result.metrics["wip"].mean))) if len(plan.pools) == 1 else total
        cards = Cards(free=total - in_use, full=waiting, filling=in_use - waiting)
        loops[pool.name] = LoopView(cards, need=needs.get(WHOLE_LINE, 0))
    return FloorView("tried", tuple(_tried_box(line, bay, result) for bay in plan.bays), loops)


def _tried_box(line: Line, bay: Bay, result: Result) -> BoxView:
    if bay.kind == "station":
        shares = {state: share.mean for state, share in result.stations[bay.name].items()}
        return BoxView(shares=shares, waits_for=needed_at(line, bay.name))
    if bay.kind != "customer" or not line.orders:
        return BoxView()
    served = result.metrics["service_level"].mean
    fate = "lost" if line.orders.if_short == "leave" else "late"
    return BoxView(shares={"starved": 1 - served, "working": served}, words=fate)
