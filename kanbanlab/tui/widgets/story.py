"""The panel in which a lesson tells its steps."""

from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll

from kanbanlab.course.steps.activities import Hand, Operate, Optimize
from kanbanlab.course.steps.questions import Calculate, Quiz
from kanbanlab.game.lessons.play import LessonPlay
from kanbanlab.tui import look
from kanbanlab.tui.content import story_text
from kanbanlab.tui.widgets.bars import Rule, Words
from kanbanlab.tui.widgets.panels import Panels

_HEIGHT_FOR_PANELS, _LEAST_PANEL_ROWS = 30, 7
_MOST_TEXT_WIDTH = 100


class Story(Vertical):
    def __init__(self, play: LessonPlay, charts_per_second: float) -> None:
        super().__init__(id="story")
        self._play, self._shown_step = play, play.at
        self._rule, self._words = Rule(), Words(classes="text")
        self._scroller = VerticalScroll(self._words, can_focus=False)
        self._panels = Panels(play.tuning, charts_per_second)

    def compose(self) -> ComposeResult:
        yield self._rule
        yield self._scroller
        yield self._panels

    def on_resize(self) -> None:
        if self.display:
            self.show()

    def scroll_text(self, rows: int) -> None:
        self._scroller.scroll_relative(y=rows, animate=False)

    def show(self) -> None:
        play = self._play
        if play.at != self._shown_step:
            self._shown_step = play.at
            self._scroller.scroll_home(animate=False)
        text = story_text.story(play)
        if self._words.show(text):
            # Whether it all fits is known only once it is laid out.
            self.call_after_refresh(self._write_caption)
        self._write_caption()
        # On a tall screen, the panels have the room that the text leaves.
        is_tall = self.app.size.height >= _HEIGHT_FOR_PANELS
        rows = len(text.wrap(self.app.console, min(self.app.size.width, _MOST_TEXT_WIDTH) - 2)) + 1 if is_tall else 0
        has_a_line = not (play.hides_data or isinstance(play.step, Hand | Calculate | Operate))
        self._panels.display = is_tall and has_a_line and self.size.height - 1 - rows >= _LEAST_PANEL_ROWS
        self._scroller.styles.height = rows if self._panels.display else "1fr"
        if self._panels.display:
            self._panels.show(with_tries=not play.step or isinstance(play.step, Optimize | Quiz))

    def _write_caption(self) -> None:
        play = self._play
        count = f"  step {play.at + 1} of {len(play.lesson.steps)}" if play.step else ""
        more = "  ↓ scrolls" if self._scroller.max_scroll_y else ""
        self._rule.show([(story_text.heading(play), "bold"), (count, look.FAINT), (more, look.KEY)])
