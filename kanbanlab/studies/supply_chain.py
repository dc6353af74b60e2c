"""Tahsiri and Rahbari's supply chain, with and without the stock that waits before each plant."""

from collections.abc import Iterator, Sequence

from kanbanlab.plotting import Plot, Series, stairs
from kanbanlab.scenario.loading import load
from kanbanlab.studies.findings import Finding, Lab, Row, holds, optimum_remark, printed_costs_remark, values_text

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
    theirs, older = rows[: len(PRINTED)]
    remarks = (
        printed_costs_remark([theirs, older]),
        holds(theirs.ours < older.ours, "its design is cheaper than Sarker and Wang's"),
        optimum_remark("The study's design", theirs.ours, best.objective),
        classic_remark(list(classic_best.design.values()), PRINTED["Sarker and Wang"][0]),
    )
    yield Finding("Cost a year, by Q n0 k1 k2 k3 n", rows, " ".join(remarks), [plot])


def classic_remark(ours: Sequence[int], printed: Sequence[int]) -> str:
    """Remark on the classic model's design.

    Sarker and Wang solved the classic model, so their design is a check on how we read the equation.
    """
    (q, n0, *k, n), (their_q, their_n0, *their_k, their_n) = ours, printed
    if (q, n0, sorted(k), n) != (their_q, their_n0, sorted(their_k), their_n):
        return (
            "The classic optimum is not Sarker and Wang's design, so it does not support our reading of the equation."
        )
    order = "the same" if k == their_k else "another"
    return (
        f"The classic optimum has Sarker and Wang's Q, n0 and n, and their k in {order} order. "
        "That supports our reading of the equation."
    )
