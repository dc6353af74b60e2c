"""Collects the figures of the whole line, such as its demand and its shifts, from the sheet and from the user."""

import re
from dataclasses import replace
from typing import NamedTuple

from kanbanlab.errors import InputError, naming
from kanbanlab.quantities.units import TIME_UNITS, unit_name
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.meanings import MEANINGS, ROWS, UNIT, first_guess, guesses, meaning_named
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.figures import (
    Figures,
    assumed_figure,
    figure_of,
    figures_in_row,
    key_of,
    labels_beside_figures,
    row_label,
)
from kanbanlab.sheets.tables.plant_figures import FIGURES, figure_guesses
from kanbanlab.sheets.tables.words import words_of

# Above the table, one of these may stand for every station's. Below it, it would be a total.
_FOR_EVERY_STATION = ("batch", "size", "cards", "repair")
# A row such as "Exported 2026-03-01" is no title.
_STAMP = re.compile(
    r"\d+[-/.]\d+[-/.]\d+|\d:\d\d|\b(export|generat|print|creat|download|updat|extract)\w*|\bpage \d", re.IGNORECASE
)
_NOTE_OF_A_UNIT = re.compile(r"(?i)\b(?:times?|units?|values|durations?)\b[^\d]{0,20}?(?:\bin\b|[:(])\s*(\w+)\W*$")


class Around(NamedTuple):
    """What stands above and below a table."""

    figures: Figures
    title: str


def around_the_table(above: list[Row], footer: list[Row], account: Account) -> Around:
    """Read the figures and the title. Any other row there is named as left out."""
    figures: Figures = {}
    title = ""
    above = labels_beside_figures(above)
    for at, row in enumerate([*above, *footer]):
        is_above = at < len(above)
        if _add_figures(row, (*FIGURES, *_FOR_EVERY_STATION) if is_above else tuple(FIGURES), figures):
            continue
        text = ", ".join(row.filled)
        if len(row.filled) > 1 and figure_guesses(row.filled[0]):
            account.leave_out(row_label(row, text), "the figure cannot be read, or is given twice")
        elif is_above and not title and _could_be_the_title(row):
            title = text
        else:
            account.leave_out(row_label(row), "no station")
    return Around(figures, title)


def _add_figures(row: Row, wanted: tuple[str, ...], figures: Figures) -> bool:
    """Add a row's figures that have a wanted meaning and are new, and tell whether there were any."""
    count_before = len(figures)
    for figure in figures_in_row(row, guesses):
        if meaning := first_guess(figure.heading, among=wanted):
            figure = replace(figure, meaning=meaning)
            figures.setdefault(key_of(figure), figure)
    return len(figures) > count_before


def _could_be_the_title(row: Row) -> bool:
    return not (_STAMP.search(", ".join(row.filled)) or any(figures_in_row(row, guesses)) or unit_in_a_note([row]))


def unit_in_a_note(rows: list[Row]) -> str:
    """Return the unit in a note such as "All times in seconds", or an empty text if there is none."""
    notes = filter(None, (_NOTE_OF_A_UNIT.search(" ".join(row.filled)) for row in rows))
    return next((unit for note in notes if (unit := words_of(note[1]).unit) in TIME_UNITS), "")


def in_columns(columns: StationColumns, rows: list[Row], account: Account) -> Figures:
    """Take out each column that repeats a figure of the whole line in every row, and return those figures."""
    figures = {}
    for meaning in FIGURES:
        if not (column := columns.remove(meaning)):
            continue
        written = {row.cell(column.at) for row in rows if not cells.is_empty(row.cell(column.at))}
        if len(written) == 1:
            figure = figure_from(column, written.pop())
            figures[key_of(figure)] = figure
        else:
            account.leave_out(column.label, "it differs from station to station")
            columns.ignored.append(column)
    return figures


def figure_from(column: Column, cell: str) -> Column:
    """Make a figure of one cell of a column. A unit that the user gave the column goes before its heading's."""
    figure, own = figure_of(column.heading, cell, meaning=column.meaning), cells.words_after_number(cell)
    words = figure.words._replace(
        unit=own.unit or column.words.unit,
        per=own.per or column.words.per,
        multiplier=own.multiplier if own.multiplier > 1 else column.words.multiplier,
    )
    return replace(figure, words=words, score=column.score)


def unit_said(options: SheetOptions) -> str:
    """Return the unit that --assume gives to cycle times with none, or an empty text."""
    with naming(f"--assume {UNIT}"):
        return next((unit_name(value) for label, value in options.assume.items() if label.casefold() == UNIT), "")


def from_the_user(options: SheetOptions) -> Figures:
    """Read the figures in --assume flags."""
    figures = {}
    for label, value in options.assume.items():
        if label.casefold() in (UNIT, ROWS):
            continue
        with naming("--assume"):
            meaning, _ = meaning_named(label)
            if meaning not in MEANINGS or MEANINGS[meaning].holds == "text" or not cells.is_quantity(value.strip()):
                raise InputError(f'needs a meaning and a figure, as in cv=0.3 or "repair=20 min", not {label}={value}')
        figure = assumed_figure(label, value.strip(), meaning)
        figures[key_of(figure)] = figure
    return figures
