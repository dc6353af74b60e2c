"""How two designs hold up on runs that neither the player nor the optimizer has seen."""

from dataclasses import dataclass

import numpy as np

from kanbanlab.evaluation.intervals import estimate
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.metrics import METRICS

# Far above the referee's seeds, which are under 2**32, and a search's, which begin there.
_FRESH_SEEDS = 2**48
_LEAST_RUNS = 20


@dataclass(frozen=True)
class Showing:
    # The runs in which the design misses the goal, and those in which it has the better objective of the two.
    misses: int
    ahead: int
    meets_on_average: bool


@dataclass(frozen=True)
class FreshLuck:
    scenario: Scenario
    runs: int
    player: Showing
    optimizer: Showing
    same_design: bool

    @property
    def meaning(self) -> str:
        """What the figures mean. It is said first, so that a miss here is not taken for a lost goal."""
        runs = f"{self.scenario.run_name}s"
        said = f"Stars are only for the scored {runs}."
        sometimes = any(0 < one.misses < self.runs for one in (self.player, self.optimizer))
        if sometimes and self.scenario.goal_in_force.require:
            said += (
                f" The goal is about the average. A design at the edge misses in about half of single {runs}, "
                "so a real plant adds a margin."
            )
        return said

    @property
    def text(self) -> str:
        player, optimizer, goal = self.player, self.optimizer, self.scenario.goal_in_force
        others = f"{self.runs} other {self.scenario.run_name}s"
        if not (player.misses or optimizer.misses or any(not METRICS[need.metric].exact for need in goal.require)):
            if not (player.ahead or optimizer.ahead):
                return f"Both designs score the same in each of {others}."
            level = self.runs - player.ahead - optimizer.ahead
            rest = f" They score the same in {level}." if level else ""
            return f"Yours does better in {player.ahead} of {others}, and the optimizer's in {optimizer.ahead}.{rest}"
        if not (player.misses or optimizer.misses):
            who = "This design meets" if self.same_design else "Both designs meet"
            return f"{who} the goal in each of {others}."
        if self.same_design:
            average = "meets" if player.meets_on_average else "misses"
            return f"This design misses the goal in {player.misses} of {others}. On their average it {average} it."
        averages = {
            (True, True): "both meet it",
            (True, False): "only yours meets it",
            (False, True): "only the optimizer's meets it",
            (False, False): "neither meets it",
        }
        return (
            f"Yours misses the goal in {player.misses} of {others}, and the optimizer's in {optimizer.misses}. "
            f"On their average, {averages[player.meets_on_average, optimizer.meets_on_average]}."
        )


def fresh_seed(scenario: Scenario) -> int:
    return _FRESH_SEEDS + scenario.seed


def face_fresh_luck(referee: Referee, player: Design, optimizer: Design) -> FreshLuck:
    scenario, goal = referee.scenario, referee.scenario.goal_in_force
    runs = max(_LEAST_RUNS, scenario.replications)
    samples = referee.sample(referee.rows([player, optimizer]), fresh_seed(scenario), range(runs))
    scores = goal.sign * samples[goal.objective]

    def showing(own: int, other: int) -> Showing:
        stopped = samples["stopped"][own] > 0
        short = [[need.shortfall(value) > 0 for value in samples[need.metric][own]] for need in goal.require]
        short_on_average = any(need.shortfall(estimate(samples[need.metric][own]).mean) for need in goal.require)
        return Showing(
            misses=int(np.any([stopped, *short], axis=0).sum()),
            ahead=int((scores[own] < scores[other]).sum()),
            meets_on_average=not (short_on_average or stopped.any()),
        )

    return FreshLuck(scenario, runs, showing(0, 1), showing(1, 0), player == optimizer)
