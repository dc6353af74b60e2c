"""95% Student-t intervals over replications."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Estimate:
    """`half_width` is None where one replication leaves it unknown."""

    mean: float
    half_width: float | None

    @property
    def differs_from_zero(self) -> bool:
        return self.half_width is not None and abs(self.mean) > self.half_width

    def to_json(self) -> dict[str, float | None]:
        return {"mean": self.mean, "half_width": self.half_width}


def estimate(samples: Samples, exact: bool = False) -> Estimate:
    values = samples.tolist()
    if values.count(values[0]) == len(values):
        return Estimate(values[0], 0.0 if exact or len(values) > 1 else None)
    # fsum, since numpy's order of summation depends on the processor and a score must not.
    mean = math.fsum(values) / len(values)
    variance = math.fsum((value - mean) ** 2 for value in values) / (len(values) - 1)
    return Estimate(mean, t_quantile(len(values) - 1) * math.sqrt(variance / len(values)))


@cache
def t_quantile(freedom: int, confidence: float = 0.95) -> float:
    """Return the t for which P(|T| < t) is `confidence`, by bisection. It spares users the whole of SciPy."""
    low, high = 0.0, math.pi / 2
    for _ in range(52):
        angle = (low + high) / 2
        low, high = (angle, high) if _central_probability(angle, freedom) < confidence else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


def _central_probability(angle: float, freedom: int) -> float:
    """Return P(|T| < t) by Abramowitz and Stegun 26.7.3 and 26.7.4, where t = sqrt(freedom) * tan(angle)."""
    odd = freedom % 2
    cosine = math.cos(angle)
    term, series = cosine**odd, 0.0
    for power in range(odd, freedom - 1, 2):
        series += term
        term *= cosine * cosine * (power + 1) / (power + 2)
    series *= math.sin(angle)
    return 2 / math.pi * (angle + series) if odd else series
