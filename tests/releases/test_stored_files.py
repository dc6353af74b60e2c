"""Stored files that use what format 2 and seasons have added still open, and mean what they meant."""

import json
import shutil
from pathlib import Path

import pytest

from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.course.lesson import read_lesson
from kanbanlab.course.progress import Progress, read_saved
from kanbanlab.course.record import Decision
from kanbanlab.course.season import read_season, seed_of
from kanbanlab.game.exercises import slot_of_file, slot_of_season_file
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.lessons.play import LessonPlay
from kanbanlab.game.seasons.checking import answering
from kanbanlab.game.seasons.managed import replay
from kanbanlab.game.seasons.play import SeasonPlay
from kanbanlab.quantities.units import HOUR
from kanbanlab.room.register import Register
from kanbanlab.room.room import Room
from kanbanlab.scenario.reading import read_json, read_toml
from tests.support.commands import json_of
from tests.support.places import STORED

COURSE = STORED / "format-2" / "course"
FILES = sorted(path for path in STORED.rglob("*") if path.suffix in (".json", ".toml"))


@pytest.fixture
def progress(tmp_path):
    return Progress(Path(shutil.copy(COURSE / "progress.json", tmp_path)))


def test_every_stored_file_states_its_format():
    formats = {path: (read_json if path.suffix == ".json" else read_toml)(path).get("format") for path in FILES}
    assert set(formats.values()) == {1, 2, 3}


def test_the_season_keeps_its_books():
    season = read_season(COURSE / "season.toml")
    ledger = replay(season, season.rules.seed, answering(season, season.rules.seed)).ledger
    # Four orders of 2 and six of 6 at $10 a part, and two cards at $0.25.
    assert (ledger.sales, ledger.missed, ledger.bought) == (44 * 1000, 0, 50)


def test_a_season_resumes_on_its_words_luck(progress):
    season = read_season(COURSE / "season.toml")
    play = SeasonPlay(season, slot := slot_of_season_file(progress, season))
    while play.stage == "resuming":
        play.tick(1)
    assert (play.time, play.own.decisions) == (4 * HOUR, [Decision(4 * HOUR, "K", 6)])
    assert slot.record.play.seed == seed_of(play.word)


def test_a_lesson_resumes_with_the_figures_for_which_it_was_answered(progress):
    assert json.loads(progress.saved.text()) == read_json(COURSE / "progress.json")
    lesson = read_lesson(STORED / "format-2" / "lesson.toml")
    play = LessonPlay(lesson, slot_of_file(progress, lesson), Jobs())
    assert (play.step.kind, play.right_answers, play.stars, play.slot.record.missed) == ("tune", 2, 3, ("lesson",))


def test_the_key_marks_a_lesson_and_a_season(tmp_path):
    assert read_assignment(COURSE / "assignment.json").sealed
    (student,) = json_of("grade", COURSE / "key.json", COURSE, "-o", tmp_path / "marks.csv")["students"]
    lesson, season = student["exercises"].values()
    assert (lesson["stars"], lesson["answers_right"]) == (3, 1)
    # Two cards fewer for four hours save $8, and buying them costs $0.50.
    assert season["stars"] == 2


def test_a_visitor_is_known_by_their_code():
    visitor = Register(STORED / "format-2" / "visitors").find("aaaa bbbb cccc dddd")
    assert (visitor.name, visitor.entry.number) == ("Zoë O'Neil", 1)


def test_a_key_of_format_3_marks_an_exam_by_its_weight(tmp_path):
    folder = STORED / "format-3" / "exam"
    assert read_assignment(folder / "assignment.json").closes.year == 2099
    (student,) = json_of("grade", folder / "key.json", folder, "-o", tmp_path / "marks.csv")["students"]
    # Par's design and two of three answers are five of six equal shares of 60 points.
    assert (student["variant"], student["points"], student["points_possible"]) == (1, 50, 60)


def test_a_room_opens_with_its_visitors_and_its_season(tmp_path):
    folder = Path(shutil.copytree(STORED / "room-format-1", tmp_path / "in"))
    for name in ("room", "visitors"):
        (folder / name).rename(folder / f".{name}")
    room = Room(folder, None, Jobs())
    (ann,) = room.register.visitors.values()
    assert (ann.name, ann.entry.row) == ("Ann Lee", "1") and room.register.find("aaaa bbbb cccc") is ann
    room.turn_to(0)
    room.actions()["Finish the season now"]()
    while room.current.stored.is_open:
        room.tick(0)
    ((team, run),) = room.current.runs
    # The season's books are those of the test above, but its one order was made in the room.
    assert (team.name, run.decisions, run.ledger.sales) == ("Red", [Decision(4 * HOUR, "K", 6)], 44 * 1000)


def test_progress_and_a_lesson_of_format_3_open_whole():
    record = read_saved(STORED / "format-3" / "progress.json").lessons["push-and-pull"]
    assert (record.medal, record.advised, record.held_off, record.stars) == (True, True, 71, 3)
    (step,) = read_lesson(STORED / "format-3" / "lesson.toml").steps
    assert step.hint_after(1) == "Divide the hour by the time for one tray."
