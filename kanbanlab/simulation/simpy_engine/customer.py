"""The end of the line: whoever takes the finished parts."""

from collections import deque
from typing import NamedTuple

from kanbanlab.scenario import tables
from kanbanlab.scenario.distributions import Distribution
from kanbanlab.scenario.hours import Hours
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.visits import OrderStream
from kanbanlab.simulation.chance import PLAIN_CHANCE, draw_time, shape_of_quantity
from kanbanlab.simulation.rules import thresholds_of
from kanbanlab.simulation.schedules import gap_from, quantity_at
from kanbanlab.simulation.simpy_engine.clock import CUSTOMER_TURN, Clock, Process
from kanbanlab.simulation.simpy_engine.operation import Operation


class Order(NamedTuple):
    placed: int
    quantity: int
    due: int


class Customer:
    """With no [customer] in the file, full containers leave at once."""

    def __init__(self, clock: Clock, lasts: list[Operation], name: str = "shipping") -> None:
        self.clock, self.name = clock, name
        # By product: the operation that finishes it, and its open orders, oldest first.
        self.lasts = lasts
        self.open_orders: list[deque[Order]] = [deque() for _ in lasts]

    def dispatch(self) -> None:
        for last in self.lasts:
            if last.outlet.full:
                self.take(last, last.outlet.available)

    def take(self, last: Operation, parts: int) -> None:
        for _ in range(parts):
            last.deliver()
        self.clock.tell(self.name, "delivered", parts)

    def insists_on(self, product: int) -> int:
        """Return the parts of an order that will wait for as long as it takes, if there is one."""
        return 0

    def close_books(self) -> None:
        """Count what is still open when the run ends."""


class Pickups(Customer):
    """Comes by a timetable and takes every full container."""

    def __init__(self, clock: Clock, lasts: list[Operation], name: str, gaps: Distribution, hours: Hours) -> None:
        super().__init__(clock, lasts, name)
        self.next_visit = 0
        clock.process(self.visit(gaps, hours))

    def visit(self, gaps: Distribution, hours: Hours) -> Process:
        stream, own_time = self.clock.stream("/orders", gaps), 0
        while True:
            own_time += stream.time()
            self.next_visit = hours.moment_of(own_time)
            yield self.clock.at(self.next_visit, CUSTOMER_TURN)
            for last in self.lasts:
                self.take(last, last.outlet.available)
            self.clock.changed()

    def dispatch(self) -> None:
        """Take nothing between visits."""


class Orders(Customer):
    """Each product's orders are served whole, oldest first, as soon as the parts are there."""

    def __init__(self, clock: Clock, lasts: list[Operation], plan: tables.Customer, line: Line) -> None:
        super().__init__(clock, lasts, plan.name)
        self.leaves, self._due, self._hours = plan.if_short == "leave", plan.due, line.ordering_hours
        self._thresholds = thresholds_of([product.share for product in line.network.products])
        for stream in line.order_streams:
            clock.process(self.place_orders(stream))

    def place_orders(self, plan: OrderStream) -> Process:
        clock = self.clock
        arrivals, mix = clock.stream(f"/orders{plan.suffix}", plan.gaps), clock.stream("/products", PLAIN_CHANCE)
        quantities = clock.stream(f"/quantities{plan.suffix}", shape_of_quantity(plan.quantity))
        notices = clock.stream(f"/due{plan.suffix}", self._due) if self._due and self._due.mean else None
        # The customer's own clock runs only in its hours.
        own_time = 0
        while True:
            gap, quantity = draw_time(arrivals, arrivals.readings), quantities.quantity()
            if arrivals.steps:
                gap = gap_from(arrivals, arrivals.readings, own_time, gap)
                quantity = quantity_at(arrivals, arrivals.readings, own_time + gap, quantity)
            own_time += gap
            yield clock.at(self._hours.moment_of(own_time), CUSTOMER_TURN)
            order = Order(clock.time, quantity, clock.time + (notices.time() if notices else 0))
            product = clock.choose(mix, self._thresholds) if plan.product is None else plan.product
            self.open_orders[product].append(order)
            if self.leaves and notices:
                clock.at(order.due, CUSTOMER_TURN).callbacks.append(clock.changed)
            clock.changed()

    def dispatch(self) -> None:
        now = self.clock.time
        for last, orders in zip(self.lasts, self.open_orders, strict=True):
            while orders:
                order = orders[0]
                gone = self.leaves and order.due < now
                served = not gone and last.outlet.available >= order.quantity
                if served:
                    self.take(last, order.quantity)
                elif not self.leaves or order.due > now:
                    break
                if not served or order.due < now:
                    self.clock.tell(self.name, "late" if served else "lost", order.quantity)
                self._settle(last, orders.popleft(), served)

    def insists_on(self, product: int) -> int:
        return self.open_orders[product][0].quantity if self.open_orders[product] and not self.leaves else 0

    def _settle(self, last: Operation, order: Order, served: bool) -> None:
        """Count an order. An order counts if it falls due in the measured time, since its fate is known by the end."""
        clock, flow, product = self.clock, last.flow, last.plan.product
        if clock.warmup < order.due <= clock.end:
            flow.count_for(product, "ordered", order.quantity)
            if served and clock.time <= order.due:
                flow.count_for(product, "on_time", order.quantity)
        if not self.leaves:
            flow.count_for(product, "backlog", order.quantity * max(0, clock.time - max(order.due, clock.warmup)))

    def close_books(self) -> None:
        for last, orders in zip(self.lasts, self.open_orders, strict=True):
            for order in orders:
                self._settle(last, order, served=False)
