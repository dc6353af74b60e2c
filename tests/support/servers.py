"""A server within the test's own process, and clients that are no browsers."""

from contextlib import asynccontextmanager
from pathlib import Path

import aiohttp
from aiohttp.test_utils import TestServer

from kanbanlab.web.server import application
from kanbanlab.web.site import Settings, Site
from tests.support.browsers import PATIENCE, shown


def client(url):
    return aiohttp.ClientSession(url, headers={"Origin": url}, cookie_jar=aiohttp.CookieJar(unsafe=True))


@asynccontextmanager
async def serving(**settings):
    """Gives the site, and a function that gives a new visitor."""
    site = Site(Settings(Path("in").resolve(), **settings))
    async with TestServer(application(site), host="127.0.0.1") as server:
        yield site, lambda: client(f"http://127.0.0.1:{server.port}")


async def until(socket, words, seconds=PATIENCE):
    received = b""
    while words not in shown(received):
        message = await socket.receive(timeout=seconds)
        assert message.type in (aiohttp.WSMsgType.BINARY, aiohttp.WSMsgType.TEXT), shown(received)[-2000:]
        received += message.data if isinstance(message.data, bytes) else b""


async def type_in(socket, *keys_and_what_is_then_shown):
    for typed, then_shown in keys_and_what_is_then_shown:
        await socket.send_json(["stdin", typed])
        await until(socket, then_shown)
