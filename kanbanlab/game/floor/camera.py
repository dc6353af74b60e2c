"""Takes views of a SimPy run as it goes."""

from kanbanlab.evaluation.watching import clock_text
from kanbanlab.game.floor.plan import Bay, floor_plan
from kanbanlab.game.floor.view import BoxView, Cards, FloorView, LoopView, SpiderView
from kanbanlab.simulation.simpy_engine.customer import Pickups
from kanbanlab.simulation.simpy_engine.loop import Loop
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.simulation.simpy_engine.spiders import Route, Spider
from kanbanlab.simulation.simpy_engine.station import Station


class Camera:
    def __init__(self, run: Run) -> None:
        self._run, self.plan = run, floor_plan(run.line)

    def view(self) -> FloorView:
        run, plan = self._run, self.plan
        loops = {loop.name: _loop(loop) for loop in run.loops}
        for pool, source in zip(plan.pools, run.sources, strict=False):
            loops[pool.name] = LoopView(Cards(free=source.free, full=len(source.queue), filling=source.begun))
        spiders = tuple(_spider(run.route, spider) for spider in run.route.spiders) if run.route else ()
        return FloorView("running", tuple(self._box(bay) for bay in plan.bays), loops, spiders)

    def _box(self, bay: Bay) -> BoxView:
        run = self._run
        if bay.kind == "station":
            return self._station(run.stations[bay.station])
        if bay.kind == "store":
            return BoxView()
        if bay.kind == "supplier":
            visit = next(one.next_visit for one in run.suppliers if one.loop.name == bay.name)
            return BoxView(words=self._time_of_day(visit + 1) if visit else "on call")
        shipped = run.flow.counts["delivered"]
        if isinstance(run.customer, Pickups):
            return BoxView(words=self._time_of_day(run.customer.next_visit), shipped=shipped)
        wanted = sum(orders[0].quantity for orders in run.customer.open_orders if orders)
        return BoxView(words=f"wants {wanted}" if wanted else "", mood="starved" if wanted else "", shipped=shipped)

    def _time_of_day(self, moment: int) -> str:
        return f"at {clock_text(self._run.line, moment, with_day=False)[:5]}"

    def _station(self, station: Station) -> BoxView:
        states = tuple(machine.state.name.lower() for machine in station.machines)
        first, products = station.machines[0], self.plan.products
        begun, ends = first.spell
        words = ""
        if states == ("no_parts",):
            words = next((f"NO {one.loop.name}" for one in station.bins if not one.loop.available), "")
        elif states == ("working",) and products:
            words = products[first.operation.plan.product]
        here = tuple(resource.name for machine in station.machines for resource in machine.holds)
        wanted = next((machine.wants.name for machine in station.machines if machine.wants), "")
        progress = (station.clock.time - begun) / max(1, ends - begun)
        return BoxView(states, progress, words, tended_by=here, waits_for=wanted)


def _loop(loop: Loop) -> LoopView:
    with_a_spider = loop.claimed if loop.plan.kind == "bin" else 0
    cards = Cards(
        free=loop.free if loop.plan.cards else 0,
        filling=loop.claimed - with_a_spider,
        away=loop.delayed + with_a_spider,
        full=loop.full,
        opened=loop.opened,
        boxed=loop.boxed if loop.plan.cards else 0,
    )
    trips = tuple((loop.clock.time - sent) / max(1, due - sent) for sent, due in loop.trips)
    return LoopView(cards, loop.size, trips, empty=float(not loop.available))


def _spider(route: Route, spider: Spider) -> SpiderView:
    begun, ends = spider.spell
    # At the line a spider walks first, and then stands handling bins.
    walk = route.plan.walk_per_station if spider.leg == "line" else ends - begun
    progress = min(max((route.clock.time - begun) / max(1, walk), 0.0), 1.0)
    return SpiderView(spider.leg, spider.stop, progress, spider.full_bins.total() + spider.empty_bins.total())
