"""From assign, through play and submit, to grade."""

import csv
import json
import os
import shutil
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings

from kanbanlab.classroom import grading
from kanbanlab.classroom.assignment import fingerprint, read_assignment
from kanbanlab.classroom.collecting import collect
from kanbanlab.course.progress import Progress, progress_file, read_saved
from kanbanlab.course.record import Record
from kanbanlab.errors import InputError
from kanbanlab.tui.screens.contest import ContestPage
from tests.support.commands import command, json_of, refusal
from tests.support.mutations import mutated
from tests.support.places import TESTS
from tests.support.player import in_event_loop, playing

# Written by the release that introduced format 1. They must never be edited: later releases have to open them.
STORED = TESTS / "stored" / "format-1"
ASSIGNMENT = STORED / "assignment.json"
SUBMISSION = json.loads((STORED / "submission.json").read_text("utf-8"))
WITH_A_FOLDER = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=80)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


def hand_in(folder, file, student, cards=11, when="2026-12-01T10:00:00Z", **work):
    own = {"design": {"K": cards}, "tries": [{"K": cards}], "answers": {"2": 2, "6": 2}} | work
    document = SUBMISSION | {"student": student, "handed_in": when, "exercises": {"one-loop": own}}
    (folder / file).write_text(json.dumps(document))


def marks(folder):
    return {one["student"]: one for one in json_of("grade", ASSIGNMENT, folder)["students"]}


def test_stored_files_open_whole(folder):
    assignment = read_assignment(ASSIGNMENT)
    assert (assignment.title, assignment.seed, assignment.tries, assignment.lock_optimizer) == ("Week 1", 7, 3, True)
    assert list(assignment.playables) == ["one-loop", "rework-cheap-shipping", "line"]
    stored = json.loads((STORED / "progress.json").read_text("utf-8"))
    assert json.loads(read_saved(STORED / "progress.json").text()) == stored
    shutil.copy(STORED / "submission.json", folder)
    (zoe,) = marks(folder).values()
    assert (zoe["student"], zoe["stars"], zoe["answers_right"]) == ("Zoë O'Neil", 6, 1)
    # The study's equation gives this cost for the design.
    assert zoe["exercises"]["rework-cheap-shipping"]["score"] == pytest.approx(6338.52, abs=0.01)
    assert json_of("check", STORED / "lesson.toml", STORED / "line.toml")["ok"]


def test_progress_travels_to_another_profile_and_can_be_handed_in_there():
    assert "nothing to hand in" in refusal("--profile", "Zoë", "submit", ASSIGNMENT, "--name", "Zoë")
    Progress(progress_file("Zoë")).save("luck", Record(stars=2))
    assert command("progress", "--import", STORED / "progress.json", "--profile", "ZOË").code == 0
    lessons = json_of("progress", "--profile", "zoë")["lessons"]
    assert (lessons["luck"]["stars"], lessons["push-and-pull"]["stars"]) == (2, 3)
    assert not any(lesson["stars"] for lesson in json_of("progress")["lessons"].values())
    assert command("submit", ASSIGNMENT, "--profile", "Zoë", "-o", "mine.json").code == 0
    assert json.loads(Path("mine.json").read_text("utf-8"))["exercises"] == SUBMISSION["exercises"]
    command("progress", "--export", "all.json", "--profile", "Zoë")
    assert read_saved(Path("all.json")) == read_saved(progress_file("Zoë"))
    assert "--profile needs a name" in refusal("progress", "--profile", "../up")


@in_event_loop
async def test_a_student_plays_under_the_rules_and_is_marked(folder):
    assert command("assign", "one-loop", "--tries", 2, "--lock-optimizer", "--seed", 5, "-o", "a.json").code == 0
    assert "already exists" in refusal("assign", "one-loop", "-o", "a.json")
    async with playing(read_assignment(Path("a.json"))) as player:
        await player.press("enter", "enter", "1", "e", "enter")
        lesson = player.page.play
        assert lesson.tuning.scenario.seed == 5 and "tries left: 2" in player.text
        for key, said in (("o", "locks the optimizer"), ("m", "locks the optimizer"), ("a", "coach turned off")):
            await player.press(key)
            assert said in player.text
        await player.press(*"hhh")
        assert "shows no solution" in player.text
        await player.press(*"14", "enter", "e", *"12", "enter", *"11", "enter")
        assert "no more tries" in player.text and len(lesson.tuning.tries.results) == 2
        await player.press("n")
        assert lesson.step.kind == "quiz"
        await player.press("2", "q", "s")
        assert "Handing in is final" in player.text
        await player.press(*"Al", "enter", "enter", "enter")
        assert player.page.play.answers == {2: 1, 4: 2}
        await player.press("b", *"11", "enter", "o")
        assert isinstance(player.page, ContestPage)
    command("submit", "a.json")
    (path,) = Path().glob("a-al*.json")
    path.rename(folder / path.name)
    (mark,) = json_of("grade", "a.json", folder)["students"]
    # 12 cards are 9% over the 11 that are needed: two stars. The later 11 came after handing in.
    assert (mark["stars"], mark["answers_right"], mark["exercises"]["one-loop"]["design"]) == (2, 1, {"K": 12})


@in_event_loop
async def test_a_cost_model_shows_no_free_tries():
    async with playing(read_assignment(ASSIGNMENT)) as player:
        await player.press("down", "enter", "right")
        assert "not tried" in player.text and "holding" not in player.text
        await player.press("enter")
        assert "set-ups" in player.text


def test_an_edited_score_changes_nothing(folder):
    hand_in(folder, "a.json", "honest", 14)
    hand_in(folder, "b.json", "hopeful", 14, stars=3, score=1)
    honest, hopeful = marks(folder).values()
    assert honest["exercises"] == hopeful["exercises"] and honest["stars"] == 1 and hopeful["place"] == 1


def test_designs_outside_the_rules_earn_nothing_by_it(folder):
    hand_in(folder, "a.json", "range", 99)
    hand_in(folder, "b.json", "field", design={"press.time": "1 s"}, tries=[{"press.time": "1 s"}])
    hand_in(folder, "c.json", "limit", tries=[{"K": k} for k in (20, 14, 9, 11)])
    found = {name: one["exercises"]["one-loop"] for name, one in marks(folder).items()}
    assert {name: one["stars"] for name, one in found.items()} == {"limit": 1, "range": 0, "field": 0}
    assert "past the limit" in found["limit"]["note"] and "not allowed" in found["field"]["note"]


def test_bad_files_are_named_and_the_rest_are_marked(folder):
    hand_in(folder, "ann.json", "Ann", 14)
    (folder / "late").mkdir()
    hand_in(folder, "late/ann.json", "ANN", 11, when="2026-12-01T11:00:00Z", answers={"2": 3})
    (folder / "cut.json").write_text(json.dumps(SUBMISSION)[:90])
    (folder / "other.json").write_text(json.dumps(SUBMISSION | {"assignment": "0123"}))
    (folder / "essay.pdf").write_bytes(b"%PDF\0\xff")
    (folder / "link.json").symlink_to(STORED / "submission.json")
    os.mkfifo(folder / "pipe.json")
    report = json_of("grade", ASSIGNMENT, folder)
    foreign = dict.fromkeys(("other.json", "essay.pdf", "link.json", "pipe.json"), "foreign")
    assert {r["file"]: r["kind"] for r in report["rejected"]} == {
        "ann.json": "duplicate",
        "cut.json": "damaged",
    } | foreign
    assert [(one["student"], one["stars"]) for one in report["students"]] == [("ANN", 3)]
    answer = command("grade", ASSIGNMENT, folder)
    assert "cut.json is not marked" in answer.err and "O optimizer" in answer.out
    assert "1 of 1 (one-loop, step 2)" in answer.out and "assignment-grades-2.csv" in answer.out


def test_names_reach_the_csv_as_text(folder):
    names = ["Zoë Müller", "Smith, Al", 'Bo "B" Li', "=1+1", "+x", "@x", "a;=1", "[red]x\x1b[2J"]
    for number, name in enumerate(names):
        hand_in(folder, f"{number}.json", name)
    answer = command("grade", ASSIGNMENT, folder, "-o", "marks.csv")
    assert "[red]x" in answer.out and "\x1b" not in answer.out
    with Path("marks.csv").open(encoding="utf-8-sig", newline="") as file:
        found = {row["student"] for row in csv.DictReader(file)}
    assert found == {*names[:3], "'=1+1", "'+x", "'@x", "a;'=1", "[red]x\\x1b[2J"}


def test_an_edited_assignment_is_refused():
    Path("a.json").write_text(ASSIGNMENT.read_text("utf-8").replace('"tries": 3', '"tries": 30'), "utf-8")
    assert "has been changed" in refusal("play", "a.json")
    assert "is no assignment, but a kanbanlab submission" in refusal("play", STORED / "submission.json")


@WITH_A_FOLDER
@given(mutated(SUBMISSION))
def test_any_submission_is_marked_or_reported(folder, document):
    (folder / "one.json").write_text(json.dumps(document))
    assignment = read_assignment(ASSIGNMENT)
    handed, rejected = collect(assignment, folder, [])
    assert len(grading.grade(assignment, handed).standings) + len(rejected) == 1


@WITH_A_FOLDER
@given(mutated(json.loads(ASSIGNMENT.read_text("utf-8"))), mutated(json.loads((STORED / "progress.json").read_bytes())))
def test_any_assignment_or_progress_is_read_or_refused(folder, assignment, progress):
    (folder / "a.json").write_text(json.dumps(assignment | {"id": fingerprint(assignment)}))
    (folder / "p.json").write_text(json.dumps(progress))
    with suppress(InputError):
        assert read_assignment(folder / "a.json").playables
    with suppress(InputError):
        assert read_saved(folder / "p.json").text()
