"""Two ways to keep the products in proportion: taking turns, and the levelling box."""

from itertools import cycle

from kanbanlab.scenario import network
from kanbanlab.simulation.simpy_engine.clock import CUSTOMER_TURN, Clock
from kanbanlab.simulation.simpy_engine.loop import Loop


class Rota:
    """Where no order says what to make, the turn is with the product that is furthest behind its share."""

    def __init__(self, plan: network.Rota) -> None:
        self.plan = plan
        self._steps = dict(zip(plan.operations, plan.steps, strict=True))
        # In the network's order, which settles a tie once the run has begun.
        self._parts = dict.fromkeys(sorted(plan.operations), 0)
        # The number of the operation that may begin the next container.
        self.turn = min(self._steps, key=self._steps.__getitem__)

    def count(self, operation: int, parts: int) -> None:
        self._parts[operation] += parts
        self.turn = min(self._parts, key=lambda one: (self._parts[one] + 0.5) * self._steps[one])


class LevellingBox:
    """A heijunka box. It holds the last station's cards, and at each pitch releases one of the next product."""

    def __init__(self, clock: Clock, pitch: int, slots: list[Loop]) -> None:
        self.clock, self.pitch, self.slots = clock, pitch, slots
        self._pattern = cycle(slots)
        self._wait_for_next_slot()

    def _wait_for_next_slot(self) -> None:
        self.next_loop, self.next_release = next(self._pattern), self.clock.time + self.pitch
        self.clock.at(self.next_release, CUSTOMER_TURN).callbacks.append(self.clock.changed)

    def dispatch(self) -> None:
        """Release the cards whose slots have come. A slot whose product has no card in the box goes by unused."""
        if self.clock.time == self.next_release:
            if self.next_loop.boxed:
                self.next_loop.release_from_box()
            self._wait_for_next_slot()
