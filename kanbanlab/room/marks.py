"""An activity's marks, and the roster that they go into."""

from pathlib import Path

from kanbanlab import files
from kanbanlab.classroom.collecting import StudentWork
from kanbanlab.classroom.roster import Roster, read_roster
from kanbanlab.classroom.sites import Sender
from kanbanlab.classroom.submission import Submission
from kanbanlab.errors import InputError
from kanbanlab.room.activity import Activity
from kanbanlab.scenario.validation import validate


class ClassList:
    """The roster that the teacher has given, if any. It serves all the activities in a folder."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.students: list[Sender] = list(read_roster(path, "").students) if path.exists() else []

    def replace(self, data: bytes) -> None:
        """Take a new roster. One that cannot be read leaves the old one in place."""
        draft = self._path.with_name("the roster")
        try:
            files.replace_whole(draft, data)
            self.students = list(read_roster(draft, "").students)
            draft.replace(self._path)
        except InputError as error:
            draft.unlink()
            raise InputError(f"The roster {str(error).removeprefix(f'{draft}: ')}") from None
        except OSError as error:
            raise InputError(f"The roster cannot be kept: {error.strerror}.") from None

    def roster_for(self, activity: Activity) -> Roster | None:
        return read_roster(self._path, activity.stored.title) if self.students else None


def work_to_mark(activity: Activity, roster: Roster | None) -> list[StudentWork]:
    """Return everyone's work as it stands. With a roster, the work of someone who did it twice is in no row."""
    activity.check_can_be_marked()
    handed = []
    rows = {sender.id: sender for sender in roster.students} if roster else {}
    works = {visitor: work for visitor in activity.counted if (work := activity.work_of(visitor))}
    picked = [visitor.entry.row for visitor in works]
    doubtful = activity.done_twice
    for visitor, work in works.items():
        is_theirs = visitor.entry.row in rows and picked.count(visitor.entry.row) == 1 and visitor not in doubtful
        sender = rows[visitor.entry.row] if is_theirs else visitor.sender
        if visitor in doubtful:
            sender = sender._replace(name=f"{visitor.name} (joined twice)")
        handed.append(StudentWork(sender, activity.hand_in_path(visitor).name, validate(Submission, work)))
    if not roster:
        return handed
    students, strangers = roster.enrolled(handed)
    return students + strangers
