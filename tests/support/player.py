"""Plays the real app at 80x24, with the clock in the test's hands."""

import asyncio
import functools
import math
from contextlib import asynccontextmanager
from unittest import mock

from kanbanlab.game.floor import playback
from kanbanlab.tui.app import Game
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.contest import ContestPage


def in_event_loop(test):
    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


def new_game(first=None, path=None, **options):
    return Game(first, Options(clock_runs=False, **options), path)


class Player:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.watches_chases = False

    @property
    def page(self):
        return self.app.screen

    @property
    def knobs(self):
        return self.page.workbench.knobs

    @property
    def frames(self):
        """None on a screen that plays no run."""
        return getattr(getattr(self.page, "workbench", self.page), "frames", None)

    @property
    def rows(self):
        return [strip.text.rstrip() for strip in self.page._compositor.render_strips()]

    @property
    def text(self):
        """The screen as one line, so that wrapping does not matter."""
        return " ".join(" ".join(self.rows).split())

    async def press(self, *keys):
        """Press each key, and wait for the work that it sets off."""
        for key in keys:
            await self.pilot.press(key)
            await self.settle()

    async def settle(self):
        await self.pilot.pause()
        for _ in range(6000):
            if not self.watches_chases and isinstance(self.page, ContestPage):
                self.page.contest.skip()
                self.page.show()
            running = self.frames and self.frames.game.playback
            if not self.page.jobs.pending and not (running and running.skipping and running.playing):
                await self.pilot.pause()
                return
            await asyncio.sleep(0.02)
        raise TimeoutError(self.text)

    async def watch(self, seconds):
        # With no limit on a frame's work, what is on the screen does not depend on the machine's speed.
        with mock.patch.object(playback, "_WORK_SECONDS", math.inf):
            for _ in range(round(seconds * 10)):
                self.frames.tick(0.1)
        await self.pilot.pause()

    async def set_knobs(self, design):
        """Type each value, going along the knobs with tab."""
        knobs = self.knobs
        for _ in knobs.names:
            name = knobs.chosen
            await self.pilot.press(*(str(design[name]) if name in design else ""), "tab")
        await self.settle()


@asynccontextmanager
async def playing(first=None, size=(80, 24), **options):
    async with new_game(first, **options).run_test(size=size) as pilot:
        player = Player(pilot)
        await player.settle()
        yield player
