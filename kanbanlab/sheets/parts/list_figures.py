"""Collects the figures that hold for a whole list, such as one lead time or the working days."""

from dataclasses import replace

from kanbanlab.errors import InputError, naming
from kanbanlab.quantities.numbers import parse_number
from kanbanlab.quantities.units import TIME_UNITS
from kanbanlab.sentences import quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.parts.columns import PartColumns
from kanbanlab.sheets.parts.meanings import MEANINGS, TOPIC, guesses, meaning_named
from kanbanlab.sheets.parts.spans import Span, with_kind_of_day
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
from kanbanlab.sheets.tables.plant_figures import OF_THE_CALENDAR, figure_guesses
from kanbanlab.sheets.tables.rules import Guess
from kanbanlab.sheets.tables.words import words_of

# Beside the table, a figure with one of these meanings holds for every part. Any other would be a total.
_FOR_EVERY_PART = ("lead_time", "size", "safety", "safety_time", "service", "z", "cv")


def calendar_meaning(label: str) -> str:
    """Return the figure of the calendar that a label names, such as "shifts", or an empty text."""
    return next((guess.meaning for guess in figure_guesses(label) if guess.meaning in OF_THE_CALENDAR), "")


def any_guesses(label: str) -> tuple[Guess, ...]:
    """Return all that a label beside a list could mean: a figure of a part, or of the plant."""
    return guesses(label) + figure_guesses(label)


class ListFigures:
    """Reads them from around the table, and then from --assume, which goes first."""

    def __init__(self, columns: PartColumns, footer: list[Row], options: SheetOptions, account: Account) -> None:
        # By meaning: what stands in for a part's empty cell.
        self.for_every_part: Figures = {}
        # How long the user says that a period of the history is.
        self.period: Span | None = None
        self._calendar: Figures = {}
        self._calendar_columns = [column for column in columns.spare if calendar_meaning(column.heading)]
        for row in [*labels_beside_figures(columns.table.around), *footer]:
            added = [self._add(figure) for figure in figures_in_row(row, any_guesses, TOPIC)]
            if not any(added):
                account.leave_out(row_label(row), "no part")
        for label, value in options.assume.items():
            with naming(f"--assume {label}"):
                self._add_assumed(label, value.strip())

    def calendar_of(self, row: Row) -> Figures:
        """Return the figures of one part's calendar. Its own shifts or working days go before those of the list."""
        own = [
            figure_of(column.heading, row.cell(column.at), meaning=calendar_meaning(column.heading))
            for column in self._calendar_columns
            if row.cell(column.at)
        ]
        return self._calendar | {key_of(figure): figure for figure in own}

    def _add(self, figure: Column) -> bool:
        """Keep a figure from beside the table if it is of any use, and tell whether it is."""
        if meaning := calendar_meaning(figure.heading):
            figure = replace(figure, meaning=meaning)
            self._calendar[key_of(figure)] = figure
            return True
        for guess in guesses(figure.heading):
            if guess.meaning in _FOR_EVERY_PART:
                self.for_every_part[guess.meaning] = replace(figure, meaning=guess.meaning)
                return True
        return False

    def _add_assumed(self, label: str, value: str) -> None:
        """Keep the figure of one --assume flag, or refuse it."""
        if label.casefold() == "period":
            self.period = _period_in(value)
            return
        if not cells.split_quantity(value)[0][-1:].isdigit():
            raise InputError(f"needs a number, not {quoted(value)}")
        if meaning := calendar_meaning(label):
            self._add(assumed_figure(label, value, meaning))
            return
        meaning, words = meaning_named(label)
        if meaning not in MEANINGS or MEANINGS[meaning].holds == "text" or meaning in ("history", "leg"):
            raise InputError("is not a figure that can be assumed")
        self.for_every_part[meaning] = Column(-1, label, (value,), meaning=meaning, words=words, origin="--assume")


def _period_in(text: str) -> Span:
    """Read a period such as "2 weeks" or "month"."""
    digits, rest = cells.split_quantity(text) if text[:1].isdigit() else ("1", text)
    length, words = parse_number(digits), words_of(rest, TOPIC)
    if words.unit not in TIME_UNITS or words.number is not None or length <= 0:
        raise InputError(f'needs a time such as "1 week", not {quoted(text)}')
    return Span(length, with_kind_of_day(words.unit, words))
