"""A whole class on one server: a round, a shared season, and the chase. Linux only.

The students are plain sockets on the same two cores, which ask for their page's parts as a browser does.
"""

import asyncio
import json
import re
import statistics
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path
from random import Random

from benchmarks.tools import table
from kanbanlab.course.season import load_season
from tests.support.browsers import CODE, server, shown
from tests.support.commands import command
from tests.support.servers import client

SECONDS_OF_PLAY = 30


class Player:
    def __init__(self, session, number):
        self.session, self.name, self.rng = session, f"Player {number}.", Random(number)
        self.received, self.news = b"", asyncio.Event()

    async def join(self):
        await self.session.post("/join", data={"code": CODE, "name": self.name})
        self.socket = await self.session.ws_connect("/ws?width=80&height=24")
        self.tasks = [asyncio.create_task(self._read()), asyncio.create_task(self._follow())]
        await self.sees("Learn pull")

    async def _read(self):
        async for message in self.socket:
            self.received = (
                (self.received + message.data)[-20_000:] if isinstance(message.data, bytes) else self.received
            )
            self.news.set()

    async def _follow(self):
        while True:
            await (await self.session.get("/now")).read()
            await asyncio.sleep(1)

    async def sees(self, words):
        async with asyncio.timeout(300):
            while words not in shown(self.received):
                self.news.clear()
                await self.news.wait()

    async def press(self, typed, words):
        """Gives the seconds until the words are shown."""
        self.received, began = b"", time.perf_counter()
        await self.socket.send_json(["stdin", typed])
        await self.sees(words)
        return time.perf_counter() - began

    async def think(self):
        await asyncio.sleep(self.rng.uniform(1, 3))


class Teacher:
    """Has two pages open, and keeps what they last showed."""

    def __init__(self, session):
        self.session, self.parts = session, {}

    async def follow(self):
        while True:
            await (await self.session.get("/projector/now")).read()
            self.parts = (await (await self.session.get("/teacher/now")).json())["parts"]
            await asyncio.sleep(0.5)

    async def sees(self, part, pattern):
        began = time.perf_counter()
        while not re.search(pattern, self.parts.get(part, "")):
            await asyncio.sleep(0.02)
        return time.perf_counter() - began

    async def start(self, players, words, **form):
        for player in players:
            player.received = b""
        await self.session.post("/teacher/start", data=form)
        await asyncio.gather(*(player.sees(words) for player in players))


async def for_a_while(players, turn):
    async def play(player, end):
        while time.monotonic() < end:
            await player.think()
            await turn(player)

    await asyncio.gather(*(play(player, time.monotonic() + SECONDS_OF_PLAY) for player in players))


async def a_round(teacher, players):
    """Each types a number every two seconds, and tries every third design. The board is timed on each one's first."""
    await teacher.start(players, "try it", kind="round", name="number-and-size", minutes="30")
    keys, lags, scored, turns = [], [], [], dict.fromkeys(players, 0)

    async def turn(player):
        digit = player.rng.choice("23456789")
        keys.append(await player.press(digit, f"{digit}_"))
        turns[player] += 1
        if turns[player] % 3:
            return await player.socket.send_json(["stdin", "\t"])
        if turns[player] > 3:
            return await player.socket.send_json(["stdin", "\r"])
        await player.press("\r", "try 1")
        scored.append(player)
        lags.append(await teacher.sees("board", rf"of ({'|'.join(map(str, range(len(scored), 99)))}) meet"))

    await for_a_while(players, turn)
    return keys, lags


async def a_season(teacher, players, room_file):
    """Each types a number every two seconds, and orders every fourth. The board is timed against the room's clock."""
    await teacher.start(players, "begin", kind="season", name="summer-rush")
    keys, lags = [], []

    async def keep_the_clock_going():
        while True:
            await teacher.sees("actions", "Go on|Start the clock")
            for action in ("Start the clock", "Go on"):
                await teacher.session.post("/teacher/do", data={"action": action})
            await asyncio.sleep(1)

    async def time_the_board():
        day = 0
        while True:
            await asyncio.sleep(0.05)
            now = json.loads(room_file.read_text())["activities"][-1]["time"] // length_of_a_period
            if now > day:
                day = now
                lags.append(await teacher.sees("board", rf'points="([\d.,]+ ){{{day}}}'))

    async def turn(player):
        digit = player.rng.choice("6789")
        keys.append(await player.press(digit, f"{digit}_"))
        await player.socket.send_json(["stdin", "\r" if player.rng.random() < 0.25 else "\x7f"])

    length_of_a_period = load_season("summer-rush").rules.period
    tasks = [asyncio.create_task(keep_the_clock_going()), asyncio.create_task(time_the_board())]
    await asyncio.gather(*(player.sees("change") for player in players))
    await for_a_while(players, turn)
    for task in tasks:
        task.cancel()
    return keys, lags


async def a_chase(teacher, players):
    """All have tried a design of the sun roof line, and press `o` at one moment."""
    for player in players:
        player.received = b""
    await teacher.session.post("/teacher/do", data={"turn_to": "0"})

    async def get_ready(player):
        await player.sees("Hand in")
        await player.press("\r", "try it")
        await player.press(f"{player.rng.randint(2, 9)}\r", "try 1")

    async def chase(player):
        began, opened = time.perf_counter(), await player.press("o", "cancel")
        await player.press("e", "take its design")
        return opened, time.perf_counter() - began

    await asyncio.gather(*map(get_ready, players))
    await asyncio.sleep(2)
    return zip(*await asyncio.gather(*map(chase, players)), strict=True)


def row(what, seconds):
    ordered = sorted(1000 * one for one in seconds)
    return (
        what,
        len(ordered),
        *(f"{one:,.0f}" for one in (statistics.median(ordered), ordered[len(ordered) * 95 // 100], ordered[-1])),
    )


async def measure(count, running):
    teacher, players = Teacher(client(running.url)), [Player(client(running.url), at) for at in range(count)]
    await teacher.session.get(running.teachers_link.removeprefix(running.url))
    following = asyncio.create_task(teacher.follow())
    await teacher.session.post("/teacher/do", data={"turn_to": ""})
    await asyncio.gather(*(player.join() for player in players))
    await until_idle()
    keys, lags = await a_round(teacher, players)
    rows = [row("A key in a round", keys), row("From a score to the board", lags)]
    keys, lags = await a_season(teacher, players, next(Path("handed-in/.room").glob("room-*")))
    rows += [row("A key in a shared season", keys), row("From the season's clock to the board", lags)]
    opened, ended = await a_chase(teacher, players)
    rows += [row("From `o` until the chase opens", opened), row("From `o` until its verdict", ended)]
    for task in (following, *(task for player in players for task in player.tasks)):
        task.cancel()
    await asyncio.gather(*(one.session.close() for one in (teacher, *players)))
    return rows


async def until_idle():
    """Until every game has loaded its engine."""
    while True:
        before = int(Path("/proc/stat").read_text().split()[4])
        await asyncio.sleep(1)
        if int(Path("/proc/stat").read_text().split()[4]) - before > 60:
            return


def measured(count):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        command("assign", "sunroof", "--seed", 1)
        with server("assignment.json") as running:
            return asyncio.run(measure(count, running))


def main(count=30):
    alone = {what: median for what, _, median, *_ in measured(1)}
    rows = [(*one, alone[one[0]]) for one in measured(count)]
    table((f"With {count} players, in ms", "Times", "Median", "95th percentile", "Most", "Median for one alone"), rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
