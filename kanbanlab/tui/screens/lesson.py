"""A lesson: the workbench, with a story told in steps in place of its gauges."""

from dataclasses import replace

from textual.app import ComposeResult

from kanbanlab.course.lesson import Lesson
from kanbanlab.course.steps.activities import Operate, Optimize, Tune
from kanbanlab.course.steps.questions import Calculate, Choice
from kanbanlab.game.lessons.play import LessonPlay
from kanbanlab.game.notice import Notice, Topic
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.typed_number import TypedNumber
from kanbanlab.tui import keys
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.season import SeasonPage
from kanbanlab.tui.screens.workbench import Workbench
from kanbanlab.tui.widgets.step_picture import StepPicture
from kanbanlab.tui.widgets.story import Story

# The floor keeps its size from step to step, unless a text needs more rows than this.
_STORY_ROWS = 9
_LAST_KEYS = [keys.GLOSSARY, keys.HELP, keys.BACK.saying("leave")]


class LessonPage(Page):
    def __init__(self, options: Options, lesson: Lesson, slot: SaveSlot) -> None:
        super().__init__(options)
        self.play = LessonPlay(lesson, slot, self.jobs)
        self.tuning = self.play.tuning
        self.workbench = Workbench(self, self.tuning, self.play.close_contest, lesson)
        self._picture = StepPicture()
        self._story = Story(self.play)
        self._last_notice: Notice | None = None

    @property
    def words(self) -> str:
        return self.play.lesson.words

    def compose(self) -> ComposeResult:
        yield from self.workbench.compose()
        yield self._picture
        yield self._story
        yield self.key_bar

    def on_mount(self) -> None:
        self.play.begin()

    @property
    def typing(self) -> TypedNumber:
        return self.workbench.knobs if isinstance(self.play.step, Tune) else self.play

    def controls(self) -> Controls:
        play = self.play
        always = {keys.NEXT: self._next, keys.PREVIOUS: play.previous, **self.workbench.watching_controls()}
        if play.hides_data:
            del always[keys.DATA_SHEET]
        if isinstance(play.step, Tune):
            tuning = self.workbench.tuning_controls(play.try_design, play.optimize, self._next)
            if self.tuning.slot.most_tries and not self.tuning.slot.assigned:
                # In the exam, a race would show the answer before the player's tries are used.
                del tuning[keys.RACE]
            return {keys.HINT: play.hint, **tuning, **always}
        if play.hand and not play.hand.is_done:
            return {keys.ANSWER: play.hand.play, **always}
        if play.asking and isinstance(play.step, Calculate):
            return {**keys.typing(play), keys.GO_ON: play.commit, **always}
        if play.asking:
            return {keys.ANSWER: play.answer, keys.PICK_OPTION: play.move_cursor, keys.GO_ON: play.commit, **always}
        if play.revealing:
            return always
        closing: Controls = {} if play.step else {keys.TUNE_AGAIN: play.tune_again, keys.SHOW_PAR: play.show_par}
        go_on = self._operate if isinstance(play.step, Operate) and not play.has_operated else self._next
        return {
            keys.GO_ON: go_on,
            keys.SCROLL_TEXT: self._story.scroll_text,
            keys.CORRECT: play.correct,
            **closing,
            **always,
        }

    def offered(self) -> list[Key]:
        play = self.play
        if isinstance(play.step, Tune):
            more = ([keys.NEXT] if self.tuning.tries.history else []) + ([keys.HINT] if play.lesson.hints else [])
            return self.workbench.offered([*more, keys.COACH, keys.RUN, keys.SWITCH_CHART], can_go_on=True)
        if not play.step:
            par = [keys.SHOW_PAR] if play.may_see_par and not play.shows_par else []
            again = [keys.TUNE_AGAIN] if play.lesson.tunes else []
            return [keys.GO_ON, *again, *par, *_LAST_KEYS]
        if play.revealing:
            return [keys.SKIP.saying("skip to the answer"), keys.PAUSE, keys.STEP, keys.SPEED, *_LAST_KEYS]
        if play.hand and not play.hand.is_done:
            moves = replace(keys.ANSWER, shown=f"1-{len(play.hand.moves)}", label="move")
            return [moves, keys.NEXT.saying("skip"), *_LAST_KEYS]
        if play.asking and isinstance(play.step, Calculate):
            return [keys.TYPE, keys.GO_ON.saying("answer"), keys.PREVIOUS, *_LAST_KEYS]
        if play.asking and isinstance(play.step, Choice):
            data_sheet = [] if play.hides_data else [keys.DATA_SHEET]
            numbers = replace(keys.ANSWER, shown=f"1-{len(play.step.options)}")
            return [numbers, keys.PICK_OPTION, keys.PREVIOUS, *data_sheet, *_LAST_KEYS]
        if isinstance(play.step, Operate) and not play.has_operated:
            return [keys.GO_ON.saying("play the season"), keys.NEXT.saying("skip"), keys.PREVIOUS, *_LAST_KEYS]
        go_on = keys.GO_ON.saying("start it") if isinstance(play.step, Optimize) else keys.GO_ON
        watching = [keys.PAUSE, keys.SPEED] if self.tuning.stage.playing else []
        return [go_on, *[keys.CORRECT] * play.may_correct, keys.PREVIOUS, *watching, *_LAST_KEYS]

    def draw(self) -> None:
        play, notice = self.play, self.tuning.notice
        is_tuning = isinstance(play.step, Tune)
        self._story.display = not is_tuning
        story_rows = 0 if is_tuning else max(_STORY_ROWS, self._story.show())
        self.workbench.draw(play.lesson.title, play.shown_result, story_rows, play.hand.floor if play.hand else None)
        self._picture.show(play.picture)
        if not is_tuning:
            self.workbench.picture.display = play.shows_floor
            if notice.topic is Topic.PROBLEM and notice is not self._last_notice:
                self.notify(notice.detail, severity="error", markup=False, timeout=10)
        self._last_notice = notice

    def leave(self) -> None:
        self.tuning.leave()

    def _operate(self) -> None:
        self.open(SeasonPage(self.options, self.play.open_season()))

    def _next(self) -> None:
        self.workbench.hold(self.play.next())
        if self.play.is_over:
            self.back()
