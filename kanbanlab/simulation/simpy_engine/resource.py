"""A resource that machines share: an operator, a setter, a fitter, or one machine that a route visits twice."""

from kanbanlab.scenario.staffing import ResourcePlan
from kanbanlab.simulation.simpy_engine.clock import Clock


class Resource:
    """Each of its `count` units is free, or is with one machine."""

    def __init__(self, clock: Clock, plan: ResourcePlan, count: int) -> None:
        self.clock, self.name, self.hours = clock, plan.name, plan.hours
        self.count = self.free = count
        self._busy = self._counted_until = 0
        self.busy_time()

    @property
    def time_left(self) -> int:
        """How long its shift goes on. That is 0 outside its hours."""
        return self.hours.time_left(self.clock.time)

    def take(self) -> None:
        self.busy_time()
        self.free -= 1

    def give_back(self) -> None:
        self.busy_time()
        self.free += 1
        self.clock.changed()

    def busy_time(self) -> int:
        """Return the measured time that its units have spent at machines, within its own hours."""
        worked = self.hours.worked_by(self.clock.warmup + self.clock.measured)
        self._busy += (self.count - self.free) * (worked - self._counted_until)
        self._counted_until = worked
        return self._busy
