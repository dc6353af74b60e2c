"""Gathers one submission for each student, and names each file that cannot be marked."""

import hashlib
from collections import defaultdict
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

from kanbanlab.classroom.assignment import Assignment
from kanbanlab.classroom.documents import OtherKind
from kanbanlab.classroom.sites import Sender, is_served, senders_of
from kanbanlab.classroom.submission import Submission, Work, read_submission
from kanbanlab.classroom.unpacking import FoundFile, files_in
from kanbanlab.errors import InputError, printable


class StudentWork(NamedTuple):
    """A student, with the work to be marked if there is any."""

    sender: Sender
    file: str = ""
    submission: Submission | None = None
    # Why there is no submission, if a file was sent.
    refusal: str = ""
    # The time by the course site's clock, where the roster gives it.
    received: datetime | None = None
    # For a roster's row with no work: some of the work that could not be placed may be theirs.
    is_doubtful: bool = False

    @property
    def name(self) -> str:
        return printable(self.sender.name) or (self.submission.student if self.submission else self.sender.alias)

    @property
    def status(self) -> Literal["marked", "refused", "missing"]:
        if self.submission:
            return "marked"
        return "refused" if self.refusal else "missing"

    @property
    def variant(self) -> int:
        return self.submission.variant if self.submission else 0

    @property
    def when(self) -> datetime | None:
        """When the work came: by the course site's clock if that is known, and else by the student's."""
        return (self.received or self.submission.handed_in) if self.submission else None

    def work_on(self, exercise: str) -> Work:
        return self.submission.exercises.get(exercise, Work()) if self.submission else Work()


class Rejected(NamedTuple):
    file: str
    # "damaged", "duplicate" or "foreign".
    kind: str
    reason: str


_NO_SUBMISSION = "is no submission"


def collect(assignment: Assignment, source: Path, ignored: list[Path]) -> tuple[list[StudentWork], list[Rejected]]:
    """Return each student's work, and the files that are not marked.

    A student is known by the course site's number or, with no site, by the name that was typed.
    """
    outcomes = ((printable(found.name), _read(assignment, found)) for found in files_in(source, ignored))
    read = [(file, outcome) for file, outcome in outcomes if outcome is not None]
    senders = senders_of({file: one.student if isinstance(one, Submission) else "" for file, one in read})
    rejected = [outcome for _, outcome in read if isinstance(outcome, Rejected)]
    sent_by: dict[tuple[str, str], list[_Sent]] = defaultdict(list)
    for file, outcome in read:
        if isinstance(outcome, Submission):
            sender = senders.get(file) or Sender("", outcome.student.casefold())
            sent_by[sender.key].append(_Sent(sender, file, outcome))
    students = {}
    for key, files in sent_by.items():
        marked, duplicates = _one_to_mark(files)
        students[key] = StudentWork(*marked)
        rejected += duplicates
    # A student with nothing to mark still gets a row. A damaged submission explains that better than a stray file.
    for one in sorted(rejected, key=lambda one: one.reason == _NO_SUBMISSION):
        if known := senders.get(one.file):
            students.setdefault(known.key, StudentWork(known, one.file, refusal=one.reason))
    return list(students.values()), sorted(rejected)


class _Sent(NamedTuple):
    sender: Sender
    file: str
    submission: Submission


def _one_to_mark(files: list[_Sent]) -> tuple[_Sent, list[Rejected]]:
    """Choose among one student's files. The latest work counts, at the time when it was first handed in."""
    latest_work = max(files, key=lambda sent: sent.submission.handed_in).submission.exercises
    with_that_work = [sent for sent in files if sent.submission.exercises == latest_work]
    marked = min(with_that_work, key=lambda sent: sent.submission.handed_in)
    duplicates = []
    for other in (sent for sent in files if sent is not marked):
        work = "the same work" if other in with_that_work else "different work"
        reason = f"{marked.file} is marked instead, with {work} by {other.submission.student}"
        duplicates.append(Rejected(other.file, "duplicate", reason))
    return marked, duplicates


def _read(assignment: Assignment, found: FoundFile) -> Submission | Rejected | None:
    """Read one file. Work that `serve` took in for another assignment is nobody's mistake, and gives None."""
    name = printable(found.name)
    if not found.path:
        return Rejected(name, found.kind, printable(found.problem))
    try:
        submission = read_submission(found.path)
    except (InputError, OSError) as error:
        if not name.casefold().endswith(".json"):
            return Rejected(name, "foreign", _NO_SUBMISSION)
        reason = str(error).removeprefix(f"{printable(str(found.path))}: ")
        return Rejected(name, "foreign" if isinstance(error, OtherKind) else "damaged", reason)
    if submission.assignment != assignment.id:
        if is_served(name):
            return None
        return Rejected(name, "foreign", f"is from {submission.student}, for another assignment")
    variants = range(1, len(assignment.variants) + 1) if assignment.variants else [0]
    if submission.variant not in variants:
        return Rejected(name, "foreign", f"is for variant {submission.variant}, which this assignment does not have")
    return submission


def identical(handed: list[StudentWork]) -> list[list[StudentWork]]:
    """Return the groups of students with the same designs, the same tries in the same order, and the same answers."""
    groups: dict[bytes, list[StudentWork]] = defaultdict(list)
    for one in handed:
        if one.submission and any(work != Work() for work in one.submission.exercises.values()):
            work = one.submission.model_dump(include={"exercises", "variant"})
            groups[hashlib.sha256(ascii(_in_order(work)).encode()).digest()].append(one)
    # The members of a group share one file.
    return [group for group in groups.values() if len({one.file for one in group}) > 1]


def _in_order(value: object) -> object:
    """Sort the keys of every dict within a value, so that equal work is written alike."""
    if isinstance(value, dict):
        return [(key, _in_order(value[key])) for key in sorted(value)]
    return [_in_order(inner) for inner in value] if isinstance(value, list) else value


def sharing_a_variant(handed: list[StudentWork]) -> list[list[StudentWork]]:
    """Return the groups of students who handed in one and the same variant, which each should have had alone."""
    variants = sorted({one.variant for one in handed if one.variant})
    groups = [[one for one in handed if one.variant == variant] for variant in variants]
    return [group for group in groups if len({one.file for one in group}) > 1]
