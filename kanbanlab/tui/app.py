"""The Textual app."""

from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from kanbanlab.course.lesson import Lesson
from kanbanlab.scenario.base import Scenario
from kanbanlab.simulation import warmup
from kanbanlab.tui import look
from kanbanlab.tui.bench import Bench
from kanbanlab.tui.home import Home
from kanbanlab.tui.lesson import LessonPage
from kanbanlab.tui.options import Options


class Game(App[None]):
    TITLE = "kanbanlab"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", priority=True)]
    CSS = """
    Screen { overflow: hidden; }
    #goal { height: 1; padding: 0 1; text-style: bold; text-wrap: nowrap; text-overflow: ellipsis; }
    #desk, #story, KnobPanel, Menu { height: 1fr; }
    #message { height: auto; min-height: 2; max-height: 4; padding: 0 1; }
    #about { height: 2; padding: 0 1; }
    .text { padding: 0 1; max-width: 100; }
    VerticalScroll { scrollbar-size-vertical: 1; }
    """

    def __init__(self, first: Scenario | Lesson | None = None, options: Options | None = None) -> None:
        super().__init__()
        self.first, self.options = first, options or Options()
        self.animation_level = "none"
        self.ansi_theme_dark, self.ansi_theme_light = look.DARK_PALETTE, look.LIGHT_PALETTE
        for theme in look.THEMES:
            self.register_theme(theme)
        self.theme = "dark"

    def on_mount(self) -> None:
        if isinstance(self.first, Lesson):
            self.push_screen(LessonPage(self.options, self.first))
        else:
            self.push_screen(Bench(self.options, self.first) if self.first else Home(self.options))
        # After the first screen is up, so that it never waits for numba.
        self.set_timer(0.3, warmup.start)
