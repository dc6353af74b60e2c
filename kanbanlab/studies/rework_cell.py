"""Aghajani and Keramati's cells with rework: their example, and annealing on ten generated instances."""

from collections.abc import Iterator
from random import Random
from statistics import fmean

from kanbanlab.plotting import Plot, Series, stairs
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.loading import build, load
from kanbanlab.studies.findings import Finding, Lab, Row, optimum_remark, printed_costs_remark

PRINTED_COST = 89_059
# Products, stations and cells, with the per cent by which the study's annealing missed its reference.
PRINTED_GAPS = {
    (4, 3, 3): 3.11,
    (5, 3, 3): 4.50,
    (6, 4, 4): 1.22,
    (7, 4, 4): 3.43,
    (8, 5, 5): 1.35,
    (9, 6, 6): 2.82,
    (10, 7, 7): 1.47,
    (10, 8, 8): 2.59,
    (10, 9, 9): 1.52,
    (10, 10, 10): 1.95,
}
PRINTED_MEAN_GAP = 2.39


def instance(products: int, stations: int, cells: int, seed: int = 1) -> Scenario:
    """Return a cell that is drawn from the ranges in the study's section 7."""
    rng = Random(f"{products} {stations} {cells} {seed}")

    def draw(low: int, high: int) -> int:
        return low + int(rng.random() * (high - low + 1))

    def each(low: int, high: int) -> list[int]:
        return [draw(low, high) for _ in range(stations)]

    tables = [
        {"name": f"c{cell}p{product}", "cell": cell, "demand": draw(5000, 7500), "shipping": each(200, 400)}
        | {"good": [share / 100 for share in each(75, 84)]}
        | {key: each(20_000, 25_000) for key in ("rate", "rework_rate")}
        | {key: draw(20, 55) for key in ("holding", "rework_holding")}
        | {key: each(25, 50) for key in ("setup", "setup_to_rework", "setup_from_rework")}
        for cell in range(1, cells + 1)
        for product in range(1, products + 1)
    ]
    return build({"format": 1, "kind": "rework-cell", "product": tables}, f"{products}×{stations}×{cells}")


def rerun(lab: Lab) -> Iterator[Finding]:
    example = load("rework-cell")
    annealed, best = (lab.search(example, method)[0] for method in ("annealing", "exact"))
    rows = [
        Row("The printed solution", PRINTED_COST, lab.referee(example).score().objective, 2),
        Row("Annealing", PRINTED_COST, annealed.winner.objective, 2),
        Row("The optimum, by Dinkelbach's iteration", None, best.winner.objective, 2),
    ]
    curve = Series(stairs(annealed.history, annealed.evaluations), "magenta", label="annealing")
    plot = Plot("Least cost so far, by designs tried", [curve], levels=[(best.winner.objective, "green", "optimum")])
    remarks = (
        printed_costs_remark(rows[:1]),
        optimum_remark("The printed solution", rows[0].ours, best.winner.objective),
        optimum_remark("The design from our annealing", annealed.winner.objective, best.winner.objective),
    )
    yield Finding("The example: cost a year", rows, " ".join(remarks), [plot])

    rows = []
    for sizes in list(PRINTED_GAPS)[: 2 if lab.quick else None]:
        cell = instance(*sizes, lab.seed)
        found, least = (lab.search(cell, method)[0].winner.objective for method in ("annealing", "exact"))
        rows.append(Row(f"{cell.name}, optimum {least:,.0f}", PRINTED_GAPS[sizes], 100 * (found / least - 1), 2))
    rows.append(Row("Mean", PRINTED_MEAN_GAP, fmean(row.ours for row in rows), 2))
    remark = (
        f"Our annealing ends {rows[-1].ours:.1f}% above the optimum on average, and the study's ended "
        f"{PRINTED_MEAN_GAP}% above the answer of the solver GAMS. The two are not the same test: the study does not "
        "print its instances, so ours are new ones from its ranges."
    )
    yield Finding("Annealing's gap, %: products × stations × cells", rows, remark)
