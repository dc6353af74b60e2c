"""A sheet as rows of text, whatever kind of file it came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from kanbanlab.errors import InputError

MOST_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_CELLS = 3_000_000
MOST_ROWS = 1_100_000


class Row(NamedTuple):
    # As an error names it: "row 7", or "column C".
    place: str
    cells: list[str]
    # Whether an empty row stands just above it.
    after_gap: bool = False

    def cell(self, at: int) -> str:
        return self.cells[at] if at < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Grid(NamedTuple):
    """A grid has only the rows that hold something. A workbook's numbers are written as a CSV would have them."""

    rows: list[Row]
    # Empty for a workbook. A semicolon also stands for tabs between numbers with decimal commas.
    delimiter: str = ""


class Merge(NamedTuple):
    """Cells that are merged down a column. All count from 0, and `end` is the row after the last."""

    column: int
    top: int
    end: int


@dataclass(frozen=True, eq=False)
class Tab:
    """One sheet of a workbook, not yet read."""

    name: str
    hidden: bool
    rows: Callable[[], Iterable[list[str]]]
    hides_rows: bool
    merges: list[Merge]


def with_merges_filled(rows: Iterable[list[str]], merges: list[Merge]) -> Iterator[list[str]]:
    """Give a merged cell's value to each of its rows. A row with nothing of its own only makes the one above taller."""
    beginning: dict[int, list[Merge]] = {}
    for merge in merges:
        beginning.setdefault(merge.top, []).append(merge)
    running: dict[int, tuple[str, int]] = {}
    for at, row in enumerate(rows):
        running = {column: own for column, own in running.items() if at < own[1]}
        if running and any(row):
            row = row + [""] * (max(running) + 1 - len(row))
            row = [cell or running.get(column, ("", 0))[0] for column, cell in enumerate(row)]
        running |= {one.column: (row[one.column], one.end) for one in beginning.get(at, ()) if one.column < len(row)}
        yield row


def grid_of(rows: Iterable[Sequence[str]], delimiter: str = "") -> Grid:
    """Make a grid of a file's rows, with their spaces tidied and each row's number kept for messages."""
    kept: list[Row] = []
    cells = last_kept = 0
    for number, written in enumerate(rows, 1):
        cells += len(written)
        if cells > MOST_CELLS or number > MOST_ROWS:
            raise InputError(f"has more than the limit of {MOST_CELLS:,} cells or {MOST_ROWS:,} rows")
        row = [" ".join(cell.split()) for cell in written]
        while row and not row[-1]:
            row.pop()
        if row:
            kept.append(Row(f"row {number}", row, after_gap=bool(kept) and number > last_kept + 1))
            last_kept = number
    return Grid(kept, delimiter)


def in_sheet_order(place: str) -> tuple[int, str]:
    """Return a key that sorts "row 9" before "row 10", and "column Z" before "column AA"."""
    return len(place), place


def column_letters(at: int) -> str:
    """Name a column as a spreadsheet does: A for 0, and AA for 26."""
    return (column_letters(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)
