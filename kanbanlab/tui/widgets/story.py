"""The panel in which a lesson tells its steps."""

from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll

from kanbanlab.game.lessons.play import LessonPlay
from kanbanlab.tui import look
from kanbanlab.tui.content import story_text
from kanbanlab.tui.widgets.bars import Rule, Words

_MOST_TEXT_WIDTH = 100


class Story(Vertical):
    DEFAULT_CSS = "Story VerticalScroll { height: 1fr; }"

    def __init__(self, play: LessonPlay) -> None:
        super().__init__(id="story")
        self._play, self._shown_step = play, play.at
        self._rule, self._words = Rule(), Words(classes="text")
        self._scroller = VerticalScroll(self._words, can_focus=False)

    def compose(self) -> ComposeResult:
        yield self._rule
        yield self._scroller

    def on_resize(self) -> None:
        self.call_after_refresh(self._write_caption)

    def scroll_text(self, rows: int) -> None:
        self._scroller.scroll_relative(y=rows, animate=False)

    def show(self) -> int:
        """Tell the step that the player is at, and return the rows that it needs."""
        play = self._play
        if play.at != self._shown_step:
            self._shown_step = play.at
            self._scroller.scroll_home(animate=False)
        text = story_text.story(play)
        if self._words.show(text):
            # Whether it all fits is known only once it is laid out.
            self.call_after_refresh(self._write_caption)
        self._write_caption()
        return 1 + len(text.wrap(self.app.console, min(self.app.size.width, _MOST_TEXT_WIDTH) - 2))

    def _write_caption(self) -> None:
        play = self._play
        count = f"  step {play.at + 1} of {len(play.lesson.steps)}" if play.step else ""
        more = "  ↓ scrolls" if self._scroller.max_scroll_y else ""
        self._rule.show([(story_text.heading(play), "bold"), (count, look.FAINT), (more, look.KEY)])
