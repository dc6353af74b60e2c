"""The editor: a plant's table, with its floor drawn as it changes."""

from functools import partial
from pathlib import Path

from textual import events
from textual.app import ComposeResult

from kanbanlab import file_kinds, files
from kanbanlab.course.progress import Progress
from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import with_a_goal
from kanbanlab.game.building.editing import Editing
from kanbanlab.game.exercises import slot_of_file
from kanbanlab.game.floor.plan import floor_plan
from kanbanlab.game.floor.still_views import ready_view
from kanbanlab.plant.table import Place
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line
from kanbanlab.tui import keys, look
from kanbanlab.tui.content.editor_text import LEAVING, editor_help, editor_message, guesses_page
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.bench import Bench
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.prompt import Prompt
from kanbanlab.tui.screens.reader import Reader
from kanbanlab.tui.widgets.bars import TitleBar, Words
from kanbanlab.tui.widgets.floor.widget import Floor
from kanbanlab.tui.widgets.plant_grid import ROWS_BESIDE_THE_STATIONS, PlantGrid

# The title, the words under the table, and the keys.
_FIXED_ROWS = 5
_FLOORS_SHARE = 0.6


class EditorPage(Page):
    DEFAULT_CSS = "EditorPage #says { height: 3; padding: 0 1; }"

    def __init__(self, options: Options, progress: Progress, editing: Editing) -> None:
        super().__init__(options)
        self.editing, self._progress = editing, progress
        self._title_bar, self._floor, self._words = TitleBar(""), Floor(), Words(id="says")
        self._grid = PlantGrid(editing, self._click)
        self._drawn_for: object = None
        self._asks_before_leaving = False

    def compose(self) -> ComposeResult:
        yield from (self._title_bar, self._floor, self._grid, self._words, self.key_bar)

    @property
    def typing(self) -> Editing:
        return self.editing

    def on_paste(self, event: events.Paste) -> None:
        self.editing.type(" ".join(event.text.split()))
        self.show()

    def controls(self) -> Controls:
        editing = self.editing
        if self._asks_before_leaving:
            return {keys.SAVE: partial(self._save, leaves=True), keys.DISCARD: self._discard, keys.STAY: self._stay}
        in_a_cell: Controls = {
            keys.PICK_CELL: lambda way: editing.move(*way),
            keys.EDIT: editing.enter,
            keys.CLEAR: editing.erase,
        }
        if editing.typed is not None:
            return in_a_cell | {keys.ESCAPE: editing.stop_typing}
        return in_a_cell | {
            keys.TYPE: editing.type,
            keys.ADD_ROW: editing.add_row,
            keys.REMOVE_ROW: editing.remove_row,
            keys.SHIFT_ROW: editing.shift_row,
            keys.UNDO: editing.undo,
            keys.RUN: partial(self._play, chases=False),
            keys.OPTIMIZE: partial(self._play, chases=True),
            keys.FACTS: lambda: self.open(Reader(self.options, "Guesses and assumptions", guesses_page(editing))),
            keys.SAVE: self._save,
            keys.HELP: lambda: self.open(Reader(self.options, "Help", editor_help())),
        }

    def offered(self) -> list[Key]:
        if self._asks_before_leaving:
            return [keys.SAVE, keys.DISCARD, keys.STAY]
        if self.editing.typed is not None:
            return [keys.EDIT.saying("done"), keys.ESCAPE.saying("cancel")]
        saving = [] if self.options.served else [keys.SAVE]
        playing = [keys.RUN.saying("run"), keys.OPTIMIZE.saying("optimize")]
        return [
            keys.EDIT.saying("rename") if self.editing.cursor.key == "name" else keys.EDIT,
            keys.ADD_ROW,
            keys.REMOVE_ROW,
            keys.UNDO,
            *playing,
            *saving,
            keys.SHIFT_ROW,
            keys.HELP,
            keys.BACK,
        ]

    def draw(self) -> None:
        editing, (width, height) = self.editing, self.app.size
        status = [("not saved", look.WARN)] if editing.is_unsaved and not self.options.served else []
        if notes := len(editing.table.guesses):
            status = [(keys.FACTS.shown, look.KEY), (f" {notes} {'guess' if notes == 1 else 'guesses'}  ", ""), *status]
        self._title_bar.show(status, editing.table.figures["title"] or "My line")
        self._floor.display = editing.last_line is not None
        if (line := editing.last_line) and self._drawn_for != (wanted := (id(line), width, height)):
            plan, self._drawn_for = floor_plan(line), wanted
            rows = round((height - _FIXED_ROWS - ROWS_BESIDE_THE_STATIONS) * _FLOORS_SHARE)
            self._floor.show(plan, ready_view(line, plan, line.design()), width, rows)
        self._grid.redraw()
        message = editor_message(editing)
        self._words.show(message.blank_copy(LEAVING) if self._asks_before_leaving else message)

    def _click(self, place: Place) -> None:
        if place == self.editing.cursor:
            self.editing.enter()
        else:
            self.editing.go_to(place)

    def _play(self, chases: bool) -> None:
        """Take the line to the bench. The cards that the player leaves it with come back into the table."""
        if not (preview := self.editing.preview):
            self.editing.go_to_a_gap()
            return

        def prepared() -> Scenario:
            # This refuses a run that is too large.
            self.jobs.referee(preview.line)
            return with_a_goal(preview.line, threads=self.jobs.threads, cancel=self.jobs.cancel)

        def open_the_bench(line: Scenario) -> None:
            assert isinstance(line, Line)
            self.editing.notice = ""
            if self.editing.preview is preview:
                bench = Bench(self.options, line, slot_of_file(self._progress, line))
                bench.at_once = bench.chase_and_leave if chases else bench.run_once
                self.open(bench, lambda: self.editing.take_cards(line, bench.tuning.design))

        if not self.jobs.pending:
            self.editing.notice = "Getting the line ready…"
            self.jobs.run(prepared, open_the_bench, partial(setattr, self.editing, "refusal"))

    def _save(self, leaves: bool = False) -> None:
        editing, self._asks_before_leaving = self.editing, False
        if self.options.served:
            editing.notice = "A game in a browser writes no files. Your line stays here until you come back."
            return
        if not editing.preview:
            editing.go_to_a_gap()
            return
        agreed = {editing.saved_as}

        def take(name: str) -> None:
            path = Path(name.strip()).expanduser() if name.strip().startswith("~/") else Path(name.strip())
            path = path if path.suffix or not path.name else path.with_suffix(file_kinds.SCENARIO.ending)
            files.check_free(path, file_kinds.SCENARIO, overwrite=True)
            if path not in agreed and path.exists():
                agreed.add(path)
                raise InputError(f"{path} exists. To replace all that is in it, press enter again.")
            editing.save(path, overwrite=True)
            prompt.back()

        prompt = Prompt(self.options, "Save", "The name of the scenario's file:", take, str(editing.usual_file))
        self.open(prompt, lambda: self.back() if leaves and not editing.is_unsaved else None)

    def _discard(self) -> None:
        self.editing.discard()
        super().back()

    def _stay(self) -> None:
        self._asks_before_leaving = False

    def back(self) -> None:
        # A visitor's draft is all that they can keep, so it stays.
        if self.editing.is_unsaved and not self.options.served:
            self._asks_before_leaving = True
        else:
            super().back()
