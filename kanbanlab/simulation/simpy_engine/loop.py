"""A loop of cards: the heart of kanban."""

from collections import deque
from collections.abc import Mapping

from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.rules import FLOOR_SPACE, adapt, full_at_the_start, ready_time
from kanbanlab.simulation.simpy_engine.clock import ARRIVALS_TURN, Clock, Gauge


class Loop:
    """Each card is in one place at a time:

    - `boxed`: in the levelling box, waiting for its slot
    - `free`
    - `claimed`: on a container that is being filled or fetched
    - `delayed`: on a full container that is not yet available
    - `full`: on one that is
    - `opened`: with release = "emptied", on the container that the taker is using

    `plan.product` is its product, `plan.station` its owner and `plan.taker` the station that takes its parts.
    """

    def __init__(self, clock: Clock, line: Line, number: int, design: Mapping[str, int]) -> None:
        plan = line.loops[number]
        self.clock, self.plan, self.name = clock, plan, plan.name
        self.size = value_of(plan.size, design) * plan.pack
        self.cards = value_of(plan.cards, design) if plan.cards else FLOOR_SPACE // self.size + 1
        self.card_stays_on = plan.release == "emptied"
        self.delays = clock.stream(f"{plan.name}/delay", plan.delay) if plan.delay else None

        self.full = int(full_at_the_start(line, number, self.cards, self.size, value_of(line.conwip or 0, design)))
        self.boxed = self.cards - self.full if plan.levelled else 0
        self.free = self.cards - self.full - self.boxed
        self.claimed = 0
        self.delayed = 0
        # Parts left in the open container.
        self.loose = 0
        # When each free card came back, oldest first. Those that have been free from the start are not listed.
        self._freed_at: deque[int] = deque()
        self._last_ready = 0
        # When each delayed container was sent and will be available, oldest first.
        self.trips: deque[tuple[int, int]] = deque()
        # Of each claimed, delayed or full container, oldest first. They differ only after `size` has been changed.
        self._sizes = deque([self.size] * self.full)
        # The parts that can be taken, and the fewest that there have been since a watcher last set it.
        self.available = self.fewest = self.full * self.size
        # Of `cards`: those that adaptive kanban has let in, and those that are to leave when they are next free.
        self.extra_in = self.leaving = 0
        rule = plan.adaptive
        self._rule = [value_of(one, design) for one in (rule.extra, rule.release, rule.capture)] if rule else []

        # Every part that this loop answers for.
        self.stock = Gauge(clock, self.available)
        # These are 1 while it has nothing for its taker, and while every card is on parts that are ready.
        self.is_empty, self.is_full = Gauge(clock), Gauge(clock)
        self._note_level()

    @property
    def next_to_send(self) -> int:
        """The size of the oldest claimed container."""
        return self._sizes[-self.claimed]

    @property
    def opened(self) -> int:
        return int(self.card_stays_on and self.loose > 0)

    @property
    def free_since(self) -> int:
        """The time at which the card that has been free longest came free."""
        return self._freed_at[0] if len(self._freed_at) == self.free else 0

    def claim(self, cards: int = 1) -> None:
        """Take the oldest free cards, to fill or fetch a container for each."""
        self._take_free(cards)
        self.claimed += cards
        self._sizes.extend([self.size] * cards)

    def _take_free(self, cards: int) -> None:
        self.free -= cards
        while len(self._freed_at) > self.free:
            self._freed_at.popleft()

    def send(self) -> None:
        """Send off a claimed container, now full. It becomes available after the loop's delay, in order."""
        size = self.next_to_send
        self.claimed -= 1
        self.delayed += 1
        self.clock.tell(self.name, "sent", size)
        if self.delays:
            ready = ready_time(self.clock.time, self.delays.time(), self.clock.day)
            self._last_ready = max(self._last_ready, ready)
            self.trips.append((self.clock.time, self._last_ready))
            self.clock.at(self._last_ready, ARRIVALS_TURN).callbacks.append(self._arrive)
        else:
            self._arrive()

    def _arrive(self, _event: object = None) -> None:
        size = self._sizes[self.full]
        self.delayed -= 1
        if self.delays:
            self.trips.popleft()
        self.full += 1
        self.available += size
        if self.plan.bought:
            self.stock.add(size)
        self._note_level()
        self.clock.tell(self.name, "ready", size)
        self.clock.changed()

    def take(self, parts: int) -> None:
        """Hand out parts, opening a container only when none is loose."""
        self.stock.add(-parts)
        while parts:
            if not self.loose:
                self.full -= 1
                self.loose = self._sizes.popleft()
                if not self.card_stays_on:
                    self._return_card()
            taken = min(parts, self.loose)
            self.loose -= taken
            self.available -= taken
            parts -= taken
            if self.card_stays_on and not self.loose:
                self._return_card()
        if self.available < self.fewest:
            self.fewest = self.available
        self._note_level()

    def _return_card(self) -> None:
        change = 0
        if self.leaving:
            self.leaving, change = self.leaving - 1, -1
        elif self._rule:
            change = adapt(self.full, self.extra_in, *self._rule)
            self.extra_in += change
        self.cards += change
        self._put_in(1 + change)
        self.clock.tell(self.name, "card")

    def _put_in(self, cards: int) -> None:
        for _ in range(cards):
            if self.plan.levelled:
                self.boxed += 1
            else:
                self._free_card()

    def change_cards(self, change: int) -> None:
        """Add or remove cards during a run. A card that is taken out leaves when it is next free."""
        self.leaving -= change
        added, self.leaving = max(0, -self.leaving), max(0, self.leaving)
        self._put_in(added)
        boxed = min(self.leaving, self.boxed)
        free = min(self.leaving - boxed, self.free)
        self._take_free(free)
        self.boxed -= boxed
        self.leaving -= boxed + free
        self.cards += added - boxed - free
        self._note_level()

    def release_from_box(self) -> None:
        self.boxed -= 1
        self._free_card()
        self.clock.tell(self.name, "released")

    def _free_card(self) -> None:
        self.free += 1
        self._freed_at.append(self.clock.time)

    def _note_level(self) -> None:
        self.is_empty.set(not self.available)
        self.is_full.set(self.full + self.opened == self.cards)
