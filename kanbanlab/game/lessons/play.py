"""A lesson in play: its steps in turn, around at most one round of tuning."""

import random
from dataclasses import replace

from kanbanlab.course.given import CARRIED
from kanbanlab.course.lesson import Lesson
from kanbanlab.course.narration import debriefed, quoted
from kanbanlab.course.record import Record
from kanbanlab.course.step_runs import runs_of, setup_with_answer
from kanbanlab.course.steps.activities import Debrief, Hand, Operate, Optimize, Story, Tune
from kanbanlab.course.steps.base import Step
from kanbanlab.course.steps.questions import (
    MOST_ANSWER,
    Calculate,
    Choice,
    Diagnose,
    Predict,
    Question,
    Quiz,
    SimulatedChoice,
)
from kanbanlab.errors import InputError
from kanbanlab.evaluation.result import Result
from kanbanlab.game.contest import Contest, open_contest
from kanbanlab.game.exercises import slot_of_season
from kanbanlab.game.floor.stage import staged
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.lessons.by_hand import ByHand
from kanbanlab.game.lessons.exam import EXAM
from kanbanlab.game.lessons.pictures import Drawn, Sketch, picture_of
from kanbanlab.game.notice import Notice, Topic
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.seasons.play import SeasonPlay
from kanbanlab.game.stars import stars_for_answers
from kanbanlab.game.tuning import Tuning
from kanbanlab.game.typed_number import TypedNumber, whole_number
from kanbanlab.game.verdict import Verdict, judge
from kanbanlab.scenario.knobs import Design, design_text

_SECONDS_BEFORE_AN_ANSWER = 5
_MOST_LUCK = 2**31


class LessonPlay(TypedNumber):
    def __init__(self, lesson: Lesson, slot: SaveSlot, jobs: Jobs) -> None:
        saved = slot.record if slot.record.edition == lesson.edition else Record()
        self.at = lesson.step_to_resume(saved.step)
        # Each play from the beginning has new figures.
        self._luck = saved.luck if self.at or not lesson.varies else random.randrange(1, _MOST_LUCK)
        self.lesson, self.slot = lesson.with_figures(self._luck), slot
        self.tuning = Tuning(lesson.played_scenario, slot, jobs, lesson.stars)
        # By the number of the step from 1, the option or the number that the player committed to.
        given = lesson.valid_answers(saved.answers)
        self._answers_are_final = slot.assigned or slot.most_tries is not None
        self.answers = {
            number: answer for number, answer in given.items() if self._answers_are_final or number <= self.at
        }
        if self.at and self.tuning.tries.history:
            self.tuning.design = dict(self.tuning.tries.history[-1])
        # While a question is open: the option that is marked, or 0 for none, and the digits that have been typed.
        self.cursor, self.typed = 0, ""
        # What is said of a number that was not taken as the answer, and whether one wrong sum has been forgiven.
        self.objection, self._has_slipped = "", False
        self.hand: ByHand | None = None
        # The season of an operate step, once it has been opened.
        self.season: SeasonPlay | None = None
        self.shows_par = False
        # The player has gone on from the closing page.
        self.is_over = False
        self._hints_taken = 0
        self._runs: dict[int, dict[str, Result]] = {}
        self._pictures: dict[int, Drawn | None] = {}
        self._tested: dict[int, Result] = {}

    @property
    def step(self) -> Step | None:
        """The step that the player is at, or None on the closing page."""
        return self.lesson.steps[self.at] if self.at < len(self.lesson.steps) else None

    @property
    def asking(self) -> bool:
        return isinstance(self.step, Question) and self.at + 1 not in self.answers

    @property
    def revealing(self) -> bool:
        """Whether a prediction has been made, and its run has yet to show the answer."""
        if not isinstance(self.step, Predict) or self.asking:
            return False
        return self.at not in self._runs or self.tuning.stage.watched

    @property
    def runs(self) -> dict[str, Result] | None:
        """The results that this step's text may quote. None until they are ready."""
        runs = self._runs.get(self.at)
        return runs | self._debriefed() if runs is not None and isinstance(self.step, Debrief) else runs

    @property
    def right_answer(self) -> int | None:
        """The right option or number, or None until the player may know it."""
        step, runs = self.step, self.runs
        if not isinstance(step, Question) or self.asking or self.revealing or self.is_withheld or runs is None:
            return None
        return step.settle(runs).answer if isinstance(step, SimulatedChoice) else step.answer

    @property
    def is_withheld(self) -> bool:
        """Whether the answer is in the teacher's key, and no run can show it."""
        return self.slot.sealed and isinstance(self.step, Question) and not isinstance(self.step, SimulatedChoice)

    @property
    def may_correct(self) -> bool:
        """Whether the answer can be given again: nothing has shown if it is right, and the work is not final."""
        is_run = isinstance(self.step, Calculate) and bool(self.step.tests)
        return self.is_withheld and not (self.asking or is_run or self.slot.record.handed_in)

    def with_own_answers(self, text: str) -> str:
        """Write the player's earlier answers into a text, where the right ones are kept in the teacher's key."""
        for number, answer in self.answers.items():
            text = text.replace(CARRIED.format(number), str(answer))
        return text

    @property
    def tested(self) -> Result | None:
        """The run of the number that the player calculated."""
        return self._tested.get(self.at)

    @property
    def picture(self) -> Drawn | None:
        """What stands in place of the floor. A question's picture waits for the answer, unless it is only text."""
        step = self.step
        if self.tested:
            return None
        draws_the_answer = isinstance(step, Question) and step.picture and step.picture.kind != "text"
        if draws_the_answer and self.right_answer is None:
            return None
        drawn = self._pictures.get(self.at)
        return drawn._replace(text=self.with_own_answers(drawn.text)) if isinstance(drawn, Sketch) else drawn

    @property
    def shows_floor(self) -> bool:
        """Whether the line is on show. A calculation has its own figures, and shows it only to test an answer."""
        if not self.step:
            # With nothing tuned, the lesson's own line may not be the one that its questions were about.
            return self.lesson.tunes or not self.lesson.varies
        return not (self.picture or (isinstance(self.step, Calculate) and not self.tested))

    @property
    def hides_data(self) -> bool:
        """Whether the data sheet is kept shut, since it names the slowest station."""
        return isinstance(self.step, Diagnose) and self.step.finds_the_bottleneck and self.asking

    @property
    def verdict(self) -> Verdict | None:
        results = self._debriefed()
        return judge(results["you"], results["optimizer"]) if results else None

    @property
    def stars(self) -> int:
        return max(self.tuning.tries.stars, self.slot.record.stars)

    @property
    def shown_result(self) -> Result | None:
        """What the floor shows while no run is playing."""
        match self.step:
            case Predict():
                return self.runs["run"] if self.runs and self.right_answer is not None else None
            case Diagnose():
                return self.runs["run"] if self.runs else None
            case Calculate():
                return self.tested
            case Quiz() if self.runs and "run" in self.runs and self._reads_the_floor:
                return self.runs["run"]
            case Story() | Debrief():
                return None
        return None if self.shows_par else self.tuning.shown_try

    @property
    def _reads_the_floor(self) -> bool:
        """Whether the step's question quotes its own run, so that this run belongs on the floor."""
        return self.step is not None and "run" in quoted(self.step.text)

    @property
    def right_answers(self) -> int:
        return sum(self.answers.get(number) == step.answer for number, step in self.lesson.questions.items())

    @property
    def solution(self) -> Design:
        return self.tuning.scenario.design(self.lesson.solution)

    @property
    def solution_text(self) -> str:
        return design_text({name: self.solution[name] for name in self.tuning.scenario.free_knobs})

    @property
    def may_see_par(self) -> bool:
        return not self.step and self.lesson.tunes and not (self.slot.assigned and self.slot.restricted)

    def begin(self) -> None:
        self._go_to(self.at)
        self.tuning.rescore()

    def next(self) -> Contest | None:
        """Go on, as far as the step allows. At the optimizer's turn, this gives the contest to be held."""
        if not self.step:
            self.is_over = True
        elif self.revealing:
            self.tuning.stage.skip()
        elif isinstance(self.step, Tune) and not self.tuning.tries.history:
            self.tuning.tell(Topic.TRY_FIRST)
        elif isinstance(self.step, Optimize):
            if (contest := open_contest(self.tuning, [self.lesson.method])) and self.lesson.name == EXAM:
                # The exam begins from a simpler sum for the formula, and a second answer would contradict that.
                contest.with_formula = False
            return contest
        elif not self.asking:
            self._go_to(self.at + 1)
        return None

    def try_design(self) -> None:
        """Try the knobs' design. A lesson's first try is played, and only the key for that skips a run."""
        if not self.tuning.tries.history:
            self.tuning.run()
        elif not self.tuning.stage.watched:
            self.tuning.score()

    def previous(self) -> None:
        before = max(0, self.at - 1)
        self._go_to(before if self.tuning.rivals else self.lesson.step_to_resume(before))

    def tune_again(self) -> None:
        if self.lesson.tunes:
            self._go_to(self.lesson.place_of(Tune))

    def open_season(self) -> SeasonPlay:
        """Open this step's season. A shipped season is the same play here as on the course map."""
        assert isinstance(self.step, Operate)
        season, slot = self.lesson.season_of(self.step), self.slot
        is_shared = isinstance(self.step.season, str) and not slot.assigned
        own = slot_of_season(slot.progress, season.name) if is_shared else replace(slot, key=f"{slot.key}/season")
        self.season = SeasonPlay(season, own)
        return self.season

    @property
    def has_operated(self) -> bool:
        return self.season is not None and self.season.stage == "closed"

    def optimize(self) -> Contest | None:
        """Give the optimizer its turn. That happens in its own step, where the lesson has one."""
        if self.lesson.has(Optimize) and not self.slot.optimizer_locked:
            return self.next()
        return open_contest(self.tuning, [self.lesson.method])

    def close_contest(self, contest: Contest) -> None:
        contest.close()
        if isinstance(self.step, Optimize) and contest.winner:
            self._go_to(self.at + 1)

    def move_cursor(self, by: int) -> None:
        if not (isinstance(self.step, Choice) and self.asking):
            return
        count = len(self.step.options)
        if self.cursor:
            self.cursor = (self.cursor - 1 + by) % count + 1
        else:
            self.cursor = 1 if by > 0 else count

    def commit(self) -> None:
        """Answer with what is typed or marked. With neither, nothing happens."""
        if self.typed:
            self.once_typed(self.forget)
        elif self.cursor:
            self.answer(self.cursor)

    def set_typed(self, typed: str) -> bool:
        """Take the answer to a sum. The first wrong one gets a hint and a second attempt, unless answers are final."""
        step = self.step
        assert isinstance(step, Calculate)
        try:
            number = whole_number(typed, step.unit)
        except InputError as error:
            self.objection = f"{error} Check your sum and its unit, or round it.".replace("{", "(")
            return False
        if not step.allows(number):
            self.objection = f"No answer is larger than {MOST_ANSWER:,}."
        elif number == step.answer or self._has_slipped or self._answers_are_final:
            self.answer(number)
        else:
            self._has_slipped = True
            self.objection = f"Not {step.answer_text(number)}. {step.hint_after(number)} Try once more."
        return True

    def answer(self, option: int) -> None:
        step = self.step
        if not (isinstance(step, Question) and self.asking and step.allows(option)):
            return
        self.answers[self.at + 1] = option
        self._save()
        if isinstance(step, Predict):
            self.tuning.stage = staged(*self.lesson.shown(step), play=True)
            if playback := self.tuning.playback:
                playback.watch_seconds = _SECONDS_BEFORE_AN_ANSWER
        elif isinstance(step, Calculate) and step.tests:
            self._test_the_answer(step)

    def correct(self) -> None:
        """Ask the question again. The old answer stays saved until a new one is given."""
        if self.may_correct:
            del self.answers[self.at + 1]

    def _test_the_answer(self, step: Calculate) -> None:
        at, jobs = self.at, self.tuning.jobs
        scenario, design = self.lesson.shown(setup_with_answer(self.lesson, step, self.answers[at + 1]))
        self.tuning.stage = staged(scenario, design)

        def done(result: Result) -> None:
            self._tested[at] = result

        jobs.run(lambda: jobs.referee(scenario).score(design), done, self.tuning.fail)

    def hint(self) -> None:
        """Give the next hint. After the last one comes a warning, and then the solution."""
        tuning, hints = self.tuning, self.lesson.hints
        self._hints_taken += 1
        tuning.tries.advised = True
        tuning.save()
        if self._hints_taken <= len(hints):
            tuning.notice = Notice(Topic.HINT, hints[self._hints_taken - 1], (self._hints_taken, len(hints)))
        elif self.slot.restricted:
            self._hints_taken = 0
            tuning.tell(Topic.SOLUTION_WITHHELD)
        elif self._hints_taken == len(hints) + 1:
            tuning.tell(Topic.NO_MORE_HINTS)
        else:
            self._hints_taken = 0
            tuning.tries.forfeit(self.solution)
            tuning.save()
            tuning.tell(Topic.SOLUTION, self.solution_text)

    def show_par(self) -> None:
        """Play par's design. Like the optimizer's, it then earns no stars, unless the player had already tried it."""
        if self.may_see_par:
            self.tuning.lend(self.solution)
            self.shows_par = True
            self.tuning.stage = staged(self.tuning.scenario, self.solution, play=True, hurry=False)

    def _go_to(self, number: int) -> None:
        way = 1 if number >= self.at else -1
        # The optimizer's turn and its debrief are passed over while it is locked.
        steps = self.lesson.steps
        while self.slot.optimizer_locked and number < len(steps) and isinstance(steps[number], Optimize | Debrief):
            number += way
        self.at, self.cursor, self.typed, self.shows_par, self.hand = number, 0, "", False, None
        self.objection, self._has_slipped = "", False
        if self.slot.sealed:
            self.answers = self.lesson.valid_answers(self.slot.record.answers) | self.answers
        self.tuning.stand_ready()
        self._save()
        if step := self.step:
            self._set_the_stage(step)
            self._run_for(step)

    def _set_the_stage(self, step: Step) -> None:
        """Put on show whatever the step begins with."""
        tuning = self.tuning
        match step:
            case Story():
                tuning.stage = staged(*self.lesson.shown(step), play=not step.picture, hurry=False)
            case Hand():
                self.hand = ByHand(step.cards, step.withdrawal, step.visits)
            case Tune():
                tuning.task = step.text
                tuning.tell(Topic.TASK, step.text)
            case Calculate() if step.tests and not self.asking:
                self._test_the_answer(step)
            case Diagnose() | Quiz() if isinstance(step, Diagnose) or self._reads_the_floor:
                tuning.stage = staged(*self.lesson.shown(step), hurry=False)
            # A cost model's picture would give the answer away.
            case Predict() if tuning.scenario.is_simulated or not self.asking:
                tuning.stage = staged(*self.lesson.shown(step))
            case Debrief() if results := self._debriefed():
                tuning.stage = staged(tuning.scenario, results["winner"].design, play=not step.picture, hurry=False)

    def _run_for(self, step: Step) -> None:
        at, jobs = self.at, self.tuning.jobs

        contest = self._debriefed() if isinstance(step, Debrief) else {}

        def work() -> tuple[dict[str, Result], Drawn | None]:
            runs = runs_of(self.lesson, step, jobs.referee)
            return runs, picture_of(self.lesson, step, runs | contest, jobs.referee)

        def done(found: tuple[dict[str, Result], Drawn | None]) -> None:
            self._runs[at], self._pictures[at] = found

        if at not in self._runs or contest:
            jobs.run(work, done, self.tuning.fail)

    def _debriefed(self) -> dict[str, Result]:
        entry, rivals = self.tuning.tries.entry, self.tuning.rivals
        return debriefed(entry, rivals[-1].winner) if entry and rivals else {}

    def _save(self) -> None:
        """Store the place and the answers. A finished lesson opens at its beginning again."""
        place = Record(step=self.at, answers=self.answers, edition=self.lesson.edition, luck=self._luck)
        self.tuning.place = place if self.step else place.model_copy(update=self._on_finishing())
        self.tuning.save()

    def _on_finishing(self) -> dict[str, object]:
        lesson, asked = self.lesson, self.lesson.questions
        if lesson.tunes or self.slot.sealed:
            stars = 0
        elif lesson.has(Operate):
            stars = self.season.slot.record.stars if self.season and self.season.slot else 0
        else:
            stars = stars_for_answers(self.right_answers, len(asked))
        missed = [step.revisit or lesson.name for at, step in asked.items() if self.answers.get(at) != step.answer]
        for_the_recap = {"missed": tuple(missed)} if lesson.format > 1 and not self.slot.assigned else {}
        return {"step": 0, "finished": True, "stars": stars, **for_the_recap}
