"""The worst stretch of a try: the floor at one moment, over a strip of time for each station."""

import time

from rich.text import Text
from textual.app import ComposeResult
from textual.timer import Timer

from kanbanlab.game.floor.replay import Replay
from kanbanlab.tui import keys, look
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.widgets.bars import Rule, TitleBar, Words
from kanbanlab.tui.widgets.floor.layout import lay_out
from kanbanlab.tui.widgets.floor.widget import Floor
from kanbanlab.tui.widgets.strips import OTHER_ROWS, Strips

# The title, the story, the rule and the keys.
_FIXED_ROWS = 5
_LEAST_STRIPS = 4


class ReplayPage(Page):
    DEFAULT_CSS = "ReplayPage Words { height: 2; padding: 0 1; }"

    def __init__(self, options: Options, replay: Replay) -> None:
        super().__init__(options)
        self.replay = replay
        self._title_bar, self._story = TitleBar("The worst stretch"), Words()
        self._floor, self._rule, self._strips = Floor(), Rule(), Strips()
        self._timer: Timer | None = None
        self._strip_count = 0

    def compose(self) -> ComposeResult:
        yield from (self._title_bar, self._story, self._floor, self._rule, self._strips, self.key_bar)

    def on_mount(self) -> None:
        self.replay.start(self.jobs)

    def controls(self) -> Controls:
        replay = self.replay
        return {
            keys.PAUSE: replay.pause_or_go_on,
            keys.STEP_EITHER_WAY: replay.step,
            keys.LEAP: replay.leap,
            keys.REWIND: replay.leap,
            keys.SPEED: replay.change_speed,
            keys.SCROLL_LINE: self._floor.scroll_by,
            keys.GO_ON: self.back,
        }

    def offered(self) -> list[Key]:
        pause = keys.PAUSE if self.replay.moving else keys.PAUSE.saying("play")
        return [
            *([pause, keys.STEP_EITHER_WAY, keys.LEAP, keys.REWIND, keys.SPEED] if self.replay.film else []),
            keys.GO_ON.saying("back"),
        ]

    def draw(self) -> None:
        replay, (width, height) = self.replay, self.app.size
        self._floor.display = self._rule.display = replay.film is not None
        if not (film := replay.film):
            waiting = Text("Going through the worst of the referee's runs…", look.FAINT)
            self._story.show(Text(replay.problem, look.BAD) if replay.problem else waiting)
            return
        self._title_bar.show([("▶" if replay.moving else "paused" if replay.paused else "end", look.WARN)])
        if not self._strip_count:
            self._strip_count = len(film.timeline.strips(1))
            self._story.show(Text(film.timeline.story))
            self._rule.show([(film.timeline.when.capitalize(), "bold")])
        room = height - _FIXED_ROWS - OTHER_ROWS
        # The floor comes first, and the strips take what it leaves.
        sizes = range(min(room - self._strip_count, room * 3 // 4), room - _LEAST_STRIPS)
        rows = next((rows for rows in sizes if lay_out(film.plan, width, rows, False, False)), room - _LEAST_STRIPS)
        self._floor.show(film.plan, replay.view, width, rows)
        self._strips.show(film.timeline, replay.at)
        if replay.moving and self.options.clock_runs and self.is_current and not self._timer:
            began = time.monotonic()
            self._timer = self.set_timer(1 / self.options.frames_per_second, lambda: self._frame(began))

    def _frame(self, began: float) -> None:
        self._timer = None
        self.replay.tick(time.monotonic() - began)
        self.show()
