"""Saved progress: nothing that was earned is ever lost."""

import json
import subprocess
import sys
import time

import pytest

from kanbanlab.course.lesson import course
from kanbanlab.course.progress import Progress, progress_file, read_saved
from kanbanlab.course.record import Record
from tests.support.player import in_event_loop, playing

GOOD = Record(stars=3, best={"K": 11}, rank=(0, 0, 11), tries=[{"K": 11}])
POOR = Record(stars=1, best={"K": 14}, rank=(0, 0, 14), tries=[{"K": 14}], step=2)
OPENING = """
import os, sys
from kanbanlab.course.progress import Progress, progress_file
from kanbanlab.course.record import Record
progress = Progress(progress_file())
"""


def test_a_worse_try_never_replaces_the_best():
    Progress(progress_file()).save("a", GOOD)
    Progress(progress_file()).save("a", POOR)
    record = Progress(progress_file()).record("a")
    assert (record.stars, record.best, record.step, len(record.tries)) == (3, {"K": 11}, 2, 2)


def test_two_games_saving_at_once_keep_both():
    code = OPENING + "for n in range(40): progress.save(f'{sys.argv[1]}{n}', Record(stars=1))"
    games = [subprocess.Popen([sys.executable, "-c", code, name]) for name in "ab"]
    assert [game.wait(60) for game in games] == [0, 0]
    assert len(read_saved(progress_file()).lessons) == 80


@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_dying_inside_a_save_loses_nothing_earlier(call):
    Progress(progress_file()).save("a", GOOD)
    code = OPENING + f"os.{call} = lambda *_: os._exit(9)\nprogress.save('b', Record(stars=2))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 9
    after = Progress(progress_file())
    after.save("c", POOR)
    assert not after.notice and read_saved(progress_file()).lessons == {"a": GOOD, "c": POOR}


def test_being_killed_while_saving_loses_nothing_earlier():
    for game_number in range(5):
        code = OPENING + "for n in range(10**6): progress.save(f'{sys.argv[1]}/{n}', Record()); print(n, flush=True)"
        with subprocess.Popen([sys.executable, "-c", code, str(game_number)], stdout=subprocess.PIPE) as game:
            game.stdout.readline()
            time.sleep(0.007 * game_number)
            game.kill()
            saves = 1 + len(game.stdout.readlines())
        assert {f"{game_number}/{n}" for n in range(saves)} | {"0/0"} <= read_saved(progress_file()).lessons.keys()


@pytest.mark.parametrize("damage", [b"", b'{"format": 1, "lessons": {"a": {"sta', b"[]", b"\0\xff", b'{"format": 1}'])
@in_event_loop
async def test_a_damaged_file_is_set_aside_and_reported(damage):
    progress_file().parent.mkdir()
    progress_file().write_bytes(damage)
    async with playing() as player:
        assert "damaged" in player.text
    (aside,) = progress_file().parent.glob("*damaged*")
    assert aside.read_bytes() == damage


def test_a_newer_file_is_left_alone():
    progress_file().parent.mkdir()
    progress_file().write_text(text := json.dumps({"format": 99, "new": []}))
    progress = Progress(progress_file())
    progress.save("a", GOOD)
    assert "upgrade" in progress.notice and progress_file().read_text() == text and progress.record("a") == GOOD


@in_event_loop
async def test_an_unwritable_folder_still_lets_one_play():
    progress_file().parent.write_text("a file where the folder should be")
    async with playing(course()[0]) as player:
        await player.press("n", "enter", "1", "e", "enter", "2", "enter", "e")
        assert player.page.tuning.tries.stars and "cannot be saved" in player.app.progress.notice
