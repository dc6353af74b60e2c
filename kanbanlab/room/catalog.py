"""What a teacher can start, and the assignment that is made of it."""

import secrets
from collections.abc import Callable
from functools import cached_property

from kanbanlab.classroom import assigning
from kanbanlab.classroom.assignment import Assignment
from kanbanlab.course.lesson import Lesson, course
from kanbanlab.course.season import Season, load_season, season_names
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.lessons.exam import EXAM
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.loading import build

Playable = Lesson | Scenario | Season


class Catalog:
    """All that comes with kanbanlab, and the exercises of the teacher's own assignment."""

    def __init__(self, given: Assignment | None) -> None:
        # A students' file has no answers to mark by.
        self._own = given.playables if given and not given.sealed else {}

    @cached_property
    def playables(self) -> dict[str, Playable]:
        shipped: dict[str, Playable] = {lesson.name: lesson for lesson in course()}
        return self._own | shipped | {name: load_season(name) for name in season_names()} | self._own

    @property
    def lessons(self) -> dict[str, Lesson]:
        return {name: one for name, one in self.playables.items() if isinstance(one, Lesson)}

    def offered(self, kind: str) -> dict[str, str]:
        """Return the titles, by name, of what can be done as "work", as a "round" or as a "season"."""
        titles = {name: one.title for name, one in self.playables.items() if _suits(kind, one)}
        return titles | ({EXAM: "Final exam"} if kind == "work" else {})

    def make(
        self, kind: str, name: str, rules: dict[str, object], students: int, jobs: Jobs, say: Callable[[float], None]
    ) -> Assignment:
        """Make an assignment on new luck. It takes seconds, and for an exam some seconds for each student."""
        seed, title = secrets.randbelow(10**6), self.offered(kind)[name]
        if is_the_exam := name not in self.playables:
            rules = rules | {"kind": "key", "lock_optimizer": True}
            tries = rules["tries"]
            exercise = assigning.draft_exam(seed, tries if isinstance(tries, int) else None, jobs.referee)
        else:
            playable = self.playables[name]
            if kind == "round" and isinstance(playable, Lesson):
                playable = build(playable.played_scenario.document | {"title": title}, name)
            exercise = assigning.draft_exercise(playable, seed, jobs.referee, for_a_key=rules["kind"] == "key")
        variants = students if is_the_exam else 0
        draft = assigning.draft_assignment(title, [exercise], seed=seed, **rules)
        draft = draft.changed(id=assigning.task_id(draft, variants))
        return assigning.completed(draft, variants, jobs.referee, lambda share, _: say(share), is_the_exam)


def _suits(kind: str, playable: Playable) -> bool:
    if isinstance(playable, Season):
        return kind != "round"
    if isinstance(playable, Lesson):
        return playable.tunes if kind == "round" else kind == "work" and not assigning.is_only_a_season(playable)
    return kind != "season"
