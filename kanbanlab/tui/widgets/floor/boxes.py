"""A box on the floor: what a station is doing, or where its time went."""

from collections.abc import Mapping, Sequence

from rich.cells import cell_len

from kanbanlab.coach.states import STATES, apportion
from kanbanlab.game.floor.view import BoxView, Move
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Canvas, Cell, fit, width_of
from kanbanlab.tui.widgets.floor.tags import percent

_TONES = {"": "", "good": f"bold {look.GOOD}", "warn": look.WARN, "bad": f"bold reverse {look.BAD}"}
_NEWS = {"scrap": "SCRAP", "rework": "REWORK", "lost": "LOST {}", "late": "LATE {}"}


def time_bar(shares: Mapping[str, float], width: int) -> list[Cell]:
    return [(STATES[state].mark * cells, look.STATES[state]) for state, cells in apportion(shares, width).items()]


def draw_box(canvas: Canvas, area: Area, name: str, box: BoxView, moves: Sequence[Move], product: Cell | None) -> None:
    x, y, inner = area.x, area.y, area.width - 2
    is_down = "down" in box.machines
    canvas.frame(area, "┌┐└┘", look.BAD if is_down else look.FAINT)
    if cell_len(name) > inner:
        canvas.centre(x, y, area.width, name, "bold")
    else:
        canvas.centre(x + 1, y, inner, f" {name} " if cell_len(name) + 4 <= inner else name, "bold")
    rows = _inside(box, moves, inner, area.height - 2, product)
    for row, cells in enumerate(rows, y + 1 + (area.height - 2 - len(rows)) // 2):
        if len(cells) == 1:
            canvas.centre(x + 1, row, inner, *cells[0])
        else:
            canvas.spans(x + 1 + (inner - width_of(cells)) // 2, row, cells)
    foot = [_label(box, inner), (fit(box.foot, inner), "")]
    canvas.spans(x + 1 + (inner - width_of(foot)) // 2, y + area.height - 1, foot)


def _label(box: BoxView, width: int) -> Cell:
    """Return a box's figure.

    A station's figure is the share of time that it worked, and says so as fully as there is room for.
    """
    if not (box.foot and (box.shares or box.machines)):
        return "", ""
    labels = ("working ", "work ", f"{STATES['working'].mark} ", STATES["working"].mark)
    return next((label for label in labels if len(label + box.foot) <= width), ""), look.STATES["working"]


def _inside(box: BoxView, moves: Sequence[Move], width: int, height: int, product: Cell | None) -> list[list[Cell]]:
    thick = max(1, height // 2)
    if box.shares:
        losses = sorted(
            (s for s in box.shares if s != "working" and box.shares[s] >= 0.005), key=box.shares.__getitem__
        )
        rows = [_share_row(state, box.shares[state], width) for state in reversed(losses)]
        return [*[time_bar(box.shares, width)] * thick, *rows, *[[]] * height][:height]
    for move in reversed(moves):
        if move.what in _NEWS:
            return [[(_NEWS[move.what].format(move.amount), _TONES["bad"])]]
    if got := sum(move.amount for move in moves if move.what == "delivered"):
        return [[(f"got {got}", _TONES["good"])]]
    if not box.machines:
        return [[(words, _TONES[box.tone])] for words in box.words.split("\n")[:height]]
    states = set(box.machines)
    if len(states) == 1 and (state := box.machines[0]) != "working":
        word = STATES[state].sign if len(STATES[state].sign) <= width else STATES[state].sign[:6]
        return [[(word, f"bold reverse {look.BAD}" if state == "down" else f"bold {look.STATES[state]}")]]
    lead = [product, (" ", "")] if product else []
    width -= len(lead)
    if len(box.machines) > width:
        return [[(f"{box.machines.count('working')}/{len(box.machines)}", look.GOOD)]]
    if len(box.machines) > 1:
        gap = " " * (2 * len(box.machines) <= width)
        return [[*lead, *((STATES[state].mark + gap, look.STATES[state]) for state in box.machines)]] * thick
    done = 1 + min(width - 1, int(box.progress * width))
    return [[*lead, ("█" * done, look.GOOD), ("·" * (width - done), look.FAINT)]] * thick


def _share_row(state: str, share: float, width: int) -> list[Cell]:
    figure, (mark, words) = percent(share), (STATES[state].mark, STATES[state].words)
    label = f"{mark} {words}" if len(words) + 7 <= width else words if len(words) + 4 <= width else mark
    return [(label.ljust(min(width, 16) - len(figure)), look.STATES[state]), (figure, "")]
