"""A game that follows a room."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from kanbanlab.classroom.assignment import Assignment
from kanbanlab.course.progress import Progress, Saved
from kanbanlab.course.record import Decision
from kanbanlab.course.season import Season
from kanbanlab.game.seasons.together import SeasonTogether
from kanbanlab.scenario.validation import validate
from kanbanlab.tui.app import Game
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.assignment_home import AssignmentHome
from kanbanlab.tui.screens.chooser import page_for
from kanbanlab.tui.screens.home import Home
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.season import SeasonPage
from kanbanlab.web.guest.description import described
from kanbanlab.web.guest.driver import FromTheServer, ServersDriver
from kanbanlab.web.guest.lobby import Lobby

# A screen is described this long after it has changed, so that a run's frames are not described one by one.
_SECONDS_TO_SETTLE = 0.12


class _ReportedProgress(Progress):
    """Tells the server of each save. What the disk has refused goes along, and is the server's to keep."""

    def __init__(self, path: Path, report: Callable[..., None]) -> None:
        super().__init__(path)
        self._report = report

    def add(self, news: Saved) -> None:
        super().add(news)
        self.notice = self.notice if self.is_stored else ""
        self._report(unsaved=self.unsaved.model_dump(mode="json"))


class GuestsGame(Game):
    def __init__(self, options: Options) -> None:
        super().__init__(options=options)
        self.driver_class = ServersDriver
        self.progress = _ReportedProgress(self.progress.path, self._tell)
        self._lobby = Lobby(options)
        # The latest that the room has said of a shared season, and the play that follows it.
        self._clock: dict[str, Any] | None = None
        self._season: SeasonTogether | None = None
        self._description: object = None
        self._is_settling = False

    def _first_page(self) -> Page:
        return self._lobby

    def _tell(self, **said: object) -> None:
        # The server may have gone.
        with suppress(OSError):
            if isinstance(self._driver, ServersDriver):
                self._driver.write_meta({"type": "room", **said})

    def on_exit_app(self) -> None:
        self._save_all()

    async def on_from_the_server(self, message: FromTheServer) -> None:
        for topic, said in message.said.items():
            match topic:
                case "unsaved":
                    self.progress.add(validate(Saved, said))
                case "activity":
                    await self._turn_to(said)
                case "clock":
                    self._clock = said
                    self._follow_the_clock()
                case "problem" if self._season:
                    self._season.problem = f"Not ordered: {said}."
                case "away" if said:
                    for page in self.screen_stack:
                        if isinstance(page, SeasonPage) and page.play.has_own_clock:
                            page.play.paused = True
                case "press":
                    self.simulate_key(said)
        if isinstance(self.screen, Page) and message.said.keys() & {"clock", "problem", "away"}:
            self.screen.show()

    async def _turn_to(self, activity: dict[str, Any] | None) -> None:
        """Leave every screen, which saves its work, and open the room's activity. With none, the student waits."""
        while isinstance(page := self.screen, Page) and page is not self._lobby:
            page.leave()
            page.jobs.cancel.set()
            await self.pop_screen()
        self._clock = self._season = None
        self._lobby.offer((lambda: self._page_for(activity)) if activity else None)

    def _page_for(self, activity: dict[str, Any]) -> Page:
        if not activity["assignment"]:
            return Home(self.options, self.progress)
        assert self.options.served
        options = replace(self.options, served=self.options.served._replace(hand_in_to=Path(activity["hand_in_to"])))
        assignment = validate(Assignment, json.loads(activity["assignment"]))
        if activity["kind"] == "work":
            return AssignmentHome(options, self.progress, assignment)
        ((name, playable),) = assignment.playables.items()
        if not isinstance(playable, Season):
            return page_for(options, playable, assignment.slot(self.progress, name))
        self._season = SeasonTogether(playable, lambda wanted: self._tell(order=wanted))
        self._follow_the_clock()
        return SeasonPage(options, self._season)

    def _follow_the_clock(self) -> None:
        if self._season and (clock := self._clock):
            self._season.follow(clock["time"], [Decision(*one) for one in clock["decisions"]], clock["is_running"])

    def page_shown(self) -> None:
        if not self._is_settling:
            self._is_settling = True
            self.set_timer(_SECONDS_TO_SETTLE, self._describe)

    def _describe(self) -> None:
        self._is_settling = False
        pages = [page for page in self.screen_stack if isinstance(page, Page)]
        if pages and (description := described(pages)) != self._description:
            self._description = description
            self._tell(screen=description)
