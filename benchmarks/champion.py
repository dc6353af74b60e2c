"""How quickly `auto` finds its answer, with a warm cache. The peer is scatter search on its usual budget."""

import re
import statistics
import tempfile
import warnings
from pathlib import Path

import kanbanlab
from benchmarks.tools import PRESETS, ROOT, table, timed

SEEDS = 5
LONG_LINE = "\n".join(["Name,Cycle time (s),CV,Cards", *(f"s{at},{40 + at * 7 % 15},0.5,6" for at in range(50))])


def summary(searches):
    seconds = statistics.median(took for took, _ in searches)
    score = statistics.median(outcome.winner.objective for _, outcome in searches)
    all_meet_the_goal = all(outcome.winner.feasible for _, outcome in searches)
    return seconds, f"{score:.4g}" if all_meet_the_goal else f"{score:.4g} (some miss)"


def row(line, seeds):
    """The two methods take turns, since the machine's speed drifts."""
    turns = [
        [timed(lambda m=method, s=seed: kanbanlab.optimize(line, m, seed=s)) for method in ("auto", "scatter")]
        for seed in range(1, seeds + 1)
    ]
    (seconds, winner), (peers_seconds, peers_winner) = map(summary, zip(*turns, strict=True))
    return Path(line).name, f"{seconds:.1f}", f"{seconds / peers_seconds:.2f}", winner, peers_winner


def main():
    warnings.simplefilter("ignore")
    kanbanlab.optimize("sunroof", budget=5)
    tutorial = (ROOT / "docs/tutorial/your-first-line.md").read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder:
        cell, fifty = Path(folder, "cell.csv"), Path(folder, "fifty.csv")
        cell.write_text(re.search(r"file=cell.csv\n(.*?)```", tutorial, re.DOTALL)[1])
        fifty.write_text(LONG_LINE)
        rows = [*(row(name, SEEDS) for name in PRESETS), row(cell, 1), row(fifty, 1)]
    table(("Line", "Seconds", "× `scatter`", "Winner", "`scatter`'s"), rows)
