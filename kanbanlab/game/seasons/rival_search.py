"""Finds the designs of a season's rivals, by coordinate search on seeds that no player's word gives.

The methods in search/ do not serve here. They rank designs by one scenario's goal, on replications of that scenario.
A season's score is cash, and each seed moves its news, so that each seed is another scenario.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, product

import numpy as np

from kanbanlab.course.season import FIRST_TUNING_SEED, Season
from kanbanlab.game.seasons.money import ledger_of, price_of_opening, stock_time
from kanbanlab.game.seasons.rivals import ADAPTIVE_KEYS, adaptable_levers, adaptive_line
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.engines import Simulator

TUNING_SEEDS = range(FIRST_TUNING_SEED, FIRST_TUNING_SEED + 16)
# The steps of a knob that are tried, either way. The long ones get past a flat stretch.
_STRIDES = (1, 2, 4, 8)
# Keeps the leaps few where a container may have very many sizes.
_MOST_SIZES = 50


class CashTrials:
    """The cash that designs end with if they are left alone, on the compiled engine."""

    def __init__(self, season: Season, lines: Iterable[Line], threads: int | None = None) -> None:
        self.season = season
        self._simulators = [Simulator(line, "compiled", threads) for line in lines]
        self.line = self._simulators[0].line
        self._known: dict[tuple[int, ...], list[int]] = {}

    def cash(self, designs: list[Design]) -> list[list[int]]:
        """Return the cash of each design on each seed."""
        keys = [tuple(design[knob] for knob in self.line.knobs) for design in designs]
        untried = {key: design for key, design in zip(keys, designs, strict=True) if key not in self._known}
        if untried:
            self._simulate(untried)
        return [self._known[key] for key in keys]

    def _simulate(self, designs: dict[tuple[int, ...], Design]) -> None:
        for simulator in self._simulators:
            tally = simulator.run(np.array(list(designs), np.int64), simulator.line.seed, range(1))
            for row, (key, design) in enumerate(designs.items()):
                bought = price_of_opening(self.season, design)
                counts = tally.counts[row, 0]
                stock = stock_time(self.season, tally.held[row, 0].tolist(), tally.queued[row, 0].tolist())
                sold, missed = int(counts["delivered"]), int(counts["ordered"] - counts["on_time"])
                self._known.setdefault(key, []).append(ledger_of(self.season, sold, missed, stock, bought).cash)

    def best_of(self, designs: Iterable[Design]) -> Design:
        """Return the design with the most cash, of those that a player could have too. A tie goes to the first."""
        knobs, levers = self.line.knobs, self.season.levers
        improvements = [knob for knob, lever in levers.items() if lever.kind == "improvement"]
        possible = [
            design
            for design in designs
            if all(design[name] in knob.values for name, knob in knobs.items())
            and all(design[name] >= knobs[name].start for name in improvements)
        ]
        return max(zip(possible, self.cash(possible), strict=True), key=lambda one: sum(one[1]))[0]

    def climb(self, design: Design, leaps: Callable[[Design], Iterator[Design]]) -> Design:
        """Turn each knob in turn, and then try the `leaps`, until neither gains."""
        while True:
            before = design
            for name in self.line.free_knobs:
                steps = [way * stride * self.line.knobs[name].step for stride in _STRIDES for way in (1, -1)]
                design = self.best_of([design, *(design | {name: design[name] + step} for step in steps)])
            if design == before:
                design = self.best_of([design, *leaps(design)])
            if design == before:
                return design


def best_fixed(trials: CashTrials, starts: Iterable[Design]) -> Design:
    knobs, levers = trials.line.knobs, trials.season.levers

    def leaps(design: Design) -> Iterator[Design]:
        """Turn two knobs at once, and try each size with the cards that keep its loops' parts the same."""
        for (one, other), (up, down) in product(combinations(levers, 2), product((1, -1), repeat=2)):
            yield design | {one: design[one] + up * knobs[one].step, other: design[other] + down * knobs[other].step}
        for name, lever in levers.items():
            if lever.kind != "size":
                continue
            cards = [k for k, own in levers.items() if own.kind == "cards" and set(own.loops) & set(lever.loops)]
            for size, spare in product(knobs[name].values[:_MOST_SIZES], (0, 1)):
                yield design | {name: size} | {k: round(design[k] * design[name] / size) + spare for k in cards}

    return trials.best_of([trials.climb(start, leaps) for start in starts])


def best_adaptive(trials: CashTrials, start: Design) -> Design:
    def leaps(design: Design) -> Iterator[Design]:
        """Make some of a loop's cards extra ones, under several pairs of thresholds."""
        for knob in adaptable_levers(trials.season):
            most = design[knob] + design[f"{knob}_extra"]
            for base, more in product({max(1, most // 2), max(1, most * 3 // 4), most}, (0, 2)):
                for release, gap in product({1, max(1, base // 2), base}, (0, 2)):
                    values = (most - base + more, release, release + gap)
                    yield (
                        design
                        | {knob: base}
                        | {f"{knob}_{key}": v for key, v in zip(ADAPTIVE_KEYS, values, strict=True)}
                    )

    return trials.climb(trials.line.design(start), leaps)


def with_rivals(season: Season, threads: int | None = None) -> Season:
    """Return the season with its rivals. They are searched for if its file does not have them."""
    if season.rules.rivals:
        return season
    trials = CashTrials(season, map(season.line_on, TUNING_SEEDS), threads)
    knobs = trials.line.knobs
    middle = {name: knob.values[len(knob.values) // 2] for name, knob in knobs.items()}
    most = {name: knob.values[-1] for name, knob in knobs.items()}
    fixed = best_fixed(trials, [trials.line.design(), most | {k: max(v, knobs[k].start) for k, v in middle.items()}])
    adaptive = best_adaptive(CashTrials(season, (adaptive_line(season, seed) for seed in TUNING_SEEDS), threads), fixed)
    return season.with_keys(rivals={"fixed": fixed, "adaptive": adaptive})
