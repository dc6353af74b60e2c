"""Workbooks give what their CSV gives, and a damaged or huge one ends in a clear error."""

import io
import zipfile
from datetime import time
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import kanbanlab
from kanbanlab.errors import InputError
from kanbanlab.sheets.opening import open_scenario
from kanbanlab.sheets.plant import read_plant
from tests.sheets.test_stations import RUNNING, SHEETS
from tests.support.commands import command, json_of, refusal
from tests.support.workbooks import WRITERS, rows_of, workbook, write_ods, write_xlsx

LINE = "Name,C/T (s),Scrap %\ncut,30,2%\nweld,45,0.5%\n"
WITH_A_FOLDER = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def tables(line):
    return line.stations, line.run, line.knobs, line.customer, line.calendar


@pytest.mark.parametrize("ending", WRITERS)
@pytest.mark.parametrize("name", RUNNING)
def test_typed_cells_give_the_same_line_as_the_csv(tmp_path, name, ending):
    source = SHEETS / f"{name}.csv"
    book = workbook(tmp_path / f"{name}{ending}", source.read_text())
    assert tables(open_scenario(book)) == tables(open_scenario(source))


@pytest.mark.parametrize("ending", WRITERS)
def test_a_cells_format_tells_two_per_cent_from_two_hundredths_of_one(tmp_path, ending):
    shown = open_scenario(workbook(tmp_path / f"a{ending}", LINE))
    bare = open_scenario(workbook(tmp_path / f"b{ending}", LINE.replace("2%", "0.02")))
    assert (shown.stations[0].scrap, bare.stations[0].scrap) == (0.02, 0.0002)


def test_hidden_rows_are_read_and_that_is_said(tmp_path):
    path = workbook(tmp_path / "a.xlsx", LINE)
    assert "hidden" not in " ".join(read_plant(path).found.account.assumed)
    book = openpyxl.load_workbook(path)
    book.active.row_dimensions[2].hidden = True
    book.save(path)
    plant = read_plant(path).found
    document, account = plant.document, plant.account
    assert len(document["station"]) == 2 and "hidden rows" in " ".join(account.assumed)


def test_what_was_typed_as_minutes_and_stored_as_hours_follows_the_units_row(tmp_path):
    rows = rows_of("Name,Cycle time\n,mm:ss\nsaw,x\n")
    rows[2][1] = (time(1, 30), "h:mm")
    write_xlsx(tmp_path / "a.xlsx", {"a": rows})
    assert open_scenario(tmp_path / "a.xlsx").stations[0].time.mean == 90_000
    write_xlsx(tmp_path / "b.xlsx", {"b": [rows[0], rows[2]]})
    assert "ambiguous" in refusal("run", tmp_path / "b.xlsx")


def test_a_unit_in_the_number_format_counts(tmp_path):
    write_xlsx(tmp_path / "a.xlsx", {"a": [*rows_of("Name,Cycle time"), [("saw", "@"), (1.5, '0.0 "min"')]]})
    assert open_scenario(tmp_path / "a.xlsx").stations[0].time.mean == 90_000


def test_a_formula_that_was_never_worked_out_is_not_taken_for_empty(tmp_path):
    assert "no saved result" in refusal("run", workbook(tmp_path / "a.xlsx", LINE.replace("2%", "=1/50")))


@pytest.mark.parametrize("ending", WRITERS)
def test_the_first_sheet_with_a_table_is_read_unless_another_is_named(tmp_path, ending):
    path = workbook(tmp_path / f"a{ending}", Notes="Read me first", Today=LINE, Plan=LINE.replace("45", "90"))
    answer = command("new", path, "--details")
    assert 'sheet "Today"' in answer.err and '"Notes" and "Plan": --sheet' in answer.err
    for name in ("plan", "3"):
        with pytest.warns(UserWarning, match="Assumed"):
            assert kanbanlab.load(path, sheet=name).stations[1].time.mean == 90_000
    assert 'Did you mean "Today"' in refusal("run", path, "--sheet", "Tody")


def test_new_builds_a_scenario_from_a_workbook_and_leaves_the_workbook_alone(tmp_path):
    path = workbook(tmp_path / "cell.xlsx", LINE)
    before = path.read_bytes()
    assert command("new", path).code == 0 and command("new", path, "--force").code == 0
    assert path.read_bytes() == before
    assert json_of("run", tmp_path / "cell.toml")["metrics"] == json_of("run", path, "run.start=full")["metrics"]


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path):
    path = workbook(tmp_path / "a.xlsx", LINE)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet9.xml", bytes(100_000_001))
    assert "unpacks to more than the limit of 100,000,000" in refusal("run", path)


@pytest.mark.parametrize("repeated", ["number-rows-repeated", "number-columns-repeated"])
def test_a_cell_repeated_past_the_limit_is_refused(tmp_path, repeated):
    on = {"rows" in repeated: f' table:{repeated}="999999999"'}
    cell = f"<table:table-cell{on.get(False, '')}><text:p>x</text:p></table:table-cell>"
    write_ods(tmp_path / "a.ods", {"a": rows_of(LINE)}, f"<table:table-row{on.get(True, '')}>{cell}</table:table-row>")
    assert "limit" in refusal("run", tmp_path / "a.ods")


def damaged(content, data):
    content = bytearray(content)
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content) - 1))
        piece = data.draw(st.sampled_from([b"9", b"-", b"<", b'"', b"9e999", b"\xff", b"\0"]) | st.binary(max_size=2))
        content[at : at + len(piece)] = piece
    return bytes(content)


@settings(WITH_A_FOLDER, max_examples=200)
@given(st.sampled_from(list(WRITERS)), st.booleans(), st.data())
def test_any_damage_to_a_workbook_is_read_or_refused(tmp_path, ending, inside, data):
    whole = tmp_path / f"whole{ending}"
    content = (whole if whole.exists() else workbook(whole, (SHEETS / "value-stream.csv").read_text())).read_bytes()
    path = Path(tmp_path, f"damaged{ending}")
    if inside and ending != ".xls":
        with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(path, "w") as archive:
            for name in source.namelist():
                is_cells = name in ("content.xml", "xl/worksheets/sheet1.xml")
                archive.writestr(name, damaged(source.read(name), data) if is_cells else source.read(name))
    else:
        path.write_bytes(damaged(content[:2500], data) + content[2500 : data.draw(st.sampled_from([None, None, -99]))])
    try:
        assert open_scenario(path).stations
    except InputError as error:
        assert str(path) in str(error)
