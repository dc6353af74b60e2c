"""Results go to stdout; progress and warnings go to stderr."""

import io
import json
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from kanbanlab import spreadsheet
from kanbanlab.errors import printable

if TYPE_CHECKING:
    from rich.console import RenderableType

# Into a file or a pipe nothing needs wrapping to a screen's width.
_UNWRAPPED = 200


def show(*parts: "RenderableType") -> None:
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else _UNWRAPPED)
    with console.capture() as captured:
        for part in parts:
            console.print(part)
    sys.stdout.write("".join(f"{line.rstrip()}\n" for line in captured.get().splitlines()))


def show_json(report: object) -> None:
    print(json.dumps(report, indent=2, allow_nan=False))


def show_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        # Data keeps its accents, whatever the locale.
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
    sys.stdout.writelines(spreadsheet.lines(headings, rows))


def shell_word(path: object) -> str:
    """As it would be typed in a command."""
    text = printable(str(path))
    return text if re.fullmatch(r"[\w./\\:+-]+", text) else shlex.quote(text)


def warn(*messages: str) -> None:
    sys.stdout.flush()
    for message in messages:
        print(f"Warning: {printable(message)}", file=sys.stderr)


@contextmanager
def progress(title: str) -> Iterator[Callable[[float, str], None]]:
    """Gives a function to call with the share done and a few words. Shows a bar on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda share, words: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn(title, markup=False),
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda share, words: bar.update(task, total=1, completed=share, description=words)
