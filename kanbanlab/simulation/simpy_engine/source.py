"""The start of a branch, where material and CONWIP's jobs come in."""

from collections import deque

from kanbanlab.scenario import network
from kanbanlab.simulation.simpy_engine.clock import Clock, Gauge
from kanbanlab.simulation.simpy_engine.loop import Loop
from kanbanlab.simulation.tally import State


class Source:
    def __init__(self, clock: Clock, plan: network.Source, material: Loop | None, cards: int | None) -> None:
        self.clock, self.plan = clock, plan
        # The supplier's loop, or None for unlimited material.
        self.material = material
        # CONWIP's cards, as pieces of this branch, and how many of them are on jobs that have been begun.
        self.cards = cards
        self.begun = 0
        # When each job that waits before the first station got its card.
        self.queue: deque[int] = deque()
        self.queued = Gauge(clock)

    @property
    def free(self) -> int:
        """The CONWIP cards that are on no job."""
        return self.cards - self.begun - len(self.queue) if self.cards else 0

    def admit(self) -> None:
        """Let in a job for each free CONWIP card, if there is material that no other job has a claim on."""
        while self.free:
            if self.material:
                if self.material.available == len(self.queue):
                    return
                # It stays in the supplier's container until its first operation, but no longer counts there.
                self.material.stock.add(-1)
            self.queue.append(self.clock.time)
            self.queued.add(1)

    def obstacle(self, pieces: int) -> State | None:
        if self.cards and self.begun + pieces > self.cards:
            return State.NO_CARD
        if self.material and self.material.available < pieces:
            return State.STARVED
        return None

    def take(self, pieces: int) -> int:
        """Take raw material, and return the time from which these pieces have been in the line."""
        since = self.clock.time
        if self.cards:
            since = min(self.queue.popleft() for _ in range(pieces))
            self.queued.add(-pieces)
            self.begun += pieces
            if self.material:
                self.material.stock.add(pieces)
        if self.material:
            self.material.take(pieces)
        return since

    def free_cards(self, pieces: int) -> None:
        if self.cards:
            self.begun -= pieces
