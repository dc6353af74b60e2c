"""The exact solvers on large cost models, beside each study's own method."""

from random import Random

from benchmarks.tools import table, timed
from kanbanlab.scenario.loading import build
from kanbanlab.search.advice.optimizing import optimize
from kanbanlab.studies.rework_cell import instance


def long_chain(count):
    """Drawn from the ranges of the study's four plants."""
    draw = Random(1).randint
    plants = [
        {"name": f"p{at}", "rate": draw(5500, 6000), "setup": draw(250, 350)}
        | {"shipping": draw(80, 120), "holding": draw(25, 45)}
        for at in range(count)
    ]
    raw = {"ordering": 110, "holding": 45}
    return build({"format": 1, "kind": "supply-chain", "demand": 5000, "raw": raw, "plant": plants}, f"{count} plants")


def main():
    def measure(scenario, method):
        (quick, best), (slow, found) = (timed(lambda m=m: optimize(scenario, m)) for m in ("exact", method))
        assert best.optimal
        gap = found.winner.objective / best.winner.objective - 1
        return scenario.name, f"{quick:.2f} s", f"`{method}`", f"{slow:.2f} s", f"{gap:.1%}"

    jobs = ((instance(10, 10, 10), "annealing"), (long_chain(20), "ga"))
    table(("Instance", "`exact`", "The study's method", "Its time", "Its gap"), (measure(*job) for job in jobs))
