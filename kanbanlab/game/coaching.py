"""The coach at the bench. After each try it measures one card more and fewer in each loop, where that is allowed."""

import threading
from collections.abc import Callable
from functools import partial

from kanbanlab.coach.advice import Advice, advise, loops_to_try
from kanbanlab.coach.diagnosis import Remark
from kanbanlab.coach.remarks import WHY, remarks
from kanbanlab.errors import Cancelled
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.game.jobs import Jobs
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.workload import events_per_run

# A few seconds on two cores. Anything longer waits until the player asks for it.
_MOST_UNASKED_EVENTS = 150_000_000
_MOST_REMARKS = 2
_TRIES_REMEMBERED = 3


class Coaching:
    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self.advice: dict[Result, Advice | None] = {}
        # The try that is being measured.
        self.studying: Result | None = None
        self._stop = threading.Event()
        self._when_done: Callable[[Advice | None], None] | None = None
        self._said: dict[Result, list[Remark]] = {}

    def notice(self, result: Result, may_measure: bool) -> None:
        """Take in that a try has been scored, and begin to measure it if that is quick."""
        self._choose_words(result)
        line = result.scenario
        if may_measure and isinstance(line, Line) and not result.jam and result not in self.advice:
            runs = (1 + 2 * len(loops_to_try(line, result.design))) * line.replications
            if runs * events_per_run(line) <= _MOST_UNASKED_EVENTS:
                self._study(result, lambda _: None)

    def ask(self, result: Result, then: Callable[[Advice | None], None], failed: Callable[[str], None]) -> None:
        if result in self.advice:
            then(self.advice[result])
        else:
            self._study(result, failed, then)

    def stop(self) -> None:
        self._stop.set()
        self.studying = self._when_done = None

    def words(self, result: Result) -> list[str]:
        if result not in self._said:
            self._choose_words(result)
        return [remark.text for remark in self._said[result]]

    def _study(
        self, result: Result, failed: Callable[[str], None], then: Callable[[Advice | None], None] | None = None
    ) -> None:
        if result is self.studying:
            self._when_done = then
            return
        self.stop()
        stop = self._stop = threading.Event()
        self.studying, self._when_done = result, then

        def work() -> Advice | None:
            try:
                return advise(result, partial(Referee, threads=self._jobs.threads, cancel=stop))
            except Cancelled:
                return None

        def done(advice: Advice | None) -> None:
            if not stop.is_set():
                self.advice[result], self.studying = advice, None
                self._choose_words(result)
                if self._when_done:
                    self._when_done(advice)

        def fail(problem: str) -> None:
            self.stop()
            failed(problem)

        self._jobs.run(work, done, fail)

    def _choose_words(self, result: Result) -> None:
        """Choose what to say of a try.

        What was said of the last few tries is left out, unless it is still the main thing.
        """
        earlier = list(self._said)
        earlier = earlier[: earlier.index(result)] if result in self._said else earlier
        lately = [{remark.topic for remark in self._said[one]} for one in earlier[-_TRIES_REMEMBERED:]]
        chosen = []
        for remark in remarks(result, self.advice.get(result)):
            if remark.again:
                chosen.append(remark._replace(text=remark.again) if lately and remark.topic in lately[-1] else remark)
            elif not any(remark.topic in topics for topics in lately):
                chosen.append(remark)
        # A reason belongs to the remark before it, and takes no other's place.
        has_a_reason = any(remark.topic[0] == WHY for remark in chosen)
        self._said[result] = chosen[: _MOST_REMARKS + 1 if has_a_reason else _MOST_REMARKS]
