"""Text that flows into two columns where the screen is wide enough."""

from rich.console import Console, RenderableType
from rich.segment import Segment

WIDTH_FOR_TWO = 160
_GAP, _MOST_WIDTH = 4, 120
# A text shorter than this is easier to read in one piece.
_LEAST_LINES = 16

Lines = list[list[Segment]]


def flow(console: Console, content: RenderableType, width: int, height: int) -> Lines:
    """Flow content into columns. `height` is how many lines can be seen at once."""

    def lines_of(room: int) -> Lines:
        return console.render_lines(content, console.options.update(width=max(1, room), height=None, highlight=False))

    if width < WIDTH_FOR_TWO:
        return lines_of(min(width, _MOST_WIDTH))
    column = (width - _GAP) // 2
    lines = lines_of(column)
    if not (cut := _cut(["".join(piece.text for piece in line) for line in lines], height)):
        return lines
    left, right = (Segment.set_shape(part, column, max(cut, len(lines) - cut)) for part in (lines[:cut], lines[cut:]))
    return [[*one, Segment(" " * _GAP), *other] for one, other in zip(left, right, strict=True)]


def _cut(lines: list[str], height: int) -> int:
    """Choose a cut after a blank line near the middle.

    Only a text that does not fit is cut between a list's entries.
    """
    count = len(lines)
    middle = range(count // 4, count * 3 // 4 + 1) if count >= _LEAST_LINES else ()
    places = [at for at in middle if not lines[at - 1].strip()]
    if count > height and not any(max(at, count - at) <= height for at in places):
        places += [at for at in middle if lines[at][:3].strip()]
    return min(places, key=lambda at: abs(2 * at - count - 0.5), default=0)
