"""What a student's browser may ask for: to join, to follow the room, to vote, and one game."""

import secrets
import time
from functools import partial

from aiohttp import web

from kanbanlab.classroom.placing import name_key
from kanbanlab.errors import InputError
from kanbanlab.quantities.numbers import parse_whole
from kanbanlab.room.register import Visitor, plain
from kanbanlab.room.seasons import SharedSeason
from kanbanlab.web.games import MOST_MESSAGE_BYTES, ServedGame, size_of
from kanbanlab.web.gate import TooManyGuesses
from kanbanlab.web.site import Site, form_of, html, redirect
from kanbanlab.web.views import joining, student

_COOKIE = "kanbanlab"


class Students:
    def __init__(self, site: Site) -> None:
        self._site, self._room = site, site.room

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/", self._start_page),
            web.post("/join", self._join),
            web.post("/return", self._return),
            web.post("/leave", self._leave),
            web.get("/now", self._now),
            web.post("/vote", self._vote),
            web.post("/team", self._team),
            web.get("/ws", self._play),
        ]

    def _find(self, request: web.Request) -> Visitor | None:
        return self._room.register.find(request.cookies.get(_COOKIE, ""))

    def _visitor(self, request: web.Request) -> Visitor:
        if not (visitor := self._find(request)):
            raise web.HTTPForbidden(text="Please join first.")
        visitor.seen_at = time.monotonic()
        return visitor

    def _is_full_for(self, visitor: Visitor) -> bool:
        return visitor not in self._site.games and len(self._site.games) >= self._site.settings.most_games

    def _joining(self, problem: str = "", status: int = 200, code: str = "") -> web.Response:
        needs_code, has_a_list = bool(self._site.settings.code), bool(self._room.class_list.students)
        return html(joining.page(self._site.title, code if needs_code else None, has_a_list, problem), status)

    async def _start_page(self, request: web.Request) -> web.Response:
        if not (visitor := self._find(request)):
            return self._joining(code=request.query.get("code", "")[:100])
        socket_url = self._site.socket_url(request) if self._may_begin_a_game(visitor) else ""
        return html(student.page(self._site.title, visitor, request.cookies[_COOKIE], socket_url))

    def _may_begin_a_game(self, visitor: Visitor) -> bool:
        """Tell whether a game is wanted and free. A vote needs none, so any number of phones can take part."""
        activity = self._room.current
        needs_a_team = isinstance(activity, SharedSeason) and not activity.stored.in_teams and activity.stored.is_open
        is_wanted = not self._room.vote and (not activity or needs_a_team or activity.admits(visitor))
        return is_wanted and not self._is_full_for(visitor)

    async def _now(self, request: web.Request) -> web.Response:
        visitor = self._visitor(request)
        parts = student.parts(self._room, visitor, self._is_full_for(visitor))
        return web.json_response(
            {"parts": parts, "plays": self._may_begin_a_game(visitor), "turn": self._room.stored.current}
        )

    async def _join(self, request: web.Request) -> web.Response:
        form, code = await form_of(request), self._site.settings.code
        is_right = not code or secrets.compare_digest(plain(form.get("code", "")), plain(code))
        if (refusal := await self._refusal(request, is_right, "That is not the class code.")) is not None:
            return refusal
        listed, name = self._room.class_list.students, form.get("name", "")
        if "row" in form:
            matches = [one for one in listed if one.id == form["row"]]
        elif len(matches := [one for one in listed if name_key(one.name) == name_key(name)]) != 1 and listed:
            return html(joining.who_are_you(self._site.title, form.get("code", ""), name, listed))
        try:
            personal = self._room.register.join(*((matches[0].name[:60], matches[0].id) if matches else (name,)))
        except InputError as error:
            return self._joining(str(error), 400, form.get("code", ""))
        return self._site.with_cookie("/", _COOKIE, personal)

    async def _return(self, request: web.Request) -> web.Response:
        code = plain((await form_of(request)).get("personal", "")).decode()
        is_known = bool(self._room.register.find(code))
        if (refusal := await self._refusal(request, is_known, "Nobody here has that personal code.")) is not None:
            return refusal
        return self._site.with_cookie("/", _COOKIE, "-".join(code[at : at + 4] for at in range(0, len(code), 4)))

    async def _refusal(self, request: web.Request, is_right: bool, problem: str) -> web.Response | None:
        try:
            return None if await self._site.gate.answer(request.remote or "", is_right) else self._joining(problem, 403)
        except TooManyGuesses:
            return self._joining("Too many wrong codes have come from your network. Please wait a minute.", 429)

    async def _leave(self, request: web.Request) -> web.Response:
        response = redirect("/")
        response.del_cookie(_COOKIE)
        return response

    async def _vote(self, request: web.Request) -> web.Response:
        visitor, form = self._visitor(request), await form_of(request)
        if not self._room.vote:
            raise InputError("The vote is over.")
        self._room.vote.cast(visitor, parse_whole(form.get("option", ""), 0, 9))
        self._room.save()
        return web.Response()

    async def _team(self, request: web.Request) -> web.Response:
        visitor, form = self._visitor(request), await form_of(request)
        if not (isinstance(season := self._room.current, SharedSeason) and season.stored.in_teams):
            raise InputError("The room is not playing in teams now.")
        season.join(visitor, form.get("team", ""))
        self._site.tell_the_games()
        return web.Response()

    async def _play(self, request: web.Request) -> web.StreamResponse:
        site, visitor = self._site, self._visitor(request)
        # One game each: a reload or a second tab ends the first, which saves before the next one reads.
        while earlier := site.games.get(visitor):
            await earlier.end("elsewhere")
        if self._is_full_for(visitor):
            raise web.HTTPServiceUnavailable(text=student.FULL)
        socket = web.WebSocketResponse(autoping=False, max_msg_size=MOST_MESSAGE_BYTES, compress=False)
        words = [visitor.name, visitor.sender.alias, str(site.shared)]
        site.games[visitor] = game = ServedGame(socket, words, visitor.home, partial(site.hear, visitor))
        try:
            await socket.prepare(request)
            await game.start(*size_of(request.query.get("width"), request.query.get("height")))
            if not visitor.progress.is_stored:
                game.tell(unsaved=visitor.progress.unsaved.model_dump(mode="json"))
            site.tell_the_games()
            await game.play(site.settings.idle_seconds)
        finally:
            del site.games[visitor]
            visitor.place = ""
            game.ended.set()
        await game.hang_up()
        return socket
