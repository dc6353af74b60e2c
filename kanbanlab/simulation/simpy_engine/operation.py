"""One product's work at one station: what it needs to start, and the containers that it fills."""

from bisect import bisect_right
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import WHOLE_PIECE, Line
from kanbanlab.simulation.chance import PLAIN_CHANCE
from kanbanlab.simulation.rules import luck_at_the_start, variant_stream, variant_thresholds
from kanbanlab.simulation.simpy_engine.clock import Gauge
from kanbanlab.simulation.simpy_engine.loop import Loop
from kanbanlab.simulation.simpy_engine.mix import Rota
from kanbanlab.simulation.simpy_engine.parts import Flow, Part
from kanbanlab.simulation.simpy_engine.source import Source
from kanbanlab.simulation.tally import State


@dataclass
class Bin:
    """A component's bins beside a station."""

    loop: Loop
    # Thousandths of a piece that each variant uses, and those used but not yet a whole piece.
    uses: list[int]
    owed: int = 0

    def needed(self, variants: list[int]) -> int:
        return (self.owed + sum(self.uses[variant] for variant in variants)) // WHOLE_PIECE

    def use(self, variant: int) -> None:
        pieces, self.owed = divmod(self.owed + self.uses[variant], WHOLE_PIECE)
        self.loop.take(pieces)


class Operation:
    def __init__(self, line: Line, number: int, design: Mapping[str, int], flow: Flow, loops: list[Loop]) -> None:
        self.plan = plan = line.network.operations[number]
        self.clock = clock = flow.clock
        self.number, self.name, self.flow = number, plan.name, flow
        self.batch = value_of(plan.table.batch, design)
        # The containers in a run, or 0 if runs have no fixed length, and those of this run that are yet to be begun.
        self.lot, self.lot_left = value_of(plan.lot or 0, design), 0
        self.trigger = max(value_of(plan.trigger or 1, design), self.lot)
        # The loop that it fills, and the one that its parts are taken from: the same, or a withdrawal loop.
        self.loop, self.outlet = loops[number], loops[plan.outlet]
        # The Run connects these. It takes from its inputs or, if it has none, from a source.
        self.inputs: list[Operation] = []
        self.source: Source | None = None
        self.bins: list[Bin] = []
        self.rota: Rota | None = None
        self.counted_at: list[tuple[Operation, int]] = []

        # Good parts, oldest first, until the next station or the customer takes them.
        self.made: deque[Part] = deque()
        # Places in begun containers that no part has yet, and the parts in the one being filled.
        self.room = 0
        self.filled = 0
        self.on_machines = Gauge(clock)

        self.times = clock.stream(f"{self.name}/time", plan.table.time)
        self.quality = clock.stream(f"{self.name}/quality", PLAIN_CHANCE)
        changeover = plan.table.changeover
        self.changeovers = clock.stream(f"{self.name}/changeover", changeover) if changeover else None
        self._variants, self._thresholds = (
            clock.stream(variant_stream(line, number), PLAIN_CHANCE),
            variant_thresholds(line),
        )
        # Known ahead, since the station must have these variants' components before it starts.
        self._to_begin = deque(self._draw_variant() for _ in range(0 if plan.inputs else self.batch))

    def stock_up(self) -> None:
        """Put parts into the containers that are full as the run begins."""
        parts = sum(loop.available for loop in {self.loop, self.outlet})
        self.made.extend(Part(0, bisect_right(self._thresholds, luck_at_the_start(at))) for at in range(parts))
        for first, each in self.counted_at if parts else ():
            if first.source and first.source.cards:
                first.source.begun += parts * each * first.plan.raw
            if first.rota and first.rota.plan.replaces_sales:
                first.rota.count(first.number, parts * each)

    def _draw_variant(self) -> int:
        return self.clock.choose(self._variants, self._thresholds)

    def next_variants(self) -> list[int]:
        """Return the variants of the next batch, as far as it has been made.

        An assembled part has the variant of its first piece.
        """
        if not self.inputs:
            return list(self._to_begin)
        made, pieces = self.inputs[0].made, self.inputs[0].plan.pieces
        return [made[at].variant for at in range(0, min(len(made), self.batch * pieces), pieces)]

    @property
    def is_midway(self) -> bool:
        """A container has been begun, and still has room."""
        return self.room >= self.batch

    def cards_for_a_turn(self, is_set_up: bool) -> int:
        """Return the free cards that it needs in a cycle. A run that is under way needs no trigger."""
        return 1 if self.lot_left or (is_set_up and not self.lot) else self.trigger

    def obstacle(self, free_cards: int) -> State | None:
        """Return why it cannot start, if there is a reason.

        A machine that only goes on with a container needs no card.
        """
        loop = self.loop
        if loop.free < free_cards or self.room + loop.free * loop.size < self.batch:
            return State.NO_CARD
        if free_cards and self.rota and self.rota.turn != self.number:
            return State.NO_CARD
        if self.source and (obstacle := self.source.obstacle(self.batch * self.plan.raw)) is not None:
            return obstacle
        for giver in self.inputs:
            if giver.outlet.available < self.batch * giver.plan.pieces:
                return State.STARVED
        for bin_ in self.bins:
            if bin_.loop.available < bin_.needed(self.next_variants()):
                return State.NO_PARTS
        return None

    @property
    def waiting_since(self) -> int:
        """The time of its oldest free card or, where stations have no cards, of its oldest input."""
        if self.loop.plan.cards:
            return self.loop.free_since
        return self.inputs[0].made[0].born if self.inputs else 0

    def start(self, new_container: bool) -> tuple[list[Part], int]:
        """Claim the cards for a batch, and take all its pieces at once. Gives the parts, and the containers begun."""
        containers = 0
        while self.room < self.batch or containers < new_container:
            self.loop.claim()
            self.room += self.loop.size
            containers += 1
        if self.lot and containers:
            self.lot_left = max(0, (self.lot_left or self.lot) - containers)
        self.room -= self.batch
        self.loop.stock.add(self.batch)
        self.on_machines.add(self.batch)
        if self.rota:
            self.rota.count(self.number, self.batch)
        return [self._take_input() for _ in range(self.batch)], containers

    def _take_input(self) -> Part:
        if self.source:
            part = Part(self.source.take(self.plan.raw), self._to_begin.popleft())
            self._to_begin.append(self._draw_variant())
            self.flow.count("started")
        else:
            pieces = [giver.hand_over() for giver in self.inputs for _ in range(giver.plan.pieces)]
            part = Part(min(pieces).born, pieces[0].variant)
        for bin_ in self.bins:
            bin_.use(part.variant)
        return part

    def pack(self, part: Part) -> None:
        self.on_machines.add(-1)
        self.made.append(part)
        self.filled += 1
        if self.filled == self.loop.next_to_send:
            self.filled = 0
            self.loop.send()

    def scrap(self, part: Part) -> None:
        self.on_machines.add(-1)
        self.room += 1
        self.loop.stock.add(-1)
        self.flow.count("scrapped")
        self._leave_line(sold=False)
        self.clock.tell(self.plan.table.name, "scrap")
        self.clock.changed()

    def hand_over(self) -> Part:
        self.outlet.take(1)
        return self.made.popleft()

    def deliver(self) -> None:
        self.flow.deliver(self.hand_over(), self.plan.product)
        self._leave_line(sold=True)

    def _leave_line(self, sold: bool) -> None:
        """Take a part out of the line.

        A part's CONWIP cards come free. If it is to be replaced, it no longer counts against its product's turn.
        """
        for first, parts in self.counted_at:
            if first.source:
                first.source.free_cards(parts * first.plan.raw)
            if first.rota and (not sold or first.rota.plan.replaces_sales):
                first.rota.count(first.number, -parts)

    def withdraw(self) -> None:
        """Let each free withdrawal card fetch a full container, which frees that container's production card."""
        while self.outlet.free and self.loop.full:
            self.loop.take(self.loop.size)
            self.outlet.claim()
            self.outlet.stock.add(self.loop.size)
            self.outlet.send()
