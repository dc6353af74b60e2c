"""A machine: it changes over, sets up, works and breaks down, if its station is on and it has the resource for that."""

from collections.abc import Collection

import simpy

from kanbanlab.scenario.staffing import Post
from kanbanlab.simulation.chance import uniform
from kanbanlab.simulation.simpy_engine.clock import Process
from kanbanlab.simulation.simpy_engine.operation import Operation
from kanbanlab.simulation.simpy_engine.parts import Part
from kanbanlab.simulation.simpy_engine.resource import Resource
from kanbanlab.simulation.tally import State


class Workplace:
    """What the machines of one station share."""

    def __init__(self, operations: list[Operation], post: Post, resources: list[Resource]) -> None:
        clock, table = operations[0].clock, operations[0].plan.table
        # One operation for each product that is made here.
        self.clock, self.name, self.operations = clock, table.name, operations
        self.post, self.is_tended = post, post.is_tended
        work, setup, repair = (None if number is None else resources[number] for number in post.needs)
        # The resource that each task needs, if any.
        self.needs = {State.WORKING: work, State.SETUP: setup, State.CHANGEOVER: setup, State.DOWN: repair}
        self.state_times = [0] * len(State)
        self.setups = clock.stream(f"{self.name}/setup", table.setup) if table.setup else None
        self.uptimes = clock.stream(f"{self.name}/uptime", table.uptime) if table.uptime else None
        self.repairs = clock.stream(f"{self.name}/repair", table.repair) if table.repair else None

    @property
    def time_left(self) -> int:
        """How long its shift goes on. That is 0 while it is off."""
        return self.post.hours.time_left(self.clock.time)


class Machine:
    def __init__(self, station: Workplace, number: int) -> None:
        self.station, self.clock = station, station.clock
        self.turn = 1 + number
        self.state = State.STARVED
        # What it is set for, or is changing over to. `operation.plan.product` is the product.
        self.operation = station.operations[0]
        # What it holds: one part, or a batch.
        self.parts: list[Part] = []
        # The event that an idle machine waits on, and the one that it waits on if it is held up in mid-task.
        self.call: simpy.Event | None = None
        self.held_up: simpy.Event | None = None
        # The resources of which it has a unit, and the one that it has been waiting for since `asked_at`.
        self.holds: list[Resource] = []
        self.wants: Resource | None = None
        self.asked_at = 0
        # When the present spell of work, changeover, set-up or repair began and will end.
        self.spell = (0, 0)
        self._task = State.WORKING
        self._counted_until = 0
        self._life = station.uptimes.time() if station.uptimes else 0
        self.clock.process(self.work())

    def start(self, operation: Operation) -> None:
        assert self.call
        changes_over, self.operation = operation is not self.operation, operation
        self.parts, containers = operation.start(new_container=changes_over)
        self.call.succeed((changes_over, containers))
        self.call = self.wants = None

    def work(self) -> Process:
        station = self.station
        while True:
            self.call = self.clock.event()
            self.clock.changed()
            changes_over, containers = yield self.call
            if changes_over and self.operation.changeovers:
                yield self._spend(State.CHANGEOVER, self.operation.changeovers.time())
            if containers and station.setups:
                yield self._spend(State.SETUP, sum(station.setups.time() for _ in range(containers)))
            while self.parts:
                yield from self._operate(self.operation.times.time())
                self.parts = [part for part in self.parts if not self._leaves(part)]
            if self.holds:
                self._keep_only(())

    def _leaves(self, part: Part) -> bool:
        """Pack or scrap a part. False if it has to be worked again instead."""
        operation, table = self.operation, self.operation.plan.table
        luck = uniform(operation.quality) if table.scrap or table.rework else 1.0
        if luck < table.scrap:
            operation.scrap(part)
        elif luck >= table.scrap + table.rework:
            operation.pack(part)
        else:
            operation.flow.count("reworked")
            self.clock.tell(self.station.name, "rework")
            return False
        return True

    def _operate(self, work: int) -> Process:
        """Do one operation. Only working wears the machine, and the part resumes after a repair."""
        station = self.station
        while station.uptimes and station.repairs and self._life < work:
            if self._life:
                yield self._spend(State.WORKING, self._life)
                work -= self._life
            self._life = station.uptimes.time()
            yield self._spend(State.DOWN, station.repairs.time())
        self._life -= work
        yield self._spend(State.WORKING, work)

    def _spend(self, task: State, time: int) -> simpy.Event:
        if self.station.is_tended:
            return self.clock.process(self._spend_with_pauses(task, time))
        self.enter(task)
        self.spell = (self.clock.time, self.clock.time + time)
        return self.clock.after(time, self.turn)

    def _spend_with_pauses(self, task: State, time: int) -> Process:
        """Do a task, but only while the station is on and the task's resource is here."""
        clock, resource, left = self.clock, self.station.needs[task], time
        self._task, self.asked_at = task, clock.time
        while left:
            if not self._may_go_on():
                self.held_up = clock.event()
                clock.changed()
                yield self.held_up
            self.enter(task)
            self.spell = (clock.time + left - time, clock.time + left)
            stretch = min(left, self.station.time_left, resource.time_left if resource else left)
            yield clock.after(stretch, self.turn)
            left -= stretch

    def try_to_go_on(self) -> None:
        if self.held_up and self._may_go_on():
            self.held_up.succeed()
            self.held_up = None

    def _may_go_on(self) -> bool:
        """Give back the units that the task cannot use now, and ask for the one that it lacks."""
        needed, for_work = self.station.needs[self._task], self.station.needs[State.WORKING]
        if not self.station.time_left:
            self._keep_only(())
            self.wait(State.OFF)
            return False
        kept = [needed] if needed and needed.time_left else []
        # Whoever works the machine stays with it through a repair.
        self._keep_only([*kept, for_work] if self._task is State.DOWN and for_work is not needed else kept)
        self.wants = None if needed in self.holds else needed
        if self.wants:
            self.enter(State.DOWN if self._task is State.DOWN else State.NO_RESOURCE)
        return not self.wants

    def wait(self, reason: State) -> None:
        self.wants = None
        self.enter(reason)

    def ask_for(self, resource: Resource) -> None:
        """Wait for a unit, with no card and no part."""
        if not self.wants:
            self.asked_at = self.clock.time
        self.wants = resource
        self.enter(State.NO_RESOURCE)

    def take_a_unit(self, resource: Resource) -> None:
        resource.take()
        self.holds.append(resource)

    def _keep_only(self, kept: Collection[Resource | None]) -> None:
        for resource in [one for one in self.holds if one not in kept]:
            self.holds.remove(resource)
            resource.give_back()

    def enter(self, state: State) -> None:
        if state is not self.state:
            self.count_time()
            self.state = state
            self.clock.tell(self.station.name, state.name.lower())

    def count_time(self) -> None:
        self.station.state_times[self.state] += self.clock.measured - self._counted_until
        self._counted_until = self.clock.measured
