"""Get the compiled engine ready in the background. Importing this module does not import numba."""

import atexit
import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

from kanbanlab.errors import Cancelled, InputError, one_line
from kanbanlab.simulation import cache

_ready: Future[None] = Future()
_started = threading.Lock()
_children: list[subprocess.Popen[bytes]] = []


def start() -> None:
    """Begin compiling, or loading from the cache. A daemon thread, so that quitting never waits for it."""
    if _started.acquire(blocking=False):
        threading.Thread(target=_get_ready, name="compiler", daemon=True).start()


def stop() -> None:
    for child in _children:
        child.kill()


def when_ready(then: Callable[[], None]) -> None:
    _ready.add_done_callback(lambda _: then())


def is_ready() -> bool:
    return _ready.done() and _ready.exception() is None


def is_compiling() -> bool:
    return _started.locked() and not _ready.done()


def is_cached() -> bool:
    return cache.is_whole()


def wait(cancel: threading.Event | None = None) -> bool:
    """Wait for the compiled engine, and tell whether it can be had."""
    start()
    while not (cancel and cancel.is_set()):
        with suppress(TimeoutError):
            return _ready.exception(timeout=0.05) is None
    raise Cancelled


def failure() -> str:
    """Return the warning for a compiled engine that cannot be had, or an empty text if it has not failed."""
    if not _ready.done() or not (error := _ready.exception()):
        return ""
    return (
        f"the compiled engine cannot be loaded ({one_line(error)}). The SimPy engine serves in its place: it gives "
        "the same figures, but far more slowly. Installing numba again may mend this."
    )


def _get_ready() -> None:
    try:
        if not is_cached() and cache.has_room():
            compile_in_a_child()
        load_kernel()
    except Exception as error:
        _ready.set_exception(error)
    else:
        _ready.set_result(None)


def compile_for_all() -> Path:
    """Compile into the install, where every account finds it and only its owner can change it."""
    place = cache.shared_folder()
    mask = os.umask(0o022)
    try:
        if not cache.is_ready_for_all(place):
            shutil.rmtree(place, ignore_errors=True)
            place.mkdir(parents=True)
            place.parent.chmod(0o755)
            compile_in_a_child({"NUMBA_CACHE_DIR": str(place.parent)})
    except OSError as error:
        raise InputError(
            f"{place}: cannot be written: {error.strerror}. Run this as the owner of the install."
        ) from None
    finally:
        os.umask(mask)
    if not cache.is_ready_for_all(place):
        raise InputError(f"{place}: the engine could not be compiled and saved there. Is the disk full?")
    return place


def compile_in_a_child(settings: dict[str, str] | None = None) -> None:
    """Compile in another process.

    There the compiler neither holds our GIL nor leaves its memory in our process. If it fails, we compile.
    """
    code = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import load_kernel; load_kernel()"
    quiet = subprocess.DEVNULL
    with suppress(OSError):
        child = subprocess.Popen(
            [sys.executable, "-c", code], env=os.environ | (settings or {}), stdin=quiet, stdout=quiet, stderr=quiet
        )
        _children.append(child)
        atexit.register(stop)
        child.wait()


def load_kernel() -> None:
    import numpy as np

    from kanbanlab.scenario.line import Line
    from kanbanlab.scenario.validation import validate
    from kanbanlab.simulation.compiled.runner import Runner

    smallest = {"format": 1, "run": {"length": "1 s"}, "station": [{"name": "a", "time": "1 s", "cards": 1}]}
    Runner(validate(Line, smallest), threads=1).run_here(np.zeros((1, 0), np.int64))
