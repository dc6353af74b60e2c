"""The one referee: fixed seeds, so that one design always gets one score, on any machine."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from kanbanlab.costs.models import costs_of
from kanbanlab.errors import Cancelled, InputError
from kanbanlab.evaluation import measures
from kanbanlab.evaluation.intervals import Estimate, Samples
from kanbanlab.evaluation.periods import cut_short, service_in
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.scoring import results_of
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design, wider
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary, widened
from kanbanlab.simulation.engines import Engine, Simulator
from kanbanlab.simulation.jams import doomed
from kanbanlab.simulation.tally import Tally

# With no goal in the file: how much of the starting design's output a design has to keep.
KEEP_OF_START = 0.99
MOST_COSTINGS = 10_000_000
_BYTES_IN_A_BATCH = 50_000_000
# A design's plan takes about as much memory as the tallies of this many runs.
_PLAN_IN_RUNS = 8


class Referee:
    """Scores designs of one scenario. For one thread at a time."""

    def __init__(
        self,
        scenario: Scenario,
        engine: Engine = "auto",
        threads: int | None = None,
        cancel: threading.Event | None = None,
    ) -> None:
        self.scenario, self.threads = scenario, threads
        self._cancel = cancel or threading.Event()
        self._model = Simulator(scenario, engine, threads, cancel) if isinstance(scenario, Line) else costs_of(scenario)
        # By the length of their runs.
        self._cut_short: dict[int, Simulator] = {}
        self.check_workload(scenario.replications, "replications")

    def check_workload(self, runs: int, lower: str) -> None:
        """Refuse so many runs if they would never end. `lower` names the settings that make up their number."""
        if isinstance(self._model, Simulator):
            self._model.check_workload(runs, lower)
        elif runs > MOST_COSTINGS:
            raise InputError(f"this would cost {runs:,} designs, and the limit is {MOST_COSTINGS:,}: lower {lower}")

    def score(self, chosen: Mapping[str, object] | None = None) -> Result:
        return self.score_all([chosen or {}])[0]

    def score_all(self, chosen: Sequence[Mapping[str, object]], brief: bool = False) -> list[Result]:
        """Score several designs.

        A brief result has no loops and no stations, which on a long line take most of the time and memory.
        """
        designs = [self.scenario.design(values) for values in chosen]
        rows = self.rows(designs)
        if isinstance(model := self._model, Simulator):
            line, runs = model.line, range(model.line.replications)
            return [
                result
                for some in self._batches(line, len(rows), len(runs))
                for result in results_of(line, designs[some], *self._measure(model, rows[some], line.seed, runs), brief)
            ]
        yearly, results = model.yearly(rows), []
        for row, design in enumerate(designs):
            samples = {name: costs[row : row + 1] for name, costs in yearly.items()}
            metrics = {name: Estimate(float(cost[0]), 0.0) for name, cost in samples.items()}
            results.append(Result(self.scenario, design, 0, metrics, samples, jam=model.fault(design)))
        return results

    def sample(self, rows: NDArray[np.int64], seed: int, replications: range) -> dict[str, Samples]:
        """Return each metric by design and replication, on any seed. This is all that a search may use.

        A line also has "stopped", which is 1 for a run that jammed or was bound to.
        """
        if isinstance(model := self._model, Simulator):
            batches = []
            for some in self._batches(model.line, len(rows), len(replications)):
                samples, tally = self._measure(model, rows[some], seed, replications)
                stopped = (tally.jams["cause"] != 0) | doomed(model.line, rows[some])[:, None]
                batches.append(samples | {"stopped": stopped * 1.0})
            return {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}
        if self._cancel.is_set():
            raise Cancelled
        # An impossible design ships nothing, which is how a search knows a line that cannot move.
        found = model.yearly(rows) | {"throughput": model.possible(rows).astype(np.float64)}
        return {name: values[:, None].repeat(len(replications), axis=1) for name, values in found.items()}

    def _measure(
        self, model: Simulator, rows: NDArray[np.int64], seed: int, replications: range
    ) -> tuple[dict[str, Samples], Tally]:
        line, tally = model.line, model.run(rows, seed, replications)

        def tally_until(length: int) -> Tally:
            if length not in self._cut_short:
                self._cut_short[length] = Simulator(cut_short(line, length), model.engine, self.threads, self._cancel)
            return self._cut_short[length].run(rows, seed, replications)

        levels = zip(line.periods_in_goal, service_in(line.periods_in_goal, tally_until), strict=True)
        return measures.measure(line, rows, tally) | {period.metric: level for period, level in levels}, tally

    def rows(self, designs: Sequence[Design]) -> NDArray[np.int64]:
        return np.array([[design[name] for name in self.scenario.knobs] for design in designs], np.int64)

    def _batches(self, line: Line, designs: int, replications: int) -> list[slice]:
        """Split the designs into batches, small enough that their plans and tallies take little memory."""
        size = max(1, _BYTES_IN_A_BATCH // (Tally.empty(1, 1, line).size * (replications + _PLAN_IN_RUNS)))
        return [slice(first, first + size) for first in range(0, designs, size)]


def with_a_goal(
    scenario: Scenario, engine: Engine = "auto", threads: int | None = None, cancel: threading.Event | None = None
) -> Scenario:
    """Return the scenario with a goal.

    If its file has none, that is the least stock that keeps up the start's output.
    """
    return goal_from_the_start(scenario, partial(Referee, engine=engine, threads=threads, cancel=cancel))[0]


def goal_from_the_start(scenario: Scenario, referee: Callable[[Scenario], Referee]) -> tuple[Scenario, bool]:
    """Return what `with_a_goal` does, and whether the goal is now a share of the start's own output."""
    if scenario.goal or not isinstance(scenario, Line):
        return scenario, False
    metric = "service_level" if scenario.orders else "throughput"
    cards = {scenario.conwip, *(loop.cards for loop in scenario.loops)}
    (start,) = referee(scenario).score_all([{}], brief=True)
    moves = not start.jam
    if not moves:
        # There is no output to keep, so the goal is that of the same line with plenty of cards.
        scenario = widened(scenario, {name: wider(knob.max) for name, knob in scenario.knobs.items()})
        plenty = {name: knob.values[-1] for name, knob in scenario.knobs.items() if name in cards}
        (start,) = referee(scenario).score_all([plenty], brief=True)
    keep = start.metrics[metric].mean * KEEP_OF_START
    digits = 3 - math.floor(math.log10(keep)) if keep else 0
    bound = math.floor(keep * 10**digits + 1e-6) / 10**digits
    return vary(scenario, {"goal": {"minimize": "stock", "require": [f"{metric} >= {bound:g}"]}}), moves
