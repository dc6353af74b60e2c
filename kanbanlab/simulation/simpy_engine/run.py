"""One replication of a line: builds its processes from the network, and starts work in a fixed order."""

from collections.abc import Mapping

from kanbanlab.arithmetic import add_up
from kanbanlab.scenario import network
from kanbanlab.scenario.hours import Hours
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.rules import delivery_stream
from kanbanlab.simulation.simpy_engine.clock import CUSTOMER_TURN, RESOURCES_TURN, Clock, Process
from kanbanlab.simulation.simpy_engine.customer import Customer, Orders, Pickups
from kanbanlab.simulation.simpy_engine.loop import Loop
from kanbanlab.simulation.simpy_engine.machine import Machine
from kanbanlab.simulation.simpy_engine.mix import LevellingBox, Rota
from kanbanlab.simulation.simpy_engine.operation import Bin, Operation
from kanbanlab.simulation.simpy_engine.parts import Flow
from kanbanlab.simulation.simpy_engine.resource import Resource
from kanbanlab.simulation.simpy_engine.source import Source
from kanbanlab.simulation.simpy_engine.spiders import Route
from kanbanlab.simulation.simpy_engine.station import Station
from kanbanlab.simulation.simpy_engine.supplier import Supplier


class Run:
    def __init__(self, line: Line, design: Mapping[str, int], seed: int, replication: int) -> None:
        self.line, self.design, plant = line, dict(design), line.network
        self.clock = clock = Clock(line, design, seed, replication, self._dispatch)
        self.flow = Flow(clock, len(plant.products))
        self.loops = [Loop(clock, line, at, design) for at in range(len(plant.loops))]
        self.sources = [self._source(plan) for plan in plant.sources]
        self.operations = [Operation(line, at, design, self.flow, self.loops) for at in range(len(plant.operations))]
        self._connect()
        self.resources = [Resource(clock, plan, value_of(plan.units, design)) for plan in line.staffing.resources]
        self.stations = [self._station(at) for at in range(len(plant.stations))]
        for hours in line.staffing.all_hours:
            clock.process(self._ring_bells(hours))
        self.suppliers = [
            Supplier(clock, source.material, line.gaps_of(source.plan.supplier), delivery_stream(line, source.plan))
            for source in self.sources
            if source.material and source.plan.supplier
        ]
        self.customer = self._customer()
        self.box: LevellingBox | None = None
        if line.levelling:
            slots = [self.loops[plant.products[product].last] for product in plant.pattern]
            self.box = LevellingBox(clock, line.levelling.pitch, slots)
        self.route: Route | None = None
        if line.spiders:
            self.route = Route(clock, line.spiders, self.stations, value_of(line.spiders.count, design))
        self.finished = False
        self.advance_to(0)

    def _source(self, plan: network.Source) -> Source:
        pieces, conwip = self.line.network.stations[plan.station].pieces, self.line.conwip
        material = None if plan.material is None else self.loops[plan.material]
        return Source(self.clock, plan, material, value_of(conwip, self.design) * pieces if conwip else None)

    def _station(self, at: int) -> Station:
        plan, machines = self.line.network.stations[at], value_of(self.line.stations[at].machines, self.design)
        operations = [self.operations[number] for number in plan.operations]
        return Station(plan, operations, machines, self.line.staffing.posts[at], self.resources)

    def _ring_bells(self, hours: Hours) -> Process:
        """Have the stations looked at whenever a shift begins or ends."""
        while True:
            yield self.clock.at(hours.next_mark(self.clock.time), CUSTOMER_TURN)
            self.clock.changed()

    def _connect(self) -> None:
        plant = self.line.network
        rotas = [Rota(plan) for plan in plant.rotas]
        bins = [
            [Bin(self.loops[at], [uses[self.loops[at].name] for uses in self.line.uses]) for at in station.bins]
            for station in plant.stations
        ]
        for operation in self.operations:
            plan = operation.plan
            operation.inputs = [self.operations[at] for at in plan.inputs]
            operation.source = None if plan.source is None else self.sources[plan.source]
            operation.rota = None if plan.rota is None else rotas[plan.rota]
            operation.counted_at = [(self.operations[at], parts) for at, parts in plan.counted_at]
            operation.bins = bins[plan.station]
        for operation in self.operations:
            operation.stock_up()

    def _customer(self) -> Customer:
        plan, products = self.line.customer, self.line.network.products
        lasts = [self.operations[product.last] for product in products]
        if not plan:
            return Customer(self.clock, lasts)
        if plan.kind == "pickups":
            return Pickups(self.clock, lasts, plan.name, self.line.order_streams[0].gaps, self.line.ordering_hours)
        return Orders(self.clock, lasts, plan, self.line)

    def _dispatch(self) -> None:
        """Start all that can start. Cards travel upstream, so this goes from the customer back to the suppliers."""
        self.customer.dispatch()
        if self.box:
            self.box.dispatch()
        for source in self.sources:
            source.admit()
        waiting = list(self.stations)
        while waiting:
            look_again = waiting.pop().dispatch()
            if look_again:
                waiting = list(self.stations)
        for supplier in self.suppliers:
            supplier.dispatch()
        if self.resources and self._next_to_serve():
            self.clock.after(0, RESOURCES_TURN).callbacks.append(self._hand_out_a_unit)

    def _next_to_serve(self) -> Machine | None:
        """Return the machine that has waited longest for a unit that is free. In a tie, its place decides."""
        machines = (machine for station in self.stations for machine in station.machines)
        waiting = [one for one in machines if one.wants and one.wants.free and one.wants.time_left]
        return min(waiting, key=lambda one: (one.asked_at, one.station.post.place), default=None)

    def _hand_out_a_unit(self, _event: object) -> None:
        """Serve just one machine, since its start may free a card for another that then has the better claim."""
        if machine := self._next_to_serve():
            next(station for station in self.stations if station is machine.station).serve(machine)
            self.clock.changed()

    def advance_to(self, time: int) -> None:
        """Run up to and including `time`, or to the end if that comes first."""
        self.clock.run_through(max(self.clock.time, min(time, self.clock.end)))
        if self.clock.time == self.clock.end and not self.finished:
            self.finished = True
            self.customer.close_books()

    def turn(self, knob: str, value: int) -> None:
        """Change cards, a container's size or an improvement now. Containers that have been begun keep their size."""
        change, self.design[knob] = value - self.design[knob], value
        for loop in self.loops:
            if loop.plan.cards == knob:
                loop.change_cards(change)
            if loop.plan.size == knob:
                loop.size = value * loop.plan.pack
        self.clock.rescale(self.line.time_scales(self.design))
        self.clock.changed()
        self.advance_to(self.clock.time)

    def step(self) -> None:
        """Run to the next instant at which anything is due."""
        self.advance_to(int(min(self.clock.peek(), self.clock.end)))

    @property
    def wip(self) -> int:
        """The work in process now, as the metric counts it."""
        made = sum(loop.stock.now for loop in self.loops if not loop.plan.bought)
        return made + sum(len(source.queue) for source in self.sources)

    @property
    def stock(self) -> float:
        """The stock now, as the metric counts it."""
        held = add_up(loop.stock.now * loop.plan.weight / loop.plan.pack for loop in self.loops)
        return held + add_up(len(one.queue) * self.line.stations[one.plan.station].weight for one in self.sources)
