"""Opens a workbook of any format: Excel's two, or OpenDocument's."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice

from kanbanlab.errors import InputError, pick
from kanbanlab.scenario.reading import ARCHIVE_MARK, OLD_WORKBOOK_MARK
from kanbanlab.sheets.files import excel, opendocument
from kanbanlab.sheets.files.grid import MOST_UNPACKED_BYTES, Grid, Tab, grid_of, with_merges_filled


def is_workbook(data: bytes) -> bool:
    return data.startswith((ARCHIVE_MARK, OLD_WORKBOOK_MARK))


# A sheet is read again for each answer that a question could have, so the latest file is kept.
@lru_cache(maxsize=1)
def tabs(data: bytes) -> list[Tab]:
    """Return a workbook's sheets, not yet read."""
    with _as_bad_input():
        if data.startswith(OLD_WORKBOOK_MARK):
            return excel.old_tabs(data)
        # zipfile never unpacks more of a member than the size stated for it.
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MOST_UNPACKED_BYTES:,} bytes")
        if "content.xml" in archive.namelist():
            return list(opendocument.tabs(archive.open("content.xml")))
        kinds = archive.read("[Content_Types].xml") if "[Content_Types].xml" in archive.namelist() else b""
        if b"worksheet+xml" not in kinds:
            raise InputError("is no workbook that kanbanlab reads. Save it as .xlsx, .xls, .ods or .csv.")
        return excel.new_tabs(data, archive)


def tab_named(wanted: str, data: bytes) -> Tab:
    """Return the sheet with this name, or else with this number."""
    names, wanted = [tab.name.strip() for tab in tabs(data)], wanted.strip()
    if wanted not in names and wanted.lstrip("0") in [str(number) for number in range(1, len(names) + 1)]:
        return tabs(data)[int(wanted) - 1]
    return tabs(data)[names.index(pick("sheet", wanted, names))]


@lru_cache(maxsize=8)
def grid_in(tab: Tab) -> Grid:
    with _as_bad_input():
        return grid_of(with_merges_filled(tab.rows(), tab.merges))


def first_rows(tab: Tab, count: int) -> list[list[str]]:
    with _as_bad_input():
        return list(islice(tab.rows(), count))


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
