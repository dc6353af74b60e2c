"""Building and correcting a plant in the game."""

import shutil
from pathlib import Path

import pytest

from kanbanlab.course.progress import progress_file
from kanbanlab.evaluation.referee import with_a_goal
from kanbanlab.game.building.drafts import Draft
from kanbanlab.game.building.editing import SMALL_LINE, Editing
from kanbanlab.scenario.loading import load
from kanbanlab.sheets.plant import read_plant
from kanbanlab.tui.options import Served
from tests.support.places import SHEETS, STORED
from tests.support.player import in_event_loop, playing
from tests.support.terminals import Terminal

BUILD = ("right", "enter")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def column(player, key):
    return [row[key] for row in player.page.editing.table.rows]


@in_event_loop
async def test_a_line_is_built_run_optimized_saved_and_opened_again(short_searches):
    async with playing() as player:
        await player.press(*BUILD, "a", *"drill", "enter", *"45", "enter", "greater_than_sign")
        await player.press("a", *"oven", "enter", *"2 min", "enter", "right", "right", "3")
        await player.press("down", "down", *"80", "enter")
        assert column(player, "name") == ["cut", "bend", "drill", "oven", "pack"]
        assert "bend allows 72 an hour. That is too few for the 80" in player.text
        await player.press("u", "up", "up", "up", "x", "u", "down", "down", "down", *"60", "enter", "o")
        await player.settle()
        assert "The optimizer wins" in player.text
        await player.press("a")
        await player.settle()
        cards = list(map(int, column(player, "cards")))
        assert sum(cards) < 5 * 4
        await player.press("s", "enter", "q")
        assert "my-line.toml" in player.text
        await player.press("down", "enter")
        assert "oven" in column(player, "name")
    line = load(path := Path("my-line.toml"))
    assert list(line.design().values()) == cards and line.stations[3].machines == 3
    async with playing(with_a_goal(line), path=path) as player:
        await player.press("b", *"41", "enter", "s", "enter")
        assert "exists" in player.text and load(path).stations[0].time.mean == 40_000
        await player.press("enter")
    assert load(path).stations[0].time.mean == 41_000


@in_event_loop
async def test_a_wrong_cell_is_refused_and_a_gap_is_pointed_at():
    async with playing() as player:
        await player.press(*BUILD, *"4 mni", "enter")
        assert 'Did you mean "min"' in player.text
        await player.press("escape", "down", "delete", "up", "r")
        assert "needs a time" in player.text and player.page.editing.cursor == (1, "time")


@in_event_loop
async def test_a_bare_number_shows_its_unit_as_it_is_typed_and_a_run_begins_at_once():
    async with playing() as player:
        await player.press(*BUILD, *"3m", "enter", "a", "enter", *"55")
        assert "= 55 s" in player.text and column(player, "time")[0] == "3 min"
        await player.press("enter", "r")
        assert player.page.tuning.stage.playing


@in_event_loop
async def test_leaving_unsaved_work_asks_first():
    async with playing() as player:
        await player.press(*BUILD, "x", "q")
        assert "not saved" in player.text
        await player.press("c")
        assert column(player, "name") == ["bend", "pack"]
        await player.press("q", "d", "enter")
        assert column(player, "name") == ["cut", "bend", "pack"]


def test_a_killed_editor_loses_only_the_cell_being_typed():
    with Terminal() as terminal:
        terminal.wait_for("Build a line")
        terminal.press("\x1b[C\r", then="Can make")
        terminal.press("adrill\r77\r", then="77 s")
        terminal.press("\x1b[A99", then="99")
    editing = Editing(SMALL_LINE, Draft(progress_file(), None))
    assert [row["time"] for row in editing.table.rows] == ["40 s", "77 s", "50 s", "30 s"]


def test_a_stored_draft_opens_and_one_that_cannot_be_read_is_set_aside(tmp_path):
    draft = Draft(tmp_path / "progress.json", None)
    shutil.copy(STORED / "format-1" / "draft.json", draft.path)
    assert draft.read().stations == ["cut", "drill", "bend", "pack"]
    draft.path.write_text('{"format": 2, "rows": [], "figures": {"cells": {}}}')
    assert Editing(SMALL_LINE, draft).table == SMALL_LINE and len(list(tmp_path.glob("*.unread"))) == 1


@in_event_loop
async def test_a_sheet_in_doubt_opens_on_its_questions_and_is_never_written_to():
    path = Path(shutil.copy(SHEETS / "crew-and-log.csv", "."))
    async with playing(read_plant(path), path=path) as player:
        await player.press("enter")
        assert "How do the people" in player.text
        await player.press("b", "b")
        assert "54 ███ slowest" in player.text
        await player.press("s", *["backspace"] * 4, *"csv", "enter", "enter")
        assert "left as it is" in player.text
    assert path.read_bytes() == (SHEETS / "crew-and-log.csv").read_bytes()


@in_event_loop
async def test_a_visitor_builds_and_writes_no_file(tmp_path):
    async with playing(served=Served("Ann", "fox")) as player:
        await player.press(*BUILD, "a", *"[b]x", "enter", "enter", "s")
        assert "writes no files" in player.text and "[b]x" in player.text
        await player.press("q", "enter")
        assert "[b]x" in column(player, "name")
    assert [path.name for path in tmp_path.iterdir()] == ["home"]
