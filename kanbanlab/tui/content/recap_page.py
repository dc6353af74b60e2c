"""The course's closing page."""

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from kanbanlab.game.lessons.recap import Recap
from kanbanlab.game.stars import star_text
from kanbanlab.tui import look
from kanbanlab.tui.content.prose import prose

_NEXT = "Next, take the second path or another season. To try your own line, run: kanbanlab new line.toml"


def recap_page(recap: Recap) -> RenderableType:
    finished = sum(record.finished for _, record in recap.main_path)
    exam = f"Your latest exam: {star_text(recap.exam.stars)}" if recap.exam else "The exam is still to come."
    parts: list[RenderableType] = [Text(f"You have finished {finished} of {len(recap.main_path)} lessons. {exam}\n")]
    if finished:
        parts.append(Text("What to keep", f"bold {look.OPTIMIZER}"))
    for lesson, record in recap.main_path[:finished]:
        parts.append(Text.assemble((star_text(record.stars), look.WARN), (f" {lesson.title}", "bold")))
        parts.append(Padding(prose(lesson.aim), (0, 0, 0, 4)))
    if recap.to_revisit:
        parts.append(Text("\nWorth another look", f"bold {look.WARN}"))
        for lesson, count in recap.to_revisit:
            parts.append(Text(f"  {lesson.title}: {count} question{'s' if count > 1 else ''} missed"))
    elif finished:
        parts.append(Text("\nYou missed no question in the lessons that you finished.", look.GOOD))
    if unfinished := recap.main_path[finished:]:
        parts.append(Text("\nNot finished yet", "bold"))
        parts += [Text(f"  {lesson.title}", look.FAINT) for lesson, _ in unfinished]
    return Group(*parts, Text(f"\n{_NEXT}"))
