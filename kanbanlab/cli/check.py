"""kanbanlab check"""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab import file_kinds
from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.errors import InputError, printable
from kanbanlab.resources import shipped

if TYPE_CHECKING:
    from kanbanlab.game.findings import Finding


def check(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Lessons, scenarios, seasons, assignments, or folders.")
    ],
    threads: arguments.Threads = None,
    as_json: arguments.Json = False,
) -> None:
    """Validate files, and prove that each lesson and season can be won."""
    found = [file for path in paths for file in _files(path)]
    remarks = {}
    with output.progress("Checking") as report_progress:
        for done, file in enumerate(found):
            report_progress(done / len(found), printable(file.name))
            remarks[printable(str(file))] = _remarks(file, threads)
    faults = {name: [remark.text for remark in own if remark.is_fault] for name, own in remarks.items()}
    warnings = {name: [remark.text for remark in own if not remark.is_fault] for name, own in remarks.items()}
    if as_json:
        rows = [{"path": n, "ok": not faults[n], "faults": faults[n], "warnings": warnings[n]} for n in remarks]
        output.show_json({"ok": not any(faults.values()), "files": rows})
    else:
        for name in remarks:
            output.show(
                f"{'FAILED' if faults[name] else 'ok':6} {name}", *(f"       note: {w}" for w in warnings[name])
            )
    if every := [f"{name}: {fault}" for name, own in faults.items() for fault in own]:
        raise InputError("\n".join(every))


def _files(written: str) -> list[Path]:
    path = Path(written)
    if not os.path.lexists(path):
        # Shipped files may be named as in a clone, wherever they are installed.
        folders = [shipped(name) for name in ("lessons", "scenarios", "seasons")]
        known = {file.stem: file for folder in folders for file in [folder, *folder.glob("*.toml")]}
        path = known.get(written.casefold(), path)
    if not os.path.isdir(path):  # noqa: PTH112 (never raises)
        return [path]
    if not (inside := sorted(file for file in path.rglob("[!.]*") if file.suffix.casefold() == ".toml")):
        raise InputError(f"{path}: has no .toml file")
    return inside


def _remarks(path: Path, threads: int | None) -> list["Finding"]:
    from kanbanlab.classroom.assignment import read_assignment
    from kanbanlab.course.lesson import Lesson, read_playable
    from kanbanlab.course.season import find_season, read_season
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.game.checking import check_lesson, check_scenario
    from kanbanlab.game.findings import Fault
    from kanbanlab.game.seasons.checking import check_season

    try:
        if file_kinds.holds_classwork(path):
            read_assignment(path)
            return []
        if find_season(path):
            return list(check_season(read_season(path), threads))
        playable = read_playable(path, consult=sheet_flags.consult)
        if isinstance(playable, Lesson):
            return list(check_lesson(playable, partial(Referee, engine="compiled", threads=threads)))
        return list(check_scenario(playable, partial(Referee, threads=threads)))
    except InputError as error:
        return [Fault(str(error).removeprefix(f"{path}: "))]
