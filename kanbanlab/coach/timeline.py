"""The stretch of a design's runs in which it lost most, as a strip of time for each station."""

import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from kanbanlab.coach.states import FATES, STATES
from kanbanlab.errors import Cancelled, InputError
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.watching import beat, clock_text
from kanbanlab.quantities.durations import format_time
from kanbanlab.quantities.units import SECOND
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.simpy_engine.clock import Happening
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.simulation.tally import State
from kanbanlab.simulation.workload import events_per_run

_BEATS_IN_A_STRETCH = 50
_SLICES = 400
# A stretch may begin at each eighth of its length.
_SHIFTS = 8
# About two seconds of SimPy. A longer run is searched only so far.
_MOST_EVENTS = 100_000
_MOST_EVENTS_OF_WARMUP = 5_000_000


@dataclass(frozen=True)
class Stretch:
    replication: int
    start: int
    end: int
    # The station that waited least over all the runs.
    busiest: int
    # False if only the first part of the run was searched.
    of_whole_run: bool


class Slice(NamedTuple):
    end: int
    # By station and State: the time of a mean machine.
    times: list[list[float]]
    happenings: list[Happening]
    empty_bins: frozenset[str]


class Strip(NamedTuple):
    name: str
    # For each cell: the name of a state or of an order's fate, or nothing.
    cells: list[str]


def mark_of(cell: str) -> str:
    return STATES[cell].mark if cell in STATES else FATES.get(cell, " ")


def find_stretch(result: Result, cancel: threading.Event | None = None) -> Stretch:
    """Find where the worst run lost most or was late or, if nothing was, where the busiest station stood longest."""
    line = _line_of(result)
    events, samples = events_per_run(line) / (line.run.warmup + line.run.length), result.samples
    if events * line.run.warmup > _MOST_EVENTS_OF_WARMUP:
        raise InputError("the warm-up is too long to replay: lower run.warmup")
    replication = int(samples["service_level" if line.orders else "throughput"].argmin())
    busiest = list(result.stations).index(result.busiest)
    searched = min(line.run.length, max(1, int(_MOST_EVENTS / events)))
    shift = max(1, min(int(beat(line, result.design) * _BEATS_IN_A_STRETCH), searched) // _SHIFTS)
    start = line.run.warmup
    run = run_until(result, Stretch(replication, start, start, busiest, True), cancel)
    missed, stood = [0], [0.0]
    for piece in _slices(run, range(start + shift, start + searched + 1, shift), cancel):
        missed.append(sum(one.amount for one in piece.happenings if one.what in ("lost", "late")))
        stood.append(shift - piece.times[busiest][State.WORKING] - piece.times[busiest][State.OFF])
    sums = list(accumulate(missed if any(missed) else stood))
    steps = min(_SHIFTS, len(sums) - 1)
    first = max(range(len(sums) - steps), key=lambda at: sums[at + steps] - sums[at])
    begins = start + first * shift
    return Stretch(replication, begins, begins + steps * shift, busiest, searched == line.run.length)


def run_until(result: Result, stretch: Stretch, cancel: threading.Event | None = None) -> Run:
    """Return the referee's own run, at the start of the stretch."""
    run = Run(_line_of(result), result.design, result.seed, stretch.replication)
    for step in range(1, 201):
        _stop_if(cancel)
        run.advance_to(stretch.start * step // 200)
    return run


def slices_of(run: Run, stretch: Stretch, cancel: threading.Event | None = None) -> Iterator[Slice]:
    """Take the run through the stretch. It stands at the end of each slice while that is looked at."""
    length = stretch.end - stretch.start
    return _slices(run, sorted({stretch.start + length * (at + 1) // _SLICES for at in range(_SLICES)}), cancel)


def _slices(run: Run, ends: Sequence[int], cancel: threading.Event | None) -> Iterator[Slice]:
    heard: list[Happening] = []
    other_listener = run.clock.listener

    def hear(happening: Happening) -> None:
        heard.append(happening)
        if other_listener:
            other_listener(happening)

    run.clock.listener = hear
    before, bins = _state_times(run), [loop for loop in run.loops if loop.plan.kind == "bin"]
    for end in ends:
        _stop_if(cancel)
        run.advance_to(end)
        now = _state_times(run)
        times = [[b - a for a, b in zip(old, new, strict=True)] for old, new in zip(before, now, strict=True)]
        yield Slice(end, times, list(heard), frozenset(loop.name for loop in bins if not loop.available))
        before = now
        heard.clear()


def _state_times(run: Run) -> list[list[float]]:
    for station in run.stations:
        for machine in station.machines:
            machine.count_time()
    return [[time / len(station.machines) for time in station.state_times] for station in run.stations]


def _stop_if(cancel: threading.Event | None) -> None:
    if cancel and cancel.is_set():
        raise Cancelled


def _line_of(result: Result) -> Line:
    if not isinstance(result.scenario, Line):
        raise InputError(f"a {result.scenario.kind} is a formula, and has no run to show as a timeline")
    return result.scenario


@dataclass(frozen=True)
class Timeline:
    line: Line
    stretch: Stretch
    slices: list[Slice]

    @classmethod
    def of(cls, result: Result) -> "Timeline":
        stretch = find_stretch(result)
        return cls(_line_of(result), stretch, list(slices_of(run_until(result, stretch), stretch)))

    @property
    def when(self) -> str:
        start, end = (clock_text(self.line, moment) for moment in (self.stretch.start, self.stretch.end))
        return f"run {self.stretch.replication + 1} of {self.line.replications}, {start} to {end}"

    @property
    def amounts(self) -> Counter[str]:
        """The parts that were delivered, lost and late."""
        found: Counter[str] = Counter()
        for piece in self.slices:
            for one in piece.happenings:
                found[one.what] += one.amount
        return found

    def time_in(self, station: int, state: str) -> float:
        return sum(piece.times[station][State[state.upper()]] for piece in self.slices)

    @property
    def story(self) -> str:
        line, amounts, busiest = self.line, self.amounts, self.stretch.busiest
        sentences = []
        if missed := amounts["lost"] + amounts["late"]:
            fate = "lost" if amounts["lost"] else "late"
            sentences.append(f"{missed:,} of {amounts['delivered'] + amounts['lost']:,} {line.part} were {fate}.")
        elif line.orders:
            sentences.append("No order was lost, and none was served late.")
        _, stopped, cause = max(
            (self.time_in(at, state), at, state) for at in range(len(line.stations)) for state in ("down", "no_parts")
        )
        stop = max(
            (state for state in STATES if state not in ("working", "off")),
            key=lambda state: self.time_in(busiest, state),
        )
        for at, state in dict.fromkeys([(stopped, cause), (busiest, stop)]):
            if time := self.time_in(at, state):
                name = line.stations[at].name
                who = name[:1].upper() + name[1:] + (", the busiest," if at == busiest else "")
                sentences.append(f"{who} was {STATES[state].was} for {format_time(time)}.")
        if not self.time_in(busiest, stop):
            sentences.append(f"The busiest station, {line.stations[busiest].name}, never stopped.")
        return " ".join(
            sentences + (["Only the first part of the run was searched."] if not self.stretch.of_whole_run else [])
        )

    def strips(self, width: int) -> list[Strip]:
        """Return a strip for each station, each bin that ran empty, and the orders.

        A cell shows what took most of its time.
        """
        count = len(self.slices)
        cuts = [at * count // width for at in range(width + 1)]
        groups = [self.slices[cuts[at] : max(cuts[at] + 1, cuts[at + 1])] for at in range(width)]
        strips = [
            Strip(station.name, [_main_state(group, at) for group in groups])
            for at, station in enumerate(self.line.stations)
        ]
        for name in sorted({name for piece in self.slices for name in piece.empty_bins}):
            cells = [("no_parts" if any(name in piece.empty_bins for piece in group) else "") for group in groups]
            strips.append(Strip(f"{name} empty", cells))
        if self.line.customer:
            # Where slices are fewer than cells, only the first cell of a slice has its orders.
            own = [self.slices[cuts[at] : cuts[at + 1]] for at in range(width)]
            strips.append(Strip(self.line.customer.name, [_worst_fate(group) for group in own]))
        return strips

    def to_json(self) -> dict[str, Any]:
        stretch, amounts = self.stretch, self.amounts
        return {
            "replication": stretch.replication + 1,
            "start_seconds": stretch.start / SECOND,
            "end_seconds": stretch.end / SECOND,
            "story": self.story,
            **{what: amounts[what] for what in ("delivered", "lost", "late")},
            "stations": {
                station.name: {state: self.time_in(at, state) / SECOND for state in STATES}
                for at, station in enumerate(self.line.stations)
            },
            "strips": {strip.name: strip.cells for strip in self.strips(100)},
        }


def legend_of(strips: Sequence[Strip]) -> list[tuple[str, str]]:
    """Return each kind of cell that the strips have, and its words."""
    used = {cell for strip in strips for cell in strip.cells}
    return [(cell, STATES[cell].words if cell in STATES else cell) for cell in (*STATES, *FATES) if cell in used]


def _main_state(group: Sequence[Slice], station: int) -> str:
    return max(State, key=lambda state: sum(piece.times[station][state] for piece in group)).name.lower()


def _worst_fate(group: Sequence[Slice]) -> str:
    seen = {one.what for piece in group for one in piece.happenings if one.amount}
    return next((fate for fate in ("lost", "late") if fate in seen), ("served" if "delivered" in seen else ""))
