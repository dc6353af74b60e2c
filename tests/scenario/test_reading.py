"""Scenario files as people write them, and the rule that any input ends in a result or a clear error."""

import copy
import json
import tomllib
from contextlib import suppress
from pathlib import Path

import jsonschema
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from kanbanlab.course.lesson import build_lesson, course
from kanbanlab.errors import InputError
from kanbanlab.evaluation.axes import axis
from kanbanlab.evaluation.referee import Referee
from kanbanlab.quantities.durations import parse_time
from kanbanlab.scenario.loading import build, load, preset_names
from kanbanlab.scenario.overrides import leaves, parse_value
from kanbanlab.scenario.schema import scenario_schema
from kanbanlab.scenario.writing import TEMPLATE
from kanbanlab.sheets.opening import open_scenario
from tests.sheets.test_as_people_write import CLEAN as SHEET
from tests.support.commands import json_of, refusal
from tests.support.lines import generated_line
from tests.support.mutations import mutated

CLEAN = """format = 1
[run]
length = "90 min"
[[station]]
name = "Säge 1"
time = "90 s"
cards = 2
scrap = 0.05
"""
FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "letter case": CLEAN.upper().replace("SÄGE", "Säge").encode(),
    "decomposed accents": CLEAN.replace("ä", "a\u0308").encode(),
    "90s and 1:30:00": CLEAN.replace("90 s", "90s").replace("90 min", "1:30:00").encode(),
    "1.5 min and 1.5 Hours": CLEAN.replace("90 s", "1.5 min").replace("90 min", "1.5 Hours").encode(),
    "per cent": CLEAN.replace("0.05", '"5%"').encode(),
}
PRESETS = [load(name).document for name in preset_names()]
WITH_A_FOLDER = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_line(tmp_path, form):
    path = tmp_path / "ma ligne été.toml"
    path.write_bytes(FORMS[form])
    line = load(path)
    (saw,) = line.stations
    assert (saw.name, saw.time.mean, saw.scrap, line.run.length) == ("Säge 1", 90_000, 0.05, 5_400_000)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"90 s"', "90", 'station "Säge 1", time: 90 needs a unit'),
        ("cards = 2", 'cards = "1,500"', 'station "Säge 1", cards: "1,500" is ambiguous'),
        ("scrap", "scarp", 'station "Säge 1": unknown key "scarp". Did you mean "scrap"? Allowed: name,'),
        ("scrap = 0.05", "rework = 1", "no part would ever be good"),
        ("cards = 2", "cards = 10001", "from 1 to 10,000"),
        (
            '"90 min"\n[[station]]\nname = "Säge 1"\ntime = "90 s"',
            '"99 days"\n[[station]]\nname = "a"\ntime = 0',
            "lower run.length",
        ),
        ("[run]", "#" * 2_000_001 + "\n[run]", "larger than the limit"),
        (
            "[run]",
            "".join(f'[[station]]\nname = "s{n}"\ntime = "1 s"\ncards = 1\n' for n in range(200)) + "[run]",
            "1 to 200",
        ),
    ],
    ids=lambda text: text[:20],
)
def test_an_error_names_its_place_and_what_is_allowed(tmp_path, old, new, message):
    path = tmp_path / "line.toml"
    path.write_text(CLEAN.replace(old, new), "utf-8")
    said = refusal("run", path)
    assert message in said and (str(path) in said or "run.length" in said)


def test_a_time_of_zero_takes_a_millisecond(tmp_path):
    path = tmp_path / "line.toml"
    path.write_text(CLEAN.replace('"90 s"', "0").replace("90 min", "2 s").replace("0.05", "0"), "utf-8")
    assert json_of("run", path)["metrics"]["throughput"]["mean"] == 3_600_000


@settings(max_examples=400)
@given(st.sampled_from([*PRESETS, generated_line(5).document]).flatmap(mutated))
def test_any_scenario_is_built_or_refused(document):
    with suppress(InputError):
        scenario = build(document, "x")
        Referee(scenario)
        assert scenario.design().keys() == scenario.knobs.keys()


@given(st.sampled_from([lesson.document for lesson in course()]).flatmap(mutated))
def test_any_lesson_is_built_or_refused(document):
    with suppress(InputError):
        lesson = build_lesson(document, "x")
        lesson.check_against_scenario()
        assert lesson.played_scenario.free_knobs or not lesson.tunes


@settings(WITH_A_FOLDER, max_examples=400)
@given(st.sampled_from([(".csv", SHEET), (".toml", CLEAN)]), st.data())
def test_any_bytes_are_read_or_refused(tmp_path, sample, data):
    ending, content = sample[0], bytearray(sample[1].encode())
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        pieces = st.sampled_from([b",", b";", b"\n", b'"', b"%", b"0", b"e999", b"-", b"(s)", b"\t"]) | st.binary(
            max_size=3
        )
        content[at : at + data.draw(st.integers(0, 6))] = data.draw(pieces)
    (path := tmp_path / f"line{ending}").write_bytes(content)
    try:
        assert open_scenario(path).stations
    except InputError as error:
        assert str(path) in str(error)


@settings(max_examples=300)
@given(st.sampled_from(PRESETS), st.data(), st.text("0123456789+-%.,: smh{}[]=eK", max_size=9))
def test_any_change_or_range_is_made_or_refused(document, data, text):
    field = data.draw(st.sampled_from([path for path, _ in leaves(document)]))
    with suppress(InputError):
        assert build(document, "x", {field: parse_value(text)}).knobs
    with suppress(InputError):
        assert axis(build(document, "x"), f"{field}=1..{text}").values


@given(st.integers(0, 10**7))
def test_a_time_is_the_same_in_every_spelling(seconds):
    clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    spellings = (f"{seconds}s", clock, f"{seconds // 60} Minutes {seconds % 60} sec")
    assert {parse_time(text) for text in spellings} == {1000 * seconds}


def test_the_schema_takes_every_shipped_scenario_and_refuses_typos():
    schema = json.loads(Path("docs/scenario.schema.json").read_text("utf-8"))
    assert schema == scenario_schema(), "run: kanbanlab schema > docs/scenario.schema.json"
    checker = jsonschema.Draft202012Validator(schema)
    for document in [*PRESETS, TEMPLATE, tomllib.loads(CLEAN), *(generated_line(n).document for n in range(20))]:
        checker.validate(document)
    for key, value in (("crads", 2), ("cards", 0), ("time", 90), ("time", {"dist": "weibull"})):
        wrong = copy.deepcopy(TEMPLATE)
        wrong["station"][0][key] = value
        assert not checker.is_valid(wrong)
