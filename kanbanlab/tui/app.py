"""The Textual app."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.filter import LineFilter
from textual.message import Message
from textual.worker import WorkerFailed

from kanbanlab import faults
from kanbanlab.classroom.assignment import Assignment
from kanbanlab.course.lesson import Lesson
from kanbanlab.course.progress import Progress, progress_file
from kanbanlab.course.season import Season
from kanbanlab.errors import InputError
from kanbanlab.game.building.drafts import Draft
from kanbanlab.game.exercises import adopt_named_record, slot_of, slot_of_file, slot_of_season, slot_of_season_file
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.seasons.play import SeasonPlay
from kanbanlab.scenario.base import Scenario
from kanbanlab.sheets.inquiry import Inquiry
from kanbanlab.simulation import warmup
from kanbanlab.tui import keys, look
from kanbanlab.tui.content import reader_pages
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.assignment_home import AssignmentHome
from kanbanlab.tui.screens.bench import Bench
from kanbanlab.tui.screens.chooser import page_for
from kanbanlab.tui.screens.home import Home
from kanbanlab.tui.screens.page import Page, is_too_small
from kanbanlab.tui.screens.reader import Reader
from kanbanlab.tui.screens.season import SeasonPage
from kanbanlab.tui.terminal import courtesy
from kanbanlab.tui.terminal.ascii_filter import AsciiFilter
from kanbanlab.tui.terminal.hangup import HUNG_UP
from kanbanlab.tui.widgets.columns import WIDTH_FOR_TWO


class Game(App[None]):
    TITLE = "kanbanlab"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding(keys.QUIT.presses, "quit", priority=True)]
    CSS = """
    Screen { overflow: hidden; layers: page notice; }
    #too-small { layer: notice; dock: top; width: 100%; height: 100%;
        content-align: center middle; text-align: center; background: $background; }
    #goal { height: 1; padding: 0 1; text-style: bold; text-wrap: nowrap; text-overflow: ellipsis; }
    Story, KnobList, Menu, Panels, Strips, #desk { height: 1fr; }
    #message { height: auto; min-height: 3; max-height: 6; padding: 0 1; max-width: 120; }
    #about { height: auto; min-height: 2; max-height: 4; padding: 0 1; }
    .text { padding: 0 1; max-width: 100; }
    VerticalScroll { scrollbar-size-vertical: 1; }
    """

    class HungUp(Message):
        """The terminal has gone, or the game has been told to end."""

    def __init__(
        self,
        first: Scenario | Lesson | Assignment | Season | Inquiry[Any] | None = None,
        options: Options | None = None,
        path: Path | None = None,
        word: str | None = None,
    ) -> None:
        """Set up the app.

        `path` is the user's own file that `first` was read from, and `word` gives a season its luck.
        """
        self._word = word
        self.first, self.options, self.path = first, options or Options(), path
        own_colours = self.options.theme == "terminal"
        super().__init__(ansi_color=own_colours)
        self.progress = Progress(progress_file(self.options.profile))
        self.ascii_only = self.options.ascii_only
        self.draws_finely = self.options.has_fine_blocks and not self.ascii_only
        self._more_filters = [AsciiFilter()] if self.ascii_only else []
        self.animation_level = "none"
        self.ansi_theme_dark, self.ansi_theme_light = look.DARK_PALETTE, look.LIGHT_PALETTE
        for theme in look.THEMES:
            self.register_theme(theme)
        self.theme = "ansi-dark" if own_colours else self.options.theme

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._more_filters]

    async def on_event(self, event: events.Event) -> None:
        quits = isinstance(event, events.Key) and event.key == keys.QUIT.presses
        if isinstance(event, events.InputEvent | events.Paste) and is_too_small(self.size) and not quits:
            # The notice covers the screen, so nobody would see what a key or a click did.
            return
        if isinstance(event, events.Key):
            courtesy.key_pressed()
        await super().on_event(event)

    def _fatal_error(self) -> None:
        """Replace Textual's traceback, which it calls this for while it handles an error, with our apology."""
        error = sys.exception() or self._exception
        # A bad state must not hide the fault that caused it.
        with suppress(Exception):
            self._save_all()
        if faults.details_are_wanted() or error is None:
            super()._fatal_error()
        else:
            self.panic(Text(faults.apology(error.error if isinstance(error, WorkerFailed) else error)))

    def on_game_hung_up(self) -> None:
        self._save_all()
        self.exit(return_code=HUNG_UP)

    def _save_all(self) -> None:
        for screen in self.screen_stack:
            if isinstance(screen, Page):
                screen.leave()

    def on_mount(self) -> None:
        self.push_screen(self._first_page())
        # After the first screen is up, so that it never waits for numba. A season runs on SimPy alone.
        if not isinstance(self.first, Season):
            self.set_timer(0.3, warmup.start)
            warmup.when_ready(self._say_if_the_engine_failed)

    def _first_page(self) -> Page:
        if self.first is None:
            return Home(self.options, self.progress)
        if isinstance(self.first, Assignment):
            return AssignmentHome(self.options, self.progress, self.first)
        if isinstance(self.first, Inquiry):
            return self._editor()
        if isinstance(self.first, Season):
            season = self.first
            slot = (
                slot_of_season_file(self.progress, season) if self.path else slot_of_season(self.progress, season.name)
            )
            return SeasonPage(self.options, SeasonPlay(season, slot, self._word))
        if self.path is None:
            return page_for(self.options, self.first, slot_of(self.progress, self.first))
        if Draft(self.progress.path, self.path).path.exists():
            with suppress(InputError):
                return self._editor()
        slot = slot_of_file(self.progress, self.first)
        adopt_named_record(slot, self.first, Jobs(self.options.threads).referee)
        page = page_for(self.options, self.first, slot, self.path)
        if isinstance(page, Bench) and page.tuning.scenario.is_simulated:
            page.editor = self._editor
        return page

    def _editor(self) -> Page:
        # Here, so that no other first screen waits for the reader of sheets to load.
        from kanbanlab.tui.screens import own_plant

        if isinstance(self.first, Inquiry):
            return own_plant.for_a_sheet(self.options, self.progress, self.first)
        assert self.path
        return own_plant.for_a_file(self.options, self.progress, self.path)

    def _say_if_the_engine_failed(self) -> None:
        if failure := warmup.failure():
            self.notify(failure, title="Warning", severity="warning", timeout=20, markup=False)

    async def action_quit(self) -> None:
        self._save_all()
        self.exit()

    def page_shown(self) -> None:
        """Note that a screen has been drawn. A game in a browser then describes it to the page."""

    def show_help(self) -> None:
        self._look_up("Help", reader_pages.help_page(with_glossary=self.size.width > WIDTH_FOR_TWO + 2))

    def show_glossary(self) -> None:
        self._look_up(
            "Glossary", reader_pages.glossary_page(self.screen.words if isinstance(self.screen, Page) else "")
        )

    def _look_up(self, heading: str, content: RenderableType) -> None:
        """Open a page to read. The key that opened a page closes it again."""
        if isinstance(self.screen, Reader) and self.screen.heading == heading:
            self.screen.back()
        else:
            self.push_screen(Reader(self.options, heading, content))
