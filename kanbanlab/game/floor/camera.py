"""Takes views of a SimPy run as it goes."""

from collections import deque

from kanbanlab.evaluation.watching import clock_text
from kanbanlab.game.floor.plan import Bay, floor_plan
from kanbanlab.game.floor.view import BoxView, Cards, FloorView, LoopView, Move, OrderView, SpiderView
from kanbanlab.simulation.simpy_engine.clock import Happening
from kanbanlab.simulation.simpy_engine.customer import Order, Pickups
from kanbanlab.simulation.simpy_engine.loop import Loop
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.simulation.simpy_engine.spiders import Route, Spider
from kanbanlab.simulation.simpy_engine.station import Station
from kanbanlab.simulation.tally import State

_ORDERS_KEPT, _OPEN_ORDERS_SHOWN = 50, 3
_FATES = {"delivered": "served", "late": "late", "lost": "lost"}


class Camera:
    """It has to `hear` each happening of the run."""

    def __init__(self, run: Run) -> None:
        self._run, self.plan = run, floor_plan(run.line)
        self._orders: deque[OrderView] = deque(maxlen=_ORDERS_KEPT)
        # A happening does not name its product. That shows afterwards, in whose oldest order has gone.
        self._settling: tuple[Happening, list[Order | None]] | None = None

    def hear(self, happening: Happening) -> None:
        if self.plan.has_orders and happening.what in _FATES:
            self._note_settled()
            self._settling = happening, self._oldest_orders()

    def view(self, moves: tuple[Move, ...] = ()) -> FloorView:
        run, plan = self._run, self.plan
        self._note_settled()
        loops = {loop.name: LoopView(_cards(loop), loop.available, loop.size) for loop in run.loops}
        for pool, source in zip(plan.pools, run.sources, strict=False):
            loops[pool.name] = LoopView(Cards(source.free, away=len(source.queue), full=source.begun))
        waiting = [
            OrderView("open", orders[at].quantity, product if plan.products else None)
            for product, orders in enumerate(run.customer.open_orders)
            for at in range(min(len(orders), _OPEN_ORDERS_SHOWN))
        ]
        spiders = tuple(_spider(run.route, spider) for spider in run.route.spiders) if run.route else ()
        boxes = tuple(self._box(bay) for bay in plan.bays)
        return FloorView("running", boxes, loops, spiders, (*self._orders, *waiting[:_OPEN_ORDERS_SHOWN]), moves)

    def _oldest_orders(self) -> list[Order | None]:
        return [orders[0] if orders else None for orders in self._run.customer.open_orders]

    def _note_settled(self) -> None:
        if not self._settling:
            return
        (happening, before), self._settling = self._settling, None
        for product, (old, now) in enumerate(zip(before, self._oldest_orders(), strict=True)):
            if old is not None and old is not now:
                own = product if self.plan.products else None
                self._orders.append(OrderView(_FATES[happening.what], old.quantity, own))  # type: ignore[arg-type]

    def _box(self, bay: Bay) -> BoxView:
        run = self._run
        if bay.kind == "station":
            return _station(run.stations[bay.station])
        if bay.kind == "store":
            return BoxView(words=f"{sum(one.loop.full for one in run.stations[bay.station].operations)} full")
        if bay.kind == "supplier":
            visit = next(one.next_visit for one in run.suppliers if one.loop.name == bay.name)
            return BoxView(words=f"at {clock_text(run.line, visit + 1, with_day=False)[:5]}" if visit else "on call")
        delivered = run.flow.counts["delivered"]
        foot = _count_in_five_letters(delivered) if delivered else ""
        if isinstance(run.customer, Pickups):
            return BoxView(words=f"at {clock_text(run.line, run.customer.next_visit, with_day=False)[:5]}", foot=foot)
        wanted = sum(order.quantity for order in self._oldest_orders() if order)
        return BoxView(words=f"wants {wanted}" if wanted else "", tone="warn", foot=foot)


def _count_in_five_letters(count: int) -> str:
    return str(count) if count < 100_000 else f"{count // 1000}k"


def _cards(loop: Loop) -> Cards | None:
    if not loop.plan.cards:
        return None
    fetched = loop.claimed if loop.plan.kind == "bin" else 0
    away = loop.delayed + loop.boxed + fetched
    return Cards(free=loop.free, filling=loop.claimed - fetched, away=away, full=loop.full, opened=loop.opened)


def _station(station: Station) -> BoxView:
    for machine in station.machines:
        machine.count_time()
    first, total = station.machines[0], sum(station.state_times)
    begun, ends = first.spell
    return BoxView(
        tuple(machine.state.name.lower() for machine in station.machines),
        (station.clock.time - begun) / max(1, ends - begun),
        first.operation.plan.product if len(station.machines) == 1 else None,
        foot=f"{station.state_times[State.WORKING] / total:.0%}" if total else "",
    )


def _spider(route: Route, spider: Spider) -> SpiderView:
    begun, ends = spider.spell
    # At the line a spider walks first, and then stands handling bins.
    walk = route.plan.walk_per_station if spider.leg == "line" else ends - begun
    progress = min(max((route.clock.time - begun) / max(1, walk), 0.0), 1.0)
    return SpiderView(spider.leg, spider.stop, progress, spider.full_bins.total() + spider.empty_bins.total())
