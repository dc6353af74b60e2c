"""The room: what it does now, what it has done, and the teacher's choices."""

from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from kanbanlab.classroom.assignment import Assignment
from kanbanlab.course.progress import Saved
from kanbanlab.errors import InputError, pick
from kanbanlab.game.jobs import Jobs
from kanbanlab.room.activity import Actions, Activity, Premises
from kanbanlab.room.catalog import Catalog
from kanbanlab.room.keeper import Keeper
from kanbanlab.room.marks import ClassList
from kanbanlab.room.register import Register, Visitor, new_code
from kanbanlab.room.rounds import Round
from kanbanlab.room.seasons import SharedSeason
from kanbanlab.room.stored import StoredActivity, StoredRoom, StoredVote, read_room
from kanbanlab.room.votes import Vote, predictions_in

_KINDS = {"work": Activity, "round": Round, "season": SharedSeason}
# A server that starts later than this after the room's last change is for another class.
_ONE_CLASS = timedelta(hours=4)
# An exam has so many more lines than there are students, for those who come late.
_SPARE_LINES = 3


class Room:
    def __init__(self, folder: Path, given: Assignment | None, jobs: Jobs) -> None:
        """Open the room of a folder. Each given assignment has its own, so that several servers can share a folder."""
        keeper = Keeper()
        self.register = Register(folder / ".visitors", keeper)
        self.premises = premises = Premises(folder, keeper, self.register, jobs)
        premises.own_folder.mkdir(mode=0o700, exist_ok=True)
        self.catalog, self.class_list = Catalog(given), ClassList(premises.own_folder / "roster.csv")
        self.teachers_key = self._lasting_code("teachers-link.txt", groups=6)
        self._path = premises.own_folder / f"room-{given.id if given else 'course'}.json"
        self.stored = read_room(self._path) if self._path.exists() else StoredRoom()
        self.activities = [_KINDS[one.kind](one, premises) for one in self.stored.activities]
        # While an activity is being made: its title, and the share that is done.
        self.preparing: tuple[str, float] | None = None
        self.problem, self._saved = "", self.stored.model_dump_json()
        self.vote: Vote | None = None
        self._begin(given, is_resumed=bool(self.stored.changed and _now() - self.stored.changed < _ONE_CLASS))

    def _begin(self, given: Assignment | None, is_resumed: bool) -> None:
        if given and not self.activities:
            self._add("work", given, given.closes)
        elif given:
            # Its words or its closing time may have been mended.
            first = self.activities[0]
            if not is_resumed or given.closes != first.assignment.closes:
                first.stored.is_open, first.stored.closes = True, given.closes
            self._keep(first, given)
        vote, self.stored.vote = self.stored.vote, None
        if not is_resumed:
            self.turn_to(0 if given else None)
        elif vote and (lesson := self.catalog.lessons.get(vote.lesson)) and vote.step in predictions_in(lesson):
            self.stored.vote, self.vote = vote, Vote(vote, lesson, self.premises.jobs)
        self.tick(0)

    def _lasting_code(self, name: str, groups: int) -> str:
        """Return a code that stays the same when the server is started again."""
        path = self.premises.own_folder / name
        if not (code := path.read_text("ascii").strip() if path.exists() else ""):
            self.premises.keeper.keep(path, code := new_code(groups))
        return code

    @property
    def current(self) -> Activity | None:
        return None if self.stored.current is None else self.activities[self.stored.current]

    @property
    def trouble(self) -> str:
        """Why something has not reached the disk."""
        waiting = (visitor.progress.notice for visitor in self._with_unsaved_progress())
        return self.premises.keeper.trouble or next(waiting, "")

    def actions(self) -> Actions:
        if self.vote:
            return self.vote.actions() | {"End the vote": self._end_the_vote}
        return self.current.actions() if self.current else {}

    def start(self, kind: str, name: str, minutes: int | None, tries: int | None, choice: bool) -> None:
        """Make an activity, and turn to it. `choice` is whether work is a test, or whether a season is in teams."""
        title = self.catalog.offered(pick("kind", kind, _KINDS))[pick("exercise", name, self.catalog.offered(kind))]
        if self.preparing:
            raise InputError(f"{self.preparing[0]} is still being prepared.")
        is_a_test = kind == "work" and choice
        rules: dict[str, object] = {"kind": "key" if is_a_test else "assignment", "tries": tries}
        rules["lock_optimizer"] = is_a_test or kind == "round"

        def say(share: float) -> None:
            self.preparing = title, share

        def made(assignment: Assignment) -> None:
            self.preparing = None
            self._add(kind, assignment, _now() + timedelta(minutes=minutes) if minutes else None)
            self.stored.activities[-1].in_teams = kind == "season" and choice
            self.turn_to(len(self.activities) - 1)

        def failed(problem: str) -> None:
            self.preparing, self.problem = None, f"{title} could not be prepared: {problem}"

        say(0)
        self.problem, jobs, lines = "", self.premises.jobs, len(self.register.visitors) + _SPARE_LINES
        jobs.run(partial(self.catalog.make, kind, name, rules, lines, jobs, say), made, failed)

    def start_a_vote(self, lesson_name: str, step: int) -> None:
        lesson = self.catalog.lessons[pick("lesson", lesson_name, self.catalog.lessons)]
        if step not in predictions_in(lesson):
            raise InputError(f"Step {step} of {lesson.title} is no prediction.")
        self.turn_to(self.stored.current)
        self.stored.vote = StoredVote(lesson=lesson_name, step=step)
        self.vote = Vote(self.stored.vote, lesson, self.premises.jobs)

    def turn_to(self, place: int | None) -> None:
        if self.current:
            self.current.stand_back()
        self._end_the_vote()
        self.stored.current = place

    def note_progress(self, visitor: Visitor, unsaved: Saved) -> None:
        """Take in what a visitor's game has saved, and what it could not. A game also saves while it is collected."""
        visitor.progress.refresh()
        if unsaved != Saved(lessons={}):
            visitor.progress.add(unsaved)
        for activity in self.activities:
            is_on_it = visitor.progress.saved.last.startswith(f"assignment:{activity.stored.assignment}")
            if is_on_it and not activity.stored.is_open:
                activity.collect_from(visitor)

    def tick(self, seconds: float) -> None:
        for activity in self.activities:
            if activity.seconds_left == 0:
                activity.close()
        if self.current:
            self.current.tick(seconds)
        if self.vote:
            self.vote.tick(seconds)
        self.premises.keeper.try_again()
        for visitor in self._with_unsaved_progress():
            visitor.progress.add(Saved(lessons={}))
        self.save()

    def save(self) -> None:
        if self.stored.model_dump_json() != self._saved:
            self.stored.changed = _now()
            self._saved = self.stored.model_dump_json()
            self.premises.keeper.keep(self._path, self._saved)

    def _with_unsaved_progress(self) -> list[Visitor]:
        return [visitor for visitor in self.register.visitors.values() if not visitor.progress.is_stored]

    def _add(self, kind: str, assignment: Assignment, closes: datetime | None) -> None:
        said = {"kind": kind, "title": assignment.title, "assignment": assignment.id, "began": _now(), "closes": closes}
        self.stored.activities.append(stored := StoredActivity.model_validate(said))
        self.activities.append(activity := _KINDS[kind](stored, self.premises))
        self._keep(activity, assignment)

    def _keep(self, activity: Activity, assignment: Assignment) -> None:
        activity.assignment, activity.stored.title = assignment, assignment.title
        self.premises.keeper.keep(self.premises.file_of(assignment.id), assignment.text())

    def _end_the_vote(self) -> None:
        self.stored.vote = self.vote = None


def _now() -> datetime:
    return datetime.now(UTC)
