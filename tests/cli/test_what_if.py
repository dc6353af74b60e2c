"""compare, sweep, the warnings, and what they print."""

import csv
import io
import json
import signal
import subprocess
import sys
import time

import pytest

import kanbanlab
from kanbanlab.cli.compare import split_setting
from kanbanlab.evaluation.axes import axis
from kanbanlab.scenario.loading import load, preset_names
from tests.support.commands import command, json_of, refusal
from tests.support.places import REFERENCE

EXACT = json.loads((REFERENCE / "exact.json").read_text())
# With K cards, its throughput is (K + 1) / (K + 2): a queue with room for K + 1.
TWO = REFERENCE / "two-stations.toml"
STOCKED = REFERENCE / "make-to-stock.toml"
KANBANLAB = [sys.executable, "-m", "kanbanlab"]


def rows_of(*words):
    return list(csv.DictReader(io.StringIO(command(*words, "--csv").out)))


@pytest.mark.parametrize("name", preset_names())
def test_identical_settings_do_not_differ_and_no_preset_is_warned_of_its_warmup(name):
    report = json_of("compare", name, "start", "start", "--replications", 10)
    (other,) = report["others"]
    assert {(d["mean"], d["verdict"]) for d in other["differences"].values()} == {(0, "same")}
    assert other["summary"].startswith("No difference") and "warm-up" not in str(report["warnings"])


@pytest.mark.parametrize("setting", ["K1=2", "K1=-1", "s1.cards=2", "S1.CARDS=-1"])
def test_a_card_out_costs_what_theory_says(setting):
    lost = json_of("compare", TWO, setting)["others"][0]["differences"]["throughput"]
    assert lost["verdict"] == "lower" and lost["mean"] == pytest.approx(3 / 4 - 4 / 5, abs=2 * lost["half_width"])


def test_a_percentage_scales_a_time_and_keeps_its_spread():
    slower = json_of("compare", TWO, "s1.time=+25%, s2.time=+25%")["others"][0]
    assert slower["metrics"]["throughput"]["mean"] == pytest.approx(0.8 / 1.25, rel=0.01)
    assert "is now constant" in command("compare", TWO, "s1.time=75 s").err
    assert load("sunroof", {"run.length": "+100%"}).run.length == 2 * load("sunroof").run.length


def test_a_small_change_on_few_runs_is_called_unclear():
    answer = command("compare", TWO, "s1.name=other", "--replications", 3, "--set", "run.length=300 min")
    assert "no clear difference" in answer.out and "too wide to tell" in answer.err


def test_another_file_is_run_on_the_first_ones_luck(tmp_path):
    (other := tmp_path / "other.toml").write_text(TWO.read_text().replace('rate_per = "min"', "seed = 9"))
    assert "No difference" in command("compare", TWO, other).out


def test_the_intervals_cover_the_exact_answers_19_times_in_20():
    covered = []
    for name, exact in EXACT.items():
        line = load(REFERENCE / f"{name}.toml", {"run.length": "2000 min", "run.warmup": "500 min"})
        for seed in range(100):
            found = kanbanlab.simulate(line, seed=seed, replications=5).metrics
            covered += [abs(found[metric].mean - value) <= found[metric].half_width for metric, value in exact.items()]
    print(f"covered {sum(covered)} of {len(covered)}")
    assert 0.93 <= sum(covered) / len(covered) <= 0.97


def test_paired_intervals_cover_the_exact_difference_19_times_in_20():
    line = load(TWO, {"run.length": "1000 min", "run.warmup": "100 min"})
    gaps = [kanbanlab.compare(line, {}, {"K1": 2}, seed=seed).differences["throughput"] for seed in range(300)]
    covered = sum(abs(gap.mean + 0.05) <= gap.half_width for gap in gaps)
    print(f"covered {covered} of {len(gaps)}")
    assert 0.92 <= covered / len(gaps) <= 0.98


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("K1=5 B=2", ["K1=5", "B=2"]),
        ("a.time=1,5 min, Spot weld.cards=3", ["a.time=1,5 min", " Spot weld.cards=3"]),
        ('a.time={ dist = "exponential", mean = "1 s" } B=2', ['a.time={ dist = "exponential", mean = "1 s" }', "B=2"]),
    ],
)
def test_a_setting_splits_into_its_changes(text, parts):
    assert split_setting(text) == parts


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("K1", list(range(1, 16))),
        ("k1=2..8:3", [2, 5, 8]),
        ("K1=-1..+1", [3, 4, 5]),
        ("B=1,2,4", [1, 2, 4]),
        ("forming.time=30s..1min:15s", ["30 s", "45 s", "60 s"]),
        ("forming.scrap=0..0.3:0.1", ["0", "0.1", "0.2", "0.3"]),
        ("forming.time=-5..+5%:5", ["-5%", "+0%", "+5%"]),
    ],
)
def test_ranges(written, values):
    assert axis(load("sunroof"), written).values == values


def test_a_sweep_follows_the_theory_in_every_form():
    rows = rows_of("sweep", TWO, "K1=1..5")
    assert [float(row["throughput"]) for row in rows] == pytest.approx([k / (k + 1) for k in range(2, 7)], rel=0.01)
    assert "by K1" in command("sweep", TWO, "K1=1..5").out
    points = json_of("sweep", TWO, "K1=1..2", "s2.time=-99%,+0%")["points"]
    assert [point["setting"]["K1"] for point in points] == [1, 1, 2, 2]
    assert [p["metrics"]["throughput"]["mean"] for p in points] == pytest.approx([1, 2 / 3, 1, 3 / 4], rel=0.02)


def test_a_heat_map_holds_the_figures_within_80_columns():
    # Four trucks a day take K3 containers of 2 each.
    lines = command("sweep", "sunroof", "K2=9,10", "K3", "B=2", "--metric", "throughput").out.splitlines()
    assert lines[2].split()[:4] == ["9", "8.0", "16.0", "24.0"] and max(map(len, lines[:4])) <= 80


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ([STOCKED, "customer.every=-60%"], "exceeds the capacity of"),
        ([TWO, "s1.time=-10%", "s1.cards=500", "run.warmup=0", "run.length=9000 min"], "warm-up looks too short"),
        ([TWO, "--replications", 1], "one replication gives no interval"),
        ([TWO, "run.length=20 min", "--replications", 3], "too wide to tell"),
    ],
)
def test_warnings(words, warning):
    assert warning in command("run", *words).err
    assert warning in str(json_of("run", *words)["warnings"])


@pytest.mark.parametrize("name", EXACT)
def test_a_sound_line_gets_no_warning(name):
    assert [text for text in json_of("run", REFERENCE / f"{name}.toml")["warnings"] if "capacity" not in text] == []


def test_the_trace_is_the_referees_first_run_and_names_stay_text(tmp_path):
    words = ("run", TWO, "--set", "run.length=100 min", "--set", "s1.name==1+1", "--replications", 1)
    made = json_of(*words, "--trace", tmp_path / "trace.csv")["metrics"]["throughput"]["mean"] * 100
    rows = list(csv.DictReader(io.StringIO((tmp_path / "trace.csv").read_text("utf-8-sig"))))
    delivered = [int(row["amount"]) for row in rows if (row["what"], row["measured"]) == ("delivered", "yes")]
    assert sum(delivered) == pytest.approx(made) and "'=1+1" in {row["who"] for row in rows}
    assert "already exists" in refusal(*words, "--trace", tmp_path / "trace.csv")


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["compare", "sunroof", "K9=1"], 'unknown knob "K9"'),
        (["compare", "sunroof", "forming.scrap=+5%"], "ambiguous for a share"),
        (["compare", "sunroof", "forming.time=+5"], "write a percentage"),
        (["compare", "sunroof", "run.seed=2"], "the same in every setting"),
        (["compare", "sunroof", "supply-chain"], "cannot be compared"),
        (["sweep", "sunroof", "K1", "K2", "K3"], "one or two ranges"),
        (["sweep", "sunroof", "K1=9..2"], "needs to rise"),
        (["sweep", "sunroof", "K1=1..99"], "from 1 to 15"),
        (["sweep", "sunroof", "forming.time=1..99999999s:1"], "the limit is 10,000"),
        (["sweep", "auto-supplier", "K1", "K2", "--replications", 10_000], "lower run.length or replications"),
        (["run", "sunroof", "--json", "--csv"], "not both"),
        (["run", "supply-chain", "--trace", "-"], "no events"),
    ],
)
def test_bad_input_gets_one_message_that_names_it(words, named):
    assert named in refusal(*words)


def test_ctrl_c_ends_a_compiled_run_that_would_take_minutes():
    words = ["run", "auto-supplier", "--set", "run.length=26000 days", "--replications", "3000", "--engine", "compiled"]
    with subprocess.Popen([*KANBANLAB, *words], stderr=subprocess.PIPE, text=True) as process:
        time.sleep(3)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130 and "Traceback" not in process.stderr.read()


def test_a_closed_pipe_is_quiet():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*KANBANLAB, "run", TWO, "--trace", "-"], **pipes) as process:
        assert process.stdout.readline().startswith(b"seconds,")
        process.stdout.close()
        assert process.stderr.read() == b""


def test_the_shell_completes_presets(monkeypatch):
    for name, value in (
        ("_KANBANLAB_COMPLETE", "complete_bash"),
        ("COMP_WORDS", "kanbanlab sweep sun"),
        ("COMP_CWORD", "2"),
    ):
        monkeypatch.setenv(name, value)
    assert command().out.split() == ["sunroof", "sunroof-demand"]


@pytest.mark.parametrize(
    ("field", "change", "whole"),
    [
        ("assembly.time", "+5s", "555 s"),
        ("assembly.time", "-0.5 min", "520 s"),
        ("assembly.time", "+0:01:00", "610 s"),
        ("run.length", "-4 days", "15 days"),
        ("run.length", "+2 h", "19 days 2 h"),
    ],
)
def test_a_signed_time_is_a_change_and_no_new_value(field, change, whole):
    changed, written = (json_of("run", "sunroof", f"{field}={value}")["metrics"] for value in (change, whole))
    assert changed == written


@pytest.mark.parametrize(
    ("setting", "reason"),
    [("assembly.time=-10 min", "more than all"), ("run.length=-2 h", "working day")],
)
def test_a_signed_time_that_cannot_be_added_is_refused(setting, reason):
    assert reason in refusal("run", "sunroof", setting)
