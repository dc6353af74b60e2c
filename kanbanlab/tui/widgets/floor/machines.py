"""A machine on the floor: its colour and its word say what it does now, and its bar where its time went."""

from collections import Counter
from collections.abc import Mapping

from kanbanlab.coach.states import STATES, apportion
from kanbanlab.game.floor.view import BoxView
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Canvas, Cell, fit
from kanbanlab.tui.widgets.floor.marks import CONTAINER, PERSON, count_text

# Each wait lies on the side of its cause: for parts by the pile before the machine, for a card by the pile after it.
_LEFT_TO_RIGHT = ("starved", "no_parts", "no_resource", "working", "setup", "changeover", "down", "no_card", "off")
_EIGHTHS = " ▏▎▍▌▋▊▉"
# A smaller loss of time is not named over the machine.
_WORTH_A_WORD = 0.03
_BEATS_IN_AN_OPERATION = 6


def state_of(box: BoxView) -> str:
    """Return the state that gives a box its colour: that of most of its machines, or after a try its largest loss."""
    if box.shares:
        losses = {state: share for state, share in box.shares.items() if state != "working"}
        worst = max(losses, key=losses.__getitem__)
        return worst if losses[worst] >= _WORTH_A_WORD else "working"
    if box.mood or not box.machines:
        return box.mood
    return "working" if "working" in box.machines else Counter(box.machines).most_common(1)[0][0]


def colour_of(box: BoxView) -> str:
    return look.STATES.get(state_of(box), look.FAINT)


def word_of(box: BoxView) -> str:
    state = state_of(box)
    if box.shares:
        if state == "working":
            return "served" if box.words else "busy"
        return f"no {box.waits_for}" if state == "no_resource" else box.words or STATES[state].sign.lower()
    if box.words or not state:
        return box.words
    if len(box.machines) > 1 and state == "working":
        return f"{box.machines.count('working')} of {len(box.machines)}"
    return "working" if state == "working" else STATES[state].sign


def tag_of(box: BoxView) -> Cell:
    """Return what stands over a running machine: who is at it, or else who it waits for."""
    if box.tended_by:
        return f"{PERSON * len(box.tended_by[:3])} {box.tended_by[-1]}", "bold"
    return f"{box.waits_for}?" if box.waits_for else "", look.FAINT


def beat_of(box: BoxView) -> int:
    """Return which pose a machine's picture is in. See `draw_sprite`."""
    return 1 + int(box.progress * _BEATS_IN_AN_OPERATION) % 2 if "working" in box.machines else 0


def time_bar(shares: Mapping[str, float], width: int, is_fine: bool) -> list[Cell]:
    """Return a cell for each column. A fine bar is exact to an eighth of a cell, and a plain one needs no colour."""
    ordered = {state: shares[state] for state in _LEFT_TO_RIGHT if state in shares}
    if not is_fine:
        counts = apportion(ordered, width)
        return [(STATES[state].mark, look.STATES[state]) for state in counts for _ in range(counts[state])]
    colours = look.STATES | {"off": look.DARK}
    slivers = [colours[state] for state, count in apportion(ordered, 8 * width).items() for _ in range(count)]
    return [_cell_of(slivers[first : first + 8]) for first in range(0, len(slivers), 8)]


def _cell_of(eighths: list[str]) -> Cell:
    """Return the cell for eight slivers. It can show only two colours, so any between them go to the left one."""
    left, right = eighths[0], eighths[-1]
    return ("█", left) if left == right else (_EIGHTHS[eighths.index(right)], f"{left} on {right}")


def draw_panel(canvas: Canvas, area: Area, name: str, box: BoxView, filling: int, is_fine: bool) -> None:
    """Draw a machine's three rows. `filling` counts the containers in it, which ride along its last row."""
    x, y, width, _ = area
    paint = f"reverse {look.FAINT if box.shares else colour_of(box)}"
    if not box.shares and state_of(box) == "off":
        paint = look.FAINT
    for row in range(y, y + area.height):
        canvas.put(x, row, " " * width, paint)
    canvas.centre(x, y, width, name, "bold reverse" if box.shares and not is_fine else f"bold {paint}")
    inside = count_text(filling, CONTAINER, width) if filling else ""
    if box.shares:
        bar = time_bar(box.shares, width, is_fine)
        canvas.spans(x, y + 1, bar)
        canvas.spans(x, y + 2, bar)
        # The container stands in the widest part, so that it hides no edge of the bar.
        widest = Counter([cell for cell in bar if cell[1] != look.DARK] or bar).most_common(1)[0][0]
        middle = bar.index(widest) + (bar.count(widest) - len(inside)) // 2
        canvas.put(x + max(0, min(middle, width - len(inside))), y + 2, inside, f"reverse {widest[1].split()[0]}")
        return
    canvas.centre(x, y + 1, width, fit(word_of(box), width), paint)
    if inside:
        done = round(min(box.progress, 1) * (width - len(inside))) if box.machines[:1] == ("working",) else 0
        canvas.put(x, y + 2, "─" * done + inside, paint)
