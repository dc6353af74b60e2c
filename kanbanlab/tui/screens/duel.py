"""The player's design and the optimizer's, in the same run."""

from textual.app import ComposeResult

from kanbanlab.game.duel import Duel
from kanbanlab.tui import keys, look
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.frames import PLAYING_KEYS, Frames
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.widgets.bars import TitleBar
from kanbanlab.tui.widgets.two_floors import Side, TwoFloors

# The title and the keys.
_FIXED_ROWS = 2


class DuelPage(Page):
    def __init__(self, options: Options, duel: Duel) -> None:
        super().__init__(options)
        self.duel, self.frames = duel, Frames(self, duel)
        self._title_bar, self._floors = TitleBar("The same run, two designs"), TwoFloors()

    def compose(self) -> ComposeResult:
        yield from (self._title_bar, self._floors, self.key_bar)

    def controls(self) -> Controls:
        return self.frames.controls() | {keys.GO_ON: self.back}

    def offered(self) -> list[Key]:
        return [*PLAYING_KEYS, keys.BACK]

    def draw(self) -> None:
        own, rival, (width, height) = self.duel.playback, self.duel.rival, self.app.size
        self._title_bar.show(self.frames.status())
        sides = [
            Side(("Yours", f"bold {look.PLAYER}"), own.view, dict(own.run.design)),
            Side(("The optimizer's", f"bold {look.OPTIMIZER}"), rival.view, dict(rival.run.design)),
        ]
        self._floors.show(own.camera.plan, sides, width, height - _FIXED_ROWS)
        self.frames.keep_time()
