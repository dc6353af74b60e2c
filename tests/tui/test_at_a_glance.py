"""What a player sees after a try, and what the keys lead on to."""

import re

import pytest

from kanbanlab.scenario.loading import load
from kanbanlab.tui.screens.replay import ReplayPage
from tests.support.floors import GAINS, rule_holds
from tests.support.lessons import LESSONS, begun, play_through
from tests.support.player import in_event_loop, playing


def numbers_on(player):
    return re.findall(r"\d[\d,.]*", player.text)


@pytest.mark.parametrize("name", GAINS)
def test_the_rule_for_reading_a_floor_finds_a_loop_that_needs_a_card(name):
    assert rule_holds(name, designs=20, seed=21) >= 16


@in_event_loop
async def test_a_first_try_is_played_a_miss_leads_to_its_worst_stretch_and_few_numbers_are_shown():
    play_through(begun(LESSONS["push-and-pull"]), until="tune")
    async with playing(LESSONS["push-and-pull"]) as player:
        await player.press("1", "tab", "1", "enter", "enter")
        assert player.page.tuning.stage.watched and not player.page.tuning.tries.results
        await player.press("e")
        assert "not yet 59" in player.text and len(numbers_on(player)) <= 12 and "K1" not in player.text
        await player.press("enter")
        assert isinstance(player.page, ReplayPage)
        await player.press("enter", "3", "tab", "2", "enter")
        assert "you win a medal" in player.text and len(numbers_on(player)) <= 12
        await player.press("enter")
        assert player.page.play.step.kind == "optimize"


@in_event_loop
async def test_a_scored_auto_supplier_has_few_numbers():
    async with playing(load("auto-supplier")) as player:
        for keys in (["enter"], ["2", "enter"], ["3", "asterisk", "up", "9", "enter"]):
            await player.press(*keys)
            assert "served on time" in player.text and len(numbers_on(player)) <= 20


@in_event_loop
async def test_a_unit_after_a_number_is_typed_and_opens_nothing():
    play_through(begun(LESSONS["real-card"]), until="calculate")
    async with playing(LESSONS["real-card"]) as player:
        await player.press(*"5", "comma", *"39", "enter")
        assert "5,39 is not a whole number of hinges." in player.text
        await player.press(*"129", "backspace", "enter")
        assert "Not 12 hinges. Count all the cards" in player.text and player.page.play.asking
        await player.press(*"70", "space", *"hinges", "enter")
        assert "Right: 70 hinges" in player.text
    async with playing(load("sunroof")) as player:
        await player.press("5", "full_stop", *"39", "enter")
        assert "5.39 is not a whole number. It stays at 4." in player.text
        await player.press("6", "space", *"cards", "tab")
        assert player.page.tuning.design["K1"] == 6
