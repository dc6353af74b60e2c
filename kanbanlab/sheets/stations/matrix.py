"""Unfolds a matrix, which has a time for each product and station, into a routing, which has a row for each time.

A matrix has either a row for each station and a column for each product, or the other way round. Its "key" column names
the rows, and each of its "timed" columns has a name, such as "small" in "Cycle time small (s)".
"""

import re
from dataclasses import replace
from typing import NamedTuple

from kanbanlab.plant.assumptions import Assumption
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.line_figures import unit_in_a_note
from kanbanlab.sheets.stations.meanings import TIMES, first_guess, guesses
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.layout import Table
from kanbanlab.sheets.tables.plant_figures import figure_guesses
from kanbanlab.sheets.tables.words import words_of

_MOST_CELLS = 20_000
_ONE_LETTER_UNIT = re.compile(r"[(\[][sh][)\]]")
# The ideas that the name of a product or a station may have, as "Model 1" and "Machine A" do.
_IN_A_NAME = frozenset({"product", "part", "station", "operation", "process", "machine", "work", "name"})
_IN_ANY_TIME = frozenset({"time", "cycle", "work", "piece", "standard", "mean"})

# The timed columns, or those of another figure that is given for each of them, by their names.
ByName = dict[str, Column]


class Routing(NamedTuple):
    table: Table
    assumption: Assumption


def unfolded(table: Table, options: SheetOptions) -> Routing | None:
    """Return the routing that a matrix stands for, or None if the table is no matrix."""
    if TIMES in options.column.values():
        return _as_the_user_says(StationColumns(table, options))
    if len(table.headings) < 3 or len(table.headings) * len(table.records) > _MOST_CELLS:
        return None
    columns = StationColumns(table, AS_IT_IS)
    if not (key := _key_column(columns)):
        return None
    timed = _timed_columns(columns, key)
    names = _names_in([column.heading for column in timed])
    if len(timed) < 2 or len(set(names)) < len(names) or not all(map(_is_a_name, names)):
        return None
    by_name, labels = dict(zip(names, timed, strict=True)), listed(column.label for column in timed)
    if key.meaning == "product":
        assumption = Assumption(f"The columns {labels} are the times of stations.")
    elif all(_names_a_product(name, column) for name, column in by_name.items()):
        flags = timed[0].flag("time") | timed[1].flag("time")
        remedy = f"If they are shares of one time, name each, as in {flags}."
        assumption = Assumption(f"The columns {labels} are the times of products.", remedy=remedy)
    else:
        return None
    return Routing(_as_a_routing(columns, key, by_name), assumption)


def without_its_flags(options: SheetOptions) -> SheetOptions:
    """Return the flags that are left for a routing, which no longer has the matrix's columns of times."""
    return replace(options, column={heading: said for heading, said in options.column.items() if said != TIMES})


def _as_the_user_says(columns: StationColumns) -> Routing | None:
    timed = {column.heading: column for column in sorted(columns.all_of(TIMES), key=lambda column: column.at)}
    key = next((column for column in columns.every if column.filled and column.heading not in timed), None)
    if len(timed) < 2 or not key or columns.not_found:
        return None
    key = replace(key, meaning=first_guess(key.heading, among=("product", "name")) or "name")
    what = f"The columns {listed(map(quoted, timed))} are {'stations' if key.meaning == 'product' else 'products'}."
    return Routing(_as_a_routing(columns, key, timed), Assumption(what))


def _key_column(columns: StationColumns) -> Column | None:
    """Return the first column, meaning "product" or "name", unless another column names the other of those already."""
    # The names may stand after a column of lines, or of the rows' numbers.
    passed_over = {column.at for column in columns.all_of("line")}
    passed_over |= {column.at for column in columns.every[:1] if _only_numbers_the_rows(column)}
    key = next((column for column in columns.every if column.filled and column.at not in passed_over), None)
    if not key or (key.is_numeric and key.filled[0] == "1"):
        return None
    if not (meaning := first_guess(key.heading, among=("product", "name"))):
        return None
    of_the_other_kind = columns.all_of("name" if meaning == "product" else "product")
    if any(one.at not in {key.at, *passed_over} and not one.words.has("description") for one in of_the_other_kind):
        return None
    return replace(key, meaning=meaning)


def _only_numbers_the_rows(column: Column) -> bool:
    return column.words.has_only("number", "sequence") and not column.words.unknown and column.counts_the_rows


def _timed_columns(columns: StationColumns, key: Column) -> list[Column]:
    """Return the columns that are equally good as the time, from left to right."""
    timed = _headed_alike_as_times(columns)
    if not timed and not columns.table.across:
        timed = _headed_by_names(columns, key)
    has_bare_headings = all(column.words.unit and not column.words.has("time", "cycle") for column in timed)
    if timed and has_bare_headings:
        # A station's name, as in "Load (s)", may be a word that the reader takes for something else.
        taken = {column.at for column in (*columns.outranked, *timed)}
        in_the_same_unit = [column for column in columns.spare if column.words.unit == timed[0].words.unit]
        timed += [
            column
            for column in in_the_same_unit
            if column.at not in taken and column.is_numeric and not column.words.has("wait", "total", "takt")
        ]
    return sorted(timed, key=lambda column: column.at)


def _headed_alike_as_times(columns: StationColumns) -> list[Column]:
    """Return the columns whose headings say "time" in the same words as the best of them does, but for a name."""
    rivals = [column for column in (*columns.all_of("time"), *columns.outranked) if column.meaning == "time"]
    return [column for column in rivals if column.words.ideas - _IN_A_NAME == rivals[0].words.ideas - _IN_A_NAME]


def _headed_by_names(columns: StationColumns, key: Column) -> list[Column]:
    """Return the columns headed only by names, such as "Model A" or else "Saw", whose numbers are known to be times."""
    has_a_note = bool(unit_in_a_note(columns.table.around))
    taken = {key.at, *(column.at for column in columns.with_a_meaning if column.meaning not in ("name", "product"))}
    free = [column for column in columns.every if column.is_numeric and column.at not in taken]
    of_times = [column for column in free if has_a_note or _has_a_unit_of_time(column)]
    products = [one for one in of_times if one.words.has("product") and one.words.has_only(*_IN_A_NAME, *_IN_ANY_TIME)]
    return products or [column for column in of_times if _is_a_name(column.heading)]


def _has_a_unit_of_time(column: Column) -> bool:
    return (column.words.unit or cells.words_after_number(column.filled[0]).unit) in ("s", "min", "h", "m:s")


def _split(heading: str) -> list[str]:
    """Split a heading into words as they are written. C/T and C/O stay one word each."""
    return re.findall(r"[^\s_()\[\],:/]+", re.sub(r"(?i)\bc/([to])\b", r"c\1", heading).replace(" - ", " "))


def _names_in(headings: list[str]) -> list[str]:
    """Return each heading without its unit and the words that all have. "Model 1" stays whole, as 1 is a poor name."""
    if not headings:
        return []
    split = [_split(_ONE_LETTER_UNIT.sub("", heading)) for heading in headings]
    common = set.intersection(*({word.casefold() for word in words} for words in split))
    kept = {
        word for word in common if words_of(word).ideas and words_of(word).ideas <= _IN_A_NAME - {"work", "process"}
    }

    def is_of_the_name(word: str) -> bool:
        # A single letter may be a product, even if it could be a unit.
        is_a_unit = len(word) > 1 and bool(words_of(word).unit)
        return (word.casefold() not in common or word.casefold() in kept) and not is_a_unit

    return [" ".join(filter(is_of_the_name, words)) for words in split]


def _is_a_name(text: str) -> bool:
    """Tell whether a text could be the name of a product or a station, and is not that of a figure."""
    if not text or text.isdigit():
        return False
    return len(text) == 1 or bool(words_of(text).unknown) or words_of(text).has_only(*_IN_A_NAME)


def _names_a_product(name: str, column: Column) -> bool:
    """Tell "Time small", which is for a product, from "Pick time" and "Machine time", which are shares of the work."""
    if not words_of(name).has_only("product", "part"):
        return False
    comes_before_time = _split(column.heading)[0] == name.split()[0] and column.words.has("time")
    return not comes_before_time or column.words.has("cycle", "product", "part")


def _as_a_routing(columns: StationColumns, key: Column, timed: ByName) -> Table:
    """Return a table with a row for each time. New columns go at the end, so that the others keep their letters."""
    table = columns.table
    figures = {_heading_of_the_times(timed): timed} | _other_figures_by_name(columns, key, timed)
    unfolded_at = {column.at for by_name in figures.values() for column in by_name.values()}
    has_mixed_units = len({column.words.unit for column in timed.values()}) > 1
    # Under the products' columns there may be a row with their demand or their shares.
    mixes = [row for row in table.records if key.meaning == "name" and first_guess(row.cell(key.at), ("demand", "mix"))]

    def without_unfolded(row_cells: list[str]) -> list[str]:
        row = Row("", row_cells)
        return ["" if at in unfolded_at else row.cell(at) for at in range(len(table.headings))]

    records = []
    for row in (row for row in table.records if row not in mixes):
        kept = without_unfolded(row.cells)
        visits = {name: column for name, column in timed.items() if not _is_skipped(row.cell(column.at))}
        if len(visits) < 2 and figure_guesses(row.filled[0]):
            records.append(row)
        elif not visits or words_of(row.cell(key.at)).has("total", "mean"):
            records.append(row._replace(cells=kept if any(kept) else row.cells))
        else:
            for number, (name, column) in enumerate(visits.items()):
                time, *others = (row.cell(by_name[name].at) if name in by_name else "" for by_name in figures.values())
                if has_mixed_units and cells.is_number(time):
                    time += f" {column.words.unit}"
                new_cells = [name, time, *others, *(mix.cell(column.at) for mix in mixes)]
                records.append(Row(row.place, [*kept, *new_cells], after_gap=row.after_gap and number == 0))
    new_headings = ["Station" if key.meaning == "product" else "Product", *figures, *(m.cell(key.at) for m in mixes)]
    return replace(
        table, headings=[*without_unfolded(table.headings), *new_headings], records=records, is_unfolded=True
    )


def _heading_of_the_times(timed: ByName) -> str:
    """Return the heading of the routing's one column of times, with the unit if all the timed columns share one."""
    words = next(iter(timed.values())).words
    if not words.unit or any(column.words.unit != words.unit for column in timed.values()):
        return "Cycle time"
    unit = {"m:s": "mm:ss", "h:m": "hh:mm"}.get(words.unit, words.unit)
    return f"Cycle time ({unit} per {words.per})" if words.per else f"Cycle time ({unit})"


def _other_figures_by_name(columns: StationColumns, key: Column, timed: ByName) -> dict[str, ByName]:
    """Find further sets of columns with the same names, such as "Scrap small" and "Scrap large", by their heading."""
    dealt_with = {key.at, *(column.at for column in timed.values())}
    found: dict[str, ByName] = {}
    for column in (column for column in columns.every if column.at not in dealt_with):
        for name in timed:
            rest, has_the_name = re.subn(rf"(?i)(?<![^\W_]){re.escape(name)}(?![^\W_])", "", column.heading, count=1)
            if has_the_name and guesses(rest):
                found.setdefault(" ".join(rest.split()), {})[name] = column
    return {heading: by_name for heading, by_name in found.items() if len(by_name) > 1}


def _is_skipped(cell: str) -> bool:
    """Tell whether a cell says that the product does not visit the station."""
    return cell in ("0", "x") or (cells.is_empty(cell) and not cells.is_undecided(cell))
