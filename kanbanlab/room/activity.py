"""Work that a room does and that can be marked: an assignment, a lesson or an exam. Rounds and seasons extend it."""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from kanbanlab.classroom.assignment import Assignment, read_assignment
from kanbanlab.classroom.documents import readable
from kanbanlab.classroom.sites import served_name
from kanbanlab.classroom.submission import Submission, has_work, is_final, submission_at, submission_of, work_on
from kanbanlab.errors import InputError
from kanbanlab.game.jobs import Jobs
from kanbanlab.room.keeper import Keeper
from kanbanlab.room.register import Register, Visitor, joined_twice
from kanbanlab.room.stored import StoredActivity
from kanbanlab.scenario.validation import validate

# What the teacher can do now, by the words on its button.
Actions = dict[str, Callable[[], object]]


class Premises(NamedTuple):
    """What all of a room's activities share."""

    folder: Path
    keeper: Keeper
    register: Register
    jobs: Jobs

    @property
    def own_folder(self) -> Path:
        # Hidden, so that `grade` passes over it.
        return self.folder / ".room"

    def file_of(self, assignment: str) -> Path:
        return self.own_folder / f"assignment-{assignment}.json"


class Activity:
    def __init__(self, stored: StoredActivity, premises: Premises) -> None:
        self.stored, self.premises = stored, premises
        self._versions: dict[int, Assignment] = {}
        self._texts: dict[int, str] = {}

    @cached_property
    def assignment(self) -> Assignment:
        """The assignment or its key. It is read only when needed, since a folder may hold a whole term's."""
        return read_assignment(self.premises.file_of(self.stored.assignment))

    @property
    def seconds_left(self) -> float | None:
        if not (self.stored.is_open and self.stored.closes):
            return None
        return max(0.0, (self.stored.closes - datetime.now(UTC)).total_seconds())

    @property
    def counted(self) -> list[Visitor]:
        return [visitor for visitor in self.premises.register.everyone if visitor.id not in self.stored.set_aside]

    @property
    def done_twice(self) -> set[Visitor]:
        """The joinings that have work here, and may be one student who has joined twice."""
        return joined_twice(filter(self.has_work_of, joined_twice(self.counted)))

    def set_aside(self, visitor: Visitor, is_set_aside: bool) -> None:
        others = [who for who in self.stored.set_aside if who != visitor.id]
        self.stored.set_aside = [*others, visitor.id] if is_set_aside else others

    def state_of(self, visitor: Visitor) -> str:
        """Return "handed in" or "finished", or else nothing."""
        if self.hand_in_path(visitor).exists():
            return "handed in"
        records = work_on(self.version_for(visitor), visitor.progress).values()
        return "finished" if all(record.finished for record in records) else ""

    def check_can_be_marked(self) -> None:
        if self.assignment.sealed:
            raise InputError("The server was given the students' file, which holds no answers. Serve its key instead.")

    def version_for(self, visitor: Visitor) -> Assignment:
        """Return what a visitor's game is given, which has nothing that only a key holds. The room keeps the time."""
        count = len(self.assignment.variants)
        variant = (visitor.entry.number - 1) % count + 1 if count else 0
        if variant not in self._versions:
            self._versions[variant] = self.assignment.for_students(variant).changed(closes=None)
        return self._versions[variant]

    def text_for(self, visitor: Visitor) -> str:
        if (version := self.version_for(visitor)).variant not in self._texts:
            self._texts[version.variant] = version.text()
        return self._texts[version.variant]

    def hand_in_path(self, visitor: Visitor) -> Path:
        return self.premises.folder / served_name(visitor.id, self.stored.assignment)

    def admits(self, visitor: Visitor) -> bool:
        """Tell whether the visitor's game may be on this activity now."""
        return self.stored.is_open

    def actions(self) -> Actions:
        return {"Collect the work": self.close} if self.stored.is_open else {"Reopen": self.reopen}

    def tick(self, seconds: float) -> None:
        """Move on. This is called only while it is the room's current activity."""

    def stand_back(self) -> None:
        """Note that the room has turned to something else."""

    def close(self) -> None:
        self.stored.is_open = False
        for visitor in self.counted:
            self.collect_from(visitor)

    def reopen(self) -> None:
        self.stored.is_open, self.stored.closes = True, None

    def has_work_of(self, visitor: Visitor) -> bool:
        return has_work(self.version_for(visitor), visitor.progress)

    def work_of(self, visitor: Visitor) -> dict[str, Any] | None:
        """Return the document of a submission with their work as it stands, or None if they have done nothing."""
        if not self.has_work_of(visitor):
            return None
        document = submission_of(version := self.version_for(visitor), visitor.progress, visitor.name)
        earlier = submission_at(self.hand_in_path(visitor), version.id)
        if earlier and earlier.exercises == validate(Submission, document).exercises:
            document["handed_in"] = earlier.handed_in.isoformat(timespec="seconds")
        return document

    def collect_from(self, visitor: Visitor) -> None:
        if document := self.work_of(visitor):
            self.premises.keeper.keep(self.hand_in_path(visitor), readable(document))

    def is_final_for(self, visitor: Visitor) -> bool:
        return is_final(self.version_for(visitor), visitor.progress)

    def give_back(self, visitor: Visitor) -> None:
        """Undo a final hand-in. Designs that were seen since, with the optimizer open, will win nothing."""
        for name in (version := self.version_for(visitor)).playables:
            slot = version.slot(visitor.progress, name)
            if before := slot.record.handed_in:
                since = [design for design in slot.record.tries if design not in before.tries]
                visitor.progress.replace(slot.key, before.model_copy(update={"borrowed": slot.record.borrowed + since}))
        # The same work is still in their progress, and is collected from there.
        self.hand_in_path(visitor).unlink(missing_ok=True)
