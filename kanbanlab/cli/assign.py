"""kanbanlab assign, and kanbanlab submit"""

import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab import file_kinds, files
from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.cli.play import playable_names
from kanbanlab.errors import InputError, naming

if TYPE_CHECKING:
    from kanbanlab.classroom.assignment import Assignment
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.scenario.base import Scenario


def assign(
    names: Annotated[
        list[str],
        typer.Argument(
            metavar="EXERCISE...", help="Lessons, scenarios or seasons, by name or path.", autocompletion=playable_names
        ),
    ],
    target: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")] = Path(
        "assignment.json"
    ),
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="By default, the file's name.")] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, max=2**32 - 1, metavar="N", help="The class's luck. By default, a new one.")
    ] = None,
    tries: Annotated[
        int | None, typer.Option(min=1, max=1000, metavar="N", help="The most designs to try in each exercise.")
    ] = None,
    lock_optimizer: Annotated[
        bool, typer.Option("--lock-optimizer", help="Keep it locked until the student has handed in.")
    ] = False,
    key: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Put the answers, solutions and par in this file, for you alone."),
    ] = None,
    variants: Annotated[
        int, typer.Option(min=0, max=500, metavar="N", help="Write N files, each with its own line. Needs --key.")
    ] = 0,
    force: arguments.Force = False,
    threads: arguments.Threads = None,
) -> None:
    """Write an assignment for a class to play."""
    from kanbanlab.classroom import assigning
    from kanbanlab.classroom.assignment import read_assignment
    from kanbanlab.course.lesson import find_playable, read_playable
    from kanbanlab.course.season import find_season, read_season
    from kanbanlab.evaluation.referee import Referee

    targets = _targets(target, key, variants, force)
    playables = [
        read_season(path)
        if (path := find_season(name))
        else read_playable(find_playable(name), consult=sheet_flags.consult)
        for name in names
    ]
    referee = partial(Referee, engine="compiled", threads=threads)

    def draft(seed: int) -> "Assignment":
        exercises = []
        for name, playable in zip(names, playables, strict=True):
            with naming(name):
                exercises.append(assigning.draft_exercise(playable, seed, referee, for_a_key=bool(key)))
        rules = {"kind": "key" if key else "assignment", "seed": seed, "tries": tries, "lock_optimizer": lock_optimizer}
        made = assigning.draft_assignment(title or target.stem, exercises, **rules)
        return made.changed(id=assigning.task_id(made, variants))

    mended = None
    with suppress(InputError):
        earlier = read_assignment(key or target)
        task = assigning.task_id(earlier, len(earlier.variants))
        if seed in (None, earlier.seed) and (again := draft(earlier.seed)).id == task:
            mended = again.changed(id=earlier.id)
    replaces = (key or target).is_file()
    made = _with_par(mended or draft(secrets.randbelow(10**6) if seed is None else seed), variants, referee)
    if key:
        files.write(key, file_kinds.KEY, made.text(), force)
    for number, path in targets.items():
        files.write(path, file_kinds.ASSIGNMENT, made.for_students(number).text(), force)
    first, *others = targets.values()
    written = output.shell_word(first) + (f" to {output.shell_word(others[-1])}" if others else "")
    output.show(f"Wrote {written}, with the class seed {made.seed}.")
    if mended:
        output.show("The task is the same as before, so earlier submissions and saved progress still count.")
    elif replaces:
        output.warn("This is another task than the file held before, so earlier submissions do not count for it.")
    if key:
        output.show(f"Keep {output.shell_word(key)} to yourself, and give it to grade.")
    output.show(f"Students run{' their own file' if others else ''}: kanbanlab play {output.shell_word(first.name)}")


def _targets(target: Path, key: Path | None, variants: int, force: bool) -> dict[int, Path]:
    """Return the students' files, by the number of their variant. All are checked before the long search for par."""
    for path in filter(None, (target, key)):
        if path.suffix.casefold() != ".json":
            raise InputError(f"{path}: the name of an assignment or a key needs to end in .json")
    if variants and not key:
        raise InputError("--variants needs --key FILE, which will hold each variant's par")
    digits = len(str(variants))
    targets = {n: target.with_stem(f"{target.stem}-{n:0{digits}}") for n in range(1, variants + 1)} or {0: target}
    for path in targets.values():
        if key and key.resolve() == path.resolve():
            raise InputError(f"{key}: the key needs another name than the students' file")
        files.check_free(path, file_kinds.ASSIGNMENT, force)
    if key:
        files.check_free(key, file_kinds.KEY, force)
    return targets


def _with_par(draft: "Assignment", variants: int, referee: "Callable[[Scenario], Referee]") -> "Assignment":
    from kanbanlab.classroom.assigning import variant_of, with_par

    exercises, versions = [], []
    with output.progress("Finding par") as report_progress:
        for done, exercise in enumerate(draft.exercises):
            with naming(exercise.name):
                report_progress(done / len(draft.exercises), exercise.name)
                exercises.append(exercise := with_par(exercise, draft.seed, draft.tries, referee))
                own = []
                for number in range(1, variants + 1):
                    report_progress((done + number / (variants + 1)) / len(draft.exercises), exercise.name)
                    own.append(variant_of(exercise, number, draft.seed, draft.tries, referee).model_dump())
                versions.append(own)
    return draft.changed(exercises=[one.model_dump() for one in exercises], variants=list(zip(*versions, strict=True)))


def submit(
    file: arguments.AssignmentFile,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="Your name, as your teacher knows it.")] = None,
    target: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default, named after the title and you.")
    ] = None,
    force: arguments.Force = False,
    profile: arguments.Profile = "",
) -> None:
    """Write your work on an assignment to a file, to hand in."""
    from kanbanlab.classroom.assignment import read_assignment
    from kanbanlab.classroom.submission import hand_in, left_undone
    from kanbanlab.course.progress import Progress, progress_file

    assignment, progress = read_assignment(file), Progress(progress_file(profile))
    if progress.notice:
        output.warn(progress.notice)
    student = name or progress.saved.student or (typer.prompt("Your name") if sys.stdin.isatty() else "")
    if not student.strip():
        raise InputError('submit needs your name, as in --name "Zoë Smith"')
    written = hand_in(assignment, progress, student, target, force)
    output.warn(*(f"{exercise} has no {what}." for exercise, what in left_undone(assignment, progress).items()))
    output.show(f"Wrote {output.shell_word(written)}. Give that file to your teacher.")
