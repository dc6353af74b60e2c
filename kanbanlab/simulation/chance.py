"""Named random streams, and our own transforms from their bits to times and quantities.

numpy may change its distribution methods between versions, and a graded score must not change with
them. The compiled engine compiles the transforms below as they stand, so keep them to plain arithmetic.
"""

import hashlib
import math
from collections.abc import Sequence
from typing import NamedTuple

from kanbanlab.scenario.distributions import Distribution

CONSTANT, EXPONENTIAL, UNIFORM, TRIANGULAR, GAMMA, LOGNORMAL, NORMAL, READINGS, TIMETABLE = range(9)
_KINDS = ("constant", "exponential", "uniform", "triangular", "gamma", "lognormal", "normal", "readings", "timetable")

# SplitMix64 (Steele, Lea and Flood, 2014): a counter that steps by GOLDEN, scrambled on the way out.
GOLDEN = 0x9E3779B97F4A7C15
FIRST_MULTIPLIER = 0xBF58476D1CE4E5B9
SECOND_MULTIPLIER = 0x94D049BB133111EB
_MASK = 2**64 - 1
# Past the end of any run, and small enough that sums of times cannot overflow 64 bits.
LONGEST_DRAW = float(2**42)


class Shape(NamedTuple):
    """A distribution in the form that `draw` needs. The meaning of a, b and c depends on the kind."""

    kind: int
    a: float = 0.0
    b: float = 0.0
    c: float = 0.0
    plus: float = 0.0
    readings: tuple[float, ...] = ()


def shape_of(distribution: Distribution) -> Shape:
    kind, values, plus = _KINDS.index(distribution.kind), distribution.values, distribution.plus
    if kind in (READINGS, TIMETABLE):
        return Shape(kind, plus=plus, readings=tuple(map(float, values)))
    if kind == GAMMA:
        mean, cv = values
        values = (1 / (cv * cv), mean * cv * cv)
    elif kind == LOGNORMAL:
        mean, cv = values
        variance = math.log(1 + cv * cv)
        values = (math.log(mean) - variance / 2, math.sqrt(variance))
    a, b, c = (*map(float, values), 0.0, 0.0)[:3]
    return Shape(kind, a, b, c, plus)


def shape_of_quantity(distribution: Distribution) -> Shape:
    """Return `shape_of`, with a uniform widened so that rounding makes each whole number equally likely."""
    shape = shape_of(distribution)
    return shape._replace(a=shape.a - 0.5, b=shape.b + 0.5) if shape.kind == UNIFORM else shape


PLAIN_CHANCE = Shape(UNIFORM, 0.0, 1.0)


def name_key(name: str) -> int:
    return int.from_bytes(hashlib.blake2b(name.casefold().encode(), digest_size=8).digest(), "little")


def scramble(bits: int) -> int:
    bits = (bits ^ (bits >> 30)) * FIRST_MULTIPLIER & _MASK
    bits = (bits ^ (bits >> 27)) * SECOND_MULTIPLIER & _MASK
    return bits ^ (bits >> 31)


def replication_key(seed: int, replication: int) -> int:
    return scramble((scramble(seed & _MASK) + (replication + 1) * GOLDEN) & _MASK)


class Stream:
    """One source of chance. Its draws depend on its name, the seed and the replication, and nothing else."""

    def __init__(self, name: str, shape: Shape, seed: int, replication: int, scale: float = 1.0) -> None:
        self.scale = scale
        self.kind, self.a, self.b, self.c, self.plus, self.readings = shape
        self.first, self.count, self.drawn = 0, len(shape.readings), 0
        # Its schedule, if events change it.
        self.first_step, self.steps = self.count, 0
        self.state = scramble(name_key(name) ^ replication_key(seed, replication))

    def time(self) -> int:
        return draw_time(self, self.readings)

    def quantity(self) -> int:
        return draw_quantity(self, self.readings)


def uniform(stream: Stream) -> float:
    """Return the next number strictly between 0 and 1."""
    stream.state = (stream.state + GOLDEN) & _MASK
    return ((scramble(stream.state) >> 12) + 0.5) * 2.0**-52


def choose(stream: Stream, thresholds: Sequence[float], count: int) -> int:
    """Choose one of `count` things: the first whose threshold is above a draw. With only one, nothing is drawn."""
    chosen = 0
    if count > 1:
        luck = uniform(stream)
        for earlier in range(count - 1):
            chosen += luck >= thresholds[earlier]
    return chosen


def normal(stream: Stream) -> float:
    """Draw a standard normal number, by Box and Muller's transform."""
    radius = math.sqrt(-2.0 * math.log(uniform(stream)))
    return radius * math.cos(2.0 * math.pi * uniform(stream))


def gamma(stream: Stream, shape: float) -> float:
    """Draw a gamma number with scale 1, by Marsaglia and Tsang's rejection method."""
    boost = 1.0
    if shape < 1.0:
        boost = math.exp(math.log(uniform(stream)) / shape)
        shape += 1.0
    centre = shape - 1.0 / 3.0
    while True:
        x = normal(stream)
        root = 1.0 + x / math.sqrt(9.0 * centre)
        if root > 0.0:
            cube = root * root * root
            luck = uniform(stream)
            # The first test is their "squeeze": it needs no logarithm, and passes only what the second would.
            if luck < 1.0 - 0.0331 * (x * x) * (x * x) or math.log(luck) < 0.5 * x * x + centre * (
                1.0 - cube + math.log(cube)
            ):
                return centre * cube * boost


def triangular(stream: Stream, least: float, mode: float, most: float) -> float:
    span = most - least
    along = uniform(stream) * span
    if along < mode - least:
        return least + math.sqrt(along * (mode - least))
    return most - math.sqrt((span - along) * (most - mode))


def draw_rarer(stream: Stream, readings: Sequence[float]) -> float:
    """Draw from the rarer distributions.

    They are apart from `draw`, so that the common ones stay small enough to inline.
    """
    if stream.kind == UNIFORM:
        return stream.a + (stream.b - stream.a) * uniform(stream)
    if stream.kind == TRIANGULAR:
        return triangular(stream, stream.a, stream.b, stream.c)
    if stream.kind == GAMMA:
        return gamma(stream, stream.a) * stream.b
    if stream.kind == LOGNORMAL:
        return math.exp(stream.a + stream.b * normal(stream))
    if stream.kind == NORMAL:
        return max(0.0, stream.a * (1.0 + stream.b * normal(stream)))
    if stream.kind == READINGS:
        return readings[stream.first + min(int(uniform(stream) * stream.count), stream.count - 1)]
    gap = readings[stream.first + stream.drawn]
    stream.drawn = stream.drawn + 1 if stream.drawn + 1 < stream.count else 1
    return gap


def draw(stream: Stream, readings: Sequence[float]) -> float:
    if stream.kind == CONSTANT:
        value = stream.a
    elif stream.kind == EXPONENTIAL:
        value = -stream.a * math.log(uniform(stream))
    else:
        value = draw_rarer(stream, readings)
    return min(value + stream.plus, LONGEST_DRAW)


def draw_time(stream: Stream, readings: Sequence[float]) -> int:
    """Draw whole milliseconds, and at least one: nothing takes no time, so the clock always moves on."""
    return max(1, int(draw(stream, readings) * stream.scale + 0.5))


def draw_quantity(stream: Stream, readings: Sequence[float]) -> int:
    """Draw whole parts, and at least one. A constant 11.9 gives a mix of 11s and 12s with that mean."""
    value = draw(stream, readings)
    if stream.kind != CONSTANT:
        return max(1, int(value + 0.5))
    stream.drawn += 1
    return int(stream.drawn * value + 0.5) - int((stream.drawn - 1) * value + 0.5)
