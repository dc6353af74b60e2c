"""Finds the table of stations in a spreadsheet's CSV, however its author laid it out."""

import csv
import io
import re
from typing import NamedTuple

from kanbanlab.errors import InputError, near_miss

_HEADINGS = {
    "name": "name, station, station name, step, process, operation, machine, workstation",
    "time": "time, cycle time, cycletime, cycle, ct, c t, process time, processing time, operation time",
    "cv": "cv, variation, coefficient of variation",
    "cards": "cards, card, kanbans, kanban, kanban cards, number of cards, no of cards, number of kanbans",
    "size": "size, container size, container, containersize, batch, batch size, bin size, lot size",
    "scrap": "scrap, scrap rate, rejects, reject rate",
    "rework": "rework, rework rate",
    "uptime": "uptime, up time, mtbf, mttf, time between failures",
    "availability": "availability",
    "repair": "repair, repair time, mttr, time to repair",
    "setup": "setup, set up, setup time, set up time, changeover, changeover time",
    "machines": "machines, number of machines",
}
_KEYS = {spelling: key for key, spellings in _HEADINGS.items() for spelling in spellings.split(", ")}
_MOST_ROWS_ABOVE = 30


class Column(NamedTuple):
    at: int
    heading: str
    unit: str


class Sheet(NamedTuple):
    title: str
    delimiter: str
    columns: dict[str, Column]
    # Each row's number in the file, and its cells by key.
    rows: list[tuple[int, dict[str, str]]]
    # What was left out, for the user to see.
    notes: list[str]


def find_table(text: str) -> Sheet:
    # Excel's own hint, on the first line.
    hint = re.match(r'"?sep=(.)"? *\n', text, re.IGNORECASE)
    best: list[str] = []
    for delimiter in hint[1] if hint else "\t;,":
        rows = _split(text, delimiter)
        for at, cells in enumerate(rows[:_MOST_ROWS_ABOVE]):
            keys = [key for cell in cells if (key := _heading(cell)[0])]
            if "time" in keys and ("name" in keys or not cells[0]):
                return _sheet(rows, at, delimiter, first=bool(hint))
            best = max(best, keys, key=len)
    missing = " and ".join(f'"{w}"' for key, w in (("name", "name"), ("time", "cycle time")) if key not in best)
    raise InputError(
        f"found no header row with a column {missing}. It needs one such as: "
        "name, cycle time (s), cards, container size, scrap, uptime, repair"
    )


def _split(text: str, delimiter: str) -> list[list[str]]:
    try:
        rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
        return [[cell.strip() for cell in row] for row in rows]
    except (csv.Error, ValueError) as error:
        raise InputError(f"is not valid CSV: {error}") from None


def _heading(cell: str) -> tuple[str | None, str]:
    """The key and the unit in "Cycle time (s)", "cycle_time_min", "Scrap %" or "Repair in hours"."""
    words = re.findall(r"[^\W_]+|%", cell.casefold())
    bracketed = re.fullmatch(r"(.*?)[(\[](.*)[)\]]\s*", cell.casefold())
    if bracketed:
        return _KEYS.get(" ".join(re.findall(r"[^\W_]+", bracketed[1]))), bracketed[2].strip()
    if key := _KEYS.get(" ".join(words)):
        return key, ""
    if words[:1] == ["%"]:
        return _KEYS.get(" ".join(words[1:])), "%"
    key = _KEYS.get(" ".join(words[:-1]).removesuffix(" in"))
    units = r"%|pct|percent|ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|pcs|pieces|parts"
    return (key, words[-1]) if key and re.fullmatch(units, words[-1]) else (None, "")


def _sheet(rows: list[list[str]], header: int, delimiter: str, first: int) -> Sheet:
    headings, notes = rows[header], []
    columns: dict[str, Column] = {}
    found = [(at, cell, *_heading(cell)) for at, cell in enumerate(headings)]
    if "name" not in [key for _, _, key, _ in found]:
        found[0] = (0, "name", "name", "")
    for at, cell, key, unit in found:
        if key in columns:
            raise InputError(f'the columns "{columns[key].heading}" and "{cell}" both give the {key}: rename one')
        if key:
            columns[key] = Column(at, cell, unit)
    for _, cell, key, _ in found:
        if cell and not key:
            # A misspelt column would change the answer, where an extra one does not.
            near = near_miss(re.sub(r"[(\[].*", "", cell).strip(), _KEYS, 0.82)
            if near and _KEYS[near] not in columns:
                raise InputError(f'unknown column "{cell}". Did you mean "{near}"? If not, rename or remove it.')
            notes.append(f'the column "{cell}" is not used')
    stations = []
    for number, cells in enumerate(rows[header + 1 :], header + 2):
        if any(cells[len(headings) :]):
            cause = " A decimal comma needs quotes, or semicolons between the cells." if delimiter == "," else ""
            raise InputError(f"row {number}: has {len(cells)} cells, and the header has {len(headings)}.{cause}")
        own = {key: cells[column.at] for key, column in columns.items() if cells[column.at : column.at + 1] > [""]}
        if re.fullmatch(r"(grand )?(totals?|sum|average):?", own.get("name", "").casefold()):
            notes.append(f'row {number}, "{own["name"]}", is taken for no station')
        elif own:
            stations.append((number, own))
    title = next((cell for row in rows[first:header] for cell in row if cell), "")
    return Sheet(title, delimiter, columns, stations, notes)
