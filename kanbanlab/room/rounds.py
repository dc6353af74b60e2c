"""A timed round of tuning. The class's designs are scored as they come, and then the optimizer chases them all."""

from datetime import UTC, datetime, timedelta
from functools import cached_property, partial

from kanbanlab.course.record import Record
from kanbanlab.evaluation.result import Result
from kanbanlab.game.chase import Chase
from kanbanlab.game.tries import fits
from kanbanlab.room.activity import Actions, Activity, Premises
from kanbanlab.room.register import Visitor
from kanbanlab.room.stored import StoredActivity
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.search.contest.lineup import Lineup


class Round(Activity):
    def __init__(self, stored: StoredActivity, premises: Premises) -> None:
        super().__init__(stored, premises)
        self.chase: Chase | None = None
        self.problem = ""
        # None while a design is being scored.
        self._scores: dict[tuple[tuple[str, int], ...], Result | None] = {}

    @cached_property
    def scenario(self) -> Scenario:
        (line,) = self.assignment.playables.values()
        assert isinstance(line, Scenario)
        return line

    @property
    def tried(self) -> list[Result]:
        return [result for result in self._scores.values() if result]

    @property
    def standings(self) -> list[tuple[Visitor, Result]]:
        """Each student's best design so far, with the best first."""
        bests = ((visitor, self._record(visitor).best) for visitor in self.counted)
        scored = [(visitor, result) for visitor, best in bests if best and (result := self._scores.get(_key(best)))]
        return sorted(scored, key=lambda one: one[1].rank)

    def actions(self) -> Actions:
        if self.stored.is_open:
            return {"End the round": self.close, "One more minute": self._add_a_minute}
        if self.chase:
            return {} if self.chase.is_over else {"Skip to the end": self.chase.skip}
        return {"Let the optimizer chase": self._begin_the_chase, "One more minute": self._add_a_minute}

    def tick(self, seconds: float) -> None:
        tries = (design for visitor in self.counted for design in self._record(visitor).tries)
        if new := {_key(one): one for one in tries if _key(one) not in self._scores and fits(self.scenario, one)}:
            self._scores |= dict.fromkeys(new)
            jobs = self.premises.jobs
            jobs.run(lambda: jobs.referee(self.scenario).score_all(list(new.values())), self._take_scores, self._fail)
        if self.chase:
            self.chase.tick(seconds)

    def _record(self, visitor: Visitor) -> Record:
        return self.assignment.slot(visitor.progress, self.assignment.exercises[0].name).record

    def _take_scores(self, results: list[Result]) -> None:
        self._scores |= {_key(result.design): result for result in results}

    def _fail(self, problem: str) -> None:
        self.problem = problem

    def _add_a_minute(self) -> None:
        self.stored.closes = datetime.now(UTC) + timedelta(seconds=60 + (self.seconds_left or 0))
        self.stored.is_open = True

    def _begin_the_chase(self) -> None:
        jobs = self.premises.jobs
        chase = self.chase = Chase(Lineup(jobs.referee(self.scenario), ["auto"], seed=1), formula=None)
        jobs.run(partial(chase.search, jobs), lambda _: chase.finish(), self._fail)


def _key(design: Design) -> tuple[tuple[str, int], ...]:
    return tuple(sorted(design.items()))
