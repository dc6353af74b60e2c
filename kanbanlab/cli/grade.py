"""kanbanlab grade"""

import glob
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab import file_kinds, files, spreadsheet
from kanbanlab.cli import arguments, output
from kanbanlab.errors import InputError

if TYPE_CHECKING:
    from kanbanlab.classroom.collecting import StudentWork

_SECONDS_BETWEEN_LOOKS = 2


def grade(
    file: Annotated[Path, typer.Argument(metavar="ASSIGNMENT", help="The file that assign wrote, or its key.")],
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The submissions: a folder, or the site's zip.")],
    target: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="The CSV. By default a new one, named after the assignment."
        ),
    ] = None,
    roster_file: Annotated[
        Path | None,
        typer.Option("--roster", metavar="FILE", help="Moodle's worksheet or Canvas's export, to fill in a copy of."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column in Canvas. By default, the assignment's title.")
    ] = None,
    due_text: Annotated[
        str | None, typer.Option("--due", metavar="DATE", help='Report later work. As in "2026-12-01 17:00".')
    ] = None,
    page: Annotated[
        Path | None, typer.Option("--report", metavar="FILE", help="Also write an HTML page for the debrief.")
    ] = None,
    with_names: Annotated[bool, typer.Option("--names", help="Show names in the page and on the live board.")] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Keep a live board until Ctrl+C. Writes no CSV.")] = False,
    force: arguments.Force = False,
    threads: arguments.Threads = None,
    as_json: arguments.Json = False,
) -> None:
    """Mark submissions by simulating every design, and write a CSV."""
    from kanbanlab.classroom import grading
    from kanbanlab.classroom.assignment import read_assignment
    from kanbanlab.classroom.cached_referees import cached_referees
    from kanbanlab.classroom.collecting import collect
    from kanbanlab.classroom.lateness import due_date
    from kanbanlab.classroom.roster import read_roster
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.reports import grades as grade_report
    from kanbanlab.reports.debrief.page import debrief_page

    if watch and (target or roster_file or as_json or due_text):
        raise InputError("--watch only shows a board, so it takes no --output, --roster, --due or --json")
    if column and not roster_file:
        raise InputError("--column needs --roster")
    assignment = read_assignment(file)
    due = due_date(due_text) if due_text else assignment.closes
    if assignment.sealed:
        raise InputError(f"{file}: is the students' file, which holds no answers. Give grade the key in its place.")
    roster = read_roster(roster_file, assignment.title, column) if roster_file else None
    usual = Path(f"{file.stem}-grades.csv")
    target = target or (usual if force else files.unused(usual))
    if roster_file and target.resolve() == roster_file.resolve():
        raise InputError(f"{target} is the roster, which is left as it is. Choose another name with --output.")
    files.check_free(target, file_kinds.GRADES, force)
    if page:
        files.check_free(page, file_kinds.DEBRIEF, force)
    ignored = [*filter(None, (file, target, page, roster_file)), *Path().glob(f"{glob.escape(usual.stem)}*.csv")]
    referee = cached_referees(threads) if page or watch else lambda line: Referee(line, "compiled", threads)

    def write_page(grades: grading.Grades, live: bool = False) -> None:
        if page:
            text = debrief_page(assignment, grades, referee, with_names, live)
            files.write(page, file_kinds.DEBRIEF, text, force or watch)

    def show_board(handed: list["StudentWork"]) -> None:
        write_page(grades := grading.grade(assignment, handed, referee), live=True)
        print("\x1b[H\x1b[2J" if sys.stdout.isatty() else "", end="")
        output.show(*grade_report.board(assignment, grades, with_names), "Watching for hand-ins. Ctrl+C stops.")
        sys.stdout.flush()

    if watch:
        _watch(folder, lambda: collect(assignment, folder, ignored)[0], show_board)
    handed, rejected = collect(assignment, folder, ignored)
    problems = [f"{one.file} is not marked ({one.kind}): {one.reason.rstrip('.')}." for one in rejected]
    if not any(one.submission for one in handed):
        raise InputError("\n".join([f"{folder}: has no submission for {file}.", *problems]))
    if roster:
        students, strangers = roster.enrolled(handed)
        if len(strangers) == len(handed):
            is_anonymous = strangers[0].sender.id.startswith("anon_")
            hint = "An anonymous download fits no roster." if is_anonymous else "Is it from the same assignment?"
            raise InputError(f"{roster_file}: lists none of those who handed in. {hint}")
        handed = students + strangers
        problems += [f"{one.name} ({one.file}) matches no one row of the roster: enter that mark." for one in strangers]
    with output.progress("Marking") as report_progress:
        grades = grading.grade(assignment, handed, referee, report_progress)
        write_page(grades)
    spreadsheet.write(target, file_kinds.GRADES, *grade_report.marks_table(grades, due, roster), force)
    if roster and roster.column and roster.column not in roster.headings:
        problems.append(f'Canvas will offer to add "{roster.column}". To fill in another column, give --column.')
    if as_json:
        written = {"csv": str(target), "report": page and str(page)}
        output.show_json(grade_report.to_json(grades, due) | {"rejected": [r._asdict() for r in rejected]} | written)
    else:
        wrote = " and ".join(output.shell_word(path) for path in (target, page) if path)
        output.show(*grade_report.report(assignment, grades, due), f"Wrote {wrote}.")
    output.warn(*problems)


def _watch(
    folder: Path, gather: Callable[[], list["StudentWork"]], show: Callable[[list["StudentWork"]], None]
) -> None:
    """Watch the folder until Ctrl+C. It is polled, since change notices do not cross network file systems."""
    if not os.path.lexists(folder):
        raise InputError(f"{folder}: needs to be a folder of submissions, and there is none of this name")
    shown = None
    while True:
        if (handed := gather()) != shown:
            show(shown := handed)
        time.sleep(_SECONDS_BETWEEN_LOOKS)
