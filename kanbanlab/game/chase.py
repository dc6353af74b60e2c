"""The chase: a search's best so far runs at the player's score, slowed to a pace that can be watched."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.game.jobs import Jobs
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary
from kanbanlab.search.contest.entrant import Entrant
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.outcome import Outcome
from kanbanlab.sizing.formulas import USUAL_SAFETY
from kanbanlab.sizing.line import Sizer

# The counter goes at least so many designs a second, and else grows by this share of itself in a second.
_LEAST_PACE, _GROWTH = 5.0, 0.9
_SECONDS_OF_THE_FORMULA = 1.5


class Milestone(NamedTuple):
    """Where a search stood when it had tried so many different designs."""

    designs: int
    # The best of its favourites so far, as the referee scores them. The search is not told these scores.
    best: Result | None
    doing: str


@dataclass
class Lane:
    """One method's run. The search's thread adds to it, and the screen's only reads it."""

    method: str
    # It works out the best design from the model, with no search.
    solves: bool
    # The different designs that it has tried.
    designs: int = 0
    milestones: list[Milestone] = field(default_factory=lambda: [Milestone(0, None, "starting")])
    _scored: list[Design] = field(default_factory=list)

    def note(self, entrant: Entrant) -> None:
        """Take in how far the search has come."""
        last, self.designs = self.milestones[-1], entrant.designs
        best, favourite = last.best, entrant.favourite
        if favourite and favourite not in self._scored:
            self._scored.append(favourite)
            result = entrant.referee.score(favourite)
            best = result if not best or result.rank < best.rank else best
        if (best, entrant.doing) != (last.best, last.doing):
            self.milestones.append(Milestone(entrant.designs, best, entrant.doing))

    def finish(self, entrant: Entrant) -> None:
        """End with the design that the method hands in."""
        self.designs = entrant.designs
        self.milestones.append(Milestone(entrant.designs, entrant.outcome().winner, "done"))

    def at(self, designs: float) -> Milestone:
        return next(one for one in reversed(self.milestones) if one.designs <= designs)

    def designs_to_reach(self, player: Result, or_equal: bool) -> int | None:
        """Return how many designs it had tried when it first did better than the player, or as well."""
        ranks = ((one.designs, one.best.rank) for one in self.milestones if one.best)
        return next((at for at, rank in ranks if rank < player.rank or (or_equal and rank == player.rank)), None)


class Chase:
    def __init__(self, lineup: Lineup, formula: Result | None) -> None:
        self._lineup, self.formula = lineup, formula
        self.lanes = [Lane(entrant.method, entrant.solves) for entrant in lineup.entrants]
        # The designs that have been shown so far. The real search is usually far ahead.
        self.counter = 0.0
        self.has_ended = self.skipping = False
        self._pause = _SECONDS_OF_THE_FORMULA if formula else 0.0

    @property
    def designs(self) -> int:
        """The most designs that any method has really tried."""
        return max(lane.designs for lane in self.lanes)

    @property
    def is_over(self) -> bool:
        return self.has_ended and self.counter >= self.designs

    def search(self, jobs: Jobs) -> list[Outcome]:
        """Run the searches, as a job. If another game has run the same ones, their lanes are taken over."""
        lineup = self._lineup
        runners = list(zip(self.lanes, lineup.entrants, strict=True))

        def between_steps() -> None:
            for lane, entrant in runners:
                lane.note(entrant)
            jobs.give_way()

        def run() -> tuple[list[Outcome], list[Lane]]:
            outcomes = lineup.run(between_steps)
            for lane, entrant in runners:
                lane.finish(entrant)
            return outcomes, self.lanes

        outcomes, self.lanes = jobs.once(lineup.scenario, lineup.terms, run)
        return outcomes

    def finish(self) -> None:
        self.has_ended = True
        self.tick(0)

    def skip(self) -> None:
        self.skipping = True
        self.tick(0)

    def tick(self, seconds: float) -> None:
        self._pause -= seconds
        if self.skipping:
            self.counter = self.designs
        elif self._pause < 0:
            self.counter = min(self.designs, self.counter + seconds * max(_LEAST_PACE, _GROWTH * self.counter))


def by_formula(line: Scenario, player: Design, referee: Callable[[Scenario], Referee] = Referee) -> Result | None:
    """Score Toyota's formula for the player's containers. It needs a rate of demand, and cards that are knobs."""
    if not isinstance(line, Line) or not (line.customer or line.spiders):
        return None
    try:
        sized = Sizer(line, player).by_toyota(USUAL_SAFETY).design
        if not (own := {name: value for name, value in sized.items() if name in line.free_knobs}):
            return None
        # The formula knows nothing of the knobs' ranges, so each knob is widened to hold its answer.
        knobs = {name: line.knobs[name].model_dump() for name in player}
        knobs |= {name: knobs[name] | {"start": at, "min": 1, "max": at + 1, "step": 1} for name, at in own.items()}
        return referee(vary(line, {"knobs": knobs, "best_known": {}})).score(player | own)
    except InputError:
        return None
