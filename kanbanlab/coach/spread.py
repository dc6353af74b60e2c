"""How uneven a time or a quantity is, in words and figures."""

import math
from collections.abc import Callable
from statistics import NormalDist

from kanbanlab.quantities.durations import format_time
from kanbanlab.scenario.distributions import Distribution

# By the standard deviation as a share of the mean.
_WORDS = ((0.25, "fairly even"), (0.75, "uneven"), (math.inf, "very uneven"))


def unevenness(dist: Distribution) -> str:
    """Say how uneven a time is, or return an empty text if it never varies."""
    spread = math.sqrt(dist.variance) / dist.mean if dist.mean else 0
    return next(words for below, words in _WORDS if spread < below) if spread else ""


def in_words(dist: Distribution, write: Callable[[float], str] = format_time) -> str:
    """Put a distribution into words, such as "60 s on average, uneven: 9 in 10 are from 27 s to 104 s"."""
    if not (words := unevenness(dist)):
        return write(dist.mean)
    least, most = dist.bounds
    if math.isfinite(most):
        return f"{write(dist.mean)} on average ({words}: from {write(least)} to {write(most)})"
    least, most = quantile(dist, 0.05), quantile(dist, 0.95)
    return f"{write(dist.mean)} on average ({words}: 9 in 10 are from {write(least)} to {write(most)})"


def quantile(dist: Distribution, share: float) -> float:
    """Return a quantile, for the kinds of distribution that are given by a mean and a spread."""
    mean = dist.mean - dist.plus
    spread, normal = math.sqrt(dist.variance) / mean, NormalDist().inv_cdf(share)
    if dist.kind == "normal":
        return dist.plus + max(0, mean * (1 + spread * normal))
    if dist.kind == "lognormal":
        variance = math.log1p(spread**2)
        return dist.plus + mean * math.exp(math.sqrt(variance) * normal - variance / 2)
    return dist.plus + mean * spread**2 * _gamma_quantile(spread**-2, share, normal)


def _gamma_quantile(shape: float, share: float, normal: float) -> float:
    if shape > 100:
        # Wilson and Hilferty's cube.
        return shape * (1 - 1 / (9 * shape) + normal / math.sqrt(9 * shape)) ** 3
    low, high = 0.0, 2 * shape + 10
    for _ in range(40):
        x = (low + high) / 2
        term = series = 1 / shape
        for count in range(1, 500):
            term *= x / (shape + count)
            series += term
            if term < 1e-12 * series:
                break
        below = series * math.exp(shape * math.log(x) - x - math.lgamma(shape))
        low, high = (x, high) if below < share else (low, x)
    return low
