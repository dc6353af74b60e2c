"""Spreadsheets as people really write them."""

import tomllib

import pytest

from kanbanlab.scenario.loading import load, preset_names
from kanbanlab.scenario.provenance import facts
from kanbanlab.scenario.writing import starting_full
from kanbanlab.sheets.opening import open_scenario
from kanbanlab.sheets.plant import read_plant
from tests.support.commands import command, json_of, refusal

CLEAN = """name,cycle time,cards,container size,scrap,uptime,repair
Säge,90 s,4,10,0.015,2 h,12 min
Spot weld,55.5 s,3,10,0,,
"""
FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "letter case": CLEAN.replace("name,cycle time,cards", "NAME,Cycle Time,CARDS").replace("2 h", "2 Hours"),
    "other units": CLEAN.replace("90 s", "1.5 min").replace("2 h", "2:00:00").replace("12 min", "720s"),
    "per cent": CLEAN.replace("0.015", "1.5%"),
    "spaces": CLEAN.replace(",", " , "),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("55.5 s", '"55,5 s"'),
    "Excel's hint": "sep=|\n" + CLEAN.replace(",", "|"),
    "a title": "Our line; as of March, 2026\n\n" + CLEAN,
    "empty rows and cells": CLEAN.replace("\nSpot", "\n,,,,,,\n\nSpot").replace("10,0,,", "10") + ",,\n",
    "dashes for nothing": CLEAN.replace("10,0,,", "10,-,n/a,-"),
    "a misspelt heading": CLEAN.replace("container size", "contaner size"),
    "a total": CLEAN + "Total,145.5 s,7,,,,\n",
    "extra columns": "".join(f",x,{row},y\n" for row in CLEAN.splitlines()),
    "units in the header": (
        "Station;Cycle_time_s;Kanbans;Batch (pcs);Scrap %;MTBF [hours];Repair in min\n"
        "Säge;90;4;10;1,5;2;12\nSpot weld;55,5;3;10;;;\n"
    ),
}


def written(folder, content, name="my línea.CSV"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def quietly(path):
    return open_scenario(path)


def test_a_clean_sheet_is_read_as_written(tmp_path):
    saw, weld = quietly(written(tmp_path, CLEAN)).stations
    assert (saw.name, saw.time.mean, saw.size, saw.scrap) == ("Säge", 90_000, 10, 0.015)
    assert (saw.uptime.mean, saw.repair.mean, weld.uptime, weld.time.mean) == (7_200_000, 720_000, None, 55_500)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_line(tmp_path, form):
    clean, other = quietly(written(tmp_path, CLEAN, "clean.csv")), quietly(written(tmp_path, FORMS[form]))
    assert (other.stations, other.run, other.knobs) == (clean.stations, clean.run, clean.knobs)


def test_uptime_as_a_share_gives_that_availability(tmp_path):
    path = written(tmp_path, "name,time,cards,uptime,repair\npress,1 min,2,80%,5 min\n")
    assert json_of("run", path)["metrics"]["throughput"]["mean"] == pytest.approx(48, rel=0.02)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("90 s", "90", "In what unit are the cycle times?"),
        ("90 s", '"1,500 s"', '"1,500" is ambiguous'),
        ("90 s", "1:30", '"1:30" is ambiguous'),
        ("55.5 s,3,10,0,,", "55,5 s,3,10,0,1 h,5 min", "A decimal comma needs quotes"),
        ("0.015", "200%", 'such as 0.05 or "5%"'),
        ("2 h", "", "does not say how often the stations fail"),
        ("90 s", "", 'is empty or undecided in row 2, station "Säge"'),
        (",4,", ",0,", "cards: needs a whole number"),
        ("cycle time", "span", "--column span=time"),
        ("scrap", "C/T", "Which column has the time for one part"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_by_name(tmp_path, old, new, message):
    path = written(tmp_path, CLEAN.replace(old, new))
    said = refusal("new", path)
    assert str(path) in said and message in said and not list(tmp_path.glob("*.toml"))


def test_a_dot_may_mark_thousands_among_semicolons(tmp_path):
    assert "ambiguous" in refusal("run", written(tmp_path, "name;time (s);cards\npress;1.500;2\n"))


def test_what_is_left_out_or_assumed_is_said(tmp_path):
    answer = command("new", written(tmp_path, "name,time,owner\npress,1 min,Ann\ntotal,1 min,\n"), "--details")
    assert all(words in answer.err for words in ('"owner".', '("total"): no station', "4 after press"))


def test_new_writes_what_it_read_whatever_the_names(tmp_path):
    path = written(tmp_path, CLEAN.replace("Säge", '"=a ""b"" \\ [c] #\x1b[31m"'))
    assert command("new", path).code == 0
    assert tomllib.loads(path.with_suffix(".toml").read_text("utf-8")) == starting_full(read_plant(path).found.document)
    assert "\x1b" not in command("run", path.with_suffix(".toml")).out


def test_new_never_overwrites_unasked(tmp_path):
    path = written(tmp_path, "mine", "mine.toml")
    assert "--force" in refusal("new", path) and path.read_text() == "mine"
    assert command("new", path, "--force").code == 0
    assert json_of("run", path)["warnings"] == []


@pytest.mark.parametrize("name", preset_names())
def test_a_copy_of_a_preset_is_the_same_line_but_claims_nothing_as_published(tmp_path, name):
    assert command("new", tmp_path / "copy", "--from", name).code == 0
    copy, preset = load(tmp_path / "copy.toml"), load(name)
    assert copy.document == {k: v for k, v in preset.document.items() if k not in ("source", "best_known")}
    assert not any(fact.published for fact in facts(copy))
