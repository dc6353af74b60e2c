"""A station: machines that fill containers, but only when a card says so, and of the product that it names."""

import simpy

from kanbanlab.scenario import network
from kanbanlab.simulation.chance import uniform
from kanbanlab.simulation.simpy_engine.clock import Clock, Process
from kanbanlab.simulation.simpy_engine.operation import Operation
from kanbanlab.simulation.simpy_engine.parts import Part
from kanbanlab.simulation.tally import State


class Station:
    def __init__(self, clock: Clock, plan: network.Node, operations: list[Operation], machines: int) -> None:
        self.clock, self.plan, self.name = clock, plan, plan.name
        # One for each product that it makes. They share the bins.
        self.operations, self.bins = operations, operations[0].bins
        self._withdrawn = [one for one in operations if one.outlet is not one.loop]
        self.state_times = [0] * len(State)

        table = operations[0].plan.table
        self.setups = clock.stream(f"{self.name}/setup", table.setup) if table.setup else None
        self.uptimes = clock.stream(f"{self.name}/uptime", table.uptime) if table.uptime else None
        self.repairs = clock.stream(f"{self.name}/repair", table.repair) if table.repair else None
        self.machines = [Machine(self, number) for number in range(machines)]

    def choose(self, machine: "Machine") -> Operation | State:
        """Return what an idle machine is to make next, or else why it has to wait."""
        own = machine.operation
        if own.is_midway:
            return own.obstacle(free_cards=0) or own
        if len(self.operations) == 1:
            return own.obstacle(free_cards=1) or own
        if self.plan.cycles:
            at = self.operations.index(own)
            in_order = self.operations[at:] + self.operations[:at]
            obstacles = {one: one.obstacle(free_cards=1 if one is own else one.trigger) for one in in_order}
        else:
            obstacles = {one: one.obstacle(free_cards=1) for one in self.operations}
        ready = [one for one, obstacle in obstacles.items() if obstacle is None]
        if not ready:
            # That of the product which is nearest to starting.
            return max(filter(None, obstacles.values()))
        return ready[0] if self.plan.cycles or len(ready) == 1 else min(ready, key=lambda one: one.waiting_since)

    def dispatch(self) -> bool:
        """Give work to each idle machine that can have some. True if that bears on what was passed over before."""
        for operation in self._withdrawn:
            operation.withdraw()
        look_again = False
        for machine in self.machines:
            while machine.call:
                choice = self.choose(machine)
                if isinstance(choice, State):
                    machine.enter(choice)
                    break
                # An idle machine that is set for this product saves a changeover.
                next((one for one in self.machines if one.call and one.operation is choice), machine).start(choice)
                look_again |= bool(choice.plan.rivals)
        return look_again


class Machine:
    def __init__(self, station: Station, number: int) -> None:
        self.station, self.clock = station, station.clock
        self.turn = 1 + number
        self.state = State.STARVED
        # What it is set for, or is changing over to. `operation.plan.product` is the product.
        self.operation = station.operations[0]
        # What it holds: one part, or a batch.
        self.parts: list[Part] = []
        # The event that an idle machine waits on.
        self.call: simpy.Event | None = None
        # When the present spell of work, changeover, set-up or repair began and will end.
        self.spell = (0, 0)
        self._counted_until = 0
        self._life = station.uptimes.time() if station.uptimes else 0
        self.clock.process(self.work())

    def start(self, operation: Operation) -> None:
        assert self.call
        changes_over, self.operation = operation is not self.operation, operation
        self.parts, containers = operation.start(new_container=changes_over)
        self.call.succeed((changes_over, containers))
        self.call = None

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

    def _spend(self, state: State, time: int) -> simpy.Event:
        self.enter(state)
        self.spell = (self.clock.time, self.clock.time + time)
        return self.clock.after(time, self.turn)

    def enter(self, state: State) -> None:
        if state is not self.state:
            self.count_time()
            self.state = state
            self.clock.tell(self.station.name, state.name.lower())

    def count_time(self) -> None:
        self.station.state_times[self.state] += self.clock.measured - self._counted_until
        self._counted_until = self.clock.measured
