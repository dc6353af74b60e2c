"""Names the stations, and gathers the rows that share one."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby, pairwise
from operator import or_
from typing import Literal, cast

from kanbanlab.errors import InputError, pick
from kanbanlab.plant.assumptions import WHERE
from kanbanlab.plant.forms import as_a_name
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.options import AS_IT_IS, assuming
from kanbanlab.sheets.questions import Choice, Gap
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.meanings import MEANINGS, ROWS
from kanbanlab.sheets.stations.rows import filled_down
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import IGNORE, Column

# What the rows of one station are: a single row, tasks done in turn, machines side by side, or stopwatch readings.
RowsAre = Literal["one", "tasks", "machines", "readings"]
_IN_WORDS = {
    "tasks": "tasks done in turn, whose times add up",
    "machines": "machines side by side",
    "readings": "repeated readings of its time",
}
# With nothing else to go on, a name has to come this often before its rows are taken as readings.
_FEWEST_READINGS = 3


@dataclass(frozen=True)
class StationRows:
    """The rows of a sheet that describe one station."""

    name: str
    rows: list[Row]
    rows_are: RowsAre = "one"
    # The machine or work centre at which it is done, if other stations may be there too.
    place: str = ""

    @property
    def where(self) -> str:
        """How an error about it begins."""
        return f'{self.rows[0].place}, station "{self.name}"'


def gather(rows: list[Row], columns: StationColumns, account: Account) -> list[StationRows]:
    """Make stations of the rows of one product. Each row is one, unless the columns show that some rows share one."""
    candidates = name_columns(columns)
    if not candidates:
        account.assume("No column names the stations, so they are numbered.")
        return [StationRows(f"station {number}", [row]) for number, row in enumerate(rows, 1)]
    distinct = [column for column in candidates if len({row.cell(column.at).casefold() for row in rows}) == len(rows)]
    user_names_each_row = candidates[0].by_the_user and candidates[0] in distinct
    if not user_names_each_row and (stations := _by_a_repeating_column(rows, candidates, distinct, columns, account)):
        return stations
    column = distinct[0] if distinct else candidates[0]
    if kinds := _kinds_of_machine(rows, column, candidates):
        return _grouped(rows, column, kinds, "machines", columns, account)
    for holed in (one for one in candidates if one is not column and one.has_repeats and _has_holes(rows, one)):
        account.assume(f"Each row is a station of its own, since {holed.label} is empty in some.")
    account.take(column.label, MEANINGS["name"].use)
    names = [_station_name(row, row.cell(column.at) or row.place, column) for row in rows]
    if unnamed := [f"{row.place}.name" for row in rows if not row.cell(column.at)]:
        account.assume(f"There is a time but no name in {WHERE}, and that is a station too.", fields=unnamed)
    unread = [one for one in columns.spare if one.words.has("station") and one.has_words and one not in candidates]
    places = _places_of(rows, column, [*candidates, *unread], account)
    if not distinct and (sequence := columns.get("sequence")):
        # Two steps called "Inspect" become "Inspect 20" and "Inspect 50".
        times_used = Counter(names)
        numbered = [f"{name} {row.cell(sequence.at)}" for name, row in zip(names, rows, strict=True)]
        names = [name if times_used[name] == 1 else longer for name, longer in zip(names, numbered, strict=True)]
    elif any(places) and not distinct and not _stand_in_blocks([name.casefold() for name in names]):
        names = _visits_named(names)
    names = _told_apart(names, account)
    return [StationRows(name, [row], "one", place) for name, row, place in zip(names, rows, places, strict=True)]


def _told_apart(names: list[str], account: Account) -> list[str]:
    """Number the rows that still have one name, as in "fold" and "fold (2)"."""
    seen: Counter[str] = Counter()
    apart = []
    for name in names:
        seen[name.casefold()] += 1
        apart.append(name if seen[name.casefold()] == 1 else f"{name} ({seen[name.casefold()]})")
    if fields := [f"{new}.name" for new, old in zip(apart, names, strict=True) if new != old]:
        account.doubt(
            f"The name of {WHERE} came before, but each row is a station of its own.",
            "What are the rows with the same name?",
            Choice("stations of their own", AS_IT_IS),
            *(Choice(words, assuming(ROWS, kind)) for kind, words in _IN_WORDS.items()),
            fields=fields,
        )
    return apart


def names_single_machines(column: Column) -> bool:
    """Tell a column of "M1" or "CNC 2", or one of resources, from a column of kinds of machine such as "Lathe"."""
    return "resource" in column.heading.casefold() or all(cell[-1].isdecimal() for cell in column.filled)


def _places_of(rows: list[Row], naming: Column, candidates: list[Column], account: Account) -> list[str]:
    """Return the machine or work centre of each row, where each row is a station. It is empty if it is not known."""
    for column in [naming, *(other for other in candidates if other is not naming)]:
        names = filled_down(rows, column) if column is naming else [row.cell(column.at) for row in rows]
        if len({name.casefold() for name in names if name}) == sum(map(bool, names)):
            continue
        is_a_machine = column.words.has("machine")
        is_a_place = is_a_machine or column.words.has("station")
        if is_a_place if column is naming else is_a_machine and column.meaning and names_single_machines(column):
            account.take(column.label, MEANINGS["name" if column is naming else "resource"].use)
            return [_station_name(row, name, column) if name else "" for row, name in zip(rows, names, strict=True)]
        if is_a_machine or (is_a_place and column is not naming and all(names)):
            what = "machine" if is_a_machine else "station"
            account.doubt(
                f"Each row has a {what} of its own, though {column.label} repeats.",
                f"Do the rows with the same name under {column.label} share one {what}?",
                column.choice("no, it is only their kind" if is_a_machine else "no", IGNORE),
                column.choice("yes", "resource"),
            )
    return [""] * len(rows)


def _visits_named(places: list[str]) -> list[str]:
    """Name a route's visits apart: "lathe", "lathe again", "lathe again 2"."""
    seen: Counter[str] = Counter()
    names = []
    for place in places:
        before = seen[place.casefold()]
        names.append(place + (" again" if before else "") + (f" {before}" if before > 1 else ""))
        seen[place.casefold()] += 1
    return names


def gather_by(place: Column, rows: list[Row], columns: StationColumns, account: Account) -> list[StationRows]:
    """Make stations of the rows of one product, where it is settled already which column names them."""
    others = [column for column in name_columns(columns) if column.at != place.at]
    rows_are = _why_rows_share_a_name(place, rows, others, columns)
    names = filled_down(rows, place)
    if others and _has_holes(rows, place):
        # A step with no machine is a station by its own name.
        names = [row.cell(place.at) or row.cell(others[0].at) for row in rows]
    return _grouped(rows, place, names, rows_are or "tasks", columns, account)


def name_columns(columns: StationColumns) -> list[Column]:
    """Return the columns that could name the stations, the best first: the user's choice, then words, then numbers."""
    named = sorted(columns.all_of("name"), key=lambda column: (not column.by_the_user, not column.has_words))
    named += [column for column in columns.all_of("sequence") if column.words.has("station")]
    if named and not named[0].is_numeric:
        return named
    # The first column of text may hold names under a heading that the reader does not know.
    first_text = [column for column in columns.spare if column.filled and not column.is_numeric][:1]
    unknown_heading = [column for column in first_text if column.at == 0 or not column.has_repeats]
    chosen_by_the_user = [column for column in named if column.by_the_user]
    return [*chosen_by_the_user, *unknown_heading, *named] or columns.all_of("sequence")


def _by_a_repeating_column(
    rows: list[Row], candidates: list[Column], distinct: list[Column], columns: StationColumns, account: Account
) -> list[StationRows] | None:
    """Gather the rows by the first column whose names repeat for a reason that the other columns show, if any."""
    names_in = {column: len({name.casefold() for name in filled_down(rows, column)}) for column in candidates}
    repeating = [column for column in candidates if names_in[column] < len(rows) and not _has_holes(rows, column)]
    for column in repeating:
        others = [other for other in [*distinct, *columns.all_of("task")] if other.at != column.at]
        if rows_are := _why_rows_share_a_name(column, rows, others, columns):
            if rows_are == "tasks" and names_in[column] == 1:
                _check_is_no_area(column, [other for other in repeating if names_in[other] == 1], others)
            return _grouped(rows, column, filled_down(rows, column), rows_are, columns, account)
    return None


def _has_holes(rows: list[Row], column: Column) -> bool:
    """Tell whether a column's empty cells are just empty. They cannot mean "as above" if it repeats its names."""
    names = [row.cell(column.at) for row in rows]
    return not names[0] or ("" in names and any(name and name == following for name, following in pairwise(names)))


def _why_rows_share_a_name(
    column: Column, rows: list[Row], others: list[Column], columns: StationColumns
) -> RowsAre | None:
    """Decide what the rows with one name in `column` are, by the `others`, which tell those rows apart."""
    names = [name.casefold() for name in filled_down(rows, column)]
    if columns.rows_are and not others:
        return "tasks"
    if not others:
        fewest = min(Counter(names).values())
        has_numbered_readings = fewest == 2 and columns.has("reading") and columns.has("time")
        return "readings" if fewest >= _FEWEST_READINGS or has_numbered_readings else None
    if not column.words.has("machine") and any(other.words.has("machine") for other in others):
        return "machines"
    if not column.by_the_user and any(other.words.has("station") and other.meaning != "task" for other in others):
        # Those are the stations, so this column names their department.
        return None
    # A machine that comes up again and again along the line is more likely a kind of machine than one machine.
    in_blocks = _stand_in_blocks(names)
    is_called_a_place = column.words.has("station") or (column.words.has("machine") and in_blocks)
    is_a_place = column.by_the_user or (is_called_a_place and not column.words.unknown)
    return "tasks" if is_a_place or (in_blocks and any(map(_lists_tasks, others))) else None


def _stand_in_blocks(names: list[str]) -> bool:
    """Tell whether equal names always stand together."""
    return len(list(groupby(names))) == len(set(names))


def _lists_tasks(column: Column) -> bool:
    return column.words.has("task") or column.meaning == "task"


def _check_is_no_area(column: Column, constant: list[Column], others: list[Column]) -> None:
    """Ask about a work centre that is the same in every row. It may be one station, or the area in which all stand."""
    if not (column.by_the_user or column.words.has("machine") or any(map(_lists_tasks, others))):
        raise Gap(
            f"Every row has the same {column.label}. What is a row?",
            Choice("a station of its own", reduce(or_, (other.flag(IGNORE) for other in constant))),
            column.choice("a task, and one station does them all in turn", "name"),
        )


def _kinds_of_machine(rows: list[Row], column: Column, candidates: list[Column]) -> list[str]:
    """Return each row's kind, such as "Mill" for "Mill 2", if the table lists machines. Else return nothing.

    In a list of machines, "Mill 1" and "Mill 2" stand side by side. As steps of a process they would follow each other.
    """
    if column.by_the_user or not all(other.words.has("machine") for other in candidates):
        return []
    kinds = [re.sub(r"[\s#_-]*\d+$", "", row.cell(column.at)) for row in rows]
    return kinds if all(kinds) and _stand_in_blocks(kinds) and 1 < len(set(kinds)) < len(rows) else []


def _grouped(
    rows: list[Row], column: Column, names: list[str], rows_are: RowsAre, columns: StationColumns, account: Account
) -> list[StationRows]:
    """Make one station of all the rows with one of these names, and say so in the account."""
    if columns.rows_are:
        rows_are = cast(RowsAre, pick(f"kind of rows in --assume {ROWS}:", columns.rows_are, _IN_WORDS))
        account.take(f"--assume {ROWS}", _IN_WORDS[rows_are])
    by_name: dict[object, StationRows] = {}
    for visit, (folded, pairs) in enumerate(groupby(zip(rows, names, strict=True), lambda pair: pair[1].casefold())):
        for row, name in pairs:
            # Tasks are done in turn, so those that come after another station's are a new visit.
            key = visit if rows_are == "tasks" else folded
            by_name.setdefault(key, StationRows(_station_name(row, name, column), [], rows_are)).rows.append(row)
    visits = _visits_named([station.name for station in by_name.values()])
    stations = [replace(one, name=name, place=one.name) for one, name in zip(by_name.values(), visits, strict=True)]
    account.take(column.label, MEANINGS["name"].use)
    fields = [f"{station.name}.time" for station in stations if len(station.rows) > 1]
    what = f"The rows that share a station ({WHERE}) are {_IN_WORDS[rows_are]}."
    if fields and not columns.rows_are:
        is_by_kind = names != filled_down(rows, column)
        kinds = dict.fromkeys([rows_are, *_IN_WORDS])
        account.doubt(
            what,
            f"What are the rows with the same {'kind of ' if is_by_kind else ''}{column.label}?",
            *(Choice(_IN_WORDS[kind], assuming(ROWS, kind)) for kind in kinds),
            column.choice("stations of their own", "name" if is_by_kind else IGNORE),
            fields=fields,
        )
    return [one if len(one.rows) > 1 else replace(one, rows_are="one") for one in stations]


def _station_name(row: Row, cell: str, column: Column) -> str:
    """Make a station's name of a cell. A bare number is a poor name on the screen, so 3 becomes "step 3"."""
    if not cell:
        raise InputError(f"{row.place}: its cell for {column.label} is empty")
    if not cells.is_number(cell) or column.heading.casefold().startswith("name"):
        return as_a_name(cell)
    word = next((idea for idea in ("station", "step", "task", "operation") if column.words.has(idea)), "station")
    return f"{word} {cell}"
