"""A game's process, joined to a visitor's browser."""

import asyncio
import json
import os
import sys
import time
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from aiohttp import WSMsgType, web
from textual_serve.app_service import AppService
from textual_serve.download_manager import DownloadManager

_SECONDS_TO_LEAVE = 5
# A larger screen would only cost the host more.
_MOST_COLUMNS, _MOST_ROWS = 240, 70


def size_of(width: object, height: object) -> tuple[int, int]:
    def within(written: object, most: int, usual: int) -> int:
        return min(max(int(text), 1), most) if (text := str(written)[:6]).isdecimal() else usual

    return within(width, _MOST_COLUMNS, 80), within(height, _MOST_ROWS, 24)


class ServedGame(AppService):
    """Unlike textual-serve's own, it starts no shell, offers no downloads, and cannot refuse to end."""

    def __init__(self, socket: web.WebSocketResponse, words: list[str], environment: dict[str, str]) -> None:
        super().__init__(
            "",
            write_bytes=self._send,
            write_str=socket.send_str,
            close=self.hang_up,
            download_manager=DownloadManager(),
        )
        self._socket, self._words, self._environment = socket, words, environment
        self.ended = asyncio.Event()

    async def play(self, size: tuple[int, int], idle_seconds: float) -> None:
        """Play until the visitor quits, is idle or is cut off, or the game ends."""
        await self.start(*size)
        assert self._task
        listening = asyncio.create_task(self._listen(idle_seconds))
        try:
            await asyncio.wait([listening, self._task], return_when=asyncio.FIRST_COMPLETED)
        finally:
            listening.cancel()
            await self._end()

    async def hang_up(self) -> None:
        with suppress(TimeoutError, ConnectionError):
            await asyncio.wait_for(self._socket.close(), _SECONDS_TO_LEAVE)

    async def on_meta(self, data: bytes) -> None:
        """Ignore a game's requests.

        These ask the browser to open a link or fetch a file. That the game has ended is seen from its process.
        """

    async def _send(self, data: bytes) -> None:
        # The game is still read after its visitor has gone, or it would block before it has saved.
        with suppress(ConnectionError):
            await self._socket.send_bytes(data)

    async def _open_app_process(self, width: int = 80, height: int = 24) -> Process:
        inherited = {key: value for key, value in os.environ.items() if not key.startswith(("TEXTUAL", "KANBANLAB"))}
        driver = {
            "TEXTUAL_DRIVER": "textual.drivers.web_driver:WebDriver",
            "TEXTUAL_COLOR_SYSTEM": "truecolor",
            "COLUMNS": str(width),
            "ROWS": str(height),
        }
        command = [sys.executable, "-P", "-m", "kanbanlab.web.guest", *self._words]
        # In a session of its own, so that the teacher's Ctrl+C reaches only the server, which ends each game in order.
        self._process = await asyncio.create_subprocess_exec(
            *command,
            stdin=PIPE,
            stdout=PIPE,
            stderr=PIPE,
            env=inherited | driver | self._environment,
            start_new_session=True,
        )
        self._stdin = self._process.stdin
        return self._process

    async def _listen(self, idle_seconds: float) -> None:
        """Pass the browser's messages to the game.

        Only keys, clicks and the screen's size are passed on. Anything malformed ends the game.
        """
        last_key = time.monotonic()
        with suppress(TimeoutError, ValueError, TypeError, RecursionError):
            while True:
                async with asyncio.timeout(last_key + idle_seconds - time.monotonic()):
                    message = await self._socket.receive()
                    if message.type is not WSMsgType.TEXT:
                        return
                    match json.loads(message.data):
                        case ["stdin", str(typed)]:
                            last_key = time.monotonic()
                            await self.send_bytes(typed.encode())
                        case ["resize", {"width": width, "height": height}]:
                            await self.set_terminal_size(*size_of(width, height))
                        case ["focus"]:
                            await self.focus()

    async def _end(self) -> None:
        assert self._process and self._task
        try:
            async with asyncio.timeout(_SECONDS_TO_LEAVE):
                await self.send_meta({"type": "quit"})
                await self._process.wait()
        except TimeoutError:
            pass
        finally:
            with suppress(ProcessLookupError):
                self._process.kill()
            self._task.cancel()
