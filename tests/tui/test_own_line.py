"""A user's own file on the bench."""

import csv
import os
import re

import pytest

from kanbanlab.course.lesson import read_playable
from kanbanlab.evaluation.referee import with_a_goal
from tests.support.lines import line_of
from tests.support.player import in_event_loop, playing

LINE = """format = 1
title = "[red]Mine[/]"
run = { length = "2 h", warmup = "10 min", replications = 2 }
station = [
    { name = "[b]cut", time = "30 s", cards = 2, withdrawal = { cards = 2, travel = "40 s" } },
    { name = "=weld", time = "1 min", cards = 1 },
]
"""


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.toml").write_text(LINE)
    return tmp_path / "mine.toml"


async def save(player, path, text):
    path.write_text(text)
    os.utime(path, ns=(0, path.stat().st_mtime_ns + 10**9))
    player.page.look_at_the_file()
    await player.settle()


@in_event_loop
async def test_the_bench_reloads_a_saved_file_and_outlives_a_broken_one(path):
    async with playing(with_a_goal(read_playable(path)), path=path) as player:
        assert "[red]Mine[/]" in player.rows[0] and "[b]cut" in player.text
        await player.press("5", "enter")
        assert re.search(r"parts an hour \S+ 60.0", player.text)
        await save(player, path, LINE.replace('"1 min"', '"1 mni"'))
        assert 'Not reloaded. mine.toml: station "=weld", time' in player.text
        await save(player, path, LINE.replace('"1 min"', '"2 min"'))
        assert "Reloaded" in player.text and player.page.tuning.design["K1"] == 5
        assert player.page.tuning.tries.best.metrics["throughput"].mean == 30


@in_event_loop
async def test_export_writes_the_design_and_the_tries_and_overwrites_nothing(path):
    async with playing(with_a_goal(read_playable(path)), path=path) as player:
        await player.press("enter", "right", "x", "x")
        assert "mine-tries-2.csv" in player.text
    with (path.parent / "mine-tries.csv").open(encoding="utf-8-sig") as file:
        rows = [(row["try"], row["current"], row["K1"], row["throughput"]) for row in csv.DictReader(file)]
    assert rows == [("1", "no", "2", "60.0"), ("", "yes", "3", "")]


@in_event_loop
async def test_a_withdrawal_loop_is_drawn_with_its_containers_in_transit(path):
    async with playing(with_a_goal(read_playable(path))) as player:
        await player.press("r")
        on_the_road = 0
        for _ in range(10):
            await player.watch(0.2)
            on_the_road += sum(seen.cards.away for seen in player.page.workbench.picture.view.loops.values())
        assert "fetch" in player.text and on_the_road


@in_event_loop
async def test_a_long_line_scrolls_to_its_end():
    async with playing(line_of(*[{"time": "1 min", "cards": 2}] * 60, length="5 h", warmup="2 h")) as player:
        assert "More rows" in player.text and "s60" not in player.text
        await player.press(*["right_curly_bracket"] * 3)
        assert "s60" in player.text
