"""Taghikhah's auto supplier: scatter search on both of the study's models."""

from collections.abc import Iterator

from kanbanlab.plotting import Plot, Series, stairs
from kanbanlab.scenario.loading import load
from kanbanlab.search.core.driver import RECHECK_SHARE
from kanbanlab.search.methods.scatter import DESIGNS
from kanbanlab.studies.findings import Finding, Lab, Row, values_text

PRINTED_START, PRINTED_BEST, PRINTED_HOURS = 60, 43, 72
# The study's number of designs, and our recheck of the finalists on top.
BUDGET = round(DESIGNS / (1 - RECHECK_SHARE))


def rerun(lab: Lab) -> Iterator[Finding]:
    line = load("auto-supplier")
    outcome, seconds = lab.search(line, "scatter", BUDGET)
    winner = outcome.winner
    rows = [
        Row("Cards at the start", PRINTED_START, sum(line.design().values())),
        Row("Fewest cards found", PRINTED_BEST, winner.objective),
        Row("Their service level, %", None, 100 * winner.metrics["service_level"].mean, 1),
        Row("Designs tried", DESIGNS, outcome.designs),
        Row("Seconds taken", PRINTED_HOURS * 3600, seconds),
    ]
    curve = Series(stairs(outcome.history, outcome.evaluations), "magenta", label="ours")
    plot = Plot("Fewest cards so far, by designs tried", [curve], levels=[(PRINTED_BEST, "cyan", "published")])
    remark = (
        f"The winner is {values_text(winner.design)}, and it {'meets' if winner.feasible else 'misses'} the goal. "
        "Calibrated, not reproduced: the study publishes no times, and ours were chosen so that the best total lies "
        "in the low 40s."
    )
    yield Finding("Model II: fewest cards for 70% service", rows, remark, [plot])

    placing = load("auto-supplier", {"goal": {"maximize": "service_level", "require": [f"cards <= {PRINTED_BEST}"]}})
    winner = lab.search(placing, "scatter", BUDGET)[0].winner
    share, left_over = divmod(PRINTED_BEST, len(line.knobs))
    even = lab.referee(placing).score(dict.fromkeys(line.knobs, share) | {"K6": share + left_over})
    rows = [
        Row(f"Service level, %: the best found, {values_text(winner.design)}", None, 100 * winner.objective, 1),
        Row(f"Service level, %: an even spread, {values_text(even.design)}", None, 100 * even.objective, 1),
    ]
    remark = "The study states this model, but prints results for Model II only."
    yield Finding(f"Model I: the best service level with {PRINTED_BEST} cards", rows, remark)
