"""A season on a room's clock. The room stamps each order with its time, and the whole team then plays it alike."""

from collections.abc import Callable, Sequence

from kanbanlab.course.record import Decision
from kanbanlab.course.season import Season
from kanbanlab.game.seasons.play import SeasonPlay

# A game that is further behind than one part in so many of the season catches up over several frames.
_PART_FOR_A_FRAME = 20


class SeasonTogether(SeasonPlay):
    has_own_clock = False

    def __init__(self, season: Season, send_order: Callable[[dict[str, int]], None]) -> None:
        super().__init__(season)
        self._send_order, self._decisions_heard = send_order, 0

    def follow(self, time: int, decisions: Sequence[Decision], is_running: bool) -> None:
        """Take in where the room's clock stands, and all that the team has decided."""
        self._to_replay.extend(decisions[self._decisions_heard :])
        self._decisions_heard, self._resumes_at, self.paused = len(decisions), time, not is_running
        self.has_begun = self.has_begun or is_running or bool(time or decisions)
        if time - self.time <= self.season.length // _PART_FOR_A_FRAME:
            self._advance_to(time)

    @property
    def moving(self) -> bool:
        return self.stage == "resuming"

    @property
    def pace(self) -> str:
        return "catching up" if self.moving else "the room waits" if self.paused else "▶"

    @property
    def is_still(self) -> bool:
        return self.paused

    @property
    def may_play_again(self) -> bool:
        return False

    @property
    def may_choose_luck(self) -> bool:
        return False

    def order(self) -> None:
        self._send_order(self._dialled)
        self._dialled, self.problem = {}, ""

    def pause_or_go_on(self) -> None:
        """Do nothing, since the clock is the teacher's."""
