"""Lets games take turns at a file, even on a network drive that has no locks."""

import errno
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_NO_LOCKS_HERE = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL)
_SECONDS_TO_WAIT, _SECONDS_BETWEEN_LOOKS = 2.0, 0.01


@contextmanager
def turn_at(path: Path) -> Iterator[None]:
    """Hold the file for this game alone. An OSError is raised if the turn does not come."""
    with ExitStack() as held:
        try:
            # filelock's own fallback prints a warning, and can wait for ever on a game that died on another host.
            held.enter_context(FileLock(path.with_suffix(".lock"), _SECONDS_TO_WAIT, fallback_to_soft=False))
        except OSError as error:
            if error.errno not in _NO_LOCKS_HERE:
                raise
            held.enter_context(_marked(path.with_suffix(".busy")))
        yield


@contextmanager
def _marked(mark: Path) -> Iterator[None]:
    """Hold a lock by making a folder. A mark that outlasts the wait is from a game that died, and is taken over."""
    deadline = time.monotonic() + _SECONDS_TO_WAIT
    while time.monotonic() < deadline:
        try:
            mark.mkdir()
            break
        except FileExistsError:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    try:
        yield
    finally:
        with suppress(OSError):
            mark.rmdir()
