"""The end of the course: what the player has done, and which lessons are worth another look."""

from collections import Counter
from typing import NamedTuple

from kanbanlab.course.lesson import Lesson
from kanbanlab.course.progress import Progress
from kanbanlab.course.record import Record
from kanbanlab.game.lessons.exam import latest_exam

_MOST_TO_REVISIT = 3


class Recap(NamedTuple):
    # The finished lessons come first.
    main_path: list[tuple[Lesson, Record]]
    exam: Record | None
    # Each with the number of its questions that were missed, most first. The latest exam's count too.
    to_revisit: list[tuple[Lesson, int]]


def recap(progress: Progress, lessons: list[Lesson]) -> Recap:
    by_name, slot = {lesson.name: lesson for lesson in lessons}, latest_exam(progress)
    records = [*map(progress.record, by_name), *([slot.record] if slot else [])]
    missed = Counter(name for record in records for name in record.missed or () if name in by_name)
    main_path = [(lesson, progress.record(lesson.name)) for lesson in lessons if lesson.main_path]
    return Recap(
        sorted(main_path, key=lambda played: not played[1].finished),
        slot.record if slot and slot.record.finished else None,
        [(by_name[name], count) for name, count in missed.most_common(_MOST_TO_REVISIT)],
    )
