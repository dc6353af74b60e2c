"""A season on one clock. The room runs every team's line itself, so a team plays on while its browsers are away."""

import time
from functools import cached_property

from kanbanlab.course.record import Play, Record
from kanbanlab.course.season import News, Season
from kanbanlab.errors import InputError
from kanbanlab.game.seasons.managed import ManagedRun
from kanbanlab.game.seasons.money import stars_for
from kanbanlab.game.seasons.notices import with_endings
from kanbanlab.game.seasons.rivals import rivals_on
from kanbanlab.room.activity import Actions, Activity, Premises
from kanbanlab.room.register import Visitor, checked_name
from kanbanlab.room.stored import StoredActivity, Team

# The most that one tick may compute, since the server passes on every student's keys in between.
_WORK_SECONDS = 0.15
FINISH = "Finish the season now"


class SharedSeason(Activity):
    def __init__(self, stored: StoredActivity, premises: Premises) -> None:
        super().__init__(stored, premises)
        self.is_running = False
        # By the number of the team. A run may be behind the clock, after a late joining or a new start of the server.
        self._runs: dict[int, ManagedRun] = {}

    @cached_property
    def season(self) -> Season:
        (season,) = self.assignment.playables.values()
        assert isinstance(season, Season)
        return season

    @cached_property
    def fixed(self) -> ManagedRun:
        return rivals_on(self.season, self.season.rules.seed)[0]

    @cached_property
    def _notices(self) -> list[tuple[int, News]]:
        return with_endings(self.season.news_on(self.season.rules.seed), self.season.length)

    @property
    def latest_news(self) -> list[tuple[int, News]]:
        so_far = [(at, news) for at, news in self._notices if at <= self.stored.time]
        return [(at, news) for at, news in so_far if at == so_far[-1][0]]

    @property
    def runs(self) -> list[tuple[Team, ManagedRun]]:
        return [(team, self._runs[team.number]) for team in self.stored.teams if team.number in self._runs]

    def team_of(self, visitor: Visitor) -> Team | None:
        return next((team for team in self.stored.teams if visitor.id in team.members), None)

    def may_change_team(self, visitor: Visitor) -> bool:
        """Tell whether they may choose a team. Once it has played, its marks are theirs, so they have to stay."""
        team = self.team_of(visitor)
        return self.stored.is_open and not (team and (team.decisions or self.stored.time))

    def join(self, visitor: Visitor, typed: str = "") -> None:
        """Put a visitor in the team of this name, which is made if it is new. A single player has a team alone."""
        if not self.may_change_team(visitor):
            raise InputError("The season has begun, so you stay in your team.")
        teams, name = self.stored.teams, checked_name(typed, "your team's name") if self.stored.in_teams else ""
        number = 1 + max((team.number for team in teams), default=0)
        chosen = next((team for team in teams if name and team.name.casefold() == name.casefold()), None)
        if earlier := self.team_of(visitor):
            earlier.members.remove(visitor.id)
        if not chosen:
            teams.append(chosen := Team(number=number, name=name or visitor.name))
        chosen.members.append(visitor.id)
        teams[:] = [team for team in teams if team.members]
        self._runs = {team.number: run for team, run in self.runs}

    def admits(self, visitor: Visitor) -> bool:
        return self.team_of(visitor) is not None

    def order(self, visitor: Visitor, wanted: dict[str, int]) -> None:
        """Turn the levers of the visitor's team, at the time on the room's clock."""
        if not (team := self.team_of(visitor)):
            raise InputError("you are in no team")
        run = self._advanced(team, self.stored.time)
        for knob, value in wanted.items():
            # Two of a team may order the same thing.
            if run.wanted.get(knob) != value:
                run.decide(knob, value)
                team.decisions = list(run.decisions)

    def actions(self) -> Actions:
        if self.stored.time == self.season.length:
            return {}
        start = "Pause" if self.is_running else "Go on" if self.stored.time else "Start the clock"
        return {start: self._pause_or_go_on, FINISH: self._skip_to_the_end}

    def check_can_be_marked(self) -> None:
        if self.stored.is_open:
            raise InputError("This season has not ended, so it has no marks yet. Go back to it, and finish it first.")

    def stand_back(self) -> None:
        self.is_running = False

    def tick(self, seconds: float) -> None:
        stored, season = self.stored, self.season
        if self.is_running:
            stop = min([season.length, *(at for at, _ in self._notices if at > stored.time)])
            stored.time = min(stop, stored.time + max(1, round(seconds * season.length / (60 * season.rules.minutes))))
            self.is_running = stored.time < stop
        if self._catch_up() and stored.time == season.length and stored.is_open:
            self._close_the_books()

    def _pause_or_go_on(self) -> None:
        self.is_running = not self.is_running

    def _skip_to_the_end(self) -> None:
        self.is_running, self.stored.time = False, self.season.length

    def _catch_up(self) -> bool:
        """Bring the runs towards the clock, a period at a time, and tell whether all have got there."""
        deadline, now, period = time.perf_counter() + _WORK_SECONDS, self.stored.time, self.season.rules.period
        self.fixed.advance_to(now)
        while time.perf_counter() < deadline:
            times = {team.number: run.time for team, run in self.runs}
            last = min(self.stored.teams, key=lambda team: times.get(team.number, -1), default=None)
            if not last or times.get(last.number) == now:
                return True
            self._advanced(last, min(now, times.get(last.number, 0) + period))
        return False

    def _advanced(self, team: Team, until: int) -> ManagedRun:
        if team.number not in self._runs:
            self._runs[team.number] = ManagedRun(self.season, self.fixed.line)
        run = self._runs[team.number]
        run.play(team.decisions[len(run.decisions) :], until)
        return run

    def _close_the_books(self) -> None:
        """Give each member their team's play, as if it were their own. From there it is marked like any other."""
        for team, run in self.runs:
            play = Play(seed=self.season.rules.seed, decisions=tuple(team.decisions), reached=self.season.length)
            lead = run.ledger.cash - self.fixed.ledger.cash
            record = Record(finished=True, stars=stars_for(self.season, lead), play=play, best_play=play, rank=(-lead,))
            for visitor in filter(None, map(self.premises.register.visitors.get, team.members)):
                self.assignment.slot(visitor.progress, self.assignment.exercises[0].name).save(record)
        self.close()
