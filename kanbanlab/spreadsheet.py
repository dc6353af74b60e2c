"""CSV that a spreadsheet opens safely: text is never taken for a formula, and cannot steer a terminal."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from kanbanlab import files
from kanbanlab.errors import printable
from kanbanlab.file_kinds import Kind

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def lines(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for row in chain([headings], rows):
        writer.writerow(map(_cell, row))
        yield buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()


def write(
    path: Path, kind: Kind, headings: Sequence[str], rows: Iterable[Sequence[object]], overwrite: bool = False
) -> None:
    files.write(path, kind, for_excel(headings, rows), overwrite)


def for_excel(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Return a CSV file's text with a byte-order mark, without which Excel garbles accents."""
    return chain(["\ufeff"], lines(headings, rows))


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, str):
        return value
    value = printable(value)
    # Where Excel splits cells at semicolons, the text after one begins a cell too.
    return ";".join(
        f"'{part}" if part.lstrip(' \t"').startswith(_FORMULA_STARTS) else part for part in value.split(";")
    )
