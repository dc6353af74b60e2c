"""What a room keeps on the disk, so that a server which is started again goes on where it was."""

from pathlib import Path
from typing import Literal

from pydantic import AwareDatetime, BaseModel

from kanbanlab.course.record import Decision
from kanbanlab.errors import naming
from kanbanlab.scenario.base import check_format
from kanbanlab.scenario.reading import read_json
from kanbanlab.scenario.validation import validate

ROOM_FORMAT = 1
_MOST_BYTES = 100_000_000


class Team(BaseModel):
    number: int
    name: str
    # The ids of its visitors.
    members: list[str] = []
    decisions: list[Decision] = []


class StoredActivity(BaseModel):
    """Something that gives marks. Its students' tries and answers are in their own progress."""

    kind: Literal["work", "round", "season"]
    title: str
    # The id of its assignment, which has a file of its own.
    assignment: str
    began: AwareDatetime
    is_open: bool = True
    closes: AwareDatetime | None = None
    # The ids of those joinings whose work the teacher has said does not count here.
    set_aside: list[str] = []
    # In a season.
    in_teams: bool = False
    teams: list[Team] = []
    time: int = 0


class StoredVote(BaseModel):
    lesson: str
    step: int
    stage: Literal["voting", "shown", "run"] = "voting"
    # By the id of the visitor.
    votes: dict[str, int] = {}


class StoredRoom(BaseModel):
    format: int = ROOM_FORMAT
    changed: AwareDatetime | None = None
    shows_names: bool = False
    activities: list[StoredActivity] = []
    # The place of the one that the room does now. With none, students play the course freely.
    current: int | None = None
    # It lies over the current activity until it is ended.
    vote: StoredVote | None = None


def read_room(path: Path) -> StoredRoom:
    document = read_json(path, _MOST_BYTES)
    with naming(path):
        check_format(document, ROOM_FORMAT)
        return validate(StoredRoom, document)
