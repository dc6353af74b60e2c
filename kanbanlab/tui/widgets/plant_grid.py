"""The plant table in the editor: a row for each operation, and under those the figures of the whole plant."""

from collections.abc import Callable

from rich.cells import cell_len
from textual import events

from kanbanlab.errors import printable
from kanbanlab.game.building.editing import Editing
from kanbanlab.plant.glance import GUESSED, bar, brief, capacity_cells
from kanbanlab.plant.table import Place
from kanbanlab.sentences import amount_text
from kanbanlab.tui import look
from kanbanlab.tui.widgets.canvas import Area, Canvas, Painted, fit

# The two rows of headings, the figures, and an empty row between the tables.
ROWS_BESIDE_THE_STATIONS = 4
_WIDEST_NAME, _WIDEST_CELL, _GAP, _BAR = 16, 16, 2, 6
# What a station can make: its amount, its bar, and the word for the slowest.
_OUTPUT_WIDTH, _AMOUNT_WIDTH = 19, 7
_HEADING = f"bold {look.FAINT}"


class PlantGrid(Painted):
    DEFAULT_CSS = "PlantGrid { height: 1fr; }"

    def __init__(self, editing: Editing, on_cell: Callable[[Place], None]) -> None:
        super().__init__()
        self._editing, self._on_cell = editing, on_cell
        self._areas: list[tuple[Area, Place]] = []
        self._first_row = 0
        # The first column that is in sight, of the stations and of the figures.
        self._first_column = {"stations": 0, "figures": 0}

    def on_click(self, event: events.Click) -> None:
        for area, place in self._areas:
            if area.has(event.x, event.y):
                self._on_cell(place)

    def paint(self, canvas: Canvas) -> None:
        table, cursor = self._editing.table, self._editing.cursor
        room = min(len(table.rows), max(1, canvas.height - ROWS_BESIDE_THE_STATIONS))
        if cursor.row is not None:
            self._first_row = min(max(self._first_row, cursor.row + 1 - room), cursor.row)
        self._first_row = min(self._first_row, len(table.rows) - room)
        rows, end = list(range(self._first_row, self._first_row + room)), canvas.width - _OUTPUT_WIDTH
        self._areas = []
        name, *others = self._editing.keys
        left = self._paint_column(canvas, 1, 0, [Place(at, name) for at in rows])
        self._paint_columns(canvas, left, end, 0, [[Place(at, key) for at in rows] for key in others], "stations")
        self._paint_columns(canvas, 1, end, room + 2, [[Place(None, key)] for key in table.figure_keys], "figures")
        self._paint_output(canvas, end, rows)
        hidden = {"above": rows[0], "below": len(table.rows) - 1 - rows[-1]}
        canvas.put(1, room + 1, ", ".join(f"{count} more {side}" for side, count in hidden.items() if count), look.WARN)

    def _paint_columns(self, canvas: Canvas, x: int, end: int, y: int, columns: list[list[Place]], part: str) -> None:
        """Paint as many columns as fit, with the cursor's among them."""
        widths = [self._width_of(places) + _GAP for places in columns]
        first = min(self._first_column[part], len(columns) - 1)
        chosen = next((at for at, places in enumerate(columns) if self._editing.cursor in places), None)
        if chosen is not None:
            first = min(first, chosen)
            while first < chosen and x + sum(widths[first : chosen + 1]) > end:
                first += 1
        self._first_column[part] = first
        canvas.put(x - 1, y, "◀" if first else "", look.KEY)
        for places, width in zip(columns[first:], widths[first:], strict=True):
            if x + width > end:
                if part == "stations":
                    canvas.right(end - _GAP, y + len(places) + 1, "more columns ▶", look.KEY)
                else:
                    canvas.put(x - 1, y, "▶", look.KEY)
                return
            x = self._paint_column(canvas, x, y, places)

    def _text_at(self, place: Place) -> str:
        table = self._editing.table
        text = table[place] if place.row is None else brief(place.key, table[place])
        return printable(f"{GUESSED} {text}".strip() if place.key in table.record(place).guesses else text)

    def _width_of(self, places: list[Place]) -> int:
        widest = _WIDEST_NAME if places[0].key == "name" else _WIDEST_CELL
        return max(cell_len(places[0].column.heading), min(widest, max(cell_len(self._text_at(one)) for one in places)))

    def _paint_column(self, canvas: Canvas, x: int, y: int, places: list[Place]) -> int:
        """Paint a heading and its cells, and return where the next column begins."""
        editing, width = self._editing, self._width_of(places)
        canvas.put(x, y, printable(places[0].column.heading), _HEADING)
        for row, place in enumerate(places, y + 1):
            text, is_guessed = self._text_at(place), place.key in editing.table.record(place).guesses
            style = look.BAD if place in editing.gaps else look.WARN if is_guessed else "" if text else look.FAINT
            text = fit(text or ("!" if place in editing.gaps else "·"), width)
            if place == editing.cursor:
                if editing.typed is not None:
                    text = fit(printable(editing.typed), width)
                text, style = text + " " * (width - cell_len(text)), f"{look.CHOSEN} {style}".removesuffix(look.FAINT)
            canvas.put(x, row, text, style.strip())
            self._areas.append((Area(x, row, width + _GAP, 1), place))
        return x + width + _GAP

    def _paint_output(self, canvas: Canvas, x: int, rows: list[int]) -> None:
        if not (preview := self._editing.preview):
            return
        table, output, end = self._editing.table, preview.output, x + _AMOUNT_WIDTH
        canvas.put(x, 0, "Can make an hour", _HEADING)
        for y, at in enumerate(rows, 1):
            name = next(name for name in table.stations if name.casefold() == table.rows[at]["name"].casefold())
            amount, drawn = capacity_cells(table, output, name, _BAR)
            style = look.WARN if output.is_slowest(name) else ""
            canvas.right(end - 1, y, amount, style)
            canvas.put(end, y, drawn, style or look.FAINT)
        if output.wanted:
            y, style = len(rows) + 3, look.BAD if output.wanted > output.most else look.GOOD
            canvas.put(x, y - 1, "Wanted an hour", _HEADING)
            canvas.right(end - 1, y, amount_text(output.wanted), style)
            canvas.put(end, y, bar(output.wanted, output.most, _BAR), style)
