"""A lesson: the bench, with a story told in steps in place of the desk."""

from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.widgets import Static

from kanbanlab.course import prediction
from kanbanlab.course.lesson import Lesson, Step
from kanbanlab.course.narration import narrate
from kanbanlab.course.stars import star_text
from kanbanlab.errors import InputError
from kanbanlab.evaluation.result import Result
from kanbanlab.search.catalog import METHODS
from kanbanlab.tui import look
from kanbanlab.tui.animation import PLAYING_KEYS
from kanbanlab.tui.bars import Rule
from kanbanlab.tui.bench import Bench
from kanbanlab.tui.contest import Contest
from kanbanlab.tui.options import Options
from kanbanlab.tui.page import prose

_HEADINGS = {
    "story": "The story",
    "predict": "Predict",
    "optimize": "The optimizer's turn",
    "debrief": "Why it works",
    "quiz": "Check yourself",
}
_DESK_ACTIONS = ("run", "optimize", "race", "switch_chart", "details", "hint")


class LessonPage(Bench):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "enter"),
        Binding("n", "next"),
        Binding("b", "previous"),
        Binding("h", "hint"),
    ]

    def __init__(self, options: Options, lesson: Lesson) -> None:
        super().__init__(options, lesson.played_scenario, lesson.stars)
        self.lesson = lesson
        self.method, self.shows_limits = lesson.method, lesson.chart == "limits"
        self.title_bar.title = lesson.title
        self.at = 0
        # By the number of the step, the option that the player committed to.
        self.answers: dict[int, int] = {}
        self.hints_taken = 0
        self.wants_next_lesson = False
        self._cursor = 1
        self._runs: dict[int, dict[str, Result]] = {}
        self._story_rule, self._story = Rule(), Static(classes="text")

    @property
    def step(self) -> Step | None:
        """None on the closing page."""
        return self.lesson.steps[self.at] if self.at < len(self.lesson.steps) else None

    @property
    def tuning(self) -> bool:
        return self.step is not None and self.step.kind == "tune"

    @property
    def asking(self) -> bool:
        return self.step is not None and self.step.is_question and self.at not in self.answers

    @property
    def revealing(self) -> bool:
        """A prediction has been made, and its run has yet to show the answer."""
        if not self.step or self.step.kind != "predict" or self.asking:
            return False
        return self.at not in self._runs or bool(self.playback and self.playback.playing and not self.playback.skipping)

    def compose(self) -> ComposeResult:
        yield from super().compose()
        with Vertical(id="story"):
            yield self._story_rule
            with VerticalScroll(can_focus=False):
                yield self._story

    def begin(self) -> None:
        self.go_to(self.at)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self.tuning or action not in _DESK_ACTIONS

    def go_to(self, number: int) -> None:
        self.at, self._cursor = number, 1
        step = self.step
        self.query_one("#desk").display = self.message.display = self.tuning
        self.query_one("#story").display = not self.tuning
        self.query_one("#story VerticalScroll").scroll_home(animate=False)
        self.show_design()
        if step and self.tuning:
            self.say(prose(step.text))
        elif step and step.kind in ("story", "predict"):
            self.show_line(*self.lesson.shown(step), play=step.kind == "story", hurry=False)
            if step.kind == "predict" and not self.asking:
                self._settle(step)
        elif step and step.kind == "debrief" and self.rivals:
            self.show_line(self.scenario, self.rivals[-1].design, play=True, hurry=False)
        self._tell()

    def frame_changed(self) -> None:
        super().frame_changed()
        if self.step and self.step.kind == "predict":
            self._tell()

    def _tell(self) -> None:
        step = self.step
        heading = _HEADINGS.get(step.kind, "") if step else "Lesson complete"
        count = f"  step {self.at + 1} of {len(self.lesson.steps)}" if step else ""
        self._story_rule.show([(heading, "bold"), (count, look.FAINT)])
        try:
            text = self._text_of(step) if step else self._summary()
        except InputError as error:
            text = Text(f"This lesson has a fault in step {self.at + 1}: {error}", look.BAD)
        if text != self._story.content:
            self._story.update(text)
        self.show_bars()

    def _text_of(self, step: Step) -> Text:
        if step.kind == "debrief" and self.tries.best and self.rivals:
            return prose(narrate(step.text, {"you": self.tries.best, "winner": self.rivals[-1]}))
        if step.kind == "optimize":
            method = METHODS[self.method]
            return prose(f"{step.text}\n\nIts method is *{method.title}*. {method.how}")
        if not step.is_question:
            return prose(step.text)
        if self.asking or self.revealing:
            return self._question(step)
        return self._answer(step)

    def _question(self, step: Step) -> Text:
        text = prose(step.text).append("\n")
        marked = self.answers.get(self.at, self._cursor)
        for number, option in enumerate(step.options, 1):
            text.append("\n").append(f" {number} ", "bold reverse cyan" if number == marked else look.KEY)
            text.append(f" {option.text}", "bold" if number == marked else "")
        return text

    def _answer(self, step: Step) -> Text:
        runs = self._runs.get(self.at, {})
        # The simulation has the last word on a prediction, whatever the file marks.
        right = prediction.settle(step, runs)[0] if runs else step.answer
        chosen = self.answers[self.at]
        if chosen == right:
            text = Text.assemble(("Right: ", f"bold {look.GOOD}"), step.options[right - 1].text)
        else:
            text = Text.assemble(("You said: ", f"bold {look.BAD}"), step.options[chosen - 1].text)
            text.append("\nIn fact: ", f"bold {look.GOOD}").append(step.options[right - 1].text)
        return text.append("\n\n").append(prose(narrate(step.why, runs)))

    def _summary(self) -> Text:
        questions = {at: step for at, step in enumerate(self.lesson.steps) if step.is_question}
        right = sum(self.answers.get(at) == step.answer for at, step in questions.items())
        text = Text.assemble((star_text(self.tries.stars), f"bold {look.WARN}"), "  for your best design")
        text.append(" (you saw the solution).\n" if self.tries.forfeited else ".\n")
        if questions:
            text.append(f"{right} of {len(questions)} questions right.\n")
        return text.append("\n").append(prose(self.lesson.aim))

    def keys(self) -> list[tuple[str, str]]:
        last = [("?", "help"), ("q", "leave")]
        if self.tuning:
            if self.playback and self.playback.playing:
                return super().keys()
            return [("r", "run"), ("enter", "score"), ("h", "hint"), ("n", "next step"), ("b", "back"), *last]
        if self.revealing:
            return [("enter", "skip to the answer"), *PLAYING_KEYS[:3], *last]
        if self.asking and self.step:
            return [(f"1-{len(self.step.options)}", "answer"), ("↑↓ enter", "choose"), ("b", "back"), *last]
        if not self.step:
            return [("enter", "next lesson"), ("t", "tune again"), *last]
        watching = [PLAYING_KEYS[0], PLAYING_KEYS[2]] if self.playback and self.playback.playing else []
        return [
            ("enter", "start it" if self.step.kind == "optimize" else "go on"),
            ("b", "back"),
            *watching,
            *last,
        ]

    def on_key(self, event: events.Key) -> None:
        step = self.step
        if self.tuning:
            return
        if step and self.asking and event.key in ("up", "down"):
            self._cursor = (self._cursor - (2 if event.key == "up" else 0)) % len(step.options) + 1
            self._tell()
        elif step and self.asking and event.key in map(str, range(1, len(step.options) + 1)):
            self._commit(step, int(event.key))
        elif event.key in ("up", "down"):
            self.query_one("#story VerticalScroll").scroll_relative(y=1 if event.key == "down" else -1, animate=False)
        elif not step and event.key == "t":
            self.go_to([step.kind for step in self.lesson.steps].index("tune"))

    def _commit(self, step: Step, option: int) -> None:
        self.answers[self.at] = option
        if step.kind == "predict":
            self.show_line(*self.lesson.shown(step), play=True)
            self._settle(step)
        self._tell()

    def _settle(self, step: Step) -> None:
        at = self.at

        def settled(runs: dict[str, Result]) -> None:
            self._runs[at] = runs
            self._tell()

        if at not in self._runs:
            self.in_background(lambda: prediction.runs_of(self.lesson, step, self.referee), settled)

    def action_enter(self) -> None:
        if self.tuning:
            self.action_score()
        elif self.step and self.asking:
            self._commit(self.step, self._cursor)
        else:
            self.action_next()

    def action_next(self) -> None:
        step = self.step
        if not step:
            self.wants_next_lesson = True
            self.action_back()
        elif self.revealing:
            self.action_skip()
        elif self.tuning and not self.tries.best:
            self.say(Text("Try a design first: r runs it, enter just scores it.", look.WARN))
        elif step.kind == "optimize":
            self.open_contest((self.method,))
        elif not self.asking:
            self.go_to(self.at + 1)

    def action_previous(self) -> None:
        self.go_to(max(0, self.at - 1))

    def action_optimize(self) -> None:
        """The optimizer has its turn in its own step, where the lesson has one."""
        if "optimize" in (step.kind for step in self.lesson.steps):
            self.action_next()
        else:
            super().action_optimize()

    def contest_closed(self, contest: Contest) -> None:
        super().contest_closed(contest)
        if self.step and self.step.kind == "optimize" and contest.winner:
            self.go_to(self.at + 1)

    def action_hint(self) -> None:
        hints = self.lesson.hints
        self.hints_taken += 1
        if self.hints_taken <= len(hints):
            label = (f"Hint {self.hints_taken} of {len(hints)}: ", f"bold {look.WARN}")
            self.say(Text.assemble(label, prose(hints[self.hints_taken - 1])))
        elif self.hints_taken == len(hints) + 1:
            self.say(Text("No more hints. Press h again to see the solution, which forfeits the stars.", look.WARN))
        else:
            self.tries.forfeited = True
            self.hints_taken = 0
            solution = self.scenario.design(self.lesson.solution)
            values = ", ".join(f"{name} = {solution[name]}" for name in self.scenario.free_knobs)
            self.say(Text.assemble(("The solution: ", f"bold {look.WARN}"), f"{values}."))
            self.show_bars()
