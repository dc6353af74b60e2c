"""Judge little-tried designs against an anchor: a well-tried one that had the same luck."""

import math

import numpy as np

from kanbanlab.search.problem import FIRST_REQUIREMENT, MARGIN, OBJECTIVE, Samples, Trial


def estimates_of(anchor: Trial, trials: list[Trial]) -> Samples:
    """Each trial's means, less the luck that the anchor had on those same replications."""
    count = len(anchor.samples)
    luck = anchor.samples.cumsum(axis=0) / np.arange(1, count + 1)[:, None] - anchor.means
    luck[-1] = 0
    shared = [min(len(trial.samples), count) - 1 for trial in trials]
    estimates: Samples = np.array([trial.means for trial in trials]) - luck[shared]
    return estimates


def order(anchor: Trial, estimates: Samples, margin: float = MARGIN) -> list[int]:
    """Best first, as Trial.rank has it, but with the anchor's standard error for all."""
    error = margin * math.sqrt(1 / len(anchor.samples) + 1 / anchor.referee_replications)
    excess = (estimates + error * np.array(anchor.spreads))[:, FIRST_REQUIREMENT:]
    violation = np.maximum(0, excess - 1e-12).sum(axis=1)
    ranked: list[int] = np.lexsort((excess.max(axis=1), estimates[:, OBJECTIVE].round(9), violation)).tolist()
    return ranked
