"""Designs that look good if the measured effects of single moves add up. That is a linear surrogate model.

Nothing here is trusted: the descent races each design that it gets from these functions.
"""

from collections.abc import Set
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kanbanlab.search.core.paired_estimates import estimates_of, looks_better, prospects
from kanbanlab.search.core.problem import OBJECTIVE, Samples, Trial
from kanbanlab.search.core.space import Point, Space

# A forecast is taken to be wrong by this share of the move's effect.
_FORECAST_ERROR = 0.3
# Many of the best forecasts are out of range or tried already, so this many are looked at for each that is wanted.
_FORECASTS_FOR_ONE_WANTED = 12
# A card whose removal changes the objective by less than this share is hardly ever used.
_FLAT = 0.002
# The shares of such a loop's cards to try keeping, the likeliest first.
_SHARES_KEPT = (0.3, 0.1, 0.55, 0.2)
# In a trade, so many steps of each kind are considered: those that save most, those that give most room, and those
# that give room most cheaply.
_SAVINGS, _LARGE_GAINS_OF_ROOM, _BARGAINS = 4, 2, 3
# To pay for several savings, a step has to give this many times the room that one of them costs.
_LEAST_ROOM_FOR_SEVERAL = 1.5


class Effects(NamedTuple):
    """What each single move did at one point. Both arrays have a row for each move."""

    measured_at: Point
    # The change in each knob's position.
    steps: Samples
    # The change in each column of a sample.
    changes: Samples

    @classmethod
    def of(cls, here: Trial, neighbours: list[Trial]) -> "Effects":
        steps = np.array([trial.point for trial in neighbours]) - here.point
        return cls(here.point, steps, estimates_of(here, neighbours) - here.means)

    def share_a_knob(self, move: int, other: int) -> bool:
        return bool(self.steps[move] @ self.steps[other])


def _after(space: Space, here: Trial, step: Samples | NDArray[np.int64]) -> Point:
    """Return the design that a change in the knobs' positions leads to."""
    return space.nearest((here.point + step).tolist())


def many_at_once(space: Space, here: Trial, effects: Effects) -> list[Point]:
    """Add up moves greedily, those that give most for their price first, for as long as their sum looks better."""
    objective, tightness = effects.changes[:, OBJECTIVE], effects.changes[:, here.tightest]
    # A feasible design spends its room to lower the objective. Any other spends its objective to gain room.
    gains, prices = (-objective, tightness) if here.feasible else (-tightness, objective)
    step, forecast, sums = np.zeros(len(here.point), int), np.array(here.means), []
    for move in np.argsort(-gains / np.maximum(prices, 1e-9), kind="stable"):
        turns_a_knob_again = (step * effects.steps[move]).any()
        if gains[move] <= 0 or turns_a_knob_again:
            continue
        if looks_better(here, forecast + effects.changes[move], than=forecast):
            step, forecast = step + effects.steps[move], forecast + effects.changes[move]
            sums.append(_after(space, here, step))
    # Effects seldom add up in full, so shorter sums are tried too.
    lengths = {len(sums), len(sums) * 3 // 4, len(sums) // 2, len(sums) // 4, min(2, len(sums))}
    return [sums[length - 1] for length in sorted(lengths) if length > 1]


def off_plateaus(space: Space, here: Trial, effects: Effects) -> list[Point]:
    """Give far fewer cards to a loop whose last card is hardly ever used, since a small step there shows nothing."""
    is_flat = np.abs(effects.changes[:, OBJECTIVE]) < _FLAT * abs(here.objective)
    one_knob_down = [step for step in effects.steps[is_flat] if step.sum() == -1 and np.abs(step).sum() == 1]
    knobs = sorted({int(step.argmin()) for step in one_knob_down} & set(space.cards))
    jumps = [(knob, int(share * here.point[knob])) for share in _SHARES_KEPT for knob in knobs]
    return [space.moved(here.point, {knob: at}) for knob, at in jumps if at < here.point[knob] - 1]


def trades(space: Space, here: Trial, effects: Effects) -> list[Point]:
    """Trade one dear card for several cheap ones, or the other way. No one step of such a trade looks like a gain."""
    steps = effects.steps
    price, room = effects.changes[:, OBJECTIVE], -effects.changes[:, here.tightest]
    is_one_step = np.abs(steps).sum(axis=1) == 1
    savings = [move for move in _lowest_first(price) if price[move] < 0 and is_one_step[move]][:_SAVINGS]
    large_gains = [move for move in _lowest_first(-room)[:_LARGE_GAINS_OF_ROOM] if is_one_step[move]]
    by_price_of_room = _lowest_first(np.maximum(price, 0) / np.maximum(room, 1e-12))
    bargains = [move for move in by_price_of_room if room[move] > 0 and is_one_step[move]][:_BARGAINS]
    traded: list[Samples] = []
    for saving in savings:
        # One step that gives much room pays for making this saving several times.
        for gain in large_gains:
            if room[gain] > -_LEAST_ROOM_FOR_SEVERAL * room[saving] and not effects.share_a_knob(gain, saving):
                traded += [steps[gain] + times * steps[saving] for times in (2, 3, 4)]
        # Making it once pays for many steps that each cost under half as much.
        cheap = [move for move in bargains if price[move] < -price[saving] / 2]
        cheap = [move for move in cheap if not effects.share_a_knob(move, saving)]
        for count in range(1, len(cheap) + 1):
            traded += [steps[saving] + times * steps[cheap[:count]].sum(axis=0) for times in (2, 4, 8)]
    return [_after(space, here, step) for step in traded]


def best_forecasts(
    space: Space, here: Trial, effects: Effects, bases: list[Trial], tried: Set[Point], wanted: int
) -> list[Point]:
    """Forecast every single move from every base, and return the untried designs with the best expected gain."""
    # A row for each base and move.
    estimates = (estimates_of(here, bases)[:, None] + effects.changes).reshape(-1, len(here.means))
    errors = np.tile(_FORECAST_ERROR * np.abs(effects.changes), (len(bases), 1))
    # A figure with no noise, such as a count of cards, adds up exactly.
    errors[:, np.array(here.deviations) == 0] = 0
    rows = _highest_above_zero(prospects(here, estimates, errors).expected_gain, _FORECASTS_FOR_ONE_WANTED * wanted)
    base, move = np.divmod(rows, len(effects.steps))
    points = np.array([trial.point for trial in bases])[base] + effects.steps[move]
    in_range = points[((points >= 0) & (points < space.levels)).all(axis=1)]
    return [point for point in dict.fromkeys(map(tuple, in_range.tolist())) if point not in tried][:wanted]


def _lowest_first(values: Samples) -> list[int]:
    """Return the places of the values, from the lowest. Ties go by place, so that every machine agrees."""
    places: list[int] = np.argsort(values, kind="stable").tolist()
    return places


def _highest_above_zero(values: Samples, count: int) -> NDArray[np.intp]:
    """Return the places of up to `count` values above 0, from the highest, without sorting all the others."""
    least = np.partition(values, -count)[-count] if len(values) > count else 0
    places = np.flatnonzero((values >= least) & (values > 0))
    return places[np.argsort(-values[places], kind="stable")[:count]]
