"""Keys come first. A search written in Python shares the GIL with the screen, so it stands back after a key."""

import gc
import sys
import time

from kanbanlab.simulation import warmup

_SECONDS_FOR_A_KEY = 0.12
_busy_until = 0.0


def share_the_gil_finely() -> None:
    """Switch threads more often.

    The screen's thread gives up the GIL at each read and write, and by default waits 5 ms to get it back.
    """
    # Windows waits in whole milliseconds. Less than one would be no wait, and the waiting thread would spin.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0005)


def keep_collections_short() -> None:
    """Freeze the objects that exist now.

    One pass of the garbage collector over the libraries' lasting objects would hold up a key for over 100 ms.
    """

    def after_loading() -> None:
        gc.freeze()
        # The high threshold that `main` sets makes loading quick, but each pass long.
        gc.set_threshold(5_000)

    gc.freeze()
    warmup.when_ready(after_loading)


def key_pressed() -> None:
    global _busy_until
    _busy_until = time.monotonic() + _SECONDS_FOR_A_KEY


def stand_back() -> None:
    if (wait := _busy_until - time.monotonic()) > 0:
        time.sleep(wait)
