"""kanbanlab progress"""

from pathlib import Path
from typing import Annotated

import typer

from kanbanlab import file_kinds, files
from kanbanlab.cli import arguments, output
from kanbanlab.errors import InputError, printable


def progress(
    target: Annotated[Path | None, typer.Option("--export", metavar="FILE", help="Write it all to a file.")] = None,
    source: Annotated[
        Path | None, typer.Option("--import", metavar="FILE", help="Merge in a file from another machine.")
    ] = None,
    force: arguments.Force = False,
    profile: arguments.Profile = "",
    as_json: arguments.Json = False,
) -> None:
    """Show your progress, or carry it to another machine."""
    from kanbanlab.course.lesson import course
    from kanbanlab.course.progress import Progress, progress_file, read_saved
    from kanbanlab.game.stars import star_text
    from kanbanlab.reports.tables import table

    if force and not target:
        arguments.no_effect("without --export", force=force)
    own = Progress(progress_file(profile))
    if source:
        own.add(read_saved(source))
        if not own.is_stored:
            raise InputError(own.notice)
    if own.notice:
        output.warn(own.notice)
    if target:
        files.write(target, file_kinds.PROGRESS, own.saved.text(), force)
    records = [(lesson, own.record(lesson.name)) for lesson in course()]
    if as_json:
        lessons = {
            lesson.name: {"finished": record.finished, "stars": record.stars, "tries": len(record.tries)}
            for lesson, record in records
        }
        output.show_json({"file": str(own.path), "lessons": lessons})
    elif target:
        name = output.shell_word(target)
        output.show(f"Wrote {name}. On the other machine, run: kanbanlab progress --import {name}")
    else:
        rows = [
            (lesson.title, star_text(record.stars), "finished" if record.finished else "begun" if record.step else "")
            for lesson, record in records
        ]
        output.show(table(("Lesson", "Stars", ""), rows, left=3), "", printable(f"Kept in {own.path}"))
