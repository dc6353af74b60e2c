"""The frame clock of a screen that plays runs, and the keys that pause, step and change the speed."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from textual.timer import Timer

from kanbanlab.evaluation.watching import clock_text
from kanbanlab.game.floor.playback import Playback
from kanbanlab.tui import keys, look
from kanbanlab.tui.keys import Controls
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.terminal.crowding import Crowding
from kanbanlab.tui.widgets.canvas import Cell
from kanbanlab.tui.widgets.floor.widget import Floor

PLAYING_KEYS = [keys.PAUSE, keys.STEP, keys.SPEED, keys.SKIP]
_SKIPPING_FRAME = 0.04
_LONGEST_FRAME = 1.5


class Playing(Protocol):
    """A game that shows a run."""

    @property
    def playback(self) -> Playback | None: ...

    def catch_up(self) -> None: ...


class Frames:
    def __init__(self, page: Page, game: Playing) -> None:
        self._page, self.game = page, game
        self._timer: Timer | None = None
        self._last_frame = self._due = 0.0
        self._crowding = Crowding()

    def controls(self) -> Controls:
        return {
            keys.PAUSE: partial(self._control, Playback.pause_or_go_on),
            keys.STEP: partial(self._control, Playback.step),
            keys.SPEED: partial(self._control, Playback.change_speed),
            keys.SKIP: partial(self._control, Playback.skip),
            keys.SCROLL_LINE: self._scroll,
        }

    def tick(self, seconds: float) -> None:
        self._control(Playback.tick, seconds)
        self._page.show()

    def keep_time(self) -> None:
        """Set the next frame going. While nothing moves there is no timer, so an idle screen costs nothing."""
        playback, options = self.game.playback, self._page.options
        if not (playback and playback.moving and self._page.is_current):
            self._last_frame = 0.0
        elif not self._timer and (options.clock_runs or playback.skipping):
            self._last_frame = self._last_frame or time.monotonic()
            spent = time.monotonic() - self._last_frame
            wait = _SKIPPING_FRAME if playback.skipping else self._crowding.spaced(1 / options.frames_per_second)
            self._due = time.monotonic() + max(0.01, wait - spent)
            self._timer = self._page.set_timer(max(0.01, wait - spent), self._frame)

    def status(self) -> list[Cell]:
        playback = self.game.playback
        if not playback or not playback.playing:
            return []
        pace = "paused" if playback.paused else "▶▶" if playback.hurrying else f"▶ {playback.speed:,}x"
        return [(f"  {clock_text(playback.line, playback.run.clock.time)} ", ""), (pace, look.WARN)]

    def _frame(self) -> None:
        now = time.monotonic()
        seconds = min(now - self._last_frame, _LONGEST_FRAME) if self._last_frame else 0.0
        self._timer, self._last_frame = None, now
        worked = time.thread_time()
        late = now - self._due
        self.tick(seconds)
        self._crowding.note(late + time.monotonic() - now - (time.thread_time() - worked))

    def _control(self, action: Callable[..., None], *values: Any) -> None:
        if (playback := self.game.playback) and playback.playing:
            action(playback, *values)
            self.game.catch_up()

    def _scroll(self, boxes: int) -> None:
        for floor in self._page.query(Floor):
            floor.scroll_by(boxes)
