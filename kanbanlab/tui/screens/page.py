"""The one base of every screen. It sends keys to the screen's game, and draws that again after whatever happens."""

from collections.abc import Callable
from typing import Protocol, cast

from rich.text import Text
from textual import events
from textual.geometry import Size
from textual.screen import Screen
from textual.widgets import Static

from kanbanlab.tui import keys
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.background import Background, JobDone
from kanbanlab.tui.widgets.bars import KeyBar

_COLUMNS, _ROWS = 80, 24


def is_too_small(size: Size) -> bool:
    return size.width < _COLUMNS or size.height < _ROWS


class Host(Protocol):
    """What a screen needs of the app."""

    def page_shown(self) -> None: ...

    def show_help(self) -> None: ...

    def show_glossary(self) -> None: ...


class Typing(Protocol):
    """Something that is being typed, and takes letters that would otherwise be commands."""

    def takes(self, letter: str) -> bool: ...

    def type(self, letter: str, /) -> None: ...


class Page(Screen[None]):
    AUTO_FOCUS = ""

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.options = options
        self.jobs = Background(self, options.threads, options.served.shared if options.served else None)
        self.key_bar = KeyBar()
        self._too_small: Static | None = None

    @property
    def words(self) -> str:
        """The text whose terms come first in the glossary."""
        return ""

    @property
    def typing(self) -> Typing | None:
        """What takes the letters that follow a digit."""
        return None

    def controls(self) -> Controls:
        """Return what each key does now. The keys for help and for going back work on every screen."""
        return {}

    def offered(self) -> list[Key]:
        """Return the keys for the key bar."""
        raise NotImplementedError

    def draw(self) -> None:
        """Bring the widgets up to date with the game."""

    def leave(self) -> None:
        """Tidy up, as the screen is about to close or the app to end."""

    def show(self) -> None:
        if not self.jobs.cancel.is_set():
            self.draw()
            self.key_bar.show(self.offered())
            cast(Host, self.app).page_shown()

    def open(self, page: "Page", then: Callable[[], None] = lambda: None) -> None:
        """Put another screen over this one. `then` is called when that has closed."""

        def closed(_: None) -> None:
            then()
            self.show()

        self.app.push_screen(page, closed)

    def back(self) -> None:
        self.leave()
        self.jobs.cancel.set()
        if len(self.app.screen_stack) > 2:
            self.dismiss()
        else:
            self.app.exit()

    def _every_control(self) -> Controls:
        """Return the page's keys, with help and the glossary.

        As the app's bindings, help and the glossary would open late, and a key typed ahead could overtake them.
        """
        pages = cast(Host, self.app)
        own, usual = (
            self.controls(),
            {keys.BACK: self.back, keys.HELP: pages.show_help, keys.GLOSSARY: pages.show_glossary},
        )
        return own | usual | own

    def on_key(self, event: events.Key) -> None:
        if self.app.screen is not self:
            # It was typed ahead, and an earlier key has changed the screen.
            self.app.screen.post_message(events.Key(event.key, event.character))
        elif self.typing and event.is_printable and event.character and self.typing.takes(event.character):
            self.typing.type(event.character)
            self.show()
        elif self.jobs.cancel.is_set() or keys.press(self._every_control(), event.key):
            self.show()
        else:
            return
        event.stop()
        event.prevent_default()

    def on_job_done(self, done: JobDone) -> None:
        self.jobs.finish(done)
        self.show()

    # Textual calls these after a subclass's handlers of the same name.

    def on_mount(self) -> None:
        self.show()

    def on_click(self, event: events.Click) -> None:
        if pressed := event.style.meta.get("press"):
            self.app.simulate_key(pressed)
        self.show()

    def on_screen_resume(self) -> None:
        self.show()

    def on_unmount(self) -> None:
        self.jobs.cancel.set()

    def on_resize(self) -> None:
        size = self.app.size
        needs = f"kanbanlab needs {_COLUMNS}x{_ROWS}, and has {size.width}x{size.height}."
        words = Text(f"{needs}\nPlease enlarge the window. {keys.QUIT.shown} quits.")
        if self._too_small:
            self._too_small.update(words)
            self._too_small.display = is_too_small(size)
        elif is_too_small(size):
            self._too_small = Static(words, id="too-small")
            self.mount(self._too_small)
        self.show()
