"""What a user is told when kanbanlab itself goes wrong: that it is our fault, and what to do."""

import os
import platform
import traceback
from pathlib import Path

from kanbanlab.errors import one_line
from kanbanlab.version import __version__

_PACKAGE = Path(__file__).parent


def details_are_wanted() -> bool:
    """Tell whether the user has asked for whole tracebacks."""
    return os.environ.get("KANBANLAB_DEBUG", "") not in ("", "0")


def apology(error: BaseException) -> str:
    """Word an unexpected error for a user. It names no path of their machine, so it can be sent on as it is."""
    return (
        "kanbanlab has run into a fault of its own. You did nothing wrong.\n"
        "Please report it, with what you were doing, any file that you gave it, and these two lines:\n"
        f"  {one_line(error)}\n"
        f"  {_place_of(error)}, kanbanlab {__version__}, Python {platform.python_version()}, {platform.system()}\n"
        "To see all the details, set the environment variable KANBANLAB_DEBUG to 1 and do the same again."
    )


def _place_of(error: BaseException) -> str:
    """Name the last line of our own code that the error passed through."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if (path := Path(frame.filename)).is_relative_to(_PACKAGE):
            return f"in {path.relative_to(_PACKAGE).as_posix()}, line {frame.lineno}"
    return "in a library"
