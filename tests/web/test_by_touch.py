"""All that a screen offers can be clicked, and a device with no keys gets a button for it."""

import pytest

from kanbanlab.course.lesson import course
from kanbanlab.course.steps.questions import Calculate, Question
from kanbanlab.game.lessons.by_hand import Move
from kanbanlab.tui.screens.contest import ContestPage
from kanbanlab.web.guest.description import described
from tests.support.lessons import LESSONS
from tests.support.player import in_event_loop, playing


async def click_on(player, words, offset=0):
    y = max(at for at, row in enumerate(player.rows) if words in row)
    await player.pilot.click(offset=(player.rows[y].index(words) + offset, y))
    await player.settle()


@in_event_loop
async def test_options_and_the_key_bar_take_clicks():
    async with playing(LESSONS["one-loop"]) as player:
        play = player.page.play
        await click_on(player, "go on")
        await click_on(player, play.step.options[1].text)
        assert play.answers == {2: 2}
        await click_on(player, "skip to the answer")
        while play.step.kind != "tune":
            if play.asking:
                play.answer(play.step.answer)
            await player.press("e", "n")
        start = play.tuning.design["K"]
        for offset in (0, 0, 1):
            await click_on(player, "←→", offset)
        assert play.tuning.design["K"] == start - 1
        await click_on(player, "help")
        await click_on(player, "q back")
        assert player.page.play is play


class Tablet:
    def __init__(self, player):
        self.player = player

    @property
    def screen(self):
        return described([self.player.page])

    async def tap(self, *labels):
        for label in labels:
            digits = {digit: digit for digit in "0123456789"} if self.screen["has_digits"] else {}
            self.player.app.simulate_key((digits | dict(self.screen["buttons"]))[label])
            await self.player.settle()

    async def tap_one_of(self, *labels):
        await self.tap(next(label for label in labels if label in dict(self.screen["buttons"])))

    async def tune(self, play):
        knobs = self.player.knobs
        for _ in knobs.names:
            await self.tap(*str(play.solution[knobs.chosen]), *["↓ choose"] * (len(knobs.names) > 1))
        await self.tap("try it", "skip to end", "go on")

    async def operate(self):
        await self.tap("play the season", "begin", "go")
        season = self.player.page.play
        season._advance_to(season.season.length)
        self.player.page.show()
        await self.tap("go on", "go on")


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize("lesson", [one for one in course() if one.main_path], ids=lambda lesson: lesson.name)
@in_event_loop
async def test_a_tablet_plays_the_main_path_with_its_buttons_alone(lesson):
    async with playing(lesson) as player:
        tablet, play = Tablet(player), player.page.play
        while step := play.step:
            assert {"back", "leave"} & dict(tablet.screen["buttons"]).keys()
            if step.kind == "tune":
                await tablet.tune(play)
            elif step.kind == "operate":
                await tablet.operate()
            elif play.hand and not play.hand.is_done:
                await tablet.tap(*(str(play.hand.moves.index(move) + 1) for move in Move if move in play.hand.moves))
            elif isinstance(step, Question) and play.asking:
                # A phone reads the question from these words.
                assert "?" in " ".join(tablet.screen["words"])
                await tablet.tap(*str(step.answer), *["answer"] * isinstance(step, Calculate))
            else:
                await tablet.tap_one_of("skip to the answer", "start it", "go on")
                if isinstance(player.page, ContestPage):
                    await tablet.tap("go on")
        assert play.right_answers == len(lesson.questions) and (play.stars == 3 or not lesson.tunes)
