"""Differences between designs that were run on the same random numbers."""

from kanbanlab.evaluation.intervals import Estimate, estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import METRICS


def paired_difference(base: Result, other: Result, metric: str) -> Estimate:
    """Return `other` less `base`, replication by replication, so that the luck they share cancels."""
    exact = METRICS[metric].exact or not isinstance(base.scenario, Line)
    factor, before = other.factor_into(base.scenario, metric), base.samples[metric]
    differences = other.samples[metric] * factor - before
    if factor != 1:
        # The rounding in a change of unit is no difference.
        differences[abs(differences) <= 1e-12 * abs(before)] = 0
    return estimate(differences, exact)
