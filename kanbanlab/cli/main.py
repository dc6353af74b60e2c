"""Puts the commands together, and turns what goes wrong into a message and an exit code."""

import atexit
import gc
import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any

import typer

from kanbanlab import __version__, faults, plain_text
from kanbanlab.cli import (
    assign,
    cards,
    check,
    compare,
    grade,
    listing,
    new,
    optimize,
    output,
    play,
    progress,
    reproduce,
    run,
    serve,
    size,
    sweep,
)
from kanbanlab.cli.words import expanded, free_places
from kanbanlab.errors import InputError, SlowEngineWarning

OUR_FAULT = 1
BAD_INPUT = 2
INTERRUPTED = 130
_OWN_OPTIONS = ("-h", "--help", "--version", "--install-completion", "--show-completion")

app = typer.Typer(
    help="Learn manufacturing kanban by tuning real lines. With no command, does the same as play.",
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(play.play)
app.command("list")(listing.list_all)
app.command()(new.new)
app.command()(run.run)
app.command()(compare.compare)
app.command()(sweep.sweep)
app.command()(optimize.optimize)
app.command()(size.size)
app.command()(cards.cards)
app.command()(check.check)
app.command()(reproduce.reproduce)
app.command()(new.schema)
app.command()(assign.assign)
app.command()(assign.submit)
app.command()(grade.grade)
app.command()(serve.serve)
app.command()(serve.prepare)
app.command()(progress.progress)


@app.callback(invoke_without_command=True)
def own_options(
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    if version:
        print(f"kanbanlab {__version__}")
        raise typer.Exit


def _valued_options() -> set[str]:
    """Return the options, of any command, that take the next word as their value."""
    commands = getattr(typer.main.get_command(app), "commands", {}).values()
    options = [option for command in commands for option in command.params if option.param_type_name == "option"]
    return {name for option in options if not option.is_flag for name in option.opts}


def with_a_command(words: list[str]) -> list[str]:
    """Put a command first, so that `kanbanlab --ascii` plays, and options may come before a command as well as after
    it.
    """
    if not words:
        return ["play"]
    if not words[0].startswith("-") or words[0] in _OWN_OPTIONS:
        return words
    names = {command.name or getattr(command.callback, "__name__", "") for command in app.registered_commands}
    at = next((at for at in free_places(words, _valued_options()) if words[at] in names), None)
    return ["play", *words] if at is None else [words[at], *words[:at], *words[at + 1 :]]


@contextmanager
def _saying_if_the_engine_fails() -> Iterator[None]:
    """Show that warning once, as a command's other warnings are shown."""
    with warnings.catch_warnings():
        show_as_python_does, said = warnings.showwarning, set()

        def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
            if category is not SlowEngineWarning:
                show_as_python_does(message, category, *where, **more)
            elif str(message) not in said:
                said.add(str(message))
                output.warn(str(message))

        warnings.showwarning = show
        yield


def main() -> None:
    # numba makes a great many lasting objects. Collecting among them, while it loads and again at exit, is slow.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=plain_text.ERROR_HANDLER)
    words = expanded(sys.argv[1:], _valued_options()) if sys.platform == "win32" else sys.argv[1:]
    try:
        with output.watched(), _saying_if_the_engine_fails():
            app(with_a_command(words), prog_name="kanbanlab")
    except (InputError, output.CannotPrint) as error:
        with suppress(OSError):
            print(f"kanbanlab: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        # The reader has all that it wants, as with `| head`.
        pass
    except Exception as error:
        if faults.details_are_wanted():
            raise
        with suppress(OSError):
            print(faults.apology(error), file=sys.stderr)
        sys.exit(OUR_FAULT)
