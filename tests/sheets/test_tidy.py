"""The tidy workbook: written from any sheet, read back with no guess, and never written over a user's own."""

import csv
import io
import shutil
import subprocess

import openpyxl
import pytest

from kanbanlab.errors import InputError
from kanbanlab.reports.tidy_workbook import workbook
from kanbanlab.sheets import tidy
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.options import AS_IT_IS
from kanbanlab.sheets.plant import read_plant
from tests.support import workbooks
from tests.support.commands import command, json_of, refusal
from tests.support.places import SHEETS, STORED
from tests.support.plant_tables import generated_table


def read_back(data):
    return tidy.plant_table(data, AS_IT_IS, Account())


def written(tmp_path, sheet, *flags):
    path = tmp_path / "tidy.xlsx"
    assert command("new", SHEETS / sheet, "-o", path, *flags).code == 0
    return path


def cell_under(sheet, heading, row_name):
    across = next(cell.column for row in sheet.rows for cell in row if str(cell.value).startswith(heading + " ("))
    return sheet.cell(next(row[0].row for row in sheet.rows if row[0].value == row_name), across)


@pytest.mark.parametrize("seed", range(40))
def test_a_table_comes_back_unchanged(seed):
    table = generated_table(seed)
    assert read_back(workbook(table, None)) == table


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls", "csv:Text - txt - csv (StarCalc):44,34,76"])
def test_also_after_libreoffice_has_saved_it(tmp_path, ending):
    for seed in range(12):
        (tmp_path / f"{seed}.xlsx").write_bytes(workbook(generated_table(seed), None))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", tmp_path / "saved"]
    subprocess.run([*convert, *tmp_path.glob("*.xlsx")], check=True, capture_output=True)
    saved = {int(path.stem): read_back(path.read_bytes()) for path in (tmp_path / "saved").iterdir()}
    assert saved == {seed: generated_table(seed) for seed in range(12)}


@pytest.mark.parametrize(("delimiter", "encoding"), [(",", "utf-8-sig"), (";", "utf-16"), ("\t", "gb18030")])
@pytest.mark.parametrize("spelling", ["{:.12g}", "comma", "{:,.12g}", "dots", "{:.3f}"])
def test_as_text_it_is_read_rightly_or_refused(tmp_path, delimiter, encoding, spelling):
    def spelt(value):
        if not isinstance(value, float | int) or value == 1:
            return value
        if spelling in ("comma", "dots"):
            return (f"{value:,.12g}" if spelling == "dots" else f"{value:.12g}").translate(str.maketrans(",.", ".,"))
        return spelling.format(value) if round(value, 3) == value else value

    read_rightly = 0
    for seed in range(10):
        (book := tmp_path / "a.xlsx").write_bytes(workbook(table := generated_table(seed), None))
        with (path := tmp_path / "a.csv").open("w", encoding=encoding, newline="") as file:
            rows = openpyxl.load_workbook(book).active.values
            csv.writer(file, delimiter=delimiter).writerows([spelt(value) for value in row] for row in rows)
        try:
            found = read_plant(path).found
        except InputError:
            continue
        # A guessed code page is marked, and can garble only names.
        assert found.table == table or "code page" in found.table.guesses[0]
        read_rightly += 1
    assert read_rightly >= (8 if spelling == "{:.12g}" and delimiter == "," else 0)


@pytest.mark.parametrize("name", ["value-stream", "routing", "feeds", "oven", "stopwatch", "unequal-shifts"])
def test_it_runs_as_its_sheet_does_and_with_no_guess(tmp_path, name):
    report = json_of("run", written(tmp_path, f"{name}.csv"), "--replications", 2)
    assert report["metrics"] == json_of("run", SHEETS / f"{name}.csv", "--replications", 2)["metrics"]
    assert not report["sheet"]["guesses"] and not report["sheet"]["questions"]


@pytest.mark.parametrize("name", ["parts-list", "parts-history", "week-column", "near-heading"])
def test_a_parts_list_is_sized_as_its_sheet_is(tmp_path, name):
    tidied, own = json_of("size", written(tmp_path, f"{name}.csv")), json_of("size", SHEETS / f"{name}.csv")
    assert [pytest.approx(part | {"notes": 0}) for part in tidied["parts"]] == [p | {"notes": 0} for p in own["parts"]]
    assert not tidied["sheet"]["guesses"] and not tidied["sheet"]["questions"]


def test_guesses_are_coloured_and_a_correction_counts(tmp_path):
    book = openpyxl.load_workbook(path := written(tmp_path, "value-stream.csv"))
    guessed, given = cell_under(book.active, "Scrap", "Form"), cell_under(book.active, "Time", "Rivet")
    assert guessed.fill.fill_type and "scrapped" in guessed.comment.text and not given.fill.fill_type
    given.value = 144
    book.save(path)
    assert read_plant(path).found.output.most == pytest.approx(2 * 25 * 0.95, rel=1e-5)


def test_an_open_question_is_a_gap_that_has_to_be_filled(tmp_path):
    assert "Batch: a changeover needs" in refusal("run", written(tmp_path, "changeover-no-batch.csv"))
    path = written(tmp_path, "numbered-tasks.csv", "--force", "--column", "Basic=time")
    assert 'in place of "unit?"' in refusal("run", path)
    book = openpyxl.load_workbook(path)
    next(cell for row in book.active.rows for cell in row if cell.value == "Time (unit?)").value = "Time (seconds)"
    book.save(path)
    assert read_plant(path).found.output.most == 180


def test_a_blank_workbook_takes_a_plant_and_parts(tmp_path):
    path = tmp_path / "blank.xlsx"
    assert command("new", "-o", path).code == 0
    assert "rows of stations" in refusal("run", path)
    book = openpyxl.load_workbook(path)
    book["Plant"].append(["saw", 30])
    book["Parts"].append(["bolt", 100, "day", None, 4, None, "days", 40])
    book.save(path)
    assert read_plant(path).found.output.most == 120
    assert json_of("size", path)["parts"][0]["toyota"] == 11


@pytest.mark.parametrize(
    ("cell", "value", "cause"),
    [
        ("A1", "kanbanlab plant table (format 2)", "later kanbanlab"),
        ("A3", "Demnad", 'Did you mean "Demand"'),
        ("Z30", 5, "no heading"),
    ],
)
def test_what_it_does_not_know_is_refused(tmp_path, cell, value, cause):
    book = openpyxl.load_workbook(path := written(tmp_path, "value-stream.csv"))
    book.active[cell] = value
    book.save(path)
    assert cause in refusal("run", path)


@pytest.mark.parametrize("target", [0, 1, 2])
@pytest.mark.parametrize("moved", [2, 6, 8, 17])
def test_a_whole_column_may_be_moved(tmp_path, moved, target):
    book = openpyxl.load_workbook(path := written(tmp_path, "value-stream.csv"))
    before, rows = read_plant(path).found.table, [list(row) for row in book.active.values]
    for row in rows:
        row.insert(target, row.pop(moved))
    workbooks.write_xlsx(path, {"Plant": [[(value, "General") for value in row] for row in rows]})
    assert read_plant(path).found.table == before


def test_an_open_question_that_leaves_no_cell_empty_still_stops_the_run(tmp_path):
    (own := tmp_path / "a.csv").write_text("Part,Op,CT (s)\na,cut,9\na,weld,9\nb,weld,9\nb,cut,9")
    assert "Not answered" in refusal("run", written(tmp_path, own))


def test_a_bad_row_of_parts_keeps_its_cells_in_a_note(tmp_path):
    (own := tmp_path / "a.csv").write_text("Part,Daily use,Lead time (days),Pack\na,5,2,10\nb,77,TBD,10")
    assert "b | 77 | TBD | 10" in list(openpyxl.load_workbook(written(tmp_path, own)).active.values)[-1][-1]


def test_it_takes_no_flag_for_reading(tmp_path):
    assert "read just as it is" in refusal("run", written(tmp_path, "oven.csv"), "--assume", "cv=0.3")


def test_only_its_own_workbook_is_ever_replaced(tmp_path):
    own = workbooks.workbook(tmp_path / "own.xlsx", "Station,Time (s)\nsaw,30")
    ours = written(tmp_path, "oven.csv")
    assert "already exists" in refusal("new", "-o", ours)
    assert command("new", "-o", ours, "--force").code == 0
    assert "left as it is" in refusal("new", ours, "-o", ours, "--force")
    book = openpyxl.load_workbook(ours)
    book.create_sheet("My sums")
    book.save(ours)
    for path in (own, ours):
        before = path.read_bytes()
        assert "left as it is" in refusal("new", own, "-o", path, "--force") and path.read_bytes() == before


def test_a_name_is_no_formula():
    seed = next(seed for seed in range(40) if "=1+1" in generated_table(seed).stations)
    book = openpyxl.load_workbook(io.BytesIO(workbook(generated_table(seed), None)))
    assert all(cell.data_type != "f" for row in book.active.rows for cell in row)


def test_the_stored_workbooks_open():
    # Rivet has two machines of 96 s that are up 95% of the time.
    assert read_plant(STORED / "format-1" / "plant.xlsx").found.output.most == pytest.approx(71.25, rel=1e-5)
    assert json_of("size", STORED / "format-1" / "parts.xlsx")["parts"][0]["toyota"] == 11
