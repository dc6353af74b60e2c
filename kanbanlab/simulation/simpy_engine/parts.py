"""The parts on the line, from their first operation until they leave."""

from collections import Counter
from typing import NamedTuple

from kanbanlab.simulation.chance import PLAIN_CHANCE, uniform
from kanbanlab.simulation.simpy_engine.clock import Clock


class Part(NamedTuple):
    born: int
    variant: int


class Flow:
    """Starts new parts, sees them out, and keeps the run's counts."""

    def __init__(self, clock: Clock, variant_thresholds: list[float], conwip: int | None) -> None:
        self.clock = clock
        self.counts: Counter[str] = Counter()
        self.wip = 0
        self.conwip = conwip
        self._thresholds = variant_thresholds
        self._mix = clock.stream("/variants", PLAIN_CHANCE)
        # Known ahead, since the first station must have this variant's components before it starts.
        self.next_variant = self._draw_variant()

    def _draw_variant(self) -> int:
        if len(self._thresholds) == 1:
            return 0
        luck = uniform(self._mix)
        return next(variant for variant, threshold in enumerate(self._thresholds) if luck < threshold)

    @property
    def at_limit(self) -> bool:
        return self.conwip is not None and self.wip >= self.conwip

    def count(self, what: str, amount: int = 1) -> None:
        if self.clock.measured:
            self.counts[what] += amount

    def start(self) -> Part:
        part = Part(self.clock.time, self.next_variant)
        self.next_variant = self._draw_variant()
        self.wip += 1
        self.count("started")
        return part

    def scrap(self, part: Part) -> None:
        self.wip -= 1
        self.count("scrapped")

    def deliver(self, part: Part) -> None:
        self.wip -= 1
        self.count("delivered")
        self.count("flow_time", self.clock.time - part.born)
