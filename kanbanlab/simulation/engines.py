"""Run a line on either engine, and pick the quicker one for a job."""

import os
import threading
import warnings
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from kanbanlab.errors import Cancelled, InputError, SlowEngineWarning
from kanbanlab.scenario.line import Line
from kanbanlab.simulation import jams, warmup
from kanbanlab.simulation.tally import Tally
from kanbanlab.simulation.workload import MOST_BYTES, check_workload, events_per_run

if TYPE_CHECKING:
    from kanbanlab.simulation.compiled.runner import Runner

Engine = Literal["auto", "simpy", "compiled"]
ENGINES: tuple[Engine, ...] = ("auto", "simpy", "compiled")

# What SimPy gets through in the time that the compiled engine takes to load from its cache, or to compile.
_EVENTS_WORTH_LOADING = 30_000
_EVENTS_WORTH_COMPILING = 600_000
_EVENTS_BETWEEN_LOOKS = 2_000
# What SimPy needs to remember a part or an order, and a container on its way.
_PART_BYTES, _DELAY_BYTES = 110, 450
_USUAL_THREADS = 8


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_threads() -> int:
    return min(_cores(), _USUAL_THREADS)


class Simulator:
    """Runs designs of one line. Setting `cancel` from any thread ends a call with Cancelled."""

    def __init__(
        self,
        line: Line,
        engine: Engine = "auto",
        threads: int | None = None,
        cancel: threading.Event | None = None,
    ) -> None:
        self.line, self.engine = line, engine
        # Threads beyond the cores would cost memory and gain nothing.
        self.threads = min(threads or default_threads(), max(_cores(), _USUAL_THREADS))
        self.cancel = cancel or threading.Event()
        self._runner: Runner | None = None
        self._events = events_per_run(line)

    def run(self, designs: NDArray[np.int64], seed: int, replications: range) -> Tally:
        """Simulate designs. `designs` has a row for each design and a column for each knob."""
        if self._quicker_engine(len(designs) * len(replications)) == "simpy" or not self._can_use_compiled():
            tally = self._run_simpy(designs, seed, replications)
        else:
            tally = self._run_compiled(designs, seed, replications)
        jams.find(self.line, designs, tally)
        return tally

    def _can_use_compiled(self) -> bool:
        if self._runner or warmup.wait(self.cancel):
            return True
        # Python shows one warning from one place only once.
        warnings.warn(warmup.failure(), SlowEngineWarning, stacklevel=1)
        return False

    def _run_compiled(self, designs: NDArray[np.int64], seed: int, replications: range) -> Tally:
        if self._runner is None:
            from kanbanlab.simulation.compiled.runner import Runner

            self._runner = Runner(self.line, self.threads)
        return self._runner.run(designs, seed, replications, self.cancel)

    def check_workload(self, runs: int, lower: str) -> None:
        check_workload(self.line, runs, lower, on_simpy=self.engine == "simpy")

    def _quicker_engine(self, runs: int) -> Engine:
        if self.engine != "auto":
            return self.engine
        if warmup.is_ready():
            return "compiled"
        worth_it = _EVENTS_WORTH_LOADING if warmup.is_cached() else _EVENTS_WORTH_COMPILING
        return "compiled" if runs * self._events > worth_it else "simpy"

    def _run_simpy(self, designs: NDArray[np.int64], seed: int, replications: range) -> Tally:
        from kanbanlab.simulation.simpy_engine.run import Run
        from kanbanlab.simulation.simpy_engine.tallying import write

        line = self.line
        tally = Tally.empty(len(designs), len(replications), line)
        stride = max(1, int((line.run.warmup + line.run.length) * _EVENTS_BETWEEN_LOOKS / self._events))
        for row, values in enumerate(designs.tolist()):
            for column, replication in enumerate(replications):
                run = Run(line, dict(zip(line.knobs, values, strict=True)), seed, replication)
                while not run.finished:
                    if self.cancel.is_set():
                        raise Cancelled
                    run.advance_to(run.clock.time + stride)
                    waiting = run.wip + sum(map(len, run.customer.open_orders))
                    if waiting * _PART_BYTES + sum(loop.delayed for loop in run.loops) * _DELAY_BYTES > MOST_BYTES:
                        raise InputError(
                            f"{waiting:,} parts and orders wait at once, which is too many for the SimPy engine "
                            "to keep in memory: use --engine compiled, or lower the cards or run.length"
                        )
                write(run, tally, (row, column))
        return tally
