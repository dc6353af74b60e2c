"""Share a batch of runs among threads."""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial

import numpy as np
from numpy.typing import NDArray

from kanbanlab.errors import Cancelled, InputError
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.chance import replication_key
from kanbanlab.simulation.compiled.bare import addresses_of
from kanbanlab.simulation.compiled.kernel import run_many
from kanbanlab.simulation.compiled.packing import Packing
from kanbanlab.simulation.compiled.records import Results, Shop
from kanbanlab.simulation.tally import Tally
from kanbanlab.simulation.workload import MOST_BYTES

_SECONDS_BETWEEN_LOOKS = 0.05


def _give_way() -> None:
    """Lower this thread's priority.

    A search behind a game's screen yields the cores to every screen on the host. Only Linux has this by thread.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(15)


class Runner:
    """Runs one line. Results do not depend on the number of threads. One call at a time."""

    def __init__(self, line: Line, threads: int) -> None:
        self._line = line
        self._packing = Packing(line)
        self._threads = threads
        # Each with the addresses of its arrays.
        self._shops: list[tuple[Shop, NDArray[np.uintp]]] = []
        in_background = threading.current_thread() is not threading.main_thread()
        self._pool = ThreadPoolExecutor(threads, "engine", _give_way if in_background else None)

    def run(self, designs: NDArray[np.int64], seed: int, replications: range, cancel: threading.Event) -> Tally:
        while True:
            tally = self._run_once(designs, seed, replications, cancel)
            fullest = np.max([shop.fullest for shop, _ in self._shops], axis=0)
            if not self._packing.make_room(fullest.tolist()):
                return tally
            self._shops = []
            if self._packing.shop_bytes > MOST_BYTES:
                raise InputError(
                    f'up to {fullest.max():,} parts wait after "{self._line.loops[fullest.argmax()].name}", and '
                    "the line's queues are too long to keep in memory: lower the cards, the sizes or run.length"
                )

    def _run_once(self, designs: NDArray[np.int64], seed: int, replications: range, cancel: threading.Event) -> Tally:
        stop = np.zeros(1, np.int64)
        tally, shares = self._share_out(designs, seed, replications, stop)
        # The calling thread only waits, so that Ctrl+C and a cancel reach it at once.
        try:
            jobs = [self._pool.submit(share) for share in shares]
            while wait(jobs, _SECONDS_BETWEEN_LOOKS).not_done and not cancel.is_set():
                pass
            if cancel.is_set():
                raise Cancelled
        finally:
            stop[0] = 1
        for job in jobs:
            job.result()
        return tally

    def run_here(self, designs: NDArray[np.int64]) -> None:
        """Run in the calling thread, which compiles the kernel there: exit would wait for the pool's."""
        for share in self._share_out(designs, 0, range(1), np.zeros(1, np.int64))[1]:
            share()

    def _share_out(
        self, designs: NDArray[np.int64], seed: int, replications: range, stop: NDArray[np.int64]
    ) -> tuple[Tally, list[Callable[[], None]]]:
        tally = Tally.empty(len(designs), len(replications), self._line)
        plans = self._packing.plans(designs)
        keys = np.array([replication_key(seed, replication) for replication in replications], np.uint64)
        runs = len(designs) * len(replications)
        by_run = [getattr(tally, name).reshape(runs, -1) for name in Results._fields[1:]]
        results = Results(tally.counts.reshape(runs), *by_run)
        threads = max(1, min(self._threads, runs, MOST_BYTES // self._packing.shop_bytes))
        self._shops += [(shop := self._packing.shop(), addresses_of(shop)) for _ in range(threads - len(self._shops))]
        shops = self._shops[:threads]
        return tally, [
            partial(run_many, *shop, plans, keys, (runs * at // threads, runs * (at + 1) // threads), results, stop)
            for at, shop in enumerate(shops)
        ]
