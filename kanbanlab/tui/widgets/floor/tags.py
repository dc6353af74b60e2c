"""The short texts at a loop: its knob, its figures, and the coach's finding."""

from kanbanlab.game.floor.view import Dials, LoopView, Share
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Cell

NEEDS: Cell = ("▲", f"bold {look.BAD}")
SPARES: Cell = ("▼", f"bold {look.GOOD}")
# In a loop no wider than this, a change in points would run into the next loop's figure.
_NARROW = 12


def dial(dials: Dials, knob: str, digits: int = 2) -> Cell:
    """Return a knob's cell, which has the same width whether it is chosen or not."""
    value = f"{dials.values[knob]:>{digits}}"
    if knob != dials.chosen:
        return f"  {value}  ", "bold"
    if dials.typed:
        return f"{dials.typed[-len(value) - 2 :]}_ ".rjust(len(value) + 4), f"bold reverse {look.WARN}"
    return f"◀ {value} ▶", f"bold reverse {look.PLAYER}"


def percent(share: float, fine: bool = False) -> str:
    """Word a share. A share that is not quite nothing, or not quite all, is never rounded to that."""
    if 0 < share < 0.0095:
        return f"{share:.1%}" if fine and share >= 0.0005 else "<.1%" if fine else "<1%"
    return "99%" if 0.99 < share < 1 else f"{share:.0%}"


def figure(name: str, share: Share, room: int, style: str = "") -> list[Cell]:
    """Word a share with its change since the try before: in points where that fits, or else as an arrow."""
    text, points = (
        f"{name} {percent(share.value, fine=not name or room > 13)}".strip(),
        round(100 * (share.change or 0)),
    )
    changes = [*[f" {points:+}"] * (room > _NARROW or not name), "↑" if points > 0 else "↓"] if points else []
    change = next((change for change in changes if len(text + change) <= room), "")
    return [(text[: len(name)], look.FAINT), (text[len(name) :], style), (change, look.FAINT)]


def sold(room: int) -> list[Cell]:
    """Return what stands in place of the figures of a last loop that no customer waits at."""
    return [(next((words for words in ("all sold at once", "all sold") if len(words) <= room), "sold"), look.FAINT)]


def finding(loop: LoopView, room: int) -> list[Cell]:
    if not loop.need:
        return []
    (mark, style), choices = (
        (NEEDS, (" needs a card", " add one", " add", ""))
        if loop.need > 0
        else (SPARES, (" can spare a card", " can spare", " spare", ""))
    )
    return [(mark + next(words for words in choices if len(words) < max(1, room)), style)]
