"""Differences between designs that were run on the same random numbers."""

from kanbanlab.evaluation.intervals import Estimate, estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import METRICS


def paired_difference(base: Result, other: Result, metric: str) -> Estimate:
    """`other` less `base`, replication by replication, so that the luck they share cancels."""
    exact = METRICS[metric].exact or not isinstance(base.scenario, Line)
    return estimate(other.samples[metric] - base.samples[metric], exact)
