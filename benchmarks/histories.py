"""The cards that `size` advises from a short history, tried on each part's future by a plain replay."""

import statistics
from random import Random

from benchmarks.tools import table
from kanbanlab.sheets.parts.part import Part
from kanbanlab.sizing.parts_list import size_part

PARTS, FUTURE, SERVICE = 200, 400, 0.95
# A growing part is tried only on the next quarter, since nobody would keep its cards for longer.
QUARTER = 13


def weekly_use(kind, rng, mean, week):
    if kind == "steady":
        return max(0.0, rng.gauss(mean, 0.3 * mean))
    if kind == "intermittent":
        return rng.gammavariate(2, mean / 0.3 / 2) if rng.random() < 0.3 else 0.0
    if kind == "growing":
        return rng.gammavariate(16, mean * (2 + week / 30) / 16)
    shape = {"skewed": 4, "very skewed": 1}[kind]
    return rng.gammavariate(shape, mean / shape)


def in_time(cards, lead, pack, uses):
    """The share of refills that come before they are needed. Each week's use is spread evenly over it."""
    if not cards:
        return 0
    needs, used = [], 0.0
    for week, use in enumerate(uses):
        while len(needs) * pack + 0.5 < used + use:
            needs.append(week + (len(needs) * pack + 0.5 - used) / use)
        used += use
    arrivals = [0.0] * cards
    for at, need in enumerate(needs):
        arrivals.append(max(need, arrivals[at]) + lead)
    return statistics.fmean([arrivals[at] <= needs[at] + 1e-9 for at in range(cards, len(needs))] or [1])


def fewest(lead, pack, uses):
    low, high = 0, 2000
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if in_time(middle, lead, pack, uses) >= SERVICE else (middle, high)
    return high


def trial(kind, weeks, seed):
    rng = Random(f"{kind} {weeks} {seed}")
    mean, lead = rng.lognormvariate(5, 0.7), rng.choice([1, 2, 4, 6])
    pack = max(1, round(mean / rng.choice([2, 5, 10])))
    history = tuple(round(weekly_use(kind, rng, mean, week)) for week in range(-weeks, 0))
    future = [weekly_use(kind, rng, mean, week) for week in range(QUARTER if kind == "growing" else FUTURE)]
    use, sd = statistics.fmean(history) * lead, statistics.stdev(history) * lead**0.5
    sized = size_part(Part("p", "", use, sd, pack, history, period=1 / lead), 0.1, SERVICE)
    served = [in_time(cards or 0, lead, pack, future) for cards in (sized.advised, sized.simulated)]
    return *served, sized.advised, fewest(lead, pack, future)


def main(first_seed=1000):
    rows = []
    for kind in ("steady", "skewed", "very skewed", "intermittent", "growing"):
        row = [kind]
        for weeks in (8, 13, 26, 52):
            trials = [trial(kind, weeks, seed) for seed in range(first_seed, first_seed + PARTS)]
            advised, replayed, cards, known = (statistics.fmean(column) for column in zip(*trials, strict=True))
            row.append(f"{advised:.1%} on {cards / known - 1:+.0%} ({replayed:.0%})")
        rows.append(row)
    table(["Use", "8 weeks", "13 weeks", "26 weeks", "52 weeks"], rows)
