"""Plays the game by its keys, and saves what is on the screen. Run it through scripts/pictures."""

import asyncio
from pathlib import Path

from kanbanlab.scenario.loading import load
from scripts.svg_screen import svg
from tests.support.lessons import LESSONS
from tests.support.player import playing

FOLDER = Path("docs/pictures")
SECONDS_A_FRAME = 0.2


def screen_of(player):
    return [list(strip) for strip in player.page._compositor.render_strips()]


def save(name, screens):
    (FOLDER / f"{name}.svg").write_text(svg(screens, SECONDS_A_FRAME), "utf-8")


async def a_run_and_a_chase():
    async with playing(load("sunroof"), size=(120, 35)) as player:
        await player.set_knobs({"K1": 3, "K2": 8, "K3": 7, "B": 2})
        await player.press("r")
        await player.watch(1)
        screens = []
        for _ in range(30):
            await player.watch(SECONDS_A_FRAME)
            screens.append(screen_of(player))
        await player.press("e")
        screens += [screen_of(player)] * 12
        player.watches_chases = True
        await player.press("o")
        while not player.page.contest.is_over:
            player.page.tick(SECONDS_A_FRAME)
            await player.settle()
            screens.append(screen_of(player))
        save("run-and-chase", screens + [screen_of(player)] * 20)


async def the_first_lesson():
    async with playing(LESSONS["push-and-pull"]) as player:
        await player.press(*"123")
        save("by-hand", [screen_of(player)])
        await player.press("n", "enter", "1", "e", "enter", "tab", "1", "enter")
        await player.watch(4)
        save("running", [screen_of(player)])
        await player.press("e")
        save("missed", [screen_of(player)])
        await player.press("3", "tab", "2", "enter", "enter", "enter")
        save("chase", [screen_of(player)])


asyncio.run(a_run_and_a_chase())
asyncio.run(the_first_lesson())
