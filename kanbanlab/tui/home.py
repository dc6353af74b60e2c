"""The home screen: the course, and the lines to play freely."""

from collections.abc import Callable
from typing import ClassVar, NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from kanbanlab.course.lesson import Lesson, course
from kanbanlab.scenario import loading
from kanbanlab.scenario.reading import read_toml
from kanbanlab.tui import look, texts
from kanbanlab.tui.bars import KeyBar, Rule, TitleBar
from kanbanlab.tui.bench import Bench
from kanbanlab.tui.canvas import Canvas, Sheet, fit
from kanbanlab.tui.lesson import LessonPage
from kanbanlab.tui.options import Options
from kanbanlab.tui.page import Page, prose
from kanbanlab.tui.reader import Reader


class Entry(NamedTuple):
    chapter: str
    title: str
    about: str
    open: Callable[[], None]
    mark: Callable[[], str] = str


class Menu(Sheet):
    """Entries under their chapters' headings, flowing into two columns."""

    def __init__(self, entries: list[Entry]) -> None:
        super().__init__()
        self.entries, self.selected = entries, 0

    def places(self) -> list[tuple[int, int]]:
        """The column and row of each entry. A chapter is never split."""
        chapters: dict[str, int] = {}
        for entry in self.entries:
            chapters[entry.chapter] = chapters.get(entry.chapter, 0) + 1
        total = len(self.entries) + len(chapters)
        places, column, row = [], 0, 0
        for count in chapters.values():
            if not column and row and row + (count + 1) / 2 > total / 2:
                column, row = 1, 0
            places += [(column, row + 1 + at) for at in range(count)]
            row += count + 1
        return places

    def move(self, key: str) -> None:
        places = self.places()
        if key in ("up", "down"):
            self.selected = (self.selected + (1 if key == "down" else -1)) % len(places)
        else:
            column, row = places[self.selected]
            self.selected = min(range(len(places)), key=lambda at: (places[at][0] == column, abs(places[at][1] - row)))
        self.redraw()

    def _first_row(self) -> int:
        return max(0, self.places()[self.selected][1] + 1 - self.size.height)

    def entry_at(self, x: int, y: int) -> int | None:
        place = (x // (min(self.size.width, 100) // 2), y + self._first_row())
        return self.places().index(place) if place in self.places() else None

    def paint(self, canvas: Canvas) -> None:
        width, first = min(canvas.width, 100) // 2, self._first_row()
        for at, (entry, (column, row)) in enumerate(zip(self.entries, self.places(), strict=True)):
            x, y = 1 + column * width, row - first
            if not at or self.entries[at - 1].chapter != entry.chapter:
                canvas.put(x, y - 1, fit(entry.chapter, width - 2), f"bold {look.OPTIMIZER}")
            chosen = at == self.selected
            title = fit(f"{'▶' if chosen else ' '} {entry.title}", width - 7)
            canvas.put(x, y, title + " ", "bold reverse cyan" if chosen else "")
            canvas.right(x + width - 3, y, entry.mark(), look.WARN)


class Home(Page):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "open"), Binding("question_mark,f1", "help")]

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self.lessons = course()
        entries = [self._lesson_entry(lesson) for lesson in self.lessons]
        self.menu = Menu(entries + [self._preset_entry(name) for name in loading.preset_names()])
        self._about = Static(id="about")

    def _lesson_entry(self, lesson: Lesson) -> Entry:
        return Entry(lesson.chapter, lesson.title, lesson.aim, lambda: self.open_lesson(lesson))

    def _preset_entry(self, name: str) -> Entry:
        # Only read, not built: the first screen should not wait for every preset to be checked.
        document = read_toml(loading.find(name))

        def play() -> None:
            self.app.push_screen(Bench(self.options, loading.load(name)))

        return Entry("Free play", document["title"], document["about"], play)

    def compose(self) -> ComposeResult:
        yield TitleBar("Learn pull production, one card at a time")
        yield Rule()
        yield self.menu
        yield Rule()
        yield self._about
        yield KeyBar(("↑↓←→", "choose"), ("enter", "play"), ("?", "help"), ("q", "quit"))

    def on_mount(self) -> None:
        self._describe()

    def _describe(self) -> None:
        self._about.update(prose(self.menu.entries[self.menu.selected].about))
        self.menu.redraw()

    def on_key(self, event: events.Key) -> None:
        if event.key in ("up", "down", "left", "right"):
            self.menu.move(event.key)
            self._describe()

    def on_click(self, event: events.Click) -> None:
        if event.widget is self.menu and (clicked := self.menu.entry_at(event.x, event.y)) is not None:
            self.menu.selected = clicked
            self._describe()
            self.action_open()

    def action_open(self) -> None:
        self.menu.entries[self.menu.selected].open()

    def open_lesson(self, lesson: Lesson) -> None:
        page = LessonPage(self.options, lesson)

        def closed(_: None) -> None:
            following = self.lessons.index(lesson) + 1
            if page.wants_next_lesson:
                self.menu.selected = following
            self._describe()
            if page.wants_next_lesson and following < len(self.lessons):
                self.action_open()

        self.app.push_screen(page, closed)

    def action_help(self) -> None:
        self.app.push_screen(Reader(self.options, "Help", texts.help_page()))
