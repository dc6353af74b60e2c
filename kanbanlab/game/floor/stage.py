"""The design on show: a line that stands ready or runs, or a cost model's figures."""

from dataclasses import dataclass
from functools import singledispatch

from kanbanlab.game.floor.playback import Playback
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line


@dataclass(frozen=True, eq=False)
class Stage:
    scenario: Scenario
    design: Design
    # None for a kind of scenario that has no run to watch.
    playback: Playback | None = None

    @property
    def playing(self) -> bool:
        return self.playback is not None and self.playback.playing

    @property
    def watched(self) -> bool:
        """The run is playing, and the player has not asked for its end."""
        return self.playback is not None and self.playback.playing and not self.playback.skipping

    def skip(self) -> None:
        if self.playback:
            self.playback.skip()


@singledispatch
def staged(scenario: Scenario, design: Design, play: bool = False, hurry: bool = True) -> Stage:
    return Stage(scenario, design)


@staged.register
def _(line: Line, design: Design, play: bool = False, hurry: bool = True) -> Stage:
    playback = Playback(line, design, hurry)
    playback.started = play
    return Stage(line, design, playback)
