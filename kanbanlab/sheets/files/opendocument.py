"""The cells of an OpenDocument spreadsheet. Each states its own type, and the text that it shows."""

import re
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from kanbanlab.errors import InputError
from kanbanlab.sheets.files.grid import MOST_CELLS, MOST_ROWS, Merge, Tab
from kanbanlab.sheets.files.typed import text_of

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text", "style")
)
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
# A row's cells, and how often that row is repeated.
Stretch = tuple[list[str], int]


def tabs(content: IO[bytes]) -> Iterator[Tab]:
    stretches: list[Stretch] = []
    merges: list[Merge] = []
    hidden_styles, cells, rows, hides_rows = set(), 0, 0, False
    for _, element in iterparse(content):
        if element.tag == f"{_STYLE}style" and any(own.get(f"{_TABLE}display") == "false" for own in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-row":
            row = _row(element, rows, merges)
            stretches.append((row, int(element.get(f"{_TABLE}number-rows-repeated", 1))))
            rows += stretches[-1][1]
            hides_rows |= bool(row) and element.get(f"{_TABLE}visibility") in ("collapse", "filter")
            if (cells := cells + len(row) + 1) > MOST_CELLS:
                raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
            element.clear()
        elif element.tag == f"{_TABLE}table":
            is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            yield Tab(
                element.get(f"{_TABLE}name", ""), is_hidden, partial(_repeated_rows, stretches), hides_rows, merges
            )
            stretches, merges, rows, hides_rows = [], [], 0, False
            element.clear()


def _repeated_rows(stretches: list[Stretch]) -> Iterator[list[str]]:
    """Yield each row as often as it repeats, but not the million empty rows in which a sheet often ends."""
    last = max((at for at, (row, _) in enumerate(stretches) if row), default=-1)
    for row, repeats in stretches[: last + 1]:
        for _ in range(min(repeats, MOST_ROWS + 1)):
            yield row


def _row(element: Element, number: int, merges: list[Merge]) -> list[str]:
    """Return the text of a row's cells, up to the last that is not empty, and add to `merges` those that begin here."""
    row: list[str] = []
    empty = 0
    for cell in element:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if not (text := _text(cell)):
            empty += repeats
            continue
        if len(row) + empty + repeats > MOST_CELLS:
            raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
        if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            merges.append(Merge(len(row) + empty, number, number + height))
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
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = map(float, parts.groups("0"))
        shows_hours_and_minutes = re.fullmatch(rf"0*{hours:.0f}:{minutes:02.0f}", shown)
        duration = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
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
    if kind == "float" and (unit := re.fullmatch(r"[-\d.,\s]+((?:[^\W\d_]|[%/])[^\d\"]*)", shown)):
        return f'0"{unit[1]}"'
    return ""
