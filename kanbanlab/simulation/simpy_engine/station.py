"""A station: machines that fill containers, but only when a card says so, and of the product that it names."""

from kanbanlab.scenario import network
from kanbanlab.scenario.staffing import Post
from kanbanlab.simulation.simpy_engine.machine import Machine, Workplace
from kanbanlab.simulation.simpy_engine.operation import Operation
from kanbanlab.simulation.simpy_engine.resource import Resource
from kanbanlab.simulation.tally import State


class Station(Workplace):
    def __init__(
        self, plan: network.Node, operations: list[Operation], machines: int, post: Post, resources: list[Resource]
    ) -> None:
        super().__init__(operations, post, resources)
        # The products share the bins.
        self.plan, self.bins = plan, operations[0].bins
        self._withdrawn = [one for one in operations if one.outlet is not one.loop]
        self.machines = [Machine(self, number) for number in range(machines)]

    def choose(self, machine: Machine) -> Operation | State:
        """Return what an idle machine is to make next, or else why it has to wait."""
        own = machine.operation
        if own.is_midway:
            return own.obstacle(free_cards=0) or own
        if len(self.operations) == 1:
            return own.obstacle(free_cards=1) or own
        if own.lot_left and (obstacle := own.obstacle(free_cards=1)) is not State.NO_CARD:
            return obstacle or own
        if self.plan.cycles:
            # After a fixed lot, each other product has its chance first.
            at = self.operations.index(own) + bool(own.lot)
            in_order = self.operations[at:] + self.operations[:at]
            obstacles = {one: one.obstacle(one.cards_for_a_turn(is_set_up=one is own)) for one in in_order}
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
        look_again, is_off = False, self.is_tended and not self.time_left
        for machine in self.machines:
            if machine.held_up:
                machine.try_to_go_on()
            while machine.call:
                choice = State.OFF if is_off else self.choose(machine)
                if isinstance(choice, State):
                    if choice is not machine.state:
                        machine.wait(choice)
                    break
                doer = self._machine_for(choice, machine)
                if self.is_tended and (resource := self.needs[self._first_task(doer, choice)]):
                    machine.ask_for(resource)
                    break
                doer.start(choice)
                look_again |= bool(choice.plan.rivals)
        return look_again

    def serve(self, machine: Machine) -> None:
        """Give a machine the unit that it has been waiting for."""
        assert machine.wants
        if machine.held_up:
            machine.take_a_unit(machine.wants)
            machine.try_to_go_on()
            return
        choice = self.choose(machine)
        assert isinstance(choice, Operation)
        doer = self._machine_for(choice, machine)
        doer.take_a_unit(machine.wants)
        doer.start(choice)

    def _machine_for(self, operation: Operation, otherwise: Machine) -> Machine:
        """Return an idle machine that is set for this product, which saves a changeover, or else `otherwise`."""
        for machine in self.machines:
            if machine.call and machine.operation is operation:
                return machine
        return otherwise

    def _first_task(self, machine: Machine, operation: Operation) -> State:
        changes_over = operation is not machine.operation
        if changes_over and operation.changeovers:
            return State.CHANGEOVER
        return State.SETUP if self.setups and (changes_over or not operation.is_midway) else State.WORKING
