"""What the students' pages and the teacher's share: the settings, the room, and the games that follow it."""

import asyncio
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from aiohttp import web

from kanbanlab import faults
from kanbanlab.classroom.assignment import Assignment
from kanbanlab.course.progress import Saved
from kanbanlab.errors import Cancelled, InputError
from kanbanlab.game.jobs import Jobs, Value
from kanbanlab.room.register import Visitor
from kanbanlab.room.room import Room
from kanbanlab.room.seasons import SharedSeason
from kanbanlab.scenario.validation import validate
from kanbanlab.web.games import ServedGame
from kanbanlab.web.gate import Gate

SECONDS_IN_A_TICK = 0.5
_COOKIE_SECONDS = 180 * 24 * 3600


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
    # The address that the teacher's page and the projector show.
    address: str = ""


class _ServersJobs(Jobs):
    """Works on a thread, and hands the result to the room between two requests."""

    def __init__(self, shared: Path) -> None:
        super().__init__(shared=shared)
        self.done: list[Callable[[], None]] = []

    def run(self, work: Callable[[], Value], then: Callable[[Value], None], failed: Callable[[str], None]) -> None:
        def job() -> None:
            try:
                value = work()
                self.done.append(lambda: then(value))
            except Cancelled:
                pass
            except Exception as error:
                problem = _in_words(error)
                self.done.append(lambda: failed(problem))

        threading.Thread(target=job, daemon=True).start()


class Site:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.gate = settings, Gate()
        self.title = settings.assignment.title if settings.assignment else "kanbanlab"
        self._shared = TemporaryDirectory(prefix="kanbanlab-shared-", ignore_cleanup_errors=True)
        self.shared = Path(self._shared.name)
        self.jobs = _ServersJobs(self.shared)
        self.room = Room(settings.folder, settings.assignment, self.jobs)
        self.games: dict[Visitor, ServedGame] = {}

    def origin(self, request: web.Request) -> str:
        return self.settings.public_url or f"http://{request.host}"

    def socket_url(self, request: web.Request) -> str:
        return f"ws{self.origin(request).removeprefix('http')}/ws"

    def with_cookie(self, place: str, name: str, value: str) -> web.Response:
        """Send the browser on to a place, with a cookie that no script and no other site's form can use."""
        response, secure = redirect(place), (self.settings.public_url or "").startswith("https")
        response.set_cookie(name, value, max_age=_COOKIE_SECONDS, httponly=True, samesite="Lax", secure=secure)
        return response

    async def keep_time(self) -> None:
        last = time.monotonic()
        while True:
            await asyncio.sleep(max(0.05, last + SECONDS_IN_A_TICK - time.monotonic()))
            # After the machine has slept, a season goes on from where it was.
            seconds, last = min(time.monotonic() - last, 4 * SECONDS_IN_A_TICK), time.monotonic()
            try:
                while self.jobs.done:
                    self.jobs.done.pop(0)()
                self.room.tick(seconds)
                self.tell_the_games()
            except Exception as error:
                if (problem := _in_words(error)) != self.room.problem:
                    print(problem, file=sys.stderr)
                self.room.problem = problem

    def tell_the_games(self) -> None:
        """Save the room, and only then tell each game what is new for it."""
        self.room.save()
        for visitor, game in self.games.items():
            game.bring_up_to_date(self._news_for(visitor))

    def _news_for(self, visitor: Visitor) -> dict[str, object]:
        activity = self.room.current
        news: dict[str, object] = {"activity": None if activity else {"assignment": ""}, "away": bool(self.room.vote)}
        if isinstance(activity, SharedSeason) and not activity.stored.in_teams and not activity.team_of(visitor):
            with suppress(InputError):
                activity.join(visitor)
        if activity and activity.admits(visitor):
            team = activity.team_of(visitor) if isinstance(activity, SharedSeason) else None
            news["activity"] = {
                "kind": activity.stored.kind,
                "assignment": activity.text_for(visitor),
                "hand_in_to": str(activity.hand_in_path(visitor)),
                "team": team and team.number,
            }
            if team and isinstance(activity, SharedSeason):
                clock = {"time": activity.stored.time, "is_running": activity.is_running}
                news["clock"] = clock | {"decisions": list(team.decisions)}
        return news

    def hear(self, visitor: Visitor, said: dict[str, Any]) -> None:
        """Take in what a visitor's game says."""
        if "screen" in said:
            visitor.place = said["screen"]["place"]
        if "unsaved" in said:
            self.room.note_progress(visitor, validate(Saved, said["unsaved"]))
        if "order" in said and isinstance(season := self.room.current, SharedSeason):
            try:
                season.order(visitor, said["order"])
            except InputError as error:
                self.games[visitor].tell(problem=str(error))
            self.tell_the_games()

    async def close(self) -> None:
        games = list(self.games.values())
        await asyncio.gather(*(game.end("stopped") for game in games))
        self.jobs.cancel.set()
        self.room.tick(0)
        self._shared.cleanup()
        if trouble := self.room.trouble:
            print(f"Warning: the latest work could not be saved: {trouble}", file=sys.stderr)


def _in_words(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else faults.apology(error)


def redirect(place: str) -> web.Response:
    return web.Response(status=303, headers={"Location": place})


def html(text: str, status: int = 200) -> web.Response:
    return web.Response(text=text, status=status, content_type="text/html")


async def form_of(request: web.Request) -> dict[str, str]:
    try:
        return {key: value for key, value in (await request.post()).items() if isinstance(value, str)}
    except (ValueError, LookupError):
        return {}
