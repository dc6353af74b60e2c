"""Ends the game when its terminal goes away, so that nothing is left running on a shared host."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable

from kanbanlab.simulation import warmup

HUNG_UP = 129
_SECONDS_BETWEEN_LOOKS, _SECONDS_TO_LEAVE = 1.0, 2.0


def watch(leave: Callable[[], object]) -> None:
    """Watch for the terminal to close.

    `leave` is called from another thread. Textual can block for ever on a dead terminal, so it has a deadline.
    """
    told = threading.Event()
    for name in ("SIGHUP", "SIGTERM"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: told.set())

    def guard(terminal: int) -> None:
        # Under sudo or nohup no signal comes, but a terminal that has hung up stops being one.
        while not told.wait(_SECONDS_BETWEEN_LOOKS) and os.isatty(terminal):
            pass
        leave()
        time.sleep(_SECONDS_TO_LEAVE)
        warmup.stop()
        os._exit(HUNG_UP)

    threading.Thread(target=guard, args=[sys.stdin.fileno()], name="hangup", daemon=True).start()
