"""On a crowded host, games draw fewer frames, so that the processor stays free to answer keys."""

import sys

# A timer is a little late on any machine, and by up to 16 ms on Windows.
_USUAL_WAIT = 0.02 if sys.platform == "win32" else 0.004
_PAUSE_FOR_A_WAIT = 12
_LONGEST_FRAME = 0.4
# How much the latest frame counts, so that one slow frame changes little.
_WEIGHT, _MOST_COUNTED = 0.2, 0.05


class Crowding:
    def __init__(self) -> None:
        self._wait = 0.0

    def note(self, waited: float) -> None:
        """Note how long a frame had to wait for the processor, in seconds."""
        self._wait += _WEIGHT * (min(max(waited, 0), _MOST_COUNTED) - self._wait)

    def spaced(self, usual: float) -> float:
        """Return the seconds from one frame to the next. The run itself keeps its speed."""
        return max(usual, min(usual + _PAUSE_FOR_A_WAIT * (self._wait - _USUAL_WAIT), _LONGEST_FRAME))
