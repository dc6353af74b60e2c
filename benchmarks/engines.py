"""Speed on six balanced stations, beside a plain SimPy model and Ciw."""

import statistics
import time
from pathlib import Path

import numpy as np

from benchmarks import peers
from benchmarks.tools import table, timed
from kanbanlab.scenario.loading import load
from kanbanlab.simulation.engines import Simulator

LINE = Path(__file__).parent.parent / "tests/reference/six-balanced.toml"
MINUTES = 40_000
ROUNDS = 5


def main():
    line = load(LINE, {"run.warmup": "0 s"})
    rows = np.array([list(line.design().values())])

    def ours(engine, replications, threads=1):
        return Simulator(line, engine, threads).run(rows, 1, range(replications))

    ours("compiled", 1)
    models = {
        "Compiled engine": lambda: ours("compiled", 100).counts["delivered"].sum(),
        "Plain SimPy, no statistics": lambda: peers.plain_simpy(MINUTES),
        "SimPy engine": lambda: ours("simpy", 1).counts["delivered"].sum(),
        "Ciw": lambda: peers.ciw_network(MINUTES),
    }
    rates = {name: [] for name in models}
    for _ in range(ROUNDS):
        for name, model in models.items():
            seconds, parts = timed(model, time.process_time)
            rates[name].append(parts / seconds)
    rate = {name: statistics.median(values) for name, values in rates.items()}
    plain, ciw = rate["Plain SimPy, no statistics"], rate["Ciw"]
    table(
        ("Model", "Parts per CPU second", "× plain SimPy", "× Ciw"),
        [(name, f"{value:,.0f}", f"{value / plain:.2f}", f"{value / ciw:.2f}") for name, value in rate.items()],
    )

    gains = []
    for _ in range(ROUNDS):
        (alone, one), (shared, two) = (timed(lambda n=threads: ours("compiled", 100, n)) for threads in (1, 2))
        assert (one.counts == two.counts).all() and (one.held == two.held).all() and (one.states == two.states).all()
        gains.append(alone / shared)
    print(f"Two threads are {statistics.median(gains):.2f} times as fast as one, with identical results.")
