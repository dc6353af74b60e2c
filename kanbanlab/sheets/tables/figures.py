"""Finds single figures, such as "Demand per day: 400", in the rows above and below a table."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kanbanlab.sentences import quoted
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.layout import Guesser
from kanbanlab.sheets.tables.words import words_of

# A row with more cells than this is no list of figures.
_MOST_CELLS = 100

# Figures by their keys. A key is the meaning, and for some meanings more: see `key_of`.
Figures = dict[str, Column]


def figure_of(label: str, cell: str, unit_beside: str = "", meaning: str = "", topic: str = "") -> Column:
    """Make a column of one cell from a figure. A unit in the cell goes first, then one beside it, then the label's."""
    digits, rest = cells.split_quantity(cell)
    own, beside, in_label = words_of(rest), words_of(unit_beside), words_of(label)
    words = words_of(label, topic)._replace(
        unit=own.unit or beside.unit or in_label.unit,
        per=own.per or beside.per or in_label.per,
        multiplier=next((one.multiplier for one in (own, beside, in_label) if one.multiplier > 1), 1),
    )
    if cells.is_unit(rest):
        cell = digits
    if "%" in (own.unit, beside.unit) and cells.is_number(cell):
        cell += "%"
    return Column(-1, label, (cell,), meaning=meaning, words=words, origin="beside the table")


def assumed_figure(label: str, value: str, meaning: str) -> Column:
    """Make a column of one cell from a flag such as --assume shifts=2."""
    return replace(figure_of(label, value, meaning=meaning), origin="--assume")


def key_of(figure: Column) -> str:
    """Return a figure's key. A sheet may give the days of both a week and a year, and several kinds of break."""
    if figure.meaning == "breaks":
        return f"breaks/{figure.heading.casefold()}"
    if figure.meaning == "days":
        return f"days/{figure.words.per}"
    return figure.meaning


def as_written(figure: Column, unit: str = "") -> str:
    """Write a figure's value for the account, with the multiplier and the unit that it was read in."""
    cell = figure.filled[0]
    if not cells.is_number(cell):
        return cell
    times = f" × {figure.words.multiplier:,}" if figure.words.multiplier > 1 else ""
    return f"{cell}{times} {unit}".strip()


def labels_beside_figures(rows: list[Row]) -> list[Row]:
    """Turn each row of labels that stands over a row of figures into one row: label, figure, label, figure."""
    joined: list[Row] = []
    for row in rows:
        if joined and not row.after_gap and _labels(joined[-1], row):
            pairs = zip(joined[-1].filled, row.filled, strict=True)
            joined[-1] = joined[-1]._replace(cells=[cell for pair in pairs for cell in pair])
        else:
            joined.append(row)
    return joined


def _labels(upper: Row, lower: Row) -> bool:
    """Tell whether one row has a label exactly over each figure of another."""
    lines_up = [bool(cell) for cell in upper.cells] == [bool(cell) for cell in lower.cells]
    return lines_up and all(map(cells.is_quantity, lower.filled)) and not any(map(cells.is_quantity, upper.filled))


def figures_in_row(row: Row, guesses: Guesser, topic: str = "") -> Iterator[Column]:
    """Yield each label and figure in a row, with no meaning yet. A unit may stand before or after the figure."""
    remaining = [_worked_out(cell) for cell in row.filled[:_MOST_CELLS]]
    while remaining:
        label, *remaining = remaining
        in_one_cell = re.fullmatch(r"(?P<label>[^:=]*[^\d:=])[:=]\s*(?P<figure>\d.*)", label)
        if in_one_cell and cells.is_quantity(figure := _worked_out(in_one_cell["figure"])):
            label, remaining = in_one_cell["label"], [figure, *remaining]
        if cells.is_quantity(label):
            continue
        first, second, third = [*remaining, "", "", ""][:3]
        # In "400, Shifts, 2" the word is the next label, and no unit.
        if cells.is_quantity(first) and cells.is_unit(second) and not cells.is_quantity(third):
            figure, unit = first, second
        elif cells.is_quantity(first):
            figure, unit = first, ""
        elif cells.is_unit(first) and cells.is_quantity(second) and guesses(label):
            figure, unit = second, first
        else:
            continue
        yield figure_of(label.rstrip(" :="), figure, unit, topic=topic)
        remaining = remaining[2 if unit else 1 :]


def _worked_out(cell: str) -> str:
    """Return the result of a cell such as "2 x 15 min" or "27000 s / 200 = 135 s". Any other stays as it is."""
    cell = cells.figure_and_remark(cell)[0]
    product = re.fullmatch(r"(\d{1,2}) ?[x×*] ?(\d{1,4})((?: ?[^\W\d]+)?)", cell)
    return f"{int(product[1]) * int(product[2])}{product[3]}" if product else cell


def row_label(row: Row, text: str | None = None) -> str:
    """Name a row in the account by its place and its first cell, or some other text, as in: row 7 ("Total")."""
    return f"{row.place} ({quoted(row.filled[0] if text is None else text)})"
