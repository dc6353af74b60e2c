"""The web server: it lets students in, and gives each one game."""

import asyncio
import secrets
import sys
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import textual_serve
from aiohttp import web

from kanbanlab import faults, files
from kanbanlab.classroom.assignment import Assignment
from kanbanlab.classroom.sites import Sender, served_name
from kanbanlab.errors import InputError
from kanbanlab.web import pages
from kanbanlab.web.games import ServedGame, size_of
from kanbanlab.web.visitors import Gate, Register, TooManyGuesses, Visitor, plain

_COOKIE, _COOKIE_SECONDS = "kanbanlab", 180 * 24 * 3600
_OWN_MACHINE = ("127.0.0.1", "localhost", "::1")
_MOST_MESSAGE_BYTES = 8192
_OUR_FAULT = "kanbanlab has run into a fault of its own. Please tell your teacher, whose terminal says what to report."
_FULL = "All the games are in use just now. Please try again in a few minutes. Your progress is safe."


@dataclass(frozen=True)
class Settings:
    folder: Path
    assignment: Assignment | None = None
    # With none, only this machine may join.
    code: str | None = None
    # Where students find the server, if a proxy stands before it.
    public_url: str | None = None
    most_games: int = 30
    idle_seconds: float = 1200


def _html(text: str, status: int = 200) -> web.Response:
    return web.Response(text=text, status=status, content_type="text/html", headers={"Cache-Control": "no-store"})


def _to_the_start() -> web.Response:
    return web.Response(status=303, headers={"Location": "/"})


class Server:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._title = settings.assignment.title if settings.assignment else "kanbanlab"
        # Hidden, so that `grade` passes over it.
        self._register, self._gate = Register(settings.folder / ".visitors"), Gate()
        self.games: dict[str, ServedGame] = {}

    def application(self) -> web.Application:
        app = web.Application(middlewares=[self._guard], client_max_size=_MOST_MESSAGE_BYTES)
        app.add_routes(
            [
                web.get("/", self._start_page),
                web.post("/join", self._join),
                web.post("/return", self._return),
                web.post("/leave", self._leave),
                web.get("/ws", self._play),
                web.static("/static", Path(textual_serve.__file__).parent / "static"),
                web.static("/own", Path(__file__).parent / "static"),
            ]
        )
        app.on_shutdown.append(self._end_all)
        return app

    def _origin(self, request: web.Request) -> str:
        return self._settings.public_url or f"http://{request.host}"

    @web.middleware
    async def _guard(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        """Refuse requests from other sites.

        Another site's page, open in a student's or the teacher's browser, can do nothing here.
        """
        try:
            # With no code, a site could otherwise point its own name at this machine.
            is_stranger = not self._settings.code and urlsplit(f"//{request.host}").hostname not in _OWN_MACHINE
        except ValueError:
            is_stranger = True
        acts = request.method == "POST" or request.path == "/ws"
        if is_stranger or (acts and request.headers.get("Origin") != self._origin(request)):
            return _html(pages.notice("kanbanlab", "Please open the address that your teacher gave you."), 403)
        try:
            response = await handler(request)
        except (web.HTTPException, ConnectionError):
            raise
        except Exception as error:
            if faults.details_are_wanted():
                raise
            print(faults.apology(error), file=sys.stderr)
            response = _html(pages.notice("kanbanlab", _OUR_FAULT), 500)
        if not response.prepared:
            response.headers["X-Content-Type-Options"] = "nosniff"
            response.headers["Content-Security-Policy"] = (
                f"default-src 'self'; connect-src {self._socket_url(request)}; style-src 'self' 'unsafe-inline'; "
                "img-src data:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
            )
        return response

    def _socket_url(self, request: web.Request) -> str:
        return f"ws{self._origin(request).removeprefix('http')}/ws"

    def _visitor(self, request: web.Request) -> Visitor | None:
        return self._register.find(request.cookies.get(_COOKIE, ""))

    def _is_full_for(self, visitor: Visitor) -> bool:
        return visitor.id not in self.games and len(self.games) >= self._settings.most_games

    def _joining(self, problem: str = "", status: int = 200) -> web.Response:
        return _html(pages.joining(self._title, bool(self._settings.code), problem), status)

    async def _start_page(self, request: web.Request) -> web.Response:
        if not (visitor := self._visitor(request)):
            return self._joining()
        if self._is_full_for(visitor):
            return _html(pages.notice(self._title, _FULL), 503)
        return _html(pages.game(self._title, visitor.name, request.cookies[_COOKIE], self._socket_url(request)))

    async def _join(self, request: web.Request) -> web.Response:
        form, code = await _form(request), self._settings.code
        is_right = not code or secrets.compare_digest(plain(form.get("code", "")), plain(code))
        if (refusal := await self._refusal(request, is_right, "That is not the class code.")) is not None:
            return refusal
        try:
            return self._signed_in(self._register.join(form.get("name", "")))
        except InputError as error:
            return self._joining(str(error), 400)

    async def _return(self, request: web.Request) -> web.Response:
        code = plain((await _form(request)).get("personal", "")).decode()
        refusal = await self._refusal(request, bool(self._register.find(code)), "Nobody here has that personal code.")
        if refusal is not None:
            return refusal
        return self._signed_in("-".join(code[at : at + 4] for at in range(0, len(code), 4)))

    async def _refusal(self, request: web.Request, is_right: bool, problem: str) -> web.Response | None:
        try:
            return None if await self._gate.answer(request.remote or "", is_right) else self._joining(problem, 403)
        except TooManyGuesses:
            return self._joining("Too many wrong codes have come from your network. Please wait a minute.", 429)

    def _signed_in(self, code: str) -> web.Response:
        response, secure = _to_the_start(), (self._settings.public_url or "").startswith("https")
        response.set_cookie(_COOKIE, code, max_age=_COOKIE_SECONDS, httponly=True, samesite="Lax", secure=secure)
        return response

    async def _leave(self, request: web.Request) -> web.Response:
        response = _to_the_start()
        response.del_cookie(_COOKIE)
        return response

    async def _play(self, request: web.Request) -> web.StreamResponse:
        if not (visitor := self._visitor(request)):
            return self._joining("Please join first.", 403)
        # One game each: a reload or a second tab ends the first, which saves before the next one reads.
        while earlier := self.games.get(visitor.id):
            await earlier.hang_up()
            await earlier.ended.wait()
        if self._is_full_for(visitor):
            return _html(pages.notice(self._title, _FULL), 503)
        socket = web.WebSocketResponse(heartbeat=20, max_msg_size=_MOST_MESSAGE_BYTES, compress=False)
        game = ServedGame(socket, self._words_for(visitor), {"KANBANLAB_HOME": str(visitor.home)})
        self.games[visitor.id] = game
        try:
            await socket.prepare(request)
            size = size_of(request.query.get("width"), request.query.get("height"))
            await game.play(size, self._settings.idle_seconds)
        finally:
            del self.games[visitor.id]
            game.ended.set()
        await game.hang_up()
        return socket

    def _words_for(self, visitor: Visitor) -> list[str]:
        """Return the command line of a visitor's game.

        A game is given the students' file, so that it cannot show what only the key holds.
        """
        words = [visitor.name, Sender("served", visitor.id).alias]
        if assignment := self._settings.assignment:
            variant = (visitor.number - 1) % len(assignment.variants) + 1 if assignment.variants else 0
            files.replace_whole(own := visitor.home / "assignment.json", assignment.for_students(variant).text())
            words += [str(own), str(self._settings.folder / served_name(visitor.id, assignment.id))]
        return words

    async def _end_all(self, app: web.Application) -> None:
        games = list(self.games.values())
        await asyncio.gather(*(game.hang_up() for game in games))
        await asyncio.gather(*(game.ended.wait() for game in games))


async def _form(request: web.Request) -> dict[str, str]:
    try:
        return {key: value for key, value in (await request.post()).items() if isinstance(value, str)}
    except (ValueError, LookupError):
        return {}
