"""A grid of cells to draw on, and a widget that sends only the rows that changed."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from kanbanlab.tui.wrapping import wrap

Cell = tuple[str, str]


class Area(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def has(self, x: int, y: int) -> bool:
        return self.x <= x < self.x + self.width and self.y <= y < self.y + self.height


def width_of(cells: Iterable[Cell]) -> int:
    return sum(cell_len(text) for text, _ in cells)


def fit(text: str, width: int) -> str:
    """Return the text, cut short with a mark if it is wider than `width`."""
    return text if cell_len(text) <= width else set_cell_size(text, max(0, width - 1)).rstrip() + "…"


@lru_cache(4096)
def _narrow_cells(text: str, style: str) -> tuple[Cell, ...]:
    """Return a cell for each letter, or none at all if some letter takes two cells or none."""
    is_narrow = all(letter < "\u0300" or cell_len(letter) == 1 for letter in text)
    return tuple((letter, style) for letter in text) if is_narrow else ()


@lru_cache(512)
def _style_on(base: Style, style: str) -> Style:
    return base + Style.parse(style) if style else base


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.rows: list[list[Cell]] = [[(" ", "")] * width for _ in range(height)]

    def put(self, x: int, y: int, text: str, style: str = "") -> int:
        """Write text, dropping what falls outside. Gives the column after it."""
        end = x + len(text)
        # Most text fits, and has one cell for each letter.
        if x >= 0 and end <= self.width and 0 <= y < self.height and (cells_of_text := _narrow_cells(text, style)):
            self.rows[y][x:end] = cells_of_text
            return end
        for letter in text:
            cells = 1 if letter < "\u0300" else cell_len(letter)
            if cells and 0 <= x <= self.width - cells and 0 <= y < self.height:
                self.rows[y][x : x + cells] = [(letter, style), ("", style)][:cells]
            x += cells
        return x

    def spans(self, x: int, y: int, spans: list[Cell]) -> int:
        for text, style in spans:
            x = self.put(x, y, text, style)
        return x

    def frame(self, area: Area, corners: str, style: str) -> None:
        x, y, width, height = area
        for row in range(y + 1, y + height - 1):
            self.put(x, row, "│", style)
            self.put(x + width - 1, row, "│", style)
        self.put(x, y, corners[0] + "─" * (width - 2) + corners[1], style)
        self.put(x, y + height - 1, corners[2] + "─" * (width - 2) + corners[3], style)

    def paragraph(self, y: int, text: str, style: str = "") -> None:
        for row, line in enumerate(wrap(text, self.width - 2), y):
            self.put(1, row, line, style)

    def centre(self, x: int, y: int, width: int, text: str, style: str = "") -> None:
        text = fit(text, width)
        self.put(x + (width - cell_len(text)) // 2, y, text, style)

    def right(self, end: int, y: int, text: str, style: str = "") -> int:
        """Write text that ends before column `end`. Gives the column where it starts."""
        self.put(end - cell_len(text), y, text, style)
        return end - cell_len(text)


class Painted(Widget):
    """Subclasses implement `paint`. Sending only the cells that changed takes under a quarter of Static's bytes."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._rows: list[list[Cell]] = []
        self._base = Style()

    @property
    def is_fine(self) -> bool:
        """Whether the terminal has colours, and blocks smaller than a cell."""
        return getattr(self.app, "draws_finely", True)

    def paint(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        canvas = Canvas(*self.size)
        if canvas.width and canvas.height:
            self.paint(canvas)
        old_rows, self._rows = self._rows, canvas.rows
        if len(old_rows) != len(canvas.rows) or (old_rows and len(old_rows[0]) != canvas.width):
            self.refresh()
            return
        for y, (old, new) in enumerate(zip(old_rows, canvas.rows, strict=True)):
            if old != new:
                changed = [x for x, cell in enumerate(new) if cell != old[x]]
                # One region for the row, since Textual sends each region from the widget's left edge.
                self.refresh(Region(changed[0], y, changed[-1] - changed[0] + 1, 1))

    def on_resize(self) -> None:
        self.redraw()

    def render_lines(self, crop: Region) -> list[Strip]:
        # Textual works this out afresh from every ancestor, so it is asked once and not for each row.
        self._base = self.rich_style
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        if y >= len(self._rows):
            return Strip.blank(self.size.width, self._base)
        segments = [
            Segment("".join(map(itemgetter(0), cells)), _style_on(self._base, style))
            for style, cells in groupby(self._rows[y], key=itemgetter(1))
        ]
        return Strip(segments).adjust_cell_length(self.size.width, self._base)
