"""The cells of an OpenDocument spreadsheet. Each states its own type, so the styles are not needed."""

import re
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from kanbanlab.errors import InputError
from kanbanlab.sheets.files.grid import MOST_CELLS, MOST_ROWS
from kanbanlab.sheets.files.typed import text_of

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text")
)
# A row's cells, and how often that row is repeated.
Stretch = tuple[list[str], int]


def tables(content: IO[bytes]) -> Iterator[tuple[str, Callable[[], Iterator[list[str]]]]]:
    """Yield each sheet's name, with a function that gives its rows."""
    stretches: list[Stretch] = []
    cells = 0
    for _, element in iterparse(content):
        if element.tag == f"{_TABLE}table-row":
            row = _row(element)
            stretches.append((row, int(element.get(f"{_TABLE}number-rows-repeated", 1))))
            if (cells := cells + len(row) + 1) > MOST_CELLS:
                raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
            element.clear()
        elif element.tag == f"{_TABLE}table":
            yield element.get(f"{_TABLE}name", ""), partial(_repeated_rows, stretches)
            stretches = []
            element.clear()


def _repeated_rows(stretches: list[Stretch]) -> Iterator[list[str]]:
    """Yield each row as often as it repeats, but not the million empty rows in which a sheet often ends."""
    last = max((at for at, (row, _) in enumerate(stretches) if row), default=-1)
    for row, repeats in stretches[: last + 1]:
        for _ in range(min(repeats, MOST_ROWS + 1)):
            yield row


def _row(element: Element) -> list[str]:
    """Return the text of a row's cells, with repeated cells written out, up to the last that is not empty."""
    row: list[str] = []
    empty = 0
    for cell in element:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if not (text := _text(cell)):
            empty += repeats
            continue
        if len(row) + empty + repeats > MOST_CELLS:
            raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
        row += [""] * empty + [text] * repeats
        empty = 0
    return row


def _text(cell: Element) -> str:
    """Return a cell as the text that it shows, but with every digit of its stored value."""
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    shown = " ".join("".join(paragraph.itertext()) for paragraph in cell.findall(f"{_TEXT}p"))
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "currency", "percentage") and not shown.startswith(("#", "Err:")):
        return text_of(float(cell.get(f"{_OFFICE}value", "")), _number_format(kind, shown))
    if kind == "time" and (parts := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value", ""))):
        hours, minutes, seconds = map(float, parts.groups())
        shows_hours_and_minutes = re.fullmatch(rf"0*{hours:.0f}:{minutes:02.0f}", shown)
        duration = timedelta(hours=hours, minutes=minutes, seconds=seconds)
        return text_of(duration, "h:mm" if shows_hours_and_minutes else "")
    if kind == "date":
        return cell.get(f"{_OFFICE}date-value", shown)[: len("2026-01-31")]
    return shown


def _number_format(kind: str, shown: str) -> str:
    """Return an Excel format that would show a number as this cell does: padded, in per cent, or with a unit."""
    if re.fullmatch(r"0\d+", shown):
        return "0" * len(shown)
    if kind == "percentage":
        return "0%"
    if kind == "float" and (unit := re.fullmatch(r"[\d.,\s]+([^\W\d_]+)", shown)):
        return f'0"{unit[1]}"'
    return ""
