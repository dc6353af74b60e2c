"""Turns a scenario into a problem. This is the one place where a search meets a line."""

from collections.abc import Iterable, Iterator

import numpy as np

from kanbanlab.costs.models import solver_of
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.cost_model import CostModel
from kanbanlab.scenario.goal import Requirement
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import METRICS
from kanbanlab.scenario.tables import MOST_SEED
from kanbanlab.search.budgets import events_in_evaluation, screening_of
from kanbanlab.search.core.problem import Problem, Samples
from kanbanlab.search.core.space import Container, Point, Space

# A batch takes about a tenth of a second.
_EVENTS_IN_A_BATCH, _MOST_RUNS_IN_A_BATCH = 2_500_000, 4000
# Every problem has a last requirement: that the line moves. A line that stands still holds no stock, and must not win
# for that. These are its column's values, and one run that stops for good outweighs any number that do not.
_MOVES, _DELIVERS_NOTHING, _STOPS_FOR_GOOD = -1e6, 1e6, 1e12


def space_of(scenario: Scenario) -> Space:
    """Return the scenario's free knobs, with all that the moves may know of what each one sets."""
    names = scenario.free_knobs
    values = tuple(scenario.knobs[name].values for name in names)
    start = tuple(scenario.knobs[name].values.index(scenario.knobs[name].start) for name in names)
    place_of: dict[object, int] = {name: at for at, name in enumerate(names)}

    def free(settings: Iterable[object]) -> tuple[int, ...]:
        """Return the places of those settings that are free knobs, each once."""
        return tuple(dict.fromkeys(place_of[setting] for setting in settings if setting in place_of))

    def of_two_or_more(families: Iterable[tuple[int, ...]]) -> tuple[tuple[int, ...], ...]:
        return tuple(family for family in families if len(family) > 1)

    if isinstance(scenario, CostModel):
        return Space(names, values, start, of_two_or_more(map(free, scenario.families)))
    assert isinstance(scenario, Line)
    cards = free([*(loop.cards for loop in scenario.loops), scenario.conwip])
    levels = sorted(free(improvement.level for improvement in scenario.improvements))
    triggers = sorted(free(operation.trigger for operation in scenario.network.operations))
    lots = sorted(free(operation.lot for operation in scenario.network.operations))
    # A loop whose cards and size are one knob has nothing to trade.
    sized = [loop for loop in scenario.loops if len(free([loop.cards, loop.size])) == 2]
    containers = [
        Container(size, free(loop.cards for loop in sized if place_of[loop.size] == size))
        for size in free(loop.size for loop in sized)
    ]
    # The first loops are those that the operations fill, in the same order.
    filled = zip(scenario.network.operations, scenario.loops, strict=False)
    triggers_with_cards = dict.fromkeys(
        (place_of[trigger], place_of[loop.cards])
        for operation, loop in filled
        for trigger in (operation.trigger, operation.lot)
        if trigger in place_of and loop.cards in place_of
    )
    families = of_two_or_more([cards, tuple(levels), tuple(triggers), tuple(lots)])
    return Space(names, values, start, families, tuple(containers), cards, tuple(triggers_with_cards))


class _Sampler:
    """Simulates points, and turns their metrics into the columns of a sample."""

    def __init__(self, referee: Referee, space: Space, seed: int, share_of_start: float | None) -> None:
        scenario = referee.scenario
        self._referee, self._space, self._seed, self._goal = referee, space, seed, scenario.goal_in_force
        self._share_of_start = share_of_start
        self._start = referee.rows([scenario.design()])
        self._is_free = np.array([name in space.names for name in scenario.knobs], bool)
        # By replication: the start's own figure, for a goal that is a share of it.
        self._figure_of_start: dict[int, float] = {}

    def __call__(self, points: list[Point], replications: range) -> Samples:
        goal, rows = self._goal, np.repeat(self._start, len(points), axis=0)
        rows[:, self._is_free] = self._space.rows(points)
        metrics = self._referee.sample(rows, self._seed, replications)
        objective = tradeoff = goal.sign * metrics[goal.objective]
        if goal.tradeoff:
            metric, sign = goal.tradeoff
            tradeoff = sign * metrics[metric]
        columns = [objective, tradeoff]
        for need in goal.require:
            above_bound = (metrics[need.metric] - self._bound(need, replications)) / (abs(need.bound) or 1)
            columns.append(-above_bound if need.at_least else above_bound)
        standstill = np.where(metrics["throughput"] > 0, _MOVES, _DELIVERS_NOTHING)
        columns.append(standstill + _STOPS_FOR_GOOD * metrics.get("stopped", 0))
        return np.stack(columns, axis=-1)

    def _bound(self, need: Requirement, replications: range) -> Samples | float:
        """Return a requirement's bound. If it is a share of the start's output, each run has a bound of its own."""
        if self._share_of_start is None:
            return need.bound
        if missing := [run for run in replications if run not in self._figure_of_start]:
            runs = range(missing[0], missing[-1] + 1)
            figures = self._referee.sample(self._start, self._seed, runs)[need.metric][0]
            self._figure_of_start.update(zip(runs, figures.tolist(), strict=True))
        return np.array([self._share_of_start * self._figure_of_start[run] for run in replications])


def problem_of(referee: Referee, seed: int | None, share_of_start: float | None = None) -> Problem:
    """Make a problem of the referee's scenario. With no `seed`, its runs are the referee's own.

    `share_of_start` is for a goal of keeping that share of the start's output.
    """
    scenario = referee.scenario
    goal, space, solver = scenario.goal_in_force, space_of(scenario), solver_of(scenario)
    # A search's seed is above every seed that a referee can have, so it never sees the referee's runs.
    seed_of_runs = scenario.seed if seed is None else seed + MOST_SEED + 1

    def solve() -> Iterator[Point]:
        return map(space.point, solver.designs() if solver else ())

    replications = screening_of(scenario)
    runs_in_a_batch = int(_EVENTS_IN_A_BATCH * replications / events_in_evaluation(scenario))
    return Problem(
        space,
        _Sampler(referee, space, seed_of_runs, share_of_start),
        replications,
        scenario.replications,
        has_tradeoff=goal.tradeoff is not None,
        wants_front=bool(goal.minimize and goal.maximize),
        batch=min(max(2, runs_in_a_batch), _MOST_RUNS_IN_A_BATCH),
        noisy=isinstance(scenario, Line),
        solve=solve if solver else None,
        is_the_referee=seed is None,
        is_paired=share_of_start is not None,
        has_requirement=any(not METRICS[need.metric].exact for need in goal.require),
    )
