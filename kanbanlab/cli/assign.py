"""kanbanlab assign, and kanbanlab submit"""

import secrets
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab import file_kinds, files
from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.cli.play import playable_names
from kanbanlab.errors import InputError, naming, pick

if TYPE_CHECKING:
    from kanbanlab.classroom.assignment import Assignment


def assign(
    names: Annotated[
        list[str],
        typer.Argument(
            metavar="EXERCISE...", help="Lessons, scenarios, seasons or exam.", autocompletion=playable_names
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
        list[str] | None, typer.Option(metavar="[NAME=]N", help="The most tries in each exercise, or in one.")
    ] = None,
    weights: Annotated[
        list[str] | None, typer.Option("--weight", metavar="[NAME=]N", help="The points that an exercise is worth.")
    ] = None,
    closes: Annotated[
        str | None, typer.Option(metavar="DATE", help='Keep no later work. As in "2026-12-01 17:00".')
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
    from kanbanlab.classroom.assignment import MOST_WEIGHT, read_assignment
    from kanbanlab.classroom.lateness import due_date
    from kanbanlab.course.lesson import find_playable, read_playable
    from kanbanlab.course.record import MOST_TRIES_KEPT
    from kanbanlab.course.season import find_season, read_season
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.game.lessons.exam import EXAM

    targets = _targets(target, key, variants, force)
    # The exam is drawn from the seed, so it has no file to read.
    playables = {
        name: read_season(path)
        if (path := find_season(name))
        else read_playable(find_playable(name), consult=sheet_flags.consult)
        for name in names
        if name.casefold() != EXAM
    }
    own_names = [playables[name].name if name in playables else EXAM for name in names]
    limits = _for_each("--tries", tries, own_names, range(1, MOST_TRIES_KEPT + 1))
    worth = _for_each("--weight", weights, own_names, range(MOST_WEIGHT + 1))
    rules = {"kind": "key" if key else "assignment", "tries": limits.get(""), "lock_optimizer": lock_optimizer}
    closing = due_date(closes, "--closes") if closes else None
    referee = partial(Referee, engine="compiled", threads=threads)

    def draft(seed: int) -> "Assignment":
        exercises = []
        for name in names:
            with naming(name):
                if name in playables:
                    one = assigning.draft_exercise(playables[name], seed, referee, for_a_key=bool(key))
                else:
                    one = assigning.draft_exam(seed, limits.get(EXAM, limits.get("")), referee)
            own = {"tries": limits.get(one.name, one.tries), "weight": worth.get(one.name, worth.get(""))}
            exercises.append(one.model_copy(update=own))
        made = assigning.draft_assignment(title or target.stem, exercises, seed=seed, closes=closing, **rules)
        return made.changed(id=assigning.task_id(made, variants))

    mended = None
    with suppress(InputError):
        earlier = read_assignment(key or target)
        task = assigning.task_id(earlier, len(earlier.variants))
        if seed in (None, earlier.seed) and (again := draft(earlier.seed)).id == task:
            # Mended words must not change the marks of an older format.
            mended = again.changed(id=earlier.id, format=again.format if worth or closing else earlier.format)
    replaces = (key or target).is_file()
    made = mended or draft(secrets.randbelow(10**6) if seed is None else seed)
    with output.progress("Finding par") as report_progress:
        made = assigning.completed(made, variants, referee, report_progress, EXAM in map(str.casefold, names))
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


def _for_each(flag: str, written: list[str] | None, names: list[str], values: range) -> dict[str, int]:
    """Read a flag such as --tries 5 or --tries sunroof=3, by exercise. A number for all has the name ""."""
    from kanbanlab.quantities.numbers import parse_whole

    found = {}
    for word in written or ():
        name, _, number = word.rpartition("=")
        with naming(flag):
            found[pick("exercise", name, names) if name else ""] = parse_whole(number, values[0], values[-1])
    return found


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
