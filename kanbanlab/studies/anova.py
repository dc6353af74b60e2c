"""Analysis of variance for a two-level full factorial, with the interactions as its error."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kanbanlab.evaluation.intervals import t_quantile


class Effect(NamedTuple):
    share_of_variance: float
    f_ratio: float
    # At the 5% level.
    significant: bool


def main_effects(signs: Sequence[Sequence[int]], responses: Sequence[float]) -> list[Effect]:
    """Return each factor's main effect.

    `signs` has a row of -1 and 1 for each response, with a column for each factor.
    """
    values = np.array(responses) - np.mean(responses)
    squares = (values @ np.array(signs)) ** 2 / len(values)
    total, freedom = max(float(values @ values), 1e-300), len(values) - 1 - len(squares)
    error = max(total - float(squares.sum()), 1e-12 * total) / freedom
    return [Effect(s / total, s / error, s / error > t_quantile(freedom) ** 2) for s in squares.tolist()]
