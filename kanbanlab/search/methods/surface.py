"""Factorial experiments, and response surfaces fitted to them by least squares."""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement, product
from random import Random

import numpy as np
from numpy.typing import NDArray

from kanbanlab.search.core.space import Point, Space

# As in the sun roof study: the levels of each knob, and the R² below which a linear fit will not do.
LEVELS = 5
GOOD_FIT = 0.9
# About nine digits. The solver's last few differ from one numpy or processor to the next.
_BITS_KEPT = 30

Array = NDArray[np.float64]


def factorial(space: Space, most: int, rng: Random) -> list[Point]:
    """Return every mix of five levels of each knob around its start, or a random fraction of those mixes.

    Knobs that share a range share their levels, so the sun roof line gets the study's 2 to 6.
    """
    levels = []
    for values in space.values:
        starts = [at for at, other in zip(space.start, space.values, strict=True) if other == values]
        lowest = max(0, min(round(sum(starts) / len(starts)) - LEVELS // 2, len(values) - LEVELS))
        levels.append(range(lowest, min(lowest + LEVELS, len(values))))
    if math.prod(map(len, levels)) <= most:
        return list(product(*levels))
    return [tuple(rng.choice(own) for own in levels) for _ in range(most)]


def terms(rows: Array, quadratic: bool) -> Array:
    """Return the design matrix: a column of ones, one for each knob, and perhaps one for each product of two."""
    columns = [np.ones(len(rows)), *rows.T]
    if quadratic:
        columns += [one * other for one, other in combinations_with_replacement(rows.T, 2)]
    return np.stack(columns, axis=1)


@dataclass(frozen=True)
class Surface:
    quadratic: bool
    coefficients: Array
    r_squared: float

    def predict(self, rows: Array) -> Array:
        return _weighted_sums(terms(rows, self.quadratic), self.coefficients)


def _weighted_sums(design: Array, coefficients: Array) -> Array:
    """Return design @ coefficients, added from left to right.

    `@` itself rounds by processor and by a row's place, so that a design could dominate its own copy.
    """
    return np.cumsum(design * coefficients, axis=1)[:, -1]


def fit(rows: Array, responses: Array, quadratic: bool) -> Surface:
    """Fit by least squares. The coefficients are rounded, so that every machine gets the same ones."""
    design = terms(rows, quadratic)
    solved = np.linalg.lstsq(design, responses, rcond=None)[0]
    # Each coefficient is rounded by what its term can add to a response, so that one that should be 0 is 0.
    places = _BITS_KEPT + np.frexp(np.abs(design).max(axis=0))[1] - np.frexp(np.abs(responses).max())[1]
    coefficients = np.ldexp(np.round(np.ldexp(solved, places)), -places)
    total = math.fsum((responses - math.fsum(responses) / len(responses)) ** 2)
    residual = math.fsum((responses - _weighted_sums(design, coefficients)) ** 2)
    return Surface(quadratic, coefficients, 1 - residual / total if total > 1e-18 else 1.0)


def fit_well(rows: Array, responses: Array) -> list[Surface]:
    """Return a linear fit, and then a quadratic one if that is poor and there are enough points for it."""
    fits = [fit(rows, responses, quadratic=False)]
    knobs = rows.shape[1]
    if fits[0].r_squared < GOOD_FIT and len(rows) > (knobs + 1) * (knobs + 2) // 2:
        fits.append(fit(rows, responses, quadratic=True))
    return fits
