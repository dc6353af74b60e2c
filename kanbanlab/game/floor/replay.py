"""The stretch in which a design lost most, filmed once so that it can be played, stepped and rewound."""

import threading
from dataclasses import dataclass

from kanbanlab.coach.timeline import Timeline, find_stretch, run_until, slices_of
from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.camera import Camera
from kanbanlab.game.floor.motion import Move, in_motion
from kanbanlab.game.floor.plan import FloorPlan
from kanbanlab.game.floor.view import FloorView
from kanbanlab.game.jobs import Jobs

# Frames a second.
_SPEEDS = (2, 4, 8, 16, 32, 64)
_FRAMES_IN_A_MOVE = 3
_FRAMES_IN_A_LEAP = 20


@dataclass(frozen=True)
class Film:
    plan: FloorPlan
    timeline: Timeline
    # One for the end of each of the timeline's slices.
    frames: list[FloorView]


def film(result: Result, cancel: threading.Event | None = None) -> Film:
    stretch = find_stretch(result, cancel)
    run = run_until(result, stretch, cancel)
    camera = Camera(run)
    shots = [(piece, camera.view()) for piece in slices_of(run, stretch, cancel)]
    return Film(camera.plan, Timeline(run.line, stretch, [piece for piece, _ in shots]), [view for _, view in shots])


class Replay:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.film: Film | None = None
        self.problem = ""
        self.paused, self.speed = False, _SPEEDS[2]
        self._position = 0.0

    def start(self, jobs: Jobs) -> None:
        jobs.run(lambda: film(self.result, jobs.cancel), self._load, self._fail)

    @property
    def at(self) -> int:
        return int(self._position)

    @property
    def last(self) -> int:
        return len(self.film.frames) - 1 if self.film else 0

    @property
    def moving(self) -> bool:
        return not self.paused and self.at < self.last

    @property
    def view(self) -> FloorView:
        assert self.film
        slices, first = self.film.timeline.slices, max(0, self.at + 1 - _FRAMES_IN_A_MOVE)
        moves = [
            Move(one.who, one.what, one.amount, (self.at - at) / _FRAMES_IN_A_MOVE)
            for at in range(first, self.at + 1)
            for one in slices[at].happenings
        ]
        return in_motion(self.film.plan, self.film.frames[self.at], moves)

    def tick(self, seconds: float) -> None:
        if self.moving:
            self._go_to(self._position + seconds * self.speed)

    def pause_or_go_on(self) -> None:
        """Pause the replay, or let it go on. At the end, it plays again from the start."""
        if self.at == self.last:
            self._position, self.paused = 0, False
        else:
            self.paused = not self.paused

    def step(self, way: int) -> None:
        """Pause, and go to the nearest frame on that side in which something happens."""
        self.paused = True
        if self.film:
            frames = range(self.at + way, self.last + 1 if way > 0 else -1, way)
            slices = self.film.timeline.slices
            self._go_to(next((at for at in frames if slices[at].happenings), self.last if way > 0 else 0))

    def leap(self, leaps: int) -> None:
        self._go_to(self.at + leaps * _FRAMES_IN_A_LEAP)

    def change_speed(self, notches: int) -> None:
        self.speed = _SPEEDS[min(max(_SPEEDS.index(self.speed) + notches, 0), len(_SPEEDS) - 1)]

    def _go_to(self, position: float) -> None:
        self._position = min(max(position, 0), self.last)

    def _load(self, made: Film) -> None:
        self.film = made

    def _fail(self, problem: str) -> None:
        self.problem = problem
