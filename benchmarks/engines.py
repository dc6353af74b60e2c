"""Speed on six balanced stations, beside a plain SimPy model and Ciw."""

import statistics
import time
from pathlib import Path

import numpy as np

from benchmarks import peers
from benchmarks.tools import table, timed
from kanbanlab.scenario.loading import load, vary
from kanbanlab.simulation.engines import Simulator

LINE = Path(__file__).parent.parent / "tests/reference/six-balanced.toml"
MINUTES = 2_000
REPLICATIONS = 10
# Many short rounds, in each of which every model runs, since a machine's speed drifts.
ROUNDS = 15
PLAIN = "Plain SimPy, no statistics"


def rate_of(model):
    seconds, parts = timed(model, time.process_time)
    return parts / seconds


def main():
    line = load(LINE, {"run.warmup": "0 s"})
    ten = vary(line, {"product": [{"name": f"p{number}"} for number in range(10)]})
    rows = np.array([list(line.design().values())])

    def ours(engine, replications, threads=1, plant=line):
        return Simulator(plant, engine, threads).run(rows, 1, range(replications))

    def parts(*how, **more):
        return ours(*how, **more).counts["delivered"].sum()

    short = vary(line, {"run.length": f"{MINUTES} min"})
    ours("compiled", 1)
    models = {
        "Compiled engine": lambda: parts("compiled", REPLICATIONS),
        "Compiled engine, ten products": lambda: parts("compiled", REPLICATIONS, plant=ten),
        PLAIN: lambda: peers.plain_simpy(MINUTES),
        "SimPy engine": lambda: parts("simpy", 1, plant=short),
        "Ciw": lambda: peers.ciw_network(MINUTES),
    }
    rounds = [{name: rate_of(model) for name, model in models.items()} for _ in range(ROUNDS)]

    def median(name, peer=None):
        return statistics.median(rates[name] / rates.get(peer, 1) for rates in rounds)

    table(
        ("Model", "Parts per CPU second", "× plain SimPy", "× compiled engine"),
        [
            (name, f"{median(name):,.0f}", f"{median(name, PLAIN):.2f}", f"{median(name, 'Compiled engine'):.3f}")
            for name in models
        ],
    )

    gains = []
    for _ in range(5):
        (alone, one), (shared, two) = (
            timed(lambda n=threads: ours("compiled", 4 * REPLICATIONS, n)) for threads in (1, 2)
        )
        assert (one.counts == two.counts).all() and (one.held == two.held).all() and (one.states == two.states).all()
        gains.append(alone / shared)
    print(f"Two threads are {statistics.median(gains):.2f} times as fast as one, with identical results.")
