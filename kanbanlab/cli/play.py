"""kanbanlab play"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab.cli import arguments, output
from kanbanlab.errors import InputError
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
    word: Annotated[
        str | None, typer.Option("--challenge", metavar="WORD", help="Play the new line that this word makes.")
    ] = None,
    threads: arguments.Threads = None,
) -> None:
    """Open the game, at its home screen or on one lesson or line."""
    if what and word is not None:
        raise InputError("give a lesson or scenario, or --challenge, but not both")
    first, path = _open(what, threads) if what else (None, None)
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("the game needs a terminal. Over SSH, use ssh -t. Without one, try: kanbanlab run sunroof")
    from kanbanlab.tui.app import Game
    from kanbanlab.tui.options import Options

    game = Game(first if word is None else _challenge(word, threads), Options(threads=threads), path)
    game.run()
    if not game.progress.is_stored:
        output.warn(game.progress.notice)
    raise typer.Exit(game.return_code or 0)


def _open(what: str, threads: int | None) -> tuple["Scenario | Lesson", Path | None]:
    """What to play, and its path if it is the user's own file."""
    from kanbanlab.course.lesson import Lesson, find_playable, read_playable
    from kanbanlab.evaluation.referee import Referee, with_a_goal

    path = find_playable(what)
    playable = read_playable(path, output.warn)
    # Refuses a run that is too large before the screen opens.
    Referee(playable.played_scenario if isinstance(playable, Lesson) else playable)
    first = playable if isinstance(playable, Lesson) else with_a_goal(playable, threads=threads)
    return first, None if what.casefold() in playable_names("") else path


def _challenge(word: str, threads: int | None) -> "Scenario":
    from kanbanlab.course.challenge import challenge
    from kanbanlab.evaluation.referee import Referee

    with output.progress("Building the line"):
        return challenge(word, lambda scenario: Referee(scenario, "compiled", threads))
