"""Every flag and key is used or reported, and no command replaces a file of another kind."""

import json
import math

import numpy as np
import pytest

import kanbanlab
from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.course.lesson import build_lesson, course
from kanbanlab.errors import InputError
from kanbanlab.scenario.loading import load, preset_names, vary
from kanbanlab.scenario.remarks import remarks_on
from kanbanlab.simulation.chance import Stream, shape_of
from tests.support.commands import command, json_of, refusal
from tests.support.lines import exponential, line_of, means
from tests.support.places import TESTS
from tests.support.workbooks import workbook

STORED = TESTS / "stored" / "format-1"
PLAIN = ("size", "--demand", "120/h", "--lead-time", "50 min", "--container", 10)
STATION = {"time": "1 min", "cards": 2}


@pytest.mark.parametrize(
    ("words", "flag"),
    [
        ((*PLAIN, "--seed", 0), "--seed"),
        ((*PLAIN, "--set", "a.time=1s"), "--set"),
        (("size", "sunroof", "--service", "99%", "--replications", 1), "--service"),
        (("size", "sunroof", "--day", "8 h", "--replications", 1), "--day"),
        (("run", "supply-chain", "--replications", 5), "--replications"),
        (("compare", "supply-chain", "n=2", "--seed", 5), "--seed"),
        (("optimize", "supply-chain", "--engine", "simpy"), "--engine"),
        (("run", "supply-chain", "--force"), "--force"),
        (("sweep", "supply-chain", "n=1..3", "--metric", "cost", "--csv"), "--metric"),
        (("run", "sunroof", "run.length=1 h", "--trace", "-", "--coach"), "--coach"),
        (("progress", "--force"), "--force"),
    ],
)
def test_a_flag_with_no_effect_is_reported(words, flag):
    answer = command(*words)
    assert answer.code == 0 and f"{flag} has no effect" in answer.err


def test_service_sizes_the_safety_stock():
    # 100 parts in a lead time, so a Poisson spread of 10; z is 1.645 for 95% and 3.090 for 99.9%.
    found = [json_of(*PLAIN, "--service", share)["statistical"] for share in ("95%", "99.9%")]
    assert found == [math.ceil(11.645), math.ceil(13.09)]


@pytest.mark.parametrize(
    ("tables", "field"),
    [
        ({"control": {"kind": "conwip", "cards": 3}}, "s1.cards"),
        ({"control": {"kind": "push"}}, "s1.cards"),
        ({"control": {"cards": 3}}, "control.cards"),
        ({"knobs": {"X": {"start": 1, "min": 1, "max": 3}}}, "the knob X"),
        ({"costs": {"spider": 20}}, "costs.spider"),
        ({"costs": {"backlog": 20}, "customer": {"every": "2 min"}}, "costs.backlog"),
        ({"variant": [{"name": "A", "share": 1}]}, "the variant A"),
    ],
)
def test_a_key_with_no_effect_is_reported(tables, field):
    (remark,) = remarks_on(line_of(STATION, **tables))
    assert remark.startswith(f"{field} has no effect")


def test_the_commands_warn_of_station_cards_under_conwip():
    words = ("run", "sunroof", "control.kind=conwip", "control.cards=40", "--replications", 2)
    assert any("forming.cards" in warning and "CONWIP" in warning for warning in json_of(*words)["warnings"])


def test_our_own_files_have_no_key_without_effect():
    assert not [remark for name in preset_names() for remark in remarks_on(load(name))]
    assert not [remark for lesson in course() for remark in lesson.unused_keys]
    document = course()[0].document
    steps = [document["step"][1] | {"why": "Because."}, *document["step"][2:]]
    assert build_lesson(document | {"step": steps}, "x").unused_keys == [
        'step 1: "why" has no effect in this story step'
    ]


@pytest.mark.parametrize(
    ("calendar", "length", "hours"),
    [
        ({}, "2 weeks", 14 * 24),
        ({}, "1 year", 365 * 24),
        ({"day": "8 h"}, "2 weeks", 80),
        ({"day": "16 h", "shift": "7.5 h"}, "4 shifts", 30),
        ({"day": "8 h", "month": 19}, "2 months", 304),
    ],
)
def test_longer_units_follow_the_calendar_and_say_what_is_assumed(calendar, length, hours):
    line = line_of(STATION, length=length, calendar=calendar)
    assert line.run.length == hours * 3_600_000
    assert bool(remarks_on(line)) == (len(calendar) < 2)


def test_longer_units_in_a_delay_a_rate_and_a_formula():
    line = line_of(STATION | {"delay": "1 week"}, calendar={"day": "8 h"}, length="100 weeks")
    assert means(vary(line, {"run.rate_per": "week"}))["throughput"] == pytest.approx(2, rel=0.02)
    assert json_of("size", "--demand", "500/week", "--lead-time", "2 weeks", "--container", 100)["cards"] == 11


def test_a_normal_time_has_its_mean_and_spread():
    time = line_of(STATION | {"time": {"dist": "normal", "mean": "50 s", "sd": "10 s"}}).stations[0].time
    stream = Stream("a", shape_of(time), 1, 0)
    draws = np.array([stream.time() for _ in range(20_000)]) / 1000
    assert (draws.mean(), draws.std(), (draws < 30).mean()) == pytest.approx((50, 10, 0.0228), rel=0.02, abs=0.004)
    with pytest.raises(InputError, match="negative"):
        line_of(STATION | {"time": {"dist": "normal", "mean": "50 s", "sd": "40 s"}})


def test_uptime_is_set_as_a_share_and_a_signed_change_says_what_it_did(tmp_path):
    line = line_of(STATION | {"uptime": exponential("40 min"), "repair": exponential("10 min")}, length="5000 h")
    for changes, rate in (({"s1.uptime": "90%"}, 54), ({"s1.uptime": "90%", "s1.repair": "1 min"}, 54)):
        assert means(vary(line, changes))["throughput"] == pytest.approx(rate, rel=0.01)
    assert means(vary(line, {"s1.uptime": "100%"}))["throughput"] == 60
    (path := tmp_path / "a.csv").write_text("name,time,cards,uptime,repair\npress,1 min,2,80%,5 min\n")
    assert "up 81.5% of the time, and was 80.0%" in command("run", path, "press.uptime=+10%").err
    assert "repair" in refusal("run", "sunroof", "forming.uptime=90%")


def test_the_api_takes_numpy_numbers():
    plain = kanbanlab.simulate("sunroof", {"K1": 3, "forming.scrap": 0.5}, seed=2, replications=2)
    setting = {"K1": np.int64(3), "forming.scrap": np.float32(0.5)}
    assert (
        kanbanlab.simulate("sunroof", setting, seed=np.int32(2), replications=np.uint8(2)).to_json() == plain.to_json()
    )
    assert json.dumps(kanbanlab.optimize("sunroof", budget=np.int64(5), seed=np.int64(1)).to_json())


def test_a_title_with_a_no_break_space_opens(tmp_path, short_searches):
    assert command("assign", "one-loop", "--title", "Semaine\u00a03", "-o", tmp_path / "a.json").code == 0
    assert read_assignment(tmp_path / "a.json").title == "Semaine\u00a03"


def test_a_huge_dotted_key_is_refused(tmp_path):
    (path := tmp_path / "a.toml").write_text("a." * 40_000 + "a = 1\n")
    assert "over 50 dotted parts" in refusal("run", path)


@pytest.mark.parametrize(
    ("words", "own"),
    [
        (("new",), "line.toml"),
        (("run", "sunroof", "run.length=8 h", "--replications", 1, "--trace"), "events.csv"),
        (("progress", "--export"), "progress.json"),
        (("assign", "supply-chain", "-o"), "assignment.json"),
        (("grade", STORED / "assignment.json", STORED, "-o"), "grades.csv"),
    ],
    ids=lambda value: str(value[0]),
)
def test_force_replaces_only_a_file_of_the_commands_own_kind(tmp_path, words, own):
    others = {path.name: path.read_bytes() for path in STORED.iterdir() if path.suffix != ".xlsx"}
    others |= {"report.docx": workbook(tmp_path / "a.xlsx", "a,b").read_bytes(), "notes.md": b"Mine."}
    others |= {"pyproject.toml": b"[project]\nname = 'x'\n", "data.json": b'{"a": 1}'}
    others |= {} if words == ("new",) else {"cell.csv": b"Name,CT (s)\ncut,30\n"}
    for name, content in others.items():
        if name != own:
            (path := tmp_path / name).write_bytes(content)
            assert "--force" not in refusal(*words, path) and refusal(*words, path, "--force")
            assert path.read_bytes() == content
    assert [command(*words, tmp_path / own, *force).code for force in ((), (), ("--force",))] == [0, 2, 0]
