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
from kanbanlab.classroom.unpacking import Found, files_in
from kanbanlab.errors import InputError, printable


class Handed(NamedTuple):
    """A student, with the work to be marked if there is any."""

    sender: Sender
    file: str = ""
    submission: Submission | None = None
    # Why there is no submission, if a file was sent.
    refusal: str = ""
    # The time by the course site's clock, where the roster gives it.
    received: datetime | None = None

    @property
    def name(self) -> str:
        return printable(self.sender.name) or (self.submission.student if self.submission else self.sender.alias)

    @property
    def status(self) -> Literal["marked", "refused", "missing"]:
        return "marked" if self.submission else "refused" if self.refusal else "missing"

    @property
    def variant(self) -> int:
        return self.submission.variant if self.submission else 0

    @property
    def when(self) -> datetime | None:
        return (self.received or self.submission.handed_in) if self.submission else None

    def work_on(self, exercise: str) -> Work:
        return self.submission.exercises.get(exercise, Work()) if self.submission else Work()


class Rejected(NamedTuple):
    file: str
    # "damaged", "duplicate" or "foreign".
    kind: str
    reason: str


def collect(assignment: Assignment, source: Path, ignored: list[Path]) -> tuple[list[Handed], list[Rejected]]:
    """A student is known by the course site's number or, with no site, by the name that was typed."""
    read = [(printable(found.name), _read(assignment, found)) for found in files_in(source, ignored)]
    read = [(name, outcome) for name, outcome in read if outcome is not None]
    senders = senders_of([name for name, _ in read])
    rejected = [outcome for _, outcome in read if isinstance(outcome, Rejected)]
    sent: dict[tuple[str, str], list[tuple[Submission, Handed]]] = defaultdict(list)
    for name, outcome in read:
        if isinstance(outcome, Submission):
            sender = senders.get(name) or Sender("", outcome.student.casefold())
            sent[sender.key].append((outcome, Handed(sender, name, outcome)))
    handed = {}
    for key, own in sent.items():
        # The latest work counts, at the time when it was first handed in.
        own.sort(key=lambda one: one[0].handed_in, reverse=True)
        latest = own[0][0]
        same = [one for one in own if one[0].exercises == latest.exercises]
        handed[key] = marked = min(same, key=lambda one: one[0].handed_in)[1]
        for submission, other in own:
            if other is not marked:
                work = "the same work" if submission.exercises == latest.exercises else "different work"
                reason = f"{marked.file} is marked instead, with {work} by {submission.student}"
                rejected.append(Rejected(other.file, "duplicate", reason))
    for one in sorted(rejected, key=lambda one: one.reason == _NO_SUBMISSION):
        if known := senders.get(one.file):
            handed.setdefault(known.key, Handed(known, one.file, refusal=one.reason))
    return list(handed.values()), sorted(rejected)


_NO_SUBMISSION = "is no submission"


def _read(assignment: Assignment, found: Found) -> Submission | Rejected | None:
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
    if submission.variant not in (range(1, len(assignment.variants) + 1) or [0]):
        return Rejected(name, "foreign", f"is for variant {submission.variant}, which this assignment does not have")
    return submission


def identical(handed: list[Handed]) -> list[list[Handed]]:
    """Groups of students with the same designs, the same tries in the same order, and the same answers."""
    groups: dict[bytes, list[Handed]] = defaultdict(list)
    for one in handed:
        if one.submission and any(work != Work() for work in one.submission.exercises.values()):
            work = one.submission.model_dump(include={"exercises", "variant"})
            groups[hashlib.sha256(ascii(_in_order(work)).encode()).digest()].append(one)
    return [group for group in groups.values() if len(group) > 1]


def _in_order(value: object) -> object:
    if isinstance(value, dict):
        return [(key, _in_order(value[key])) for key in sorted(value)]
    return [_in_order(inner) for inner in value] if isinstance(value, list) else value


def sharing_a_variant(handed: list[Handed]) -> list[list[Handed]]:
    groups = [[one for one in handed if one.variant == variant] for variant in sorted({h.variant for h in handed})]
    return [group for group in groups if len(group) > 1 and group[0].variant]
