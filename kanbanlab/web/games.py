"""A game's process, joined to a visitor's browser."""

import asyncio
import json
import os
import re
import sys
import time
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from aiohttp import WSMsgType, web
from textual_serve.app_service import AppService
from textual_serve.download_manager import DownloadManager

MOST_MESSAGE_BYTES = 8192
_SECONDS_BETWEEN_PINGS, SECONDS_UNTIL_AWAY, _SECONDS_UNTIL_CUT_OFF = 1, 2.5, 40
_SECONDS_TO_LEAVE = 5
# A larger screen would only cost the host more.
_MOST_COLUMNS, _MOST_ROWS = 240, 70


def size_of(width: object, height: object) -> tuple[int, int]:
    def within(written: object, most: int, usual: int) -> int:
        return min(max(int(text), 1), most) if (text := str(written)[:6]).isdecimal() else usual

    return within(width, _MOST_COLUMNS, 80), within(height, _MOST_ROWS, 24)


class ServedGame(AppService):
    """Unlike textual-serve's own, it starts no shell, offers no downloads, and cannot refuse to end."""

    def __init__(
        self, socket: web.WebSocketResponse, words: list[str], home: Path, hear: Callable[[dict[str, Any]], None]
    ) -> None:
        """Set up a game with these words on its command line. `hear` is given what it says to the room."""
        super().__init__(
            "",
            write_bytes=self._send,
            write_str=socket.send_str,
            close=self.hang_up,
            download_manager=DownloadManager(),
        )
        self._socket, self._words, self._home, self._hear = socket, words, home, hear
        self.ended, self._is_to_end = asyncio.Event(), asyncio.Event()
        # Why it ends, as game.js knows the reasons.
        self._ending = ""
        self._told: dict[str, object] = {"away": False}
        self._last_key = self._last_heard = time.monotonic()

    async def play(self, idle_seconds: float) -> None:
        """Play until the visitor quits, is idle or is cut off, or the game ends."""
        assert self._task
        watchers = (self._listen(), self._watch_the_line(idle_seconds), self._is_to_end.wait())
        tasks = [asyncio.create_task(watcher) for watcher in watchers]
        try:
            await asyncio.wait([*tasks, self._task], return_when=asyncio.FIRST_COMPLETED)
        finally:
            has_ended_itself = self._task.done()
            for task in tasks:
                task.cancel()
            await self._end_the_process()
        assert self._process
        self._ending = self._ending or (
            ("fault" if self._process.returncode else "quit") if has_ended_itself else "lost"
        )

    async def end(self, reason: str) -> None:
        """End the game, and wait until it has saved."""
        self._ending = reason
        self._is_to_end.set()
        await self.ended.wait()

    async def hang_up(self) -> None:
        with suppress(TimeoutError, ConnectionError):
            async with asyncio.timeout(_SECONDS_TO_LEAVE):
                await self._socket.send_json(["ending", self._ending or "lost"])
                await self._socket.close()

    def tell(self, **said: object) -> None:
        """Say something to the game. It never waits, so that one slow game holds up no other."""
        if self._stdin and not self._stdin.is_closing():
            data = json.dumps({"type": "room", **said}).encode()
            self._stdin.write(b"M" + len(data).to_bytes(4, "big") + data)

    def bring_up_to_date(self, news: dict[str, object]) -> None:
        """Tell the game whatever differs from what it was last told. With a new activity, that is everything."""
        if not self._stdin:
            return
        is_new = news["activity"] != self._told.get("activity", "")
        if changed := {topic: said for topic, said in news.items() if is_new or self._told.get(topic) != said}:
            self._told = news
            self.tell(**changed)

    async def on_meta(self, data: bytes) -> None:
        """Take what the game says to the room. Its requests to open a link or fetch a file are ignored."""
        if (said := json.loads(data)).get("type") == "room":
            self._hear(said)
            if "screen" in said:
                with suppress(ConnectionError):
                    await self._socket.send_json(["screen", said["screen"]])

    async def _send(self, data: bytes) -> None:
        # The game is still read after its visitor has gone, or it would block before it has saved.
        with suppress(ConnectionError):
            await self._socket.send_bytes(data)

    async def _open_app_process(self, width: int = 80, height: int = 24) -> Process:
        inherited = {key: value for key, value in os.environ.items() if not key.startswith(("TEXTUAL", "KANBANLAB"))}
        own = {"KANBANLAB_HOME": str(self._home), "TEXTUAL_COLOR_SYSTEM": "truecolor"}
        own |= {"COLUMNS": str(width), "ROWS": str(height)}
        command = [sys.executable, "-P", "-m", "kanbanlab.web.guest", *self._words]
        # In a session of its own, so that the teacher's Ctrl+C reaches only the server, which ends each game in order.
        self._process = await asyncio.create_subprocess_exec(
            *command,
            stdin=PIPE,
            stdout=PIPE,
            stderr=PIPE,
            env=inherited | own,
            start_new_session=True,
        )
        self._stdin = self._process.stdin
        return self._process

    async def _listen(self) -> None:
        """Pass the browser's messages to the game.

        Only keys, clicks and the screen's size are passed on. Anything malformed ends the game.
        """
        with suppress(ValueError, TypeError, RecursionError):
            async for message in self._socket:
                self._last_heard = time.monotonic()
                if message.type is WSMsgType.PING:
                    await self._socket.pong(message.data)
                elif message.type is not WSMsgType.PONG:
                    await self._pass_on(json.loads(message.data))

    async def _pass_on(self, message: object) -> None:
        match message:
            case ["stdin", str(typed)]:
                self._last_key = time.monotonic()
                await self.send_bytes(typed.encode())
            case ["press", str(key)] if re.fullmatch(r"[a-z0-9_]{1,30}", key):
                self._last_key = time.monotonic()
                self.tell(press=key)
            case ["resize", {"width": width, "height": height}]:
                await self.set_terminal_size(*size_of(width, height))
            case ["focus"]:
                await self.focus()

    async def _watch_the_line(self, idle_seconds: float) -> None:
        """Return once the visitor is idle or cut off. A season that they play alone stops at the first silence."""
        with suppress(ConnectionError):
            while (silence := time.monotonic() - self._last_heard) < _SECONDS_UNTIL_CUT_OFF:
                if time.monotonic() - self._last_key > idle_seconds:
                    self._ending = "idle"
                    return
                if silence > SECONDS_UNTIL_AWAY:
                    self.tell(away=True)
                await self._socket.ping()
                await asyncio.sleep(_SECONDS_BETWEEN_PINGS)

    async def _end_the_process(self) -> None:
        assert self._process and self._task
        try:
            async with asyncio.timeout(_SECONDS_TO_LEAVE):
                await self.send_meta({"type": "quit"})
                await self._process.wait()
                # Its last words may be work that it could not save.
                await asyncio.shield(self._task)
        except TimeoutError:
            pass
        finally:
            with suppress(ProcessLookupError):
                self._process.kill()
            self._task.cancel()
