"""The player's design and the optimizer's, replayed together on the same random numbers."""

from dataclasses import dataclass
from typing import Self

from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.playback import Playback
from kanbanlab.game.floor.stage import staged


@dataclass(frozen=True)
class Duel:
    # The player's run sets the pace, and the rival's follows it.
    playback: Playback
    rival: Playback

    @classmethod
    def between(cls, player: Result, optimizer: Result) -> Self | None:
        """Return the duel of two results, or None if there is no run to watch."""
        own, rival = (staged(side.scenario, side.design, play=True).playback for side in (player, optimizer))
        return cls(own, rival) if own and rival else None

    def catch_up(self) -> None:
        own, rival = self.playback, self.rival
        rival.watched, rival.will_hurry, rival.skipping = own.watched, own.will_hurry, own.skipping
        rival.hurries_warmup = own.hurries_warmup
        while rival.run.clock.time < own.run.clock.time:
            rival.advance_to(own.run.clock.time)
