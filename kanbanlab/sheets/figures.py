"""The figures of the whole line, such as its demand and its shifts, wherever in the sheet they stand."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.quantities.durations import parse_time
from kanbanlab.sheets import cells
from kanbanlab.sheets.account import Account, quoted
from kanbanlab.sheets.columns import Columns, meaning_named
from kanbanlab.sheets.grid import Row
from kanbanlab.sheets.meanings import FIGURES, MEANINGS, OF_WORKING_TIME, guesses
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.words import TIME_UNITS, words_of

# One value above the table may stand for every station's.
_FOR_EVERY_STATION = ("batch", "size", "cards", "repair")
_MOST_CELLS = 100
_STAMP = re.compile(
    r"\d+[-/.]\d+[-/.]\d+|\d:\d\d|\b(export|generat|print|creat|download|updat|extract)\w*|\bpage \d", re.IGNORECASE
)


class Figure(NamedTuple):
    label: str
    cell: str
    unit: str = ""
    per: str = ""
    by_the_user: bool = False


def figure_of(label: str, cell: str, beside: str = "") -> Figure:
    """Its unit may be in the label, in the cell or in the cell beside it."""
    digits, rest = cells.split_quantity(cell)
    said = [words_of(rest), words_of(beside if cells.is_unit(beside) else ""), words_of(label)]
    unit, per = (next(filter(None, (getattr(words, key) for words in said)), "") for key in ("unit", "per"))
    return Figure(label, digits if cells.is_unit(rest) else cell, unit, per)


def _worked_out(cell: str) -> str:
    """Breaks are often written as "2 x 15 min", and a takt time with its working."""
    cell = cells.figure_and_remark(cell)[0]
    found = re.fullmatch(r"(\d{1,2}) ?[x×*] ?(\d{1,4})((?: ?[^\W\d]+)?)", cell)
    return f"{int(found[1]) * int(found[2])}{found[3]}" if found else cell


def side_by_side(rows: list[Row]) -> list[Row]:
    """A row of labels over a row of figures becomes one row of pairs."""
    joined: list[Row] = []
    for row in rows:
        labels = joined[-1] if joined and not row.after_gap else Row("", [])
        is_under = [bool(cell) for cell in labels.cells] == [bool(cell) for cell in row.cells]
        if is_under and all(map(cells.is_quantity, row.filled)) and not any(map(cells.is_quantity, labels.filled)):
            joined[-1] = labels._replace(
                cells=[c for pair in zip(labels.filled, row.filled, strict=True) for c in pair]
            )
        else:
            joined.append(row)
    return joined


def figures_of_row(row: Row) -> Iterator[Figure]:
    """A label and a figure, in one cell or in two, and perhaps a unit before or after the figure."""
    rest = [_worked_out(cell) for cell in row.filled[:_MOST_CELLS]]
    while rest:
        label, *rest = rest
        joined = re.fullmatch(r"([^:=]*[^\d:=])[:=]\s*(\d.*)", label)
        if joined and cells.is_quantity(figure := _worked_out(joined[2])):
            label, rest = joined[1], [figure, *rest]
        first, second, third = (*rest[:3], "", "", "")[:3]
        if cells.is_quantity(label):
            continue
        if cells.is_quantity(first):
            # In "400, Shifts, 2" the word is the next label.
            beside = second if cells.is_unit(second) and not cells.is_quantity(third) else ""
            yield figure_of(label.rstrip(" :="), first, beside)
            rest = rest[1 + bool(beside) :]
        elif cells.is_unit(first) and cells.is_quantity(second) and guesses(label):
            yield figure_of(label.rstrip(" :="), second, first)
            rest = rest[2:]


def figures_in(above: list[Row], footer: list[Row], account: Account) -> tuple[dict[str, Figure], str]:
    """By meaning, and the sheet's title. A footer's figures for stations are totals, and are not used."""
    found: dict[str, Figure] = {}
    title = ""
    above = side_by_side(above)
    for at, row in enumerate([*above, *footer]):
        is_above, used = at < len(above), False
        for figure in figures_of_row(row):
            wanted = (*FIGURES, *_FOR_EVERY_STATION) if is_above else FIGURES
            meaning = next((g.meaning for g in guesses(figure.label) if g.meaning in wanted), None)
            if meaning and (key := key_of(meaning, figure)) not in found:
                found[key], used = figure, True
        text = ", ".join(row.filled)
        if not used and len(row.filled) > 1 and is_a_figure(row):
            account.leave_out(f"{row.place} ({quoted(text)})", "the figure cannot be read, or is given twice")
        elif (
            not used
            and not title
            and is_above
            and not (_STAMP.search(text) or any(figures_of_row(row)) or unit_stated([row]))
        ):
            title = text
        elif not used:
            account.leave_out(f"{row.place} ({quoted(row.filled[0])})", "no station")
    return found, title


def key_of(meaning: str, figure: Figure) -> str:
    """A sheet may give both the days in a week and those in a year, and both lunch and other breaks."""
    if meaning == "breaks":
        return f"breaks/{figure.label.casefold()}"
    return f"days/{figure.per}" if meaning == "days" else meaning


def figures_of_columns(columns: Columns, rows: list[Row], account: Account) -> dict[str, Figure]:
    found = {}
    for meaning in FIGURES:
        if column := columns.taken.pop(meaning, [None])[0]:
            values = {row.cell(column.at) for row in rows if not cells.is_empty(row.cell(column.at))}
            if len(values) == 1:
                own = figure_of(column.heading, values.pop())
                figure = own._replace(unit=own.unit or column.words.unit, per=own.per or column.words.per)
                found[key_of(meaning, figure)] = figure
            else:
                account.leave_out(column.label, "it differs from station to station")
                columns.ignored.append(column)
    return found


def working_times(columns: Columns, rows: list[Row], account: Account) -> tuple[dict[str, Figure], dict[str, float]]:
    """Where stations work for different times: the longest, and by each row's place its share of that."""
    longest: dict[str, Figure] = {}
    shares = {row.place: 1.0 for row in rows}
    for meaning in OF_WORKING_TIME:
        if not (column := columns.get(meaning)):
            continue
        written = {row.place: cell for row in rows if not cells.is_empty(cell := row.cell(column.at))}
        if len(set(written.values())) < 2:
            continue
        amounts = {}
        for place, cell in written.items():
            try:
                amounts[place] = cells.number(cell, is_large=True) if cells.is_number(cell) else parse_time(cell)
                if amounts[place] <= 0 or cells.is_number(cell) != cells.is_number(column.sample[0]):
                    raise InputError(f"needs a figure above 0, written like the others, not {quoted(cell)}")
            except InputError as error:
                raise InputError(f"{place}, {column.label}: {error}") from None
        most = max(amounts, key=amounts.__getitem__)
        shares |= {place: shares[place] * amount / amounts[most] for place, amount in amounts.items()}
        figure = figure_of(column.heading, written[most])
        longest[key_of(meaning, figure)] = figure
        account.take(columns.taken.pop(meaning)[0].label, f"{MEANINGS[meaning].use}, for each station")
    return longest, shares


def is_a_figure(row: Row) -> bool:
    return any(guess.meaning in FIGURES for guess in guesses(row.filled[0]))


def figures_assumed(options: SheetOptions) -> dict[str, Figure]:
    found = {}
    for name, value in options.assume.items():
        try:
            meaning, _ = meaning_named(name)
            if MEANINGS[meaning].holds == "text" or not cells.is_quantity(value.strip()):
                raise InputError(f'needs a meaning and a figure, as in cv=0.3 or "repair=20 min", not {name}={value}')
        except InputError as error:
            raise InputError(f"--assume: {error}") from None
        figure = figure_of(name, value.strip())._replace(by_the_user=True)
        found[key_of(meaning, figure)] = figure
    return found


def unit_stated(rows: list[Row]) -> str:
    """The unit in a note such as "All times in seconds"."""
    for row in rows:
        text = " ".join(row.filled)
        note = re.search(
            r"\b(?:times?|units?|values|durations?)\b[^\d]{0,20}?(?:\bin\b|[:(])\s*(\w+)\W*$", text, re.IGNORECASE
        )
        if note and words_of(note[1]).unit in TIME_UNITS:
            return words_of(note[1]).unit
    return ""
