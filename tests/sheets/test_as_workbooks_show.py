"""A workbook is read as its program shows it."""

import zipfile

import openpyxl
import pytest
import xlwt

from kanbanlab.sheets.plant import read_plant
from tests.support.commands import refusal
from tests.support.workbooks import rows_of, workbook, write_xlsx

LINE = "Station,Time (s),Machines\ncut,30,2\nweld,90,"


def cells(path, key):
    return [row[key] for row in read_plant(path).found.table.rows]


def rewritten(path, *changes):
    """Replace texts in every part of an archive, and in the parts' names."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert all(any(old in part for part in parts.values()) for old, _ in changes)
    for old, new in changes:
        parts = {name.replace(old, new): part.replace(old, new) for name, part in parts.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return path


def test_cells_merged_down_a_column_hold_for_every_row(tmp_path):
    book = openpyxl.load_workbook(new := workbook(tmp_path / "a.xlsx", LINE))
    book.active.merge_cells("C2:C4")
    book.save(new)
    sheet = (old := xlwt.Workbook()).add_sheet("a")
    for down, row in enumerate([["Station", "Time (s)", "Machines"], ["cut", 30], ["weld", 90]]):
        for across, value in enumerate(row):
            sheet.write(down, across, value)
    sheet.write_merge(1, 2, 2, 2, 2)
    old.save(tmp_path / "a.xls")
    spanned = ('office:value="2.0"', 'office:value="2.0" table:number-rows-spanned="2"')
    for path in (new, tmp_path / "a.xls", rewritten(workbook(tmp_path / "a.ods", LINE), spanned)):
        assert cells(path, "machines") == ["2", "2"]


@pytest.mark.parametrize(
    ("number_format", "time"),
    [('General" min"', "1.5 min"), ('[Blue]0" s"', "1.5 s"), ('0.0" s"_)', "1.5 s"), ('0.0" min."', "1.5 min")],
)
def test_a_unit_in_a_number_format(tmp_path, number_format, time):
    write_xlsx(tmp_path / "a.xlsx", {"a": [*rows_of("Name,Cycle time"), [("saw", "@"), (1.5, number_format)]]})
    assert cells(tmp_path / "a.xlsx", "time") == [time]


def test_what_an_opendocument_cell_shows(tmp_path):
    path = workbook(tmp_path / "a.ods", "Station,Time,Scrap\ncut,1.5,0.5\nweld,0:45,")
    rewritten(path, (">1.5<", ">1.5 min.<"), (">0.5<", ">0.5%<"), ("PT00H0M45S", "PT45S"))
    assert (cells(path, "time"), cells(path, "scrap")) == (["1.5 min", "45 s"], ["0.5%", ""])


def test_a_hidden_opendocument_sheet_is_passed_over(tmp_path):
    path = workbook(tmp_path / "a.ods", First=LINE, Second=LINE.replace("90", "45"))
    style = '<s:style xmlns:s="urn:oasis:names:tc:opendocument:xmlns:style:1.0" s:name="h">'
    hidden = f'{style}<s:table-properties table:display="false"/></s:style><table:table table:style-name="h" '
    rewritten(path, ('<table:table table:name="First"', f'{hidden}table:name="First"'))
    assert cells(path, "time") == ["30 s", "45 s"]


def test_a_formula_with_a_made_up_result_of_0_is_refused(tmp_path):
    path = workbook(tmp_path / "a.xlsx", "Station,Time (s),Scrap\ncut,30,0\nweld,=45*2,0")
    assert "no saved result" in refusal("run", rewritten(path, ("<v />", "<v>0</v>")))
    assert cells(rewritten(path, ("<v>0</v></c><c", "<v>90</v></c><c")), "time") == ["30 s", "90 s"]


@pytest.mark.parametrize(
    "changes",
    [
        [("worksheets/sheet1", "tables/first")],
        [
            ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
            ("schemas.openxmlformats.org/officeDocument/2006/rel", "purl.oclc.org/ooxml/officeDocument/rel"),
        ],
    ],
)
def test_rare_forms_of_xlsx(tmp_path, changes):
    assert cells(rewritten(workbook(tmp_path / "a.xlsx", LINE), *changes), "time") == ["30 s", "90 s"]


def test_coloured_empty_cells_in_the_last_column_do_not_count(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", LINE))
    for row in range(1, 200):
        book.active[f"XFD{row}"].fill = openpyxl.styles.PatternFill("solid", fgColor="FFFF00")
    book.save(path)
    assert cells(path, "name") == ["cut", "weld"]


def test_a_short_chinese_file_shows_its_other_readings(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("Name,CT (s)\n冲压,30\n".encode("gbk"))
    guess = read_plant(path).found.table.guesses[0]
    assert 'gb18030, in which it has "冲压"' in guess or 'For "冲压", add --encoding gb18030' in guess
