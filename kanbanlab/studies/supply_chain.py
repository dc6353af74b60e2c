"""Tahsiri and Rahbari's supply chain, with and without the stock that waits before each plant."""

from collections.abc import Iterator

from kanbanlab.plotting import Plot, Series, stairs
from kanbanlab.scenario.loading import load
from kanbanlab.studies.findings import Finding, Lab, Row, values_text

# Q, n0, k1, k2, k3 and n, with the printed cost.
PRINTED = {"The study's GA": ((336, 1, 2, 4, 2, 1), 68_897), "Sarker and Wang": ((901, 6, 7, 4, 5, 5), 74_465)}
PRINTED_SECONDS = 28


def rerun(lab: Lab) -> Iterator[Finding]:
    chain, classic = load("supply-chain"), load("supply-chain", {"stock_before_plants": False})
    referee, rows = lab.referee(chain), []
    for name, (values, cost) in PRINTED.items():
        result = referee.score(dict(zip(chain.knobs, values, strict=True)))
        rows.append(Row(f"{name}: {values_text(result.design)}", cost, result.objective, 2))
    bred, seconds = lab.search(chain, "ga")
    best, classic_best = (lab.search(scenario, "exact")[0].winner for scenario in (chain, classic))
    rows += [
        Row(f"The GA, rerun: {values_text(bred.winner.design)}", rows[0].published, bred.winner.objective, 2),
        Row("  seconds taken", PRINTED_SECONDS, seconds, 1),
        Row(f"The optimum: {values_text(best.design)}", None, best.objective, 2),
        Row(f"The classic optimum: {values_text(classic_best.design)}", None, classic_best.objective, 2),
        Row("  with the stock before plants", None, referee.score(classic_best.design).objective, 2),
    ]
    curve = Series(stairs(bred.history, bred.evaluations), "magenta", label="the GA")
    plot = Plot("Least cost so far, by designs tried", [curve], levels=[(best.objective, "green", "optimum")])
    remark = (
        "The printed equation does not give the printed costs. The classic optimum has Sarker and Wang's Q, n0 "
        "and n, and their k in another order, which supports our reading of it."
    )
    yield Finding("Cost a year, by Q n0 k1 k2 k3 n", rows, remark, [plot])
