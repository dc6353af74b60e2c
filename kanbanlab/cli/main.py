"""Puts the commands together, and turns what goes wrong into a message and an exit code."""

import io
import os
import sys
from typing import Annotated

import typer

from kanbanlab import __version__, plain_text
from kanbanlab.cli import check, compare, listing, new, optimize, play, reproduce, run, size, sweep
from kanbanlab.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130

app = typer.Typer(
    help="Learn manufacturing kanban by tuning real lines. With no command, opens the game.",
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
app.command()(check.check)
app.command()(reproduce.reproduce)
app.command()(new.schema)


@app.callback(invoke_without_command=True)
def game(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    if version:
        print(f"kanbanlab {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        play.play()


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=plain_text.ERROR_HANDLER)
    try:
        try:
            app(prog_name="kanbanlab")
        finally:
            sys.stdout.flush()
    except InputError as error:
        print(f"kanbanlab: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        # Or Python would complain once more when it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
