"""kanbanlab play"""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab import file_kinds
from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.errors import InputError, pick
from kanbanlab.resources import shipped
from kanbanlab.sheets.options import SheetOptions

if TYPE_CHECKING:
    from kanbanlab.classroom.assignment import Assignment
    from kanbanlab.course.lesson import Lesson
    from kanbanlab.course.season import Season
    from kanbanlab.scenario.base import Scenario
    from kanbanlab.sheets.inquiry import Inquiry
    from kanbanlab.sheets.plant import SheetsPlant


def playable_names(incomplete: str) -> list[str]:
    paths = [path for folder in ("lessons", "seasons") for path in sorted(shipped(folder).glob("*.toml"))]
    return arguments.preset_names(incomplete) + [path.stem for path in paths if path.stem.startswith(incomplete)]


@sheet_flags.reads_sheets
def play(
    what: Annotated[
        str | None,
        typer.Argument(
            metavar="[WHAT]",
            help="A name from `list`, or a lesson's, scenario's, season's or assignment's file.",
            autocompletion=playable_names,
        ),
    ] = None,
    word: Annotated[
        str | None,
        typer.Option(
            "--challenge", metavar="WORD", help="Play the new line that this word makes, or a season on its luck."
        ),
    ] = None,
    profile: arguments.Profile = "",
    ascii_only: Annotated[
        bool | None,
        typer.Option(
            "--ascii/--no-ascii", envvar="KANBANLAB_ASCII", help="Plain characters. By default, if not UTF-8."
        ),
    ] = None,
    low_motion: Annotated[
        bool, typer.Option("--low-motion", envvar="KANBANLAB_LOW_MOTION", help="One frame a second, for slow links.")
    ] = False,
    theme: Annotated[
        str | None,
        typer.Option(metavar="NAME", envvar="KANBANLAB_THEME", help="dark, light, or terminal for its own 16 colours."),
    ] = None,
    mouse: Annotated[bool, typer.Option(envvar="KANBANLAB_MOUSE", help="Without it, you can select text.")] = True,
    threads: arguments.Threads = None,
    *,
    reading: SheetOptions,
) -> None:
    """Open the game, at its home screen or on one thing to play."""
    from kanbanlab.course.progress import progress_file
    from kanbanlab.course.season import find_season
    from kanbanlab.game.challenge import spelled
    from kanbanlab.sheets.opening import is_sheet
    from kanbanlab.tui.options import THEMES, Options, has_fine_blocks, needs_ascii, usual_theme

    if what and word is not None and (file_kinds.holds_classwork(Path(what)) or not find_season(what)):
        raise InputError("give a lesson or scenario, or --challenge, but not both")
    if reading.given and not (what and is_sheet(Path(what))):
        raise InputError(f"{reading.given[0]} needs a spreadsheet to play")
    progress_file(profile)
    theme = pick("theme", theme, THEMES) if theme else usual_theme(os.environ)
    first, path = _open(what, reading, threads) if what else (None, None)
    if not (sys.stdin.isatty() and sys.stdout.isatty()) or os.environ.get("TERM") == "dumb":
        raise InputError("the game needs a terminal. Over SSH, use ssh -t. Without one, try: kanbanlab run sunroof")
    from kanbanlab.tui.app import Game
    from kanbanlab.tui.terminal import courtesy, hangup

    plain = needs_ascii(os.environ, sys.stdout.encoding) if ascii_only is None else ascii_only
    options = Options(threads, profile, theme, plain, low_motion, has_fine_blocks(os.environ), reading)
    if word is not None and not what:
        first, word = _challenge(word, threads), None
    game = Game(first, options, path, None if word is None else spelled(word))
    hangup.watch(lambda: game.post_message(Game.HungUp()))
    courtesy.share_the_gil_finely()
    courtesy.keep_collections_short()
    game.run(mouse=mouse)
    if not game.progress.is_stored:
        output.warn(game.progress.notice)
    raise typer.Exit(game.return_code or 0)


def _open(
    what: str, reading: SheetOptions, threads: int | None
) -> tuple["Scenario | Lesson | Assignment | Season | Inquiry[SheetsPlant]", Path | None]:
    """Return what to play, and its path if it is the user's own file."""
    from kanbanlab.classroom.assignment import read_assignment
    from kanbanlab.course.lesson import Lesson, find_playable, read_playable
    from kanbanlab.course.season import find_season
    from kanbanlab.evaluation.referee import Referee, with_a_goal
    from kanbanlab.game.exercises import scenario_of
    from kanbanlab.scenario.remarks import remarks_on
    from kanbanlab.sheets.opening import is_sheet
    from kanbanlab.sheets.plant import read_plant

    if what.casefold() not in playable_names("") and file_kinds.holds_classwork(Path(what)):
        return read_assignment(Path(what)), Path(what)
    if path := find_season(what):
        return _season(path, threads), None if what.casefold() in playable_names("") else path
    path = find_playable(what)
    if is_sheet(path):
        inquiry = read_plant(path, reading)
        if inquiry.questions:
            return inquiry, path
    playable = sheet_flags.consult(inquiry).found.line if is_sheet(path) else read_playable(path, reading)
    output.warn(*([] if isinstance(playable, Lesson) else remarks_on(playable)))
    # Refuses a run that is too large before the screen opens.
    Referee(scenario_of(playable))
    first = playable if isinstance(playable, Lesson) else with_a_goal(playable, threads=threads)
    return first, None if what.casefold() in playable_names("") else path


def _season(path: Path, threads: int | None) -> "Season":
    from kanbanlab.course.season import read_season
    from kanbanlab.game.seasons.rival_search import with_rivals
    from kanbanlab.game.seasons.rivals import rivals_on

    season = read_season(path)
    if not season.rules.rivals:
        with output.progress("Searching for the rivals"):
            return with_rivals(season, threads)
    # Refuses bad rivals before the screen opens.
    rivals_on(season, season.rules.seed)
    return season


def _challenge(word: str, threads: int | None) -> "Scenario":
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.game.challenge import challenge

    with output.progress("Building the line"):
        return challenge(word, lambda scenario: Referee(scenario, "compiled", threads))
