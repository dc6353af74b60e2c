"""Turns a spreadsheet's rows into a scenario's tables."""

import math
import re
from pathlib import Path
from typing import Any

from kanbanlab.errors import InputError, printable
from kanbanlab.scenario import tables, units
from kanbanlab.scenario.base import FORMAT
from kanbanlab.scenario.line import MOST_STATIONS
from kanbanlab.scenario.reading import read_text
from kanbanlab.scenario.sheet import Column, Sheet, find_table
from kanbanlab.scenario.validation import validate

USUAL_CARDS = 4
_TIMES, _SHARES = ("time", "uptime", "repair", "setup"), ("scrap", "rework", "availability", "cv")
_NOTHING = ("-", "–", "—", "n/a", "none")
# A run makes at least the first so many parts, and sees every loop turn over and every station fail this often.
_LEAST_PARTS, _MOST_PARTS, _TURNS = 3_000, 100_000, 20


def read_sheet(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The tables, and notes on what was left out or assumed."""
    text = read_text(path)
    try:
        sheet = find_table(text)
        if not 1 <= len(sheet.rows) <= MOST_STATIONS:
            raise InputError(f"needs 1 to {MOST_STATIONS} rows of stations under its header, not {len(sheet.rows)}")
        stations, checked = [], []
        for number, cells in sheet.rows:
            try:
                stations.append(_station(sheet, cells))
                checked.append(validate(tables.Station, stations[-1]))
            except InputError as error:
                name = f', station "{cells["name"]}"' if "name" in cells else ""
                raise InputError(f"row {number}{name}: {error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    notes = list(sheet.notes)
    if without := [station for station in stations if "cards" not in station]:
        notes.append(f"no cards are given for {', '.join(s['name'] for s in without)}: assuming {USUAL_CARDS}")
    for station in without:
        station["cards"] = USUAL_CARDS
    title = (sheet.title or path.stem).strip()[:100] or "My line"
    document = {"format": FORMAT, "title": printable(title), "run": _run(checked), "station": stations}
    return document, [printable(f"{path}: {note}.") for note in notes]


def _station(sheet: Sheet, cells: dict[str, str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, cell in cells.items():
        try:
            if key == "name":
                values[key] = cell
            elif cell.casefold() not in _NOTHING:
                values[key] = _value(key, cell, sheet.columns[key], sheet.delimiter)
        except InputError as error:
            raise InputError(f"{sheet.columns[key].heading}: {error}") from None
    for key in ("name", "time"):
        if key not in values:
            raise InputError(f'its cell for "{sheet.columns[key].heading}" is empty')
    if cv := values.pop("cv", 0):
        values["time"] = {"dist": "gamma", "mean": values["time"], "cv": cv}
    if "setup" in values and not units.parse_time(values["setup"]):
        del values["setup"]
    values = _with_breakdowns(values)
    # In one order, and with no key that says nothing, whatever the sheet's layout.
    return {key: values[key] for key in tables.Station.model_fields if values.get(key)}


def _value(key: str, cell: str, column: Column, delimiter: str) -> str | float:
    if delimiter == ";" and (grouped := re.match(r"[1-9]\d{0,2}\.\d{3}(?!\d)", cell)):
        whole, decimal = grouped[0].replace(".", ""), float(grouped[0])
        raise InputError(f'"{cell}" is ambiguous in a file with semicolons: write {whole} or {decimal:.4f}')
    bare = re.fullmatch(r"[-+]?[\d.,]+(e[-+]?\d+)?", cell, re.IGNORECASE)
    if cell.endswith("%") or (bare and column.unit in ("%", "pct", "percent")):
        if key not in (*_SHARES, "uptime"):
            raise InputError(f'cannot be a percentage, as "{cell}" is')
        return (units.parse_fraction if key == "cv" else units.parse_share)(cell.rstrip("%") + "%")
    if key in _SHARES:
        return units.parse_number(cell) if key == "cv" else units.parse_share(cell)
    if key not in _TIMES:
        return units.parse_whole(cell, 1, 10**9)
    if bare and column.unit:
        unit = units.unit_name(re.sub(r"^in |\.$|\s*(/|per )\s*(part|piece|pc|unit)s?$", "", column.unit))
        return f"{units.parse_number(cell):.12g} {unit}"
    if bare and units.parse_number(cell):
        share = ' For the share of time that it is up, write "95%".' if key == "uptime" else ""
        raise InputError(f'{cell} needs a unit: write "{cell} s", or head the column "{column.heading} (s)".{share}')
    units.parse_time(cell)
    return cell


def _with_breakdowns(values: dict[str, Any]) -> dict[str, Any]:
    """`uptime` is the mean time between failures, or else the share of time that the station is up."""
    if "uptime" in values and "availability" in values:
        raise InputError("give uptime or availability, not both")
    uptime, repair = values.pop("uptime", values.pop("availability", None)), values.pop("repair", None)
    repair_time = units.parse_time(repair) if repair else 0
    never_fails = uptime in (None, 1) or (isinstance(uptime, str) and not units.parse_time(uptime))
    if uptime == 1 or (never_fails and not repair_time):
        return values
    if never_fails or not repair_time:
        raise InputError("uptime and repair go together: give both or neither")
    if isinstance(uptime, float):
        if uptime < 0.02:
            raise InputError(f"an uptime of {uptime:.2%} is hardly ever: for 95%, write 95% or 95 under a % heading")
        uptime = f"{repair_time * uptime / (1 - uptime) / units.MINUTE:.6g} min"
    return values | {key: {"dist": "exponential", "mean": v} for key, v in (("uptime", uptime), ("repair", repair))}


def _run(stations: list[tables.Station]) -> dict[str, Any]:
    pace = max(units.SECOND, *(station.time.mean / int(station.machines) for station in stations))
    stored = sum(int(station.cards or USUAL_CARDS) * int(station.size) for station in stations)
    failures = [s.uptime.mean + s.repair.mean for s in stations if s.uptime and s.repair]
    wanted = max(_LEAST_PARTS * pace, _TURNS * stored * pace, _TURNS * max(failures, default=0))
    hours = min(wanted, _MOST_PARTS * pace, units.LONGEST_TIME / 3) / units.HOUR
    step = 10 ** max(0, math.floor(math.log10(hours)))
    hours = math.ceil(hours / step) * step
    return {"length": f"{hours} h", "warmup": f"{hours / 4:g} h", "replications": 20, "screening": 4}
