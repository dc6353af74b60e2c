"""Results go to stdout; progress and warnings go to stderr."""

import errno
import json
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from typing import TYPE_CHECKING, Any, TextIO, cast

from kanbanlab import spreadsheet
from kanbanlab.errors import printable

if TYPE_CHECKING:
    from rich.console import RenderableType

# Into a file or a pipe nothing needs wrapping to a screen's width.
_UNWRAPPED = 200
# What this command has said on standard error, for its JSON.
_so_far: dict[str, Any] = {}
_details = False


class CannotPrint(Exception):
    """Standard output takes nothing more, as on a full disk."""

    def __init__(self, reason: object) -> None:
        super().__init__(f"the output cannot be written: {reason}")


class _Watched:
    """Stands in for standard output, so that its failures can be told from those of any other file."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._failure: Exception | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            return self._stream.write(text)
        except OSError as error:
            raise self._give_up(error) from None

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            raise self._give_up(error) from None
        if isinstance(self._failure, CannotPrint):
            # A library may have caught it the first time.
            raise self._failure

    def _give_up(self, error: OSError) -> Exception:
        # Or Python would complain once more when it flushes on the way out.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123 (a device)
            os.dup2(nowhere.fileno(), self._stream.fileno())
        is_closed_pipe = error.errno == errno.EPIPE or (error.errno == errno.EINVAL and sys.platform == "win32")
        reason = error.strerror or error
        self._failure = BrokenPipeError(errno.EPIPE, reason) if is_closed_pipe else CannotPrint(reason)
        return self._failure


@contextmanager
def watched() -> Iterator[None]:
    """Guard the output.

    Within this, output that fails raises BrokenPipeError if its reader has left, and CannotPrint otherwise.
    """
    _so_far.clear()
    want_details(False)
    if sys.stdout is None:
        raise CannotPrint("it is closed")
    with redirect_stdout(cast(TextIO, _Watched(sys.stdout))) as stream:
        try:
            yield
        finally:
            stream.flush()


def show(*parts: "RenderableType") -> None:
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else _UNWRAPPED)
    with console.capture() as captured:
        for part in parts:
            console.print(part)
    sys.stdout.write("".join(f"{line.rstrip()}\n" for line in captured.get().splitlines()))


def want_details(wanted: bool) -> None:
    global _details
    _details = wanted


def details_are_wanted() -> bool:
    return _details


def add_to_json(**keys: object) -> None:
    _so_far.update(keys)


def show_json(report: object) -> None:
    """Print a report as JSON.

    A report with warnings also gets those already given, and how its spreadsheet was read.
    """
    if isinstance(report, dict) and "warnings" in report:
        report = report | _so_far | {"warnings": [*_so_far.get("warnings", ()), *report["warnings"]]}
    print(json.dumps(report, indent=2, allow_nan=False))


def show_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
        # Data keeps its accents, whatever the locale.
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
    sys.stdout.writelines(spreadsheet.lines(headings, rows))


def shell_word(path: object) -> str:
    """Return a path as it would be typed in a command."""
    text = printable(str(path))
    if sys.platform != "win32":
        return text if re.fullmatch(r"[\w./:+-]+", text) else shlex.quote(text)
    if re.fullmatch(r"[\w./\\:+-]+", text):
        return text
    # cmd knows only double quotes. A backslash before one has to be doubled, as has a quote inside.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", text).replace('"', '""') + '"'


def warn(*messages: str) -> None:
    sys.stdout.flush()
    for message in messages:
        _so_far.setdefault("warnings", []).append(printable(message))
        print(f"Warning: {printable(message)}", file=sys.stderr)


@contextmanager
def progress(title: str) -> Iterator[Callable[[float, str], None]]:
    """Give a function to call with the share done and a few words. A bar is shown on a terminal only."""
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
