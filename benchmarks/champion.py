"""How quickly and how surely `auto` wins, with a warm cache."""

import statistics
import time

from benchmarks.tools import PRESETS, table
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from kanbanlab.search.entrant import Entrant

SEEDS = range(1, 21)


def measure(name):
    scenario = load(name)
    start, par = Referee(scenario, "compiled").score_all([{}, scenario.best_known])
    allowed = 1 if scenario.goal.objective == "cards" else 0.01 * par.objective
    first_better, finished, winners = [], [], []
    for seed in SEEDS:
        began, better_at = time.perf_counter(), None
        entrant = Entrant(Referee(scenario, "compiled"), seed=seed)
        for _ in entrant.steps():
            best = entrant.best
            if not better_at and best and best.feasible and (not start.feasible or best.objective < start.objective):
                better_at = time.perf_counter() - began
        winners.append(entrant.outcome().winner)
        first_better.append(better_at)
        finished.append(time.perf_counter() - began)
    good = sum(winner.feasible and winner.objective <= par.objective + allowed for winner in winners)
    return (
        name,
        f"{max(first_better):.2f} s",
        f"{statistics.median(finished):.1f} s, {max(finished):.1f} s",
        f"{par.objective:.4g}",
        f"{statistics.median(winner.objective for winner in winners):.4g}",
        f"{good} of {len(winners)}",
    )


def main():
    headings = (
        "Preset",
        "Beats the start by",
        "Done: median, slowest",
        "Best known",
        "Median winner",
        "Near and feasible",
    )
    table(headings, map(measure, (*PRESETS, "sunroof-demand")))
