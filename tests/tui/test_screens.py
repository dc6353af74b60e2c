"""What holds for every screen: one base, keys declared once, and nothing done unseen."""

import importlib
import pkgutil

from textual import events
from textual.screen import Screen

from kanbanlab.course.lesson import course, read_playable
from kanbanlab.evaluation.referee import with_a_goal
from kanbanlab.scenario.loading import load
from kanbanlab.tui import keys, screens
from kanbanlab.tui.screens.page import Page
from tests.support.player import in_event_loop, playing


def descendants(kind):
    return [found for child in kind.__subclasses__() for found in (child, *descendants(child))]


def test_every_screen_extends_the_one_base_alone_and_binds_no_key_of_its_own():
    for module in pkgutil.iter_modules(screens.__path__):
        importlib.import_module(f"{screens.__name__}.{module.name}")
    ours = [kind for kind in descendants(Screen) if kind.__module__.startswith("kanbanlab.") and kind is not Page]
    assert len(ours) >= 8
    assert [kind for kind in ours if kind.__bases__ != (Page,) or "BINDINGS" in vars(kind)] == []


@in_event_loop
async def test_the_key_bar_offers_only_keys_that_work_and_the_help_has_all_of_the_benchs():
    async with playing(course()[0]) as player:
        for key in ("n", "enter", "1", "e", "enter", "h"):
            page = player.page
            assert set(page.offered()) <= {*page.controls(), keys.HELP, keys.GLOSSARY, keys.BACK}
            await player.press(key)
        assert "Hint 1 of" in player.text
        await player.press("question_mark")
        for key in page.controls().keys() - {keys.ERASE}:
            assert key.help and f"{key.shown} {key.help}" in player.text


@in_event_loop
async def test_a_click_chooses_a_knob_and_a_click_on_its_arrow_turns_it():
    async with playing(load("sunroof")) as player:
        floor = player.page.workbench.picture
        for size in (4, 3):
            dial = dict(floor.places.dials)["B"]
            await player.pilot.click(floor, offset=(dial.x, dial.y))
            await player.settle()
            assert f"container size ◀ {size} ▶" in player.text


@in_event_loop
async def test_keys_do_nothing_while_the_window_is_too_small():
    line = load("sunroof")
    async with playing(line, size=(60, 20)) as player:
        page = player.page
        await player.press("right", "enter", "o", "g", "q")
        assert player.page is page and page.tuning.design == line.design() and not page.tuning.tries.history
        await player.pilot.resize_terminal(80, 24)
        await player.press("right")
        assert page.tuning.design != line.design()
        await player.pilot.resize_terminal(60, 20)
        await player.pilot.press("ctrl+c")
        assert player.app.return_code == 0


@in_event_loop
async def test_the_first_screen_of_a_sheet_says_that_things_were_assumed(tmp_path):
    path = tmp_path / "cell.csv"
    path.write_text("Station,Cycle time (s)\ncut,60\nweld,120\n")
    async with playing(with_a_goal(read_playable(path)), path=path) as player:
        assert "were assumed. Press i to see them." in player.text
        await player.press("i")
        assert "Assumed" in player.text


@in_event_loop
async def test_keys_typed_ahead_keep_their_order():
    async with playing(load("sunroof")) as player:
        bench = player.page
        for key in ("question_mark", "q", "g", "q"):
            bench.post_message(events.Key(key, None))
        await player.settle()
        assert player.app.is_running and player.page is bench
