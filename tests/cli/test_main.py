import subprocess
import sys

import pytest

from tests.support.commands import command, json_of, refusal
from tests.support.places import REFERENCE


def test_list_names_scenarios_and_lessons():
    listing = json_of("list")
    assert {"sunroof", "sunroof-demand", "auto-supplier", "gas-assembly"} <= {s["name"] for s in listing["scenarios"]}
    assert all(lesson["name"] in command("list").out for lesson in listing["lessons"])


def test_run_prints_the_agreed_json():
    report = json_of("run", "sunroof", "k3=6", "K2=6")
    assert (report["scenario"], report["design"]) == ("sunroof", {"K1": 4, "K2": 6, "K3": 6, "B": 4})
    assert report["metrics"]["throughput"]["mean"] == pytest.approx(28800 / 550 * 0.99, rel=0.005)
    assert report["metrics"]["wip"]["half_width"] > 0
    assert (report["objective"], report["feasible"]) == (report["metrics"]["stock"]["mean"], True)
    assert sum(share["mean"] for share in report["stations"]["forming"].values()) == pytest.approx(1)


def test_run_prints_a_table_that_says_by_how_much_the_goal_is_missed():
    text = command("run", "sunroof", "--details").out
    assert all(words in text for words in ("roofs a day", "No card", "Of which waiting", "short of the goal"))


def test_the_seed_decides_the_luck_and_the_engine_does_not():
    words = ("run", "gas-assembly", "cards2=1", "--replications", 3)
    assert json_of(*words, "--engine", "simpy") == json_of(*words, "--engine", "compiled")
    assert json_of(*words, "--seed", 2)["objective"] != json_of(*words)["objective"]


def test_set_changes_a_field():
    slower = json_of("run", "sunroof", "K3=6", "--set", "assembly.time=1100 s")
    assert slower["metrics"]["throughput"]["mean"] == pytest.approx(28800 / 1100 * 0.99, rel=0.01)


def test_a_winner_replayed_gets_the_score_that_was_shown():
    winner = json_of("optimize", "gas-assembly", "--budget", 60, "--seed", 5)
    replay = json_of("run", "gas-assembly", *(f"{knob}={value}" for knob, value in winner["design"].items()))
    assert replay["metrics"] == winner["metrics"]
    assert winner["method"] == "auto" and 0 < winner["evaluations"] <= 60
    assert winner["objective"] < 0.5 * json_of("run", "gas-assembly")["objective"]


def test_optimize_holds_the_knobs_that_are_given():
    winner = json_of("optimize", "sunroof", "B=4")
    assert winner["design"]["B"] == 4 and winner["feasible"]


def test_a_file_with_no_knobs_or_goal_can_be_optimized():
    path = REFERENCE / "breakdowns.toml"
    start, winner = json_of("run", path), json_of("optimize", path, "--budget", 20)
    assert winner["metrics"]["throughput"]["mean"] >= 0.98 * start["metrics"]["throughput"]["mean"]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["run", "sunrof"], 'Did you mean "sunroof"'),
        (["run", "missing.toml"], "missing.toml: cannot be read"),
        (["run", "."], "cannot be read"),
        (["run", "sunroof", "K9=3"], 'unknown knob "K9"'),
        (["run", "sunroof", "K1=0"], "knob K1 needs a whole number from 1 to 15"),
        (["run", "sunroof", "K1=many"], 'not "many"'),
        (["run", "sunroof", "K1=2.5"], "K1 needs a whole number"),
        (["run", "sunroof", "K1"], '"K1" needs a name, = and a value'),
        (["run", "sunroof", "K1=2", "k1=3"], "given twice"),
        (["run", "gas-assembly", "size1=12"], "steps of 5"),
        (["run", "sunroof", "--set", "formin.time=5 s"], 'Did you mean "forming"'),
        (["run", "sunroof", "--set", "forming.tim=5 s"], 'station "forming": unknown key "tim"'),
        (["run", "sunroof", "--set", "forming.time=5"], "5 needs a unit"),
        (["run", "sunroof", "--engine", "fast"], 'unknown engine "fast"'),
        (["run", "sunroof", "--replications", "0"], "--replications"),
        (["run", "auto-supplier", "K6=3"], "cannot move"),
        (["optimize", "sunroof", "--method", "psoo"], 'Did you mean "pso"'),
        (["optimize", "gas-assembly", "--method", "exact"], "about 10^19 designs"),
        (["play", "sunrof"], 'Did you mean "sunroof"'),
        (["play", "sunroof"], "needs a terminal"),
    ],
)
def test_bad_input_gets_one_message_that_names_it(words, named):
    assert named in refusal(*words)


def test_headless_commands_leave_textual_and_numba_alone():
    code = (
        "import atexit, sys; from kanbanlab.cli.main import main; sys.argv[1:] = ['run', 'sunroof', '--engine=simpy'];"
        "atexit.register(lambda: print('loaded:', {'textual', 'numba'} & sys.modules.keys())); main()"
    )
    assert "loaded: set()" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
