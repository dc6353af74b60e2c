"""What only the teacher may ask for. Every route here goes through one check of their key."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from contextlib import suppress

from aiohttp import web

from kanbanlab import files, spreadsheet
from kanbanlab.classroom import grading
from kanbanlab.course.record import MOST_TRIES_KEPT
from kanbanlab.errors import InputError, naming
from kanbanlab.quantities.numbers import parse_whole
from kanbanlab.reports.debrief.page import debrief_page
from kanbanlab.reports.grades import marks_table
from kanbanlab.room.activity import Activity
from kanbanlab.room.marks import work_to_mark
from kanbanlab.room.register import plain
from kanbanlab.web.gate import TooManyGuesses
from kanbanlab.web.site import Site, form_of, html
from kanbanlab.web.views import projector, teacher
from kanbanlab.web.views.frame import notice

_COOKIE = "kanbanlab-teacher"
_MOST_ROSTER_BYTES, _MOST_MINUTES = 20_000_000, 100_000
_NOT_THE_TEACHER = "This page is the teacher's. Its link is in the terminal where kanbanlab serve runs."
_Handler = Callable[[web.Request], Awaitable[web.Response]]


class Teacher:
    def __init__(self, site: Site) -> None:
        self._site, self._room = site, site.room

    def routes(self) -> list[web.RouteDef]:
        reads = {
            "/teacher": self._page,
            "/teacher/now": self._now,
            "/teacher/marks/{place}": self._marks,
            "/teacher/debrief/{place}": self._debrief,
            "/projector": self._projector,
            "/projector/now": self._projector_now,
        }
        acts = {
            "/teacher/start": self._start,
            "/teacher/do": self._do,
            "/teacher/student": self._help_a_student,
            "/teacher/roster": self._take_a_roster,
        }
        return [
            web.get("/teacher/in/{key}", self._come_in),
            *(web.get(path, self._guarded(handler)) for path, handler in reads.items()),
            *(web.post(path, self._guarded(handler)) for path, handler in acts.items()),
        ]

    def _is_the_key(self, given: str) -> bool:
        return secrets.compare_digest(plain(given), plain(self._room.teachers_key))

    def _guarded(self, handler: _Handler) -> _Handler:
        async def guarded(request: web.Request) -> web.Response:
            if not self._is_the_key(request.cookies.get(_COOKIE, "")):
                return html(notice(_NOT_THE_TEACHER), 403)
            response = await handler(request)
            if request.method == "POST":
                self._site.tell_the_games()
            return response

        return guarded

    async def _come_in(self, request: web.Request) -> web.Response:
        """Trade the link for a cookie, so that the key is never in the address bar of a page on show."""
        with suppress(TooManyGuesses):
            if await self._site.gate.answer(request.remote or "", self._is_the_key(request.match_info["key"])):
                return self._site.with_cookie("/teacher", _COOKIE, self._room.teachers_key)
        return html(notice(_NOT_THE_TEACHER), 403)

    async def _page(self, request: web.Request) -> web.Response:
        return html(teacher.page(self._site.title, self._room, *self._way_in(request)))

    async def _now(self, request: web.Request) -> web.Response:
        return web.json_response({"parts": teacher.parts(self._room)})

    async def _projector(self, request: web.Request) -> web.Response:
        return html(projector.page(self._site.title))

    async def _projector_now(self, request: web.Request) -> web.Response:
        return web.json_response({"parts": projector.parts(self._room, *self._way_in(request))})

    def _way_in(self, request: web.Request) -> tuple[str, str | None]:
        return self._site.settings.address or self._site.origin(request), self._site.settings.code

    async def _start(self, request: web.Request) -> web.Response:
        form = await form_of(request)
        kind, name = form.get("kind", ""), form.get("name", "")
        if kind == "vote":
            lesson, _, step = name.rpartition(" ")
            self._room.start_a_vote(lesson, parse_whole(step, 1, 10_000))
        else:
            minutes, tries = _number(form, "minutes", _MOST_MINUTES), _number(form, "tries", MOST_TRIES_KEPT)
            self._room.start(kind, name, minutes, tries, "choice" in form)
        return web.Response()

    async def _do(self, request: web.Request) -> web.Response:
        form, room = await form_of(request), self._room
        room.problem = ""
        if "turn_to" in form:
            room.turn_to(room.activities.index(self._activity(form["turn_to"])) if form["turn_to"] else None)
        elif "names" in form:
            room.stored.shows_names = form["names"] == "show"
        # A button that is no longer offered was pressed twice, or on a page that was behind.
        elif action := room.actions().get(form.get("action", "")):
            action()
        return web.Response()

    async def _help_a_student(self, request: web.Request) -> web.Response:
        form, room = await form_of(request), self._room
        action, _, who = form.get("help", "").partition(" ")
        if not (visitor := room.register.visitors.get(who)):
            raise InputError("There is no such student.")
        if action == "code":
            return web.Response(
                text=f"{visitor.name} can come back with the code {room.register.way_back_for(visitor)}"
            )
        if action == "reopen" and (activity := room.current):
            if game := self._site.games.get(visitor):
                await game.end("reopened")
            activity.give_back(visitor)
        elif action in ("count", "set-aside") and room.current:
            room.current.set_aside(visitor, action == "set-aside")
        return web.Response()

    async def _take_a_roster(self, request: web.Request) -> web.Response:
        sent = (await request.clone(client_max_size=_MOST_ROSTER_BYTES).post()).get("roster")
        if not isinstance(sent, web.FileField):
            raise InputError("Choose the roster's file first.")
        self._room.class_list.replace(sent.file.read())
        return web.Response()

    def _activity(self, place: str) -> Activity:
        return self._room.activities[parse_whole(place, 0, len(self._room.activities) - 1)]

    async def _graded(self, activity: Activity, with_roster: bool) -> grading.Grades:
        handed = work_to_mark(activity, self._room.class_list.roster_for(activity) if with_roster else None)
        return await asyncio.to_thread(grading.grade, activity.assignment, handed, self._site.jobs.referee)

    async def _marks(self, request: web.Request) -> web.Response:
        activity = self._activity(request.match_info["place"])
        table = marks_table(await self._graded(activity, True), None, self._room.class_list.roster_for(activity))
        name = files.file_word(activity.stored.title).encode("ascii", "ignore").decode()
        headers = {"Content-Disposition": f'attachment; filename="{name}-marks.csv"'}
        return web.Response(text="".join(spreadsheet.for_excel(*table)), content_type="text/csv", headers=headers)

    async def _debrief(self, request: web.Request) -> web.Response:
        activity, referee = self._activity(request.match_info["place"]), self._site.jobs.referee
        grades, with_names = await self._graded(activity, False), self._room.stored.shows_names
        return html(await asyncio.to_thread(debrief_page, activity.assignment, grades, referee, with_names))


def _number(form: dict[str, str], field: str, most: int) -> int | None:
    with naming(field.capitalize()):
        return parse_whole(form[field], 1, most) if form.get(field, "").strip() else None
