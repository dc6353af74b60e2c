import math
import statistics

import numpy as np
import pytest

from kanbanlab.evaluation.intervals import estimate, t_quantile
from kanbanlab.scenario.distributions import Distribution, constant, timetable
from kanbanlab.simulation import chance
from kanbanlab.simulation.chance import Stream, shape_of, shape_of_quantity


def draws(distribution, count=40_000, name="test", seed=1, replication=0):
    stream = Stream(name, shape_of(distribution), seed, replication)
    return [stream.time() for _ in range(count)]


def test_the_generator_is_splitmix64():
    # The first outputs from a state of 0, as in Vigna's reference implementation.
    outputs = [chance.scramble(step * chance.GOLDEN % 2**64) for step in (1, 2, 3)]
    assert outputs == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]


@pytest.mark.parametrize(
    ("distribution", "mean", "deviation"),
    [
        (Distribution("exponential", (6000,)), 6000, 6000),
        (Distribution("exponential", (6000,), plus=2000), 8000, 6000),
        (Distribution("uniform", (1000, 7000)), 4000, 6000 / math.sqrt(12)),
        (Distribution("triangular", (0, 3000, 9000)), 4000, math.sqrt((9e6 + 81e6 - 27e6) / 18)),
        (Distribution("gamma", (5000, 0.4)), 5000, 2000),
        (Distribution("gamma", (5000, 1.5)), 5000, 7500),
        (Distribution("lognormal", (5000, 0.6)), 5000, 3000),
        (Distribution("readings", (1000, 1000, 4000)), 2000, math.sqrt(2e6)),
    ],
)
def test_distributions_have_their_mean_and_spread(distribution, mean, deviation):
    values = draws(distribution)
    assert distribution.mean == pytest.approx(mean)
    assert statistics.fmean(values) == pytest.approx(mean, rel=0.02)
    assert statistics.pstdev(values) == pytest.approx(deviation, rel=0.03)


def test_a_stream_depends_on_its_name_seed_and_replication():
    shape = Distribution("exponential", (6000,))
    base = draws(shape, 5000)
    assert draws(shape, 5000) == base
    for other in ({"name": "other"}, {"seed": 2}, {"replication": 1}):
        assert abs(statistics.correlation(base, draws(shape, 5000, **other))) < 0.05


def test_a_timetable_repeats_each_day():
    assert list(np.cumsum(draws(timetable((7, 0, 3), period=10), 7))) == [3, 7, 10, 13, 17, 20, 23]


def test_quantities_are_whole_and_keep_their_mean():
    def quantities(distribution, count):
        stream = Stream("test", shape_of_quantity(distribution), 1, 0)
        return [stream.quantity() for _ in range(count)]

    assert sum(quantities(constant(680 / 57), 57)) == 680
    shares = np.bincount(quantities(Distribution("uniform", (2, 4)), 30_000)) / 30_000
    assert list(shares) == pytest.approx([0, 0, 1 / 3, 1 / 3, 1 / 3], abs=0.01)


@pytest.mark.parametrize(
    ("freedom", "tabled"),
    [(1, 12.706), (2, 4.303), (3, 3.182), (4, 2.776), (9, 2.262), (39, 2.023), (1000, 1.962)],
)
def test_t_quantiles_match_the_tables(freedom, tabled):
    assert t_quantile(freedom) == pytest.approx(tabled, abs=5e-4)


def test_an_interval_by_hand():
    found = estimate(np.array([1.0, 2.0, 3.0]))
    assert (found.mean, found.half_width) == pytest.approx((2, 4.303 / math.sqrt(3)), abs=1e-3)
    assert estimate(np.array([1.5])).half_width is None
