"""Workbooks: Excel's two formats, and OpenDocument's. Each library is imported only when it is needed."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cache, partial
from typing import Any, NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.scenario.reading import ARCHIVE_MARK, OLD_WORKBOOK_MARK
from kanbanlab.sheets.files import opendocument
from kanbanlab.sheets.files.grid import MOST_UNPACKED_BYTES, Grid, grid_of
from kanbanlab.sheets.files.typed import text_of

# Stands for a formula that no spreadsheet program has worked out yet.
NO_VALUE = "#NO VALUE SAVED"
_HIDDEN_ROW = re.compile(rb'<(row|table:table-row) [^<>]{0,400}(hidden="(1|true)"|visibility="(collapse|filter)")')


class Tab(NamedTuple):
    """One sheet of a workbook, not yet read."""

    name: str
    hidden: bool
    rows: Callable[[], Iterable[list[str]]]
    # Whether any sheet of its workbook has hidden rows.
    hides_rows: bool

    def grid(self) -> Grid:
        with _as_bad_input():
            return grid_of(self.rows())


def is_workbook(data: bytes) -> bool:
    return data.startswith((ARCHIVE_MARK, OLD_WORKBOOK_MARK))


def tabs(data: bytes) -> list[Tab]:
    """Open a workbook of any of the three formats, and return its sheets."""
    with _as_bad_input():
        if data.startswith(OLD_WORKBOOK_MARK):
            return _old_excel(data)
        # zipfile never unpacks more of a member than the size stated for it.
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MOST_UNPACKED_BYTES:,} bytes")
        sheets = [name for name in set(archive.namelist()) if name.startswith(("content.xml", "xl/worksheets/"))]
        hides_rows = any(_HIDDEN_ROW.search(archive.read(name)) for name in sheets)
        if "content.xml" in archive.namelist():
            return [
                Tab(name, False, rows, hides_rows) for name, rows in opendocument.tables(archive.open("content.xml"))
            ]
        if not any(name.startswith("xl/worksheets/") and name.endswith(".xml") for name in archive.namelist()):
            raise InputError("is no workbook that kanbanlab reads. Save it as .xlsx, .xls, .ods or .csv.")
        return _excel(data, hides_rows)


@contextmanager
def _as_bad_input() -> Iterator[None]:
    """Turn a library's error on a damaged file, which may be of any type, into an InputError. Hide its warnings."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        cause = (str(error).strip().splitlines() or [type(error).__name__])[0][:100]
        raise InputError(f"is a damaged workbook, or has a password ({cause}). Open it and save it again.") from None


def _excel(data: bytes, hides_rows: bool) -> list[Tab]:
    """Return the sheets of an .xlsx workbook."""
    import openpyxl

    @cache
    def sheets(data_only: bool) -> list[Any]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
        for sheet in book.worksheets:
            # The size that a sheet states for itself is often wrong.
            sheet.reset_dimensions()
        return list(book.worksheets)

    def formulas(at: int) -> Iterator[Any]:
        """Yield a sheet's rows of formulas.

        A formula with no saved value looks empty, unless the formulas are read too. That is slow, so it waits.
        """
        yield from sheets(data_only=False)[at].iter_rows()

    return [
        Tab(sheet.title, sheet.sheet_state != "visible", partial(_excel_rows, sheet, partial(formulas, at)), hides_rows)
        for at, sheet in enumerate(sheets(data_only=True))
    ]


def _excel_rows(sheet: Any, formulas: Callable[[], Iterator[Any]]) -> Iterator[list[str]]:
    """Yield a sheet's rows as text, with NO_VALUE in place of a formula that has no saved result."""
    rows_of_formulas = enumerate(formulas())
    for number, cells in enumerate(sheet.iter_rows()):
        row = [text_of(cell.value, cell.number_format or "") if cell.value is not None else "" for cell in cells]
        if blanks := [at for at, cell in enumerate(cells) if cell.value is None and _may_be_a_formula(cell)]:
            same_row = next(formula_row for at, formula_row in rows_of_formulas if at == number)
            for at in blanks:
                row[at] = NO_VALUE if same_row[at].data_type == "f" else ""
        yield row


def _may_be_a_formula(cell: Any) -> bool:
    """Tell whether a cell with no value is stored as a number, as a formula that was never worked out is."""
    return hasattr(cell, "row") and cell.data_type == "n"


def _old_excel(data: bytes) -> list[Tab]:
    """Return the sheets of an .xls workbook."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value, number_format = cell.value, style.format_str if style else ""
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            is_duration = "d" not in number_format.casefold() and "y" not in number_format.casefold()
            value = timedelta(days=value) if is_duration else moment
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#N/A")
        return text_of(value, number_format)

    def rows(sheet: Any) -> Iterator[list[str]]:
        return ([text(cell) for cell in row] for row in sheet.get_rows())

    hides_rows = any(row.hidden for sheet in book.sheets() for row in sheet.rowinfo_map.values())
    return [Tab(sheet.name, bool(sheet.visibility), partial(rows, sheet), hides_rows) for sheet in book.sheets()]
