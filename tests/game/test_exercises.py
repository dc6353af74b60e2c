"""Progress belongs to the exercise that earned it, whatever its file is called."""

import json
import os

import pytest

from kanbanlab.course.lesson import read_playable
from kanbanlab.course.progress import Progress, progress_file, read_saved
from kanbanlab.course.record import Record
from kanbanlab.game.exercises import adopt_named_record, gaps_of, scenario_of, slot_of_file
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.tuning import Tuning
from kanbanlab.game.watched_file import WatchedFile
from tests.support.places import TESTS

LESSON = (TESTS / "stored" / "format-1" / "lesson.toml").read_text("utf-8")
SLOWER = LESSON.replace('"43 min"', '"60 min"').replace("K = 11", "K = 14")
TIGHTER = LESSON.replace(">= 0.99", ">= 0.9999").replace("K = 11", "K = 14")
LINE = """format = 1
run = { length = "2 h", warmup = "10 min", replications = 1 }
knobs = { K = { start = 5, min = 1, max = 9 } }
station = [{ name = "cut", time = "1 min", cards = "K", delay = "3 min" }]
goal = { minimize = "cards", require = ["throughput >= 29"] }
best_known = { K = 2 }
"""


@pytest.fixture
def opened(tmp_path):
    def open_file(name, text):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
        playable = read_playable(path)
        slot = slot_of_file(Progress(progress_file()), playable)
        adopt_named_record(slot, playable)
        return Tuning(scenario_of(playable), slot, Jobs(), gaps_of(playable))

    return open_file


def earn(tuning, cards):
    tuning.set({"K": cards})
    tuning.score()
    assert tuning.tries.stars == 3


@pytest.mark.parametrize("other", [SLOWER, TIGHTER, LESSON.replace("[0.3, 0.1,", "[0.2, 0.1,")], ids=range(3))
def test_another_exercise_under_the_same_name_has_its_own_progress(opened, other):
    earn(opened("week1/lesson.toml", LESSON), 11)
    assert opened("week2/lesson.toml", other).slot.record == Record()
    assert opened("week1/lesson.toml", other).slot.record == Record()
    assert opened("week1/lesson.toml", LESSON).tries.stars == 3


@pytest.mark.parametrize(
    ("before", "after"),
    [("", ""), ("Toyota's", "Ohno's"), ("press", "stamp"), ("hinges", "pins"), ("Serve 99%", "Please 99%")],
)
def test_a_moved_file_with_other_words_keeps_its_progress(opened, before, after):
    earn(opened("week1/lesson.toml", LESSON), 11)
    assert opened("old/renamed.toml", LESSON.replace(before, after)).tries.stars == 3


def test_tightening_the_goal_while_playing_takes_the_stars_and_keeps_the_tries(opened, tmp_path):
    tuning, path = opened("mine.toml", LINE), tmp_path / "mine.toml"
    watched = WatchedFile(tuning, path)
    # A card goes round in 4 minutes, so each gives 15 an hour.
    earn(tuning, 2)
    path.write_text(tighter := LINE.replace(">= 29", ">= 44").replace("K = 2", "K = 3"))
    os.utime(path, ns=(0, path.stat().st_mtime_ns + 10**9))
    watched.look()
    assert not tuning.tries.best.feasible and tuning.tries.stars == 0
    record = opened("mine.toml", tighter).slot.record
    assert (record.stars, record.tries) == (0, [{"K": 2}])
    assert opened("mine.toml", LINE).tries.stars == 3


def test_progress_kept_under_a_name_goes_to_the_exercise_on_which_it_holds(opened):
    named = {"finished": True, "stars": 3, "best": {"K": 11}, "rank": [0, 0, 11], "tries": [{"K": 14}, {"K": 11}]}
    progress_file().parent.mkdir()
    progress_file().write_text(json.dumps({"format": 1, "lessons": {"file:lesson": named}}))
    assert opened("week2/lesson.toml", SLOWER).slot.record == Record()
    assert opened("week1/lesson.toml", LESSON).slot.record == Record(**named)
    assert read_saved(progress_file()).lessons["file:lesson"] == Record(**named)
