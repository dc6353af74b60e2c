"""A teacher's own lesson, and what `check` says of it."""

import pytest

from kanbanlab.resources import shipped
from tests.commands import command, json_of, refusal

GOOD = (shipped("lessons") / "one-loop.toml").read_text("utf-8")


def test_check_passes_a_folder_of_lessons_and_scenarios(tmp_path):
    (tmp_path / "my lesson.toml").write_text(GOOD, "utf-16")
    (tmp_path / "line.toml").write_bytes((shipped("scenarios") / "sunroof.toml").read_bytes())
    report = json_of("check", tmp_path)
    assert report["ok"] and len(report["files"]) == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("start = 20", "start = 12", "the start already earns a star"),
        ("solution = { K = 11 }", "solution = { K = 9 }", "the solution earns no star"),
        ("solution = { K = 11 }", "solution = { K = 14 }", "not worth three stars beside K=11"),
        ("solution = { K = 11 }", "solution = { K = 99 }", "knob K needs a whole number from 1 to 24"),
        ('so" },\n]\nanswer = 2', 'so" },\n]\nanswer = 3', "option 3 is marked, but the simulation gives"),
        ("{winner.wip}", "{winner.wop}", 'Did you mean "wip"'),
        ('kind = "tune"', 'kind = "story"', 'exactly one step of kind "tune"'),
        ("hints =", "hint =", 'Did you mean "hints"'),
        ("format = 1", "format = 2", "upgrade kanbanlab"),
    ],
)
def test_check_names_the_fault(tmp_path, old, new, message):
    assert old in GOOD
    path = tmp_path / "mine.toml"
    path.write_text(GOOD.replace(old, new), "utf-8")
    answer = command("check", path)
    assert answer.code == 2 and "FAILED" in answer.out
    assert str(path) in answer.err and message in answer.err


def test_a_solution_may_turn_unlocked_knobs_only(tmp_path):
    text = (shipped("lessons") / "conwip.toml").read_text("utf-8").replace("{ W = 9 }", "{ W = 9, K = 4 }")
    (tmp_path / "mine.toml").write_text(text, "utf-8")
    assert "unlocked knobs only" in command("check", tmp_path / "mine.toml").err


def test_an_empty_folder_proves_nothing(tmp_path):
    assert "has no .toml file" in refusal("check", tmp_path)
