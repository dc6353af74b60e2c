"""A vote on a lesson's prediction. The room sees how it has voted, and then the real run settles it."""

from collections import Counter

from kanbanlab.course.lesson import Lesson
from kanbanlab.course.narration import narrate
from kanbanlab.course.step_runs import runs_of
from kanbanlab.course.steps.questions import Predict
from kanbanlab.errors import InputError
from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.stage import staged
from kanbanlab.game.jobs import Jobs
from kanbanlab.room.activity import Actions
from kanbanlab.room.register import Visitor
from kanbanlab.room.stored import StoredVote

_SECONDS_OF_THE_RUN = 7


def predictions_in(lesson: Lesson) -> dict[int, Predict]:
    return {number: step for number, step in lesson.questions.items() if isinstance(step, Predict)}


class Vote:
    def __init__(self, stored: StoredVote, lesson: Lesson, jobs: Jobs) -> None:
        self.stored, self.lesson, self.step = stored, lesson, predictions_in(lesson)[stored.step]
        self.stage = staged(*lesson.shown(self.step), play=True, hurry=False)
        # None until they are ready. The question may quote one of them.
        self.runs: dict[str, Result] | None = None
        self.problem = ""
        self._seconds_to_watch = _SECONDS_OF_THE_RUN if self.stage.playback else 0.0
        jobs.run(lambda: runs_of(lesson, self.step, jobs.referee), self._take_runs, self._fail)

    @property
    def question(self) -> str:
        return self._plain(self.step.text)

    @property
    def why(self) -> str:
        return self._plain(self.step.why)

    @property
    def counts(self) -> Counter[int]:
        return Counter(self.stored.votes.values())

    @property
    def right_answer(self) -> int | None:
        """The option that the run gives, or None until the room has watched it."""
        is_settled = self.stored.stage == "run" and self._seconds_to_watch <= 0
        return self.step.settle(self.runs).answer if is_settled and self.runs else None

    def cast(self, visitor: Visitor, option: int) -> None:
        """Take a vote. It can be changed until the run, so that the class can talk it over."""
        if self.stored.stage == "run" or not self.step.allows(option):
            raise InputError("That vote cannot be taken now.")
        self.stored.votes[visitor.id] = option

    def actions(self) -> Actions:
        if self.stored.stage == "voting":
            return {"Show the votes": lambda: setattr(self.stored, "stage", "shown")}
        return {"Run it": lambda: setattr(self.stored, "stage", "run")} if self.stored.stage == "shown" else {}

    def tick(self, seconds: float) -> None:
        if self.stored.stage == "run" and self._seconds_to_watch > 0 and self.stage.playback:
            self._seconds_to_watch -= seconds
            self.stage.playback.tick(seconds)

    def _plain(self, text: str) -> str:
        return " ".join(narrate(text, self.runs).replace("*", "").split())

    def _take_runs(self, runs: dict[str, Result]) -> None:
        self.runs = runs

    def _fail(self, problem: str) -> None:
        self.problem = problem
