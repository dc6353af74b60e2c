"""The sun roof line's fronts against the one from enumerating all 50,625 designs."""

import statistics

from benchmarks.best_known import best_of, enumerate_all
from benchmarks.tools import table, timed
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from kanbanlab.search.advice.optimizing import optimize
from kanbanlab.search.core.pareto import hypervolume

# No throughput, and the plant's own stock. A further reference point would flatter every method.
REFERENCE = (40.0, 0.0)
SEEDS = range(1, 11)


def main():
    scenario = load("sunroof")
    referee = Referee(scenario, "compiled")
    seconds, (rows, means) = timed(lambda: enumerate_all(referee))
    assert best_of(referee, rows, means) == scenario.design(scenario.best_known)
    print(f"Enumerating {len(rows):,} designs took {seconds:.0f} s, and its best is the stored par.\n")
    whole = hypervolume(zip(means["stock"].tolist(), (-means["throughput"]).tolist(), strict=True), REFERENCE)
    two_objectives = load("sunroof", {"goal.maximize": "throughput"})

    def measure(method):
        outcomes = [optimize(two_objectives, method, seed=seed) for seed in SEEDS]
        shares = [
            hypervolume([(r.objective, -r.metrics["throughput"].mean) for r in outcome.front], REFERENCE) / whole
            for outcome in outcomes
        ]
        spent = statistics.median(outcome.evaluations for outcome in outcomes)
        return f"`{method}`", f"{statistics.median(shares):.1%}", f"{min(shares):.1%}", f"{spent:,.0f}"

    table(("Method", "Hypervolume: median", "Worst", "Evaluations"), map(measure, ("auto", "moga", "moga-direct")))
