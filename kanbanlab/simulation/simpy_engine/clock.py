"""SimPy's clock, with a fixed order for what happens at one instant."""

from collections.abc import Callable, Generator, Mapping
from typing import Any, NamedTuple

import simpy
from simpy.events import NORMAL, EventPriority

from kanbanlab.scenario.distributions import Distribution
from kanbanlab.scenario.line import Line
from kanbanlab.simulation import schedules
from kanbanlab.simulation.chance import Shape, Stream, choose, shape_of

Process = Generator[simpy.Event, Any, None]

# At one instant: containers arrive, machines and spiders finish by number, the customer comes, work starts,
# and then free resources are handed out.
ARRIVALS_TURN = 0
CUSTOMER_TURN = 1_000_000
DISPATCH_TURN = CUSTOMER_TURN + 1
RESOURCES_TURN = DISPATCH_TURN + 1


class Happening(NamedTuple):
    """One line of the run's story. `who` is the name of a station or loop, or a spider's number."""

    time: int
    who: str
    what: str
    amount: int


class Alarm(simpy.Event):
    """A timeout that also knows its turn among those due at the same instant."""

    def __init__(self, clock: "Clock", delay: int, turn: int) -> None:
        super().__init__(clock)
        self._ok, self._value = True, None
        clock.schedule(self, EventPriority(NORMAL + 1 + turn), delay)


class ScheduledStream(Stream):
    """A stream of times that events change."""

    clock: "Clock"

    def time(self) -> int:
        return schedules.time_at(self, self.readings, self.clock.time, super().time())


class Clock(simpy.Environment):
    """Counts milliseconds of working time, hands out the random streams, and calls the dispatcher."""

    def __init__(
        self, line: Line, design: Mapping[str, int], seed: int, replication: int, dispatch: Callable[[], None]
    ) -> None:
        super().__init__()
        self.time = 0
        self.day = line.calendar.day
        self.warmup = line.run.warmup
        self.end = line.run.warmup + line.run.length
        # Time since the warm-up ended, and 0 before: statistics kept on this clock skip the warm-up.
        self.measured = 0
        self.listener: Callable[[Happening], None] | None = None
        self._seed, self._replication = seed, replication
        self._scales = line.time_scales(design)
        self._schedules = schedules.schedules_of(line)
        self._streams: dict[str, Stream] = {}
        self._dispatch = dispatch
        self._dispatch_due = False

    def stream(self, name: str, shape: Distribution | Shape) -> Stream:
        shape = shape_of(shape) if isinstance(shape, Distribution) else shape
        key = name.casefold()
        kind = ScheduledStream if key in self._schedules else Stream
        self._streams[key] = stream = kind(name, shape, self._seed, self._replication, self._scales.get(key, 1.0))
        if isinstance(stream, ScheduledStream):
            stream.clock, (stream.steps, schedule) = self, self._schedules[key]
            stream.readings += schedule
        return stream

    def rescale(self, scales: Mapping[str, float]) -> None:
        """Scale the times anew, for an improvement that is bought during the run."""
        for name, scale in scales.items():
            self._streams[name].scale = scale

    def choose(self, stream: Stream, thresholds: list[float]) -> int:
        """Choose a product or a variant, by the mix of the moment."""
        if stream.steps:
            return schedules.choose_at(stream, stream.readings, self.time, len(thresholds))
        return choose(stream, thresholds, len(thresholds))

    def after(self, delay: int, turn: int) -> simpy.Event:
        return Alarm(self, delay, turn)

    def at(self, time: int, turn: int) -> simpy.Event:
        return Alarm(self, time - self.time, turn)

    def changed(self, _cause: object = None) -> None:
        """Note that something may let work start. The dispatcher looks once all that is due now has finished."""
        if not self._dispatch_due:
            self._dispatch_due = True
            Alarm(self, 0, DISPATCH_TURN).callbacks.append(self._call_dispatcher)

    def _call_dispatcher(self, _event: simpy.Event) -> None:
        self._dispatch()
        self._dispatch_due = False

    def tell(self, who: str, what: str, amount: int = 1) -> None:
        if self.listener:
            self.listener(Happening(self.time, who, what, amount))

    def run_through(self, time: int) -> None:
        """Do all that is due up to and including `time`."""
        while (due := self.peek()) <= time:
            if due != self.time:
                self._move_to(int(due))
            self.step()
        self._move_to(time)

    def _move_to(self, time: int) -> None:
        self.time = time
        self.measured = time - self.warmup if time > self.warmup else 0


class Gauge:
    """A count, and the area under it over the measured time."""

    def __init__(self, clock: Clock, now: int = 0) -> None:
        self.clock, self.now = clock, now
        self._area = 0
        self._counted_until = 0

    def add(self, change: int) -> None:
        self.set(self.now + change)

    def set(self, count: int) -> None:
        if count != self.now:
            self._area, self._counted_until = self.area(), self.clock.measured
            self.now = count

    def area(self) -> int:
        return self._area + self.now * (self.clock.measured - self._counted_until)
