"""A parts list as the table of a tidy workbook, and back. Its headings are fixed, so none has to be guessed."""

import math
import statistics
from collections.abc import Mapping
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.file_kinds import PARTS_MARK
from kanbanlab.plant.table import Record
from kanbanlab.sheets import tidy
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import column_letters
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.parts.part import BadRow, Part
from kanbanlab.sheets.parts.spans import Span
from kanbanlab.sheets.tables.layout import Table

PERIOD = "A period of the history"
# By its meaning: each column's heading and its note.
_COLUMNS = {
    "name": ("Part", "Its name or its number."),
    "demand": ("Use", "Its mean use. If this is empty, it is that of the history."),
    "per": ("Use is per", "Such as day, week or month."),
    "sd": ("SD of the use", "The standard deviation of the use in one such period."),
    "lead_time": ("Lead time", "The time from a free card to its full container."),
    "lead_sd": ("SD of the lead time", "Its standard deviation, in the same unit."),
    "unit": ("Lead time is in", "Such as working days, calendar days or weeks."),
    "size": ("Container", "The parts in one container."),
    "moq": ("Smallest order", "In parts."),
    "safety": ("Safety (%)", "Toyota's margin on the use in a lead time."),
    "service": ("Service (%)", "The share of refills that should come in time."),
    "cards": ("Cards today", "To see the stock that could be freed."),
    "price": ("Price", "Of one part."),
}
_OF_THE_HISTORY = "Period "


class PartsTable(NamedTuple):
    rows: tuple[Record, ...] = ()
    # The history's count of periods, and the length of one.
    periods: int = 0
    period: str = ""
    notes: tuple[str, ...] = ()


def columns_for(periods: int) -> dict[str, tuple[str, str]]:
    history = (f"{_OF_THE_HISTORY}{number}" for number in range(1, periods + 1))
    return _COLUMNS | {heading: (heading, "") for heading in history}


def gaps_in(row: Record) -> list[str]:
    has_a_history = bool(row[f"{_OF_THE_HISTORY}1"])
    needed = ["lead_time", "size", *([] if has_a_history else ["demand"]), *(["per"] if row["unit"] else [])]
    return [key for key in needed if not row[key]]


def table_of(parts: list[Part], bad: list[BadRow], written: Mapping[str, str], account: Account) -> PartsTable:
    """Return a list as a table. `written` has each row's cells as one text, so that a bad row loses nothing."""
    guessed = {key.removeprefix("*."): guess.what for guess, keys in account.assumptions.items() for key in keys}
    rows = [Record(cells := _cells(part), {key: guessed[key] for key in guessed.keys() & cells}) for part in parts]
    names = {part.name for part in parts}
    faults = [(row, f"{row}. It had: {written.get(row.place, '')}") for row in bad]
    rows += [Record({"name": row.name, tidy.NOTES: fault}) for row, fault in faults if row.name not in names]
    period = next((_period_of(part) for part in parts if part.history), "")
    notes = (*(guess.what for guess in account.assumptions), *(fault for row, fault in faults if row.name in names))
    return PartsTable(tuple(rows), max(len(part.history) for part in parts), period, notes)


def _period_of(part: Part) -> str:
    length, unit = part.lead_time
    return Span(float(f"{part.period * length:.9g}"), unit).in_words if unit else ""


def _cells(part: Part) -> dict[str, str]:
    (lead_time, unit), history = part.lead_time, part.history
    use, sd = part.use, part.sd
    # What the history gives anyway is left out, so that it follows a change to the history.
    from_history = (
        (statistics.fmean(history) / part.period, statistics.stdev(history) / part.period**0.5) if history else ()
    )
    is_stated = [not from_history or not math.isclose(own or 0, from_history[at]) for at, own in enumerate((use, sd))]
    numbers = {
        "demand": use / lead_time if is_stated[0] else None,
        "sd": sd / math.sqrt(lead_time) if is_stated[1] and sd is not None else None,
        "lead_time": lead_time,
        "lead_sd": part.lead_cv * lead_time or None,
        "size": part.container,
        "moq": part.least_order or None,
        "safety": part.safety and 100 * part.safety,
        "service": part.service and 100 * part.service,
        "cards": part.cards,
        "price": part.price,
        **{f"{_OF_THE_HISTORY}{number}": used for number, used in enumerate(history, 1)},
    }
    texts = {"name": part.name} | (
        {"per": unit, "unit": unit if len(unit) < 4 and unit != "day" else f"{unit}s"} if unit else {}
    )
    return texts | {key: f"{number:.14g}" for key, number in numbers.items() if number is not None}


def parts_table(data: bytes, options: SheetOptions, account: Account) -> tuple[Table, SheetOptions] | None:
    """Return a tidy file's table of parts, with flags that say what each column means. Any other file gives None."""
    if not (found := tidy.find(data, PARTS_MARK, _COLUMNS["name"][0], options, account)):
        return None
    if not found.rows and tidy.is_tidy_plant(data, options):
        return None
    known = {heading.removesuffix(" (%)"): key for key, (heading, _) in columns_for(len(found.headings.cells)).items()}
    meanings = dict.fromkeys(map(column_letters, range(len(found.headings.cells))), "ignore")
    for at, (key, unit) in tidy.headings_of(found, known).items():
        if unit not in ("", "%"):
            raise InputError(f"column {column_letters(at)}: a unit belongs in its own column, and not in a heading")
        if any(row.cell(at) for row in found.rows) or key not in _COLUMNS:
            meanings[column_letters(at)] = f"{key if key in _COLUMNS else 'history'} ({unit})"
    period = {"period": given[PERIOD]} if (given := found.given_figures([PERIOD])) else {}
    if not found.rows:
        raise InputError("has no parts under its headings")
    headings = [found.headings.cell(at) or letters for at, letters in enumerate(meanings)]
    return Table(headings, found.rows, [], found.delimiter), SheetOptions(column=meanings, assume=period) | options
