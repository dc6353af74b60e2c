"""Writes a CSV's rows as a workbook with typed cells, as typing them into a spreadsheet would."""

import csv
import io
import re
import zipfile
from datetime import timedelta
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt


def typed(cell):
    """The value and its number format."""
    if re.fullmatch(r"[\d.]+%", cell):
        return float(cell[:-1]) / 100, "0.0%"
    if re.fullmatch(r"\d+(\.\d+)?", cell):
        return float(cell), "General"
    if clock := re.fullmatch(r"(\d+):(\d\d)", cell):
        return timedelta(minutes=int(clock[1]), seconds=int(clock[2])), "mm:ss"
    return cell or None, "General"


def rows_of(text):
    return [[typed(cell) for cell in row] for row in csv.reader(io.StringIO(text))]


def write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for down, row in enumerate(rows, 1):
            for across, (value, number_format) in enumerate(row, 1):
                sheet.cell(down, across, value).number_format = number_format
    book.save(path)


def write_xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, (value, number_format) in enumerate(row):
                plain = value / timedelta(days=1) if isinstance(value, timedelta) else value
                sheet.write(down, across, plain, xlwt.easyxf(num_format_str=number_format))
    book.save(path)


def _ods_cell(value, number_format):
    if value is None:
        return "<table:table-cell/>"
    kind, shown = 'office:value-type="string"', escape(str(value))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.seconds, 60)
        kind, shown = (
            f'office:value-type="time" office:time-value="PT00H{minutes}M{seconds}S"',
            f"{minutes}:{seconds:02}",
        )
    elif isinstance(value, float):
        kind = f'office:value-type="{"percentage" if "%" in number_format else "float"}" office:value="{value}"'
    return f"<table:table-cell {kind}><text:p>{shown}</text:p></table:table-cell>"


def write_ods(path, sheets, ending='<table:table-row table:number-rows-repeated="1048000"/>'):
    spaces = " ".join(f'xmlns:{p}="urn:oasis:names:tc:opendocument:xmlns:{p}:1.0"' for p in ("office", "table", "text"))
    tables = "".join(
        f"<table:table table:name={quoteattr(name)}>"
        + "".join(f"<table:table-row>{''.join(_ods_cell(*cell) for cell in row)}</table:table-row>" for row in rows)
        + f"{ending}</table:table>"
        for name, rows in sheets.items()
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{tables}</office:document-content>")


WRITERS = {".xlsx": write_xlsx, ".xls": write_xls, ".ods": write_ods}


def workbook(path, text=None, **sheets):
    WRITERS[path.suffix](path, {name: rows_of(rows) for name, rows in (sheets or {"Sheet1": text}).items()})
    return path
