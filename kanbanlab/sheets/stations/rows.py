"""Tells the rows that are stations from totals, notes and stores, and puts them in order."""

import math
import re
from typing import NamedTuple

from kanbanlab.errors import InputError, pick
from kanbanlab.quantities.units import TIME_UNITS
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.questions import MOST_OFFERED, Choice
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.meanings import GIVE_TIMES, MEANINGS
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import IGNORE, Column
from kanbanlab.sheets.tables.figures import row_label
from kanbanlab.sheets.tables.plant_figures import figure_guesses
from kanbanlab.sheets.tables.words import distance_from_today, words_of
from kanbanlab.sheets.vocabulary import plain

_FOOTNOTE = re.compile(
    r"((line |target )?(bottleneck|capacity|throughput|output|target|operators)"
    r"|pitch|pce|rev(ision)?|version|date|\w+ed by)\W*"
)
_STORES = "(inventory|wip|buffer|storage|supermarket|fifo|idle)"
# "Buffer 2" and "WIP before paint" are stores, but "Buffer polish" is work.
_NO_WORK = re.compile(
    r"(wait(ing)?|queue)\b.*|change.?over|(quarantine|qa|qc|quality)( release)? hold|quarantine|"
    rf"{_STORES}( ({_STORES}|time|area|stock|lane|zone|rack|store))*"
    r"(\W*\d*| \w| (for|at|before|after|between|in|to|of|until) .*| ?[:(].*| [-–] .*)"
)
_EXTREME = re.compile(r"\b(max|min|highest|lowest|fastest|slowest|best|worst|макс|最大)")
_ENDS_OF_A_LINE = (
    *("start", "source", "supplier", "raw", "raw material", "warehouse", "stock", "store"),
    *("end", "sink", "customer", "shipping", "finished goods", "fg", "finish", "done", "exit", "out", "ship"),
    "dispatch",
)
# A cell with more words than this is a note.
_MOST_WORDS_IN_A_NAME = 4
# A total may be off by this share, since the times above it are shown rounded.
_ROUNDING = 0.002
# A label has to point to a figure of the whole line with more than this score, to make its row no station.
_WEAK_SCORE = 3


class SortedRows(NamedTuple):
    stations: list[Row]
    # The rows after the last station, which may hold figures such as the demand.
    footer: list[Row]


def is_an_end(name: str) -> bool:
    """Tell whether a name stands for where the line begins or ends, as "Supplier" and "Shipping" do."""
    return plain(name).strip("()") in _ENDS_OF_A_LINE


class RowSorter:
    """Goes down a table, and decides of each row whether it is a station."""

    def __init__(self, columns: StationColumns, time_is_assumed: bool, account: Account) -> None:
        """Set up the reading of rows. `time_is_assumed` says that the user gives a time for the rows that have none."""
        self._columns, self._table, self._account = columns, columns.table, account
        self._time_is_assumed = time_is_assumed
        names = columns.all_of("name") or [column for column in columns.every[:2] if not column.is_numeric]
        self._names = sorted(names, key=lambda column: not column.has_words)
        self._times = columns.all_of(*GIVE_TIMES)
        self._stations: list[Row] = []
        self._footer: list[Row] = []
        # Whether an empty row has come since the last station.
        self._is_past_a_gap = False

    def sort(self) -> SortedRows:
        records = self._table.records
        work = (at for at, row in enumerate(records) if self._has_time(row) and not _is_summary(self._name(row)))
        last_work = max(work, default=0)
        stores, untimed = [], []
        for at, row in enumerate(records):
            name = self._name(row)
            self._is_past_a_gap |= row.after_gap and bool(self._stations)
            if row.cells == self._table.headings:
                # The headings come again, as at the top of a printed page.
                self._is_past_a_gap = False
            elif self._is_footer(row, is_past_the_work=at > last_work):
                self._footer.append(row)
            elif _NO_WORK.fullmatch(plain(name)) and self._has_time(row):
                stores.append(row_label(row, name))
            elif _NO_WORK.fullmatch(plain(name)) or (is_an_end(name) and not self._has_time(row)):
                self._account.leave_out(row_label(row, name), "no work is done there")
            elif self._is_only_a_name(row):
                untimed.append(row_label(row, name))
            else:
                self._add_station(row)
        self._tell_of(stores, untimed)
        self._set_aside_an_unnamed_total()
        return SortedRows(self._stations, self._footer)

    def _name(self, row: Row) -> str:
        return next(filter(None, (row.cell(column.at) for column in self._names)), row.filled[0])

    def _has_time(self, row: Row) -> bool:
        return any(not cells.is_empty(row.cell(column.at)) for column in self._times)

    def _time_is_undecided(self, row: Row) -> bool:
        return any(cells.is_undecided(row.cell(column.at)) for column in self._times)

    def _is_footer(self, row: Row, is_past_the_work: bool) -> bool:
        """Tell whether a row is a total, a figure or a note."""
        labels = (self._name(row), row.filled[0])
        if any(map(_is_summary, labels)):
            if self._is_past_a_gap or not self._has_time(row) or not all(map(_could_be_work, labels)):
                return True
            # A row such as "Orders" is a station if it stands among them, or is as full as they are.
            is_as_full = bool(self._stations) and 2 < len(self._stations[-1].filled) <= len(row.filled)
            return is_past_the_work and not is_as_full
        if not self._is_past_a_gap:
            return False
        return bool(self._footer) or (self._is_afterword(row) and not self._time_is_undecided(row))

    def _is_afterword(self, row: Row) -> bool:
        """Tell whether a row below an empty one is a note, a figure, or the headings of another table."""
        name = self._name(row)
        if words_of(name).has("number", "time", "required", "rate"):
            return True
        if len(row.filled) == 1:
            return len(name.split()) > _MOST_WORDS_IN_A_NAME
        return not any(cells.is_quantity(row.cell(column.at)) for column in self._times)

    def _is_only_a_name(self, row: Row) -> bool:
        """Tell whether a row has no figure at all, and gets no time from the user, as the title of a section has."""
        if self._time_is_assumed or self._time_is_undecided(row):
            return False
        with_figures = (column for column in self._columns.with_a_meaning if MEANINGS[column.meaning].holds != "text")
        return all(cells.is_empty(row.cell(column.at)) for column in with_figures)

    def _add_station(self, row: Row) -> None:
        """Add a station. Any rows that looked like the footer were then only subtotals, and are left out."""
        if self._table.has_slipped(row):
            raise InputError(
                f"{row.place}: has {len(row.cells)} cells, and the header has {len(self._table.headings)}. "
                "A decimal comma needs quotes, or semicolons between the cells."
            )
        self._stations.append(row)
        # What looked like a footer was only a subtotal.
        for subtotal in self._footer:
            self._account.leave_out(row_label(subtotal), "no station")
        self._footer, self._is_past_a_gap = [], False

    def _tell_of(self, stores: list[str], untimed: list[str]) -> None:
        if stores:
            self._account.assume(
                f"No work is done at {listed(stores)}, so the line runs without.", remedy="If there is, rename the row."
            )
        if untimed:
            self._account.assume(
                f"No time is given in {listed(untimed, 12)}, so the line runs without.",
                remedy="If that is a station, the real output may be far lower: fill in its time.",
            )

    def _set_aside_an_unnamed_total(self) -> None:
        """Move the last row to the footer if its time is the sum of the others, and it holds only figures.

        With any words it stays a station, and the account says that it may be a total.
        """
        if not self._times or not _last_is_the_sum(self._stations, self._times[0]):
            return
        last = self._stations[-1]
        if (
            self._names
            and not any(last.cell(column.at) for column in self._names)
            and all(map(cells.is_quantity, last.filled))
        ):
            self._footer.insert(0, self._stations.pop())
        else:
            self._account.assume(
                f"The last row ({quoted(last.filled[0])}) is a station, though its time is the sum of those above it.",
                remedy='If it is their total, name it "Total".',
            )


def _last_is_the_sum(rows: list[Row], column: Column) -> bool:
    """Tell whether the last of three or more rows has the sum of the others in a column."""
    numbers = []
    for row in rows:
        digits, rest = cells.split_quantity(row.cell(column.at))
        if (number := cells.plain_decimal(digits)) is None or re.search(r"\d", rest):
            return False
        numbers.append(number)
    return len(numbers) >= 3 and math.isclose(sum(numbers[:-1]), numbers[-1], rel_tol=_ROUNDING)


def _is_summary(label: str) -> bool:
    """Tell whether a label heads a summary, as "Total" and "Takt time" do, and "Total clean" does not."""
    words, text = words_of(label), plain(label)
    if _FOOTNOTE.fullmatch(text):
        return True
    is_like_break_in = re.fullmatch(r"\w+[- ](in|on|up|down|out|off)", text) and not words.has("total")
    if is_like_break_in or words.unknown:
        return False
    if any(guess.score > _WEAK_SCORE for guess in figure_guesses(label)):
        return True
    if words.has("total", "mean", "takt", "demand", "sd", "efficiency", "oee"):
        return True
    if words.has("time") and words.has("wait", "cycle", "value_added"):
        return True
    if words.per in TIME_UNITS and words.has("rate", "capacity", "piece"):
        return True
    # "Max" is a summary, but "Upper" is a station.
    is_only_a_bound = words.has("least", "most") and words.has_only("least", "most", "time", "cycle", "station")
    return is_only_a_bound and bool(_EXTREME.search(text))


def _could_be_work(label: str) -> bool:
    """Tell whether a label could name a station as well as a summary, as "Orders" and "Performance" could."""
    words = words_of(label)
    is_surely_a_figure = words.has("total", "mean", "takt", "sd", "oee", "time", "cycle", "least", "most", "break")
    return not (is_surely_a_figure or words.unit or words.per or _FOOTNOTE.fullmatch(plain(label)))


def rows_of_one(rows: list[Row], column: Column, wanted: str | None, account: Account) -> list[Row]:
    """Return the rows of one product or line. With none wanted, take the one that is likeliest to be today's."""
    names = filled_down(rows, column)
    choices = list(dict.fromkeys(names))
    chosen = min(choices, key=distance_from_today) if wanted is None else pick(column.meaning, wanted, choices)
    if wanted is None and len(choices) > 1:
        offered = list(dict.fromkeys(filter(None, [chosen, *choices])))[:MOST_OFFERED]
        account.doubt(
            f"Of the {len(choices)} lines in {column.label}, only {chosen} is read.",
            f"Which of the lines in {column.label} is meant?",
            *(Choice(name, SheetOptions(product=name)) for name in offered),
            column.choice("all the rows, as one line", IGNORE),
        )
    account.take(column.label, f"the {column.meaning}: {chosen}")
    return [row for row, name in zip(rows, names, strict=True) if name == chosen]


def filled_down(rows: list[Row], column: Column) -> list[str]:
    """Return each row's cell in a column, where an empty cell repeats the one above it."""
    values, last = [], ""
    for row in rows:
        last = row.cell(column.at) or last
        values.append(last)
    return values


def in_order(rows: list[Row], sequence: Column | None, account: Account) -> list[Row]:
    """Sort the rows by a column of numbers such as 10, "Op 20" or 2.1, if there is one and it numbers them all."""
    if not sequence:
        return rows
    places, prefixes = [], set()
    for cell in filled_down(rows, sequence):
        if re.fullmatch(r"\d(\.\d+)?[eE]\+?0?\d", cell):
            # A spreadsheet may have saved 100 as 1E+02.
            cell = f"{float(cell):.0f}"
        if number := re.fullmatch(r"(?P<prefix>\D{0,4})(?P<major>\d{1,9})(?:[.,](?P<minor>\d{1,9}))?", cell):
            places.append((int(number["major"]), int(number["minor"] or 0)))
            prefixes.add(number["prefix"])
    if len(places) < len(rows) or len(prefixes) > 1:
        account.leave_out(sequence.label, "it does not number every row, so the rows keep their order")
        return rows
    account.take(sequence.label, MEANINGS["sequence"].use)
    return [row for _, row in sorted(zip(places, rows, strict=True), key=lambda pair: pair[0])]
