"""Judges designs with few runs against an *anchor*: a design with many runs, on the same random numbers.

If the anchor did 2% better in the first four runs than in all its runs, those four were easy for every design. Taking
that off a design's mean of four runs uses the anchor as a *control variate*.

An array of estimates has a row for each design, and the columns of a sample.
"""

from typing import NamedTuple

import numpy as np

from kanbanlab.search.core.problem import FIRST_REQUIREMENT, MARGIN, OBJECTIVE, ROUNDING, Samples, Trial

# A requirement with a deviation this large has had runs that stopped for good. Other designs do not share those.
_DEVIATION_OF_JAMS = 1e3
# Before it is measured, a paired difference is taken to have this share of the deviation of one design's figure.
USUAL_PAIRING = 0.3
# In a design's variance, the median of all designs' variances counts as much as this many runs of its own.
_WEIGHT_OF_THE_POOL = 2
# Objectives that agree to this many decimals are equal.
DECIMALS = 9
# A requirement with no noise that is met counts as met by this many standard errors.
_CERTAIN = 9
# A repair that costs nothing counts as costing this share of the objective, so that free ones can be compared.
_LEAST_PRICE = 0.05


def estimates_of(anchor: Trial, trials: list[Trial]) -> Samples:
    """Estimate each trial's long-run means: its own means, less the anchor's luck on those same replications."""
    counts = np.arange(1, anchor.replications + 1)[:, None]
    # Row n holds the anchor's mean of its first n + 1 runs, less its mean of all.
    offsets = anchor.samples.cumsum(axis=0) / counts - anchor.means
    # Over all its runs the offset is 0, but for a float's rounding.
    offsets[-1] = 0
    offsets[:, FIRST_REQUIREMENT:] *= _never_jammed(anchor)[FIRST_REQUIREMENT:]
    last_shared_runs = [min(trial.replications, anchor.replications) - 1 for trial in trials]
    estimates: Samples = np.array([trial.means for trial in trials]) - offsets[last_shared_runs]
    return estimates


def _never_jammed(anchor: Trial) -> Samples:
    """Return 1 for each column, but 0 for one whose deviation comes from runs that stopped for good."""
    return np.where(np.array(anchor.deviations) < _DEVIATION_OF_JAMS, 1.0, 0.0)


def standard_errors_of(anchor: Trial, trials: list[Trial], replications: int) -> Samples:
    """Return the standard errors of those estimates. A few runs say little of a variance, so the trials pool theirs."""
    count = min(replications, anchor.replications)
    usual_variances = (USUAL_PAIRING * np.array(anchor.deviations)) ** 2
    if count < 2:
        return np.tile(np.sqrt(usual_variances), (len(trials), 1))
    differences = np.array([trial.samples[:count] for trial in trials]) - anchor.samples[:count]
    own = differences.var(axis=1, ddof=1)
    pooled = np.maximum(np.median(own, axis=0), usual_variances / count)
    variances = ((count - 1) * own + _WEIGHT_OF_THE_POOL * pooled) / (count - 1 + _WEIGHT_OF_THE_POOL)
    # With as many runs as the anchor, nothing is left to estimate.
    errors: Samples = np.sqrt(variances * (1 / count - 1 / anchor.replications))
    return errors


def misses(anchor: Trial, estimates: Samples, margin: float = MARGIN) -> Samples:
    """Return by how much each design misses each requirement, which has to hold by a safety margin.

    `margin` counts the anchor's standard errors. Below 0, it is met with room to spare.
    """
    safety = margin * anchor.error_factor * np.array(anchor.deviations) * _never_jammed(anchor)
    missed: Samples = (estimates + safety)[:, FIRST_REQUIREMENT:]
    return missed


def worst_misses(anchor: Trial, estimates: Samples, margin: float = MARGIN) -> Samples:
    """Return each design's largest miss. It is at most 0 for a design that meets every requirement."""
    worst: Samples = misses(anchor, estimates, margin).max(axis=1)
    return worst


def best_first(anchor: Trial, estimates: Samples, margin: float = MARGIN) -> list[int]:
    """Return the numbers of the designs in the order of Trial.rank: by violation, then objective, then room."""
    violations = np.maximum(0, misses(anchor, estimates, margin) - ROUNDING).sum(axis=1)
    # The last key sorts first.
    keys = (estimates[:, anchor.tightest], estimates[:, OBJECTIVE].round(DECIMALS), violations)
    order: list[int] = np.lexsort(keys).tolist()
    return order


def looks_better(anchor: Trial, estimate: Samples, than: Samples | list[float]) -> bool:
    """Tell whether one row of estimates ranks strictly above another."""
    return best_first(anchor, np.vstack([than, estimate]))[0] == 1


class Prospects(NamedTuple):
    """What each design promises, against the anchor."""

    # By how many standard errors it is ahead: a z-score.
    lead: Samples
    # Its expected improvement, weighted by the chance that it meets the requirements. Only its order matters.
    expected_gain: Samples


def prospects(anchor: Trial, estimates: Samples, errors: Samples) -> Prospects:
    """Judge designs by constrained expected improvement, given their estimates and the standard errors of those."""
    if anchor.feasible:
        return _prospects_of_improving(anchor, estimates, errors)
    return _prospects_of_repairing(anchor, estimates, errors)


def _prospects_of_improving(anchor: Trial, estimates: Samples, errors: Samples) -> Prospects:
    """Return the chances of beating a feasible anchor: all requirements met, and a better objective or more room."""
    missed, miss_errors = misses(anchor, estimates), errors[:, FIRST_REQUIREMENT:] + ROUNDING
    saving = (anchor.objective - estimates[:, OBJECTIVE]).round(DECIMALS)
    saving_errors = errors[:, OBJECTIVE].round(DECIMALS)
    lead, gain = saving / (saving_errors + ROUNDING), _expected_improvement(saving, saving_errors)
    # Where the objective is exactly the anchor's, as a count of cards may be, room in the tightest requirement decides.
    is_tied = (saving == 0) & (saving_errors == 0)
    if is_tied.any():
        tightest = anchor.tightest - FIRST_REQUIREMENT
        anchors_miss = misses(anchor, np.array([anchor.means]))[0, tightest]
        more_room, room_errors = anchors_miss - missed[:, tightest] - 1e-9, miss_errors[:, tightest]
        lead = np.where(is_tied, more_room / room_errors, lead)
        gain = np.where(is_tied, _expected_improvement(more_room, room_errors) * abs(anchor.objective), gain)
    is_surely_met = (miss_errors == ROUNDING) & (missed <= ROUNDING)
    met_by = ((2 * ROUNDING - missed) / miss_errors + np.where(is_surely_met, _CERTAIN, 0)).min(axis=1)
    return Prospects(np.minimum(lead, met_by), gain * _normal_cdf(met_by))


def _prospects_of_repairing(anchor: Trial, estimates: Samples, errors: Samples) -> Prospects:
    """Return the chances of beating an anchor that misses the goal, by missing less.

    The cheapest repair is the best.
    """
    anchors_violation = np.maximum(0, misses(anchor, np.array([anchor.means]))).sum()
    repaired = anchors_violation - np.maximum(0, misses(anchor, estimates)).sum(axis=1)
    error = (errors[:, FIRST_REQUIREMENT:] + ROUNDING).max(axis=1)
    price = (estimates[:, OBJECTIVE] - anchor.objective) / (abs(anchor.objective) or 1)
    lead = repaired / error
    gain = _normal_cdf(lead) * _expected_improvement(repaired, error) / (_LEAST_PRICE + np.maximum(0, price))
    return Prospects(lead, gain)


# These two curves have about the shapes of the normal distribution's, and their numbers were chosen for that. They use
# only square roots, which every machine rounds alike, so that a search goes the same way everywhere.


def _normal_cdf(z: Samples) -> Samples:
    """Return about the chance that a standard normal variable is below z."""
    shifted = np.clip(z + 0.5, -1e6, 1e6)
    chance: Samples = (0.5 + 0.5 * shifted / np.sqrt(shifted * shifted + 1.5)) ** 2
    return chance


def _expected_improvement(mean: Samples, error: Samples) -> Samples:
    """Return about the expectation of max(0, X), for a normal X with this mean and standard deviation."""
    expectation: Samples = (mean + np.sqrt(mean * mean + 0.6 * error * error)) / 2
    return expectation
