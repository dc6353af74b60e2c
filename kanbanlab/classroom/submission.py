"""What a student hands in. It is only data: nothing in it is run, opened or trusted."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pydantic import AwareDatetime, BaseModel, ConfigDict

from kanbanlab import file_kinds, files
from kanbanlab.classroom.assignment import Assignment, is_tuned
from kanbanlab.classroom.documents import read_document, readable
from kanbanlab.course.progress import Progress, Saved
from kanbanlab.course.record import Decision, Record
from kanbanlab.course.season import Season
from kanbanlab.errors import InputError, naming
from kanbanlab.game.exercises import questions_of
from kanbanlab.scenario.fields import Name
from kanbanlab.scenario.validation import validate

# Format 2 adds the variant and the decisions of seasons, so a file of format 1 is read as it stands.
SUBMISSION_FORMAT = 2


class Work(BaseModel):
    """What a student did in one exercise. The file also states the stars, but those are not even loaded."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    design: dict[str, Any] | None = None
    tries: list[dict[str, Any]] = []
    # By the number of the step, from 1.
    answers: dict[int, int] = {}
    saw_solution: bool = False
    # In a season: those of the best finished play, and how many plays had been begun.
    decisions: list[Decision] | None = None
    plays: int = 0


class Submission(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    assignment: Name
    variant: int = 0
    student: Name
    handed_in: AwareDatetime
    exercises: dict[str, Work]


def read_submission(path: Path) -> Submission:
    document = read_document(path, ("submission",), SUBMISSION_FORMAT)
    with naming(path):
        return validate(Submission, document)


def work_on(assignment: Assignment, progress: Progress) -> dict[str, Record]:
    """Return the work that counts in each exercise. Once the optimizer is unlocked, that is the work from before."""
    records = {name: assignment.slot(progress, name).record for name in assignment.playables}
    return {name: record.handed_in or record for name, record in records.items()}


def left_undone(assignment: Assignment, progress: Progress) -> dict[str, str]:
    """Return the exercises that can earn no star as they stand, each with what it lacks."""
    lacking = {}
    for name, record in work_on(assignment, progress).items():
        playable = assignment.playables[name]
        if isinstance(playable, Season) or is_tuned(playable):
            if not record.has_a_best:
                lacking[name] = "finished play" if isinstance(playable, Season) else "design"
        elif questions_of(playable) and not record.answers:
            lacking[name] = "answers"
    return lacking


def is_final(assignment: Assignment, progress: Progress) -> bool:
    """Tell whether the work has been handed in for good, which has unlocked the optimizer."""
    return any(assignment.slot(progress, name).record.handed_in for name in assignment.playables)


def has_work(assignment: Assignment, progress: Progress) -> bool:
    return any(record.tries or record.answers or record.best_play for record in work_on(assignment, progress).values())


def submission_of(assignment: Assignment, progress: Progress, student: str) -> dict[str, Any]:
    """Return the document of a submission with the work as it stands."""
    records = work_on(assignment, progress)
    # A teacher with the first release can read format 1.
    needs_format_2 = assignment.variant or any(record.best_play for record in records.values())
    return {
        "format": 2 if needs_format_2 else 1,
        "kind": "submission",
        "assignment": assignment.id,
        **({"variant": assignment.variant} if assignment.variant else {}),
        "title": assignment.title,
        "student": " ".join(student.split()),
        "handed_in": datetime.now(UTC).isoformat(timespec="seconds"),
        "exercises": {name: _work(record) for name, record in records.items()},
    }


def hand_in(
    assignment: Assignment, progress: Progress, student: str, path: Path | None = None, overwrite: bool = False
) -> Path:
    """Write a submission, and return its path. It replaces the student's own earlier one, but no other file."""
    progress.refresh()
    if not has_work(assignment, progress):
        raise InputError("there is nothing to hand in yet. Play the assignment first, with the same --profile if any.")
    records, document = work_on(assignment, progress), submission_of(assignment, progress, student)
    submission = validate(Submission, document)
    document["student"] = submission.student
    target = path or Path(f"{files.file_word(assignment.title)}-{files.file_word(student)}.json")
    earlier = submission_at(target, assignment.id)
    if earlier and earlier.exercises == submission.exercises:
        # The same work does not become late by being handed in again.
        document["handed_in"] = earlier.handed_in.isoformat(timespec="seconds")
    overwrite = overwrite or (earlier is not None and earlier.student == submission.student)
    target = target if path or overwrite else files.unused(target)
    files.write(target, file_kinds.SUBMISSION, readable(document), overwrite)
    frozen = {
        slot.key: slot.record.model_copy(update={"handed_in": records[name]})
        for name in records
        if (slot := assignment.slot(progress, name)).optimizer_locked
    }
    progress.add(Saved(student=submission.student, lessons=frozen))
    return target


def _work(record: Record) -> dict[str, Any]:
    """Return what the file holds of one exercise."""
    work = Work(design=record.best, tries=record.tries, answers=record.answers, saw_solution=record.forfeited)
    written = {"stars": record.stars} | work.model_dump(exclude={"decisions", "plays"})
    if record.play and record.best_play:
        written |= {"decisions": record.best_play.decisions, "plays": record.play.number}
    return written


def submission_at(path: Path, assignment: str) -> Submission | None:
    """Return the submission at a path, if there is one for the assignment with this id."""
    try:
        earlier = read_submission(path) if path.is_file() else None
    except (InputError, OSError):
        return None
    return earlier if earlier and earlier.assignment == assignment else None
