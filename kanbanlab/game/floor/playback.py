"""The referee's first replication, advanced from the screen's clock. `simpy.rt` would sleep, and raise when late."""

import time
from collections.abc import Mapping
from typing import NamedTuple

from kanbanlab.evaluation.watching import beat
from kanbanlab.game.floor.camera import Camera
from kanbanlab.game.floor.motion import Move, in_motion
from kanbanlab.game.floor.view import FloorView
from kanbanlab.quantities.units import SECOND
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.simpy_engine.clock import Happening
from kanbanlab.simulation.simpy_engine.run import Run
from kanbanlab.simulation.workload import events_per_run

SPEEDS = tuple(step * 10**power for power in range(9) for step in (1, 2, 5))
# For a run that ends in a score, and for a story's, in which the eye should be able to follow one card.
SECONDS_PER_BEAT, SECONDS_PER_STORY_BEAT = 1.2, 2.5
_STORY_BEATS_IN_A_DELAY = 10
# A card is drawn on its way back for this share of a beat, but never for longer than so many seconds.
_GLIDE_IN_BEATS, _LONGEST_GLIDE = 0.35, 0.9
# Left alone, a run hurries through its warm-up, plays at a pace that can be followed, and hurries to its end.
WARMUP_SECONDS, WATCH_SECONDS, HURRY_SECONDS = 0.5, 8.0, 2.0
# The most that one frame may compute, so that keys are answered at once at any speed.
_WORK_SECONDS = 0.03
_EVENTS_PER_SLICE = 100
_MOST_POINTS = 300


class Glide(NamedTuple):
    """A happening of the run, drawn for a moment as it travels."""

    who: str
    what: str
    amount: int
    since: float


class Playback:
    def __init__(self, line: Line, design: Mapping[str, int], hurry: bool = True) -> None:
        self.line = line
        self.run = Run(line, design, line.seed, replication=0)
        self.run.clock.listener = self._hear
        self.camera = Camera(self.run)
        self._beat = beat(line, design)
        pace = self._beat / SECONDS_PER_BEAT
        if not hurry:
            delay = max(loop.delay.mean if loop.delay else 0 for loop in line.loops)
            pace = max(self._beat, delay / _STORY_BEATS_IN_A_DELAY) / SECONDS_PER_STORY_BEAT
        self.speed = min(SPEEDS, key=lambda speed: abs(pace / SECOND / speed - 1))
        self.started = self.paused = self.skipping = False
        self.will_hurry, self.hurries_warmup = hurry, True
        self.watched, self.watch_seconds = 0.0, WATCH_SECONDS
        self.glides: list[Glide] = []
        self.last_happening: Happening | None = None
        # Times, and the stock at each.
        self.curve: list[tuple[int, float]] = [(0, self.stock)]
        self._slice = max(1, int(self.run.clock.end * _EVENTS_PER_SLICE / events_per_run(line)))
        self._point_gap = 1

    @property
    def stock(self) -> float:
        return self.run.stock

    @property
    def view(self) -> FloorView:
        moves = [
            Move(*glide[:3], min(1.0, (self.watched - glide.since) / self._glide_seconds)) for glide in self.glides
        ]
        return in_motion(self.camera.plan, self.camera.view(), moves)

    @property
    def _glide_seconds(self) -> float:
        return min(_LONGEST_GLIDE, _GLIDE_IN_BEATS * self._beat / (self.speed * SECOND))

    @property
    def moving(self) -> bool:
        return self.playing and not self.paused

    @property
    def playing(self) -> bool:
        return self.started and not self.run.finished

    @property
    def hurrying(self) -> bool:
        return self.skipping or self._leaving_warmup or (self.will_hurry and self.watched > self.watch_seconds)

    @property
    def _leaving_warmup(self) -> bool:
        return self.hurries_warmup and self.run.clock.time < self.run.clock.warmup

    def tick(self, seconds: float) -> None:
        """Move on by so many seconds of the viewer's time."""
        if self.paused or not self.playing:
            return
        self.watched += seconds
        clock = self.run.clock
        if self._leaving_warmup and not self.skipping:
            self.advance_to(min(clock.warmup, clock.time + 1 + round(seconds * clock.warmup / WARMUP_SECONDS)))
            return
        stride = seconds * max(self.speed * SECOND, clock.end / HURRY_SECONDS if self.hurrying else 0)
        self.advance_to(clock.end if self.skipping else clock.time + max(1, round(stride)))

    def advance_to(self, target: int) -> None:
        """Get as near to `target` as one frame's work allows."""
        clock, deadline = self.run.clock, time.perf_counter() + _WORK_SECONDS
        while clock.time < target and not self.run.finished and time.perf_counter() < deadline:
            self.run.advance_to(min(target, clock.time + self._slice))
            self._note_stock()
        fresh = [glide for glide in self.glides if self.watched - glide.since < self._glide_seconds]
        self.glides = [] if self.run.finished else fresh

    def step(self) -> None:
        """Pause, and go to the next instant at which anything happens."""
        self.take_control()
        self.paused = True
        self.glides, self.last_happening = [], None
        while not self.last_happening and not self.run.finished:
            self.run.step()
        self.watched += self._glide_seconds / 2
        self._note_stock()

    def pause_or_go_on(self) -> None:
        self.take_control()
        self.paused = not self.paused

    def skip(self) -> None:
        if self.playing:
            self.skipping, self.paused = True, False

    def take_control(self) -> None:
        self.will_hurry = self.hurries_warmup = self.skipping = False

    def change_speed(self, notches: int) -> None:
        self.take_control()
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)]

    def _hear(self, happening: Happening) -> None:
        if self.hurrying:
            return
        self.last_happening = self.last_happening or happening
        recent = (g for g in self.glides if (g.who, g.what, g.since) == (happening.who, happening.what, self.watched))
        if not any(recent):
            self.glides.append(Glide(happening.who, happening.what, happening.amount, self.watched))

    def _note_stock(self) -> None:
        now = self.run.clock.time
        if now - self.curve[-1][0] >= self._point_gap or self.run.finished:
            self.curve.append((now, self.stock))
        if len(self.curve) > _MOST_POINTS:
            self._point_gap = max(2 * self._point_gap, now * 2 // _MOST_POINTS)
            kept = {at // self._point_gap: (at, stock) for at, stock in reversed(self.curve)}
            self.curve = sorted(kept.values())
