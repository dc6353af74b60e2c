"""The bench: free tuning of one scenario."""

from collections.abc import Callable
from pathlib import Path

from textual.app import ComposeResult

from kanbanlab.errors import InputError
from kanbanlab.game.contest import open_contest
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.tuning import Tuning
from kanbanlab.game.typed_number import TypedNumber
from kanbanlab.game.watched_file import WatchedFile
from kanbanlab.scenario.base import Scenario
from kanbanlab.tui import keys
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.workbench import Workbench

_SECONDS_BETWEEN_LOOKS = 0.5


class Bench(Page):
    def __init__(self, options: Options, scenario: Scenario, slot: SaveSlot, path: Path | None = None) -> None:
        """Set up the bench. `path` is the user's own file that the scenario was read from."""
        super().__init__(options)
        # What to do as soon as it is on the screen.
        self.at_once: Callable[[], None] = lambda: None
        # Gives the editor for that file, if the app has set it.
        self.editor: Callable[[], Page] | None = None
        self.tuning = Tuning(scenario, slot, self.jobs)
        self.file = WatchedFile(self.tuning, path, options.reading) if path else None
        self.workbench = Workbench(self, self.tuning)

    def compose(self) -> ComposeResult:
        yield from self.workbench.compose()
        yield self.key_bar

    def on_mount(self) -> None:
        self.tuning.rescore()
        self.call_after_refresh(self.at_once)
        if self.file:
            # Polled, since change notices do not cross the network file systems that shared hosts use.
            self.set_interval(_SECONDS_BETWEEN_LOOKS, self.look_at_the_file)

    def run_once(self) -> None:
        self.tuning.run()
        self.show()

    def chase_and_leave(self) -> None:
        self.workbench.hold(open_contest(self.tuning), then=self.back)

    def look_at_the_file(self) -> None:
        if self.file and self.is_current:
            self.file.look()

    @property
    def typing(self) -> TypedNumber:
        return self.workbench.knobs

    def controls(self) -> Controls:
        tuning = self.workbench.tuning_controls(self.tuning.score, lambda: open_contest(self.tuning))
        return tuning | self.workbench.watching_controls() | ({keys.BUILD: self._edit} if self.editor else {})

    def _edit(self) -> None:
        assert self.editor
        try:
            self.open(self.editor())
        except InputError as error:
            self.tuning.fail(str(error))

    def offered(self) -> list[Key]:
        editing = [keys.BUILD] if self.editor else []
        return self.workbench.offered(
            [keys.OPTIMIZE, *editing, keys.RUN, keys.COACH, keys.DETAILS, keys.SWITCH_CHART, keys.RACE]
        )

    def draw(self) -> None:
        self.workbench.draw(self.tuning.scenario.title, self.tuning.shown_try)

    def leave(self) -> None:
        self.tuning.leave()
