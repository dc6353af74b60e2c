"""The one referee: fixed seeds, so that one design always gets one score, on any machine."""

import math
import threading
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from kanbanlab.costs.models import costs_of
from kanbanlab.errors import Cancelled, InputError
from kanbanlab.evaluation import measures
from kanbanlab.evaluation.intervals import Estimate, Samples, estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary
from kanbanlab.scenario.metrics import METRICS
from kanbanlab.simulation.engines import Engine, Simulator
from kanbanlab.simulation.jams import explain_standstill, find_jam
from kanbanlab.simulation.tally import State, Tally

# With no goal in the file: how much of the starting design's output a design has to keep.
KEEP_OF_START = 0.99
MOST_COSTINGS = 10_000_000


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
        self.check_workload(scenario.replications, "replications")

    def check_workload(self, runs: int, lower: str) -> None:
        """Refuse so many runs if they would never end. `lower` names the settings that make up their number."""
        if isinstance(self._model, Simulator):
            self._model.check_workload(runs, lower)
        elif runs > MOST_COSTINGS:
            raise InputError(f"this would cost {runs:,} designs, and the limit is {MOST_COSTINGS:,}: lower {lower}")

    def score(self, chosen: Mapping[str, object] | None = None) -> Result:
        return self.score_all([chosen or {}])[0]

    def score_all(self, chosen: Sequence[Mapping[str, object]]) -> list[Result]:
        designs = [self.scenario.design(values) for values in chosen]
        rows = self.rows(designs)
        if isinstance(model := self._model, Simulator):
            tally = model.run(rows, self.scenario.seed, range(self.scenario.replications))
            return self._line_results(model.line, designs, rows, tally)
        yearly, results = model.yearly(rows), []
        for row, design in enumerate(designs):
            samples = {name: costs[row : row + 1] for name, costs in yearly.items()}
            metrics = {name: Estimate(float(cost[0]), 0.0) for name, cost in samples.items()}
            results.append(Result(self.scenario, design, 0, metrics, samples, jam=model.fault(design)))
        return results

    def sample(self, rows: NDArray[np.int64], seed: int, replications: range) -> dict[str, Samples]:
        """Each metric by design and replication, on any seed. This is all that a search may use."""
        if isinstance(self._model, Simulator):
            return measures.measure(self._model.line, rows, self._model.run(rows, seed, replications))
        if self._cancel.is_set():
            raise Cancelled
        # An impossible design ships nothing, which is how a search knows a line that cannot move.
        found = self._model.yearly(rows) | {"throughput": self._model.possible(rows).astype(np.float64)}
        return {name: values[:, None].repeat(len(replications), axis=1) for name, values in found.items()}

    def rows(self, designs: Sequence[Design]) -> NDArray[np.int64]:
        return np.array([[design[name] for name in self.scenario.knobs] for design in designs], np.int64)

    def _line_results(
        self, line: Line, designs: Sequence[Design], rows: NDArray[np.int64], tally: Tally
    ) -> list[Result]:
        samples, shares = measures.measure(line, rows, tally), measures.state_shares(tally)
        stock, waiting = measures.loop_stock(line, tally), measures.waiting_stock(line, tally)
        results = []
        for row, design in enumerate(designs):
            own = {name: values[row] for name, values in samples.items()}
            loops = {
                loop.name: {"stock": estimate(stock[row, :, at]), "waiting": estimate(waiting[row, :, at])}
                for at, loop in enumerate(line.loops)
            }
            stations = {
                station.name: {state.name.lower(): estimate(shares[row, :, at, state]) for state in State}
                for at, station in enumerate(line.stations)
            }
            jam = find_jam(line, design) if own["throughput"].any() else explain_standstill(line, design)
            metrics = {name: estimate(values, METRICS[name].exact) for name, values in own.items()}
            results.append(Result(line, dict(design), line.seed, metrics, own, loops, stations, jam))
        return results


def with_a_goal(
    scenario: Scenario, engine: Engine = "auto", threads: int | None = None, cancel: threading.Event | None = None
) -> Scenario:
    """For play and search. With no goal in the file: the least stock that keeps up the start's output."""
    if scenario.goal or not isinstance(scenario, Line):
        return scenario
    metric = "service_level" if scenario.orders else "throughput"
    keep = Referee(scenario, engine, threads, cancel).score().metrics[metric].mean * KEEP_OF_START
    digits = 2 - math.floor(math.log10(keep)) if keep else 0
    bound = math.floor(keep * 10**digits) / 10**digits
    return vary(scenario, {"goal": {"minimize": "stock", "require": [f"{metric} >= {bound:g}"]}})
