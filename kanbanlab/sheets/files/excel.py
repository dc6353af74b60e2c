"""The cells of Excel's two formats. Each library is imported only when it is needed."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import cache, partial
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.sheets.files.grid import MOST_CELLS, Merge, Tab
from kanbanlab.sheets.files.typed import NO_VALUE, text_of

_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_HIDDEN_ROW = re.compile(rb'<(\w+:)?row [^<>]{0,400}hidden="(1|true)"')
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
# The "strict" form of .xlsx differs from the usual one in these names.
_STRICT, _USUAL = b"purl.oclc.org/ooxml/", b"schemas.openxmlformats.org/"
_STRICT_NAMES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
# Colouring a whole row or column stores empty cells, which are quick to pass over.
_MOST_EMPTY_CELLS = 50 * MOST_CELLS


def new_tabs(data: bytes, archive: zipfile.ZipFile) -> list[Tab]:
    """Return the sheets of an .xlsx workbook."""
    import openpyxl

    if _STRICT in archive.read("_rels/.rels"):
        data = _in_the_usual_form(archive)

    @cache
    def book(data_only: bool) -> Any:
        opened = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
        for sheet in opened.worksheets:
            # The size that a sheet states for itself is often wrong.
            sheet.reset_dimensions()
        return opened

    def formulas(at: int) -> Iterator[Any]:
        # Reading these is slow, so it waits until a cell is in doubt.
        yield from book(data_only=False).worksheets[at].iter_rows()

    # A program that works out no formulas stores 0 for each, and asks the next one to work them out.
    settings = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    unworked = (None, 0) if any(re.search(rb'fullCalcOnLoad="(1|true)"', own) for own in settings) else (None,)
    found = []
    for at, sheet in enumerate(book(data_only=True).worksheets):
        source = archive.read(sheet._worksheet_path)
        rows = partial(_rows, sheet, partial(formulas, at), unworked if _FORMULA.search(source) else ())
        ranges = (openpyxl.utils.range_boundaries(merged.decode()) for merged in _MERGE.findall(source))
        merges = [Merge(left - 1, top - 1, bottom) for left, top, _, bottom in ranges]
        found.append(Tab(sheet.title, sheet.sheet_state != "visible", rows, bool(_HIDDEN_ROW.search(source)), merges))
    return found


def _in_the_usual_form(archive: zipfile.ZipFile) -> bytes:
    converted = io.BytesIO()
    with zipfile.ZipFile(converted, "w") as copy:
        for name in set(archive.namelist()):
            part = archive.read(name)
            for strict, usual in _STRICT_NAMES.items():
                part = part.replace(_STRICT + strict, _USUAL + usual)
            copy.writestr(name, part)
    return converted.getvalue()


def _rows(sheet: Any, formulas: Callable[[], Iterator[Any]], unworked: tuple[Any, ...]) -> Iterator[list[str]]:
    """Yield a sheet's rows as text, with NO_VALUE for each formula whose stored result is one of `unworked`."""
    from openpyxl.cell.read_only import EMPTY_CELL

    rows_of_formulas, cells_passed = enumerate(formulas()), 0
    for number, cells in enumerate(sheet.iter_rows()):
        if (cells_passed := cells_passed + len(cells)) > _MOST_EMPTY_CELLS:
            raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
        stored = {cell.column - 1: cell for cell in cells if cell is not EMPTY_CELL}
        texts = {at: text_of(cell.value, cell.number_format or "") for at, cell in stored.items()}
        if in_doubt := [at for at, cell in stored.items() if cell.data_type == "n" and cell.value in unworked]:
            same_row = next(formula_row for at, formula_row in rows_of_formulas if at == number)
            texts |= {at: NO_VALUE for at in in_doubt if same_row[at].data_type == "f"}
        width = max((at + 1 for at, text in texts.items() if text), default=0)
        yield [texts.get(at, "") for at in range(width)]


def old_tabs(data: bytes) -> list[Tab]:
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

    def tab(sheet: Any) -> Tab:
        merges = [Merge(left, top, bottom) for top, bottom, left, _ in sheet.merged_cells]
        hides_rows = any(row.hidden for row in sheet.rowinfo_map.values())
        return Tab(sheet.name, bool(sheet.visibility), partial(rows, sheet), hides_rows, merges)

    return [tab(sheet) for sheet in book.sheets()]
