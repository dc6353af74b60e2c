"""kanbanlab play"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab.cli import arguments
from kanbanlab.errors import InputError, unknown
from kanbanlab.resources import shipped

if TYPE_CHECKING:
    from kanbanlab.course.lesson import Lesson
    from kanbanlab.scenario.base import Scenario


def playable_names(incomplete: str) -> list[str]:
    lessons = sorted(path.stem for path in shipped("lessons").glob("*.toml") if path.stem.startswith(incomplete))
    return arguments.preset_names(incomplete) + lessons


def play(
    what: Annotated[
        str | None,
        typer.Argument(
            metavar="[LESSON|SCENARIO]", help="A name from `list`, or a path.", autocompletion=playable_names
        ),
    ] = None,
    threads: arguments.Threads = None,
) -> None:
    """Open the game, at its home screen or on one lesson or line."""
    first = _open(what, threads) if what else None
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("the game needs a terminal. Over SSH, use ssh -t. Without one, try: kanbanlab run sunroof")
    from kanbanlab.tui.app import Game
    from kanbanlab.tui.options import Options

    game = Game(first, Options(threads=threads))
    game.run()
    raise typer.Exit(game.return_code or 0)


def _open(what: str, threads: int | None) -> "Scenario | Lesson":
    from kanbanlab.course.lesson import is_lesson, read_lesson
    from kanbanlab.evaluation.referee import Referee, with_a_goal
    from kanbanlab.scenario import loading
    from kanbanlab.scenario.reading import read_toml

    names = playable_names("")
    if what.casefold() in names and what.casefold() not in loading.preset_names():
        return read_lesson(shipped("lessons") / f"{what.casefold()}.toml")
    try:
        path = loading.find(what)
    except InputError:
        raise InputError(f"{unknown('lesson or scenario', what, names)} Or give the path of a file.") from None
    if is_lesson(read_toml(path)):
        return read_lesson(Path(what))
    scenario = loading.load(what)
    Referee(scenario)  # Refuses a run that is too large before the screen opens.
    return with_a_goal(scenario, threads=threads)
