"""The local search of `auto`. It measures each single move, races what looks promising, and moves to the winner."""

from collections.abc import Set
from typing import NamedTuple

from kanbanlab.search.core.problem import Ask, Stage, Task, Trial
from kanbanlab.search.core.racing import RaceLength, race
from kanbanlab.search.core.space import Point
from kanbanlab.search.methods import combined_moves, moves
from kanbanlab.search.methods.combined_moves import Effects

# On a very long line, a random sample of the single moves is measured: at most so many, and no more than one part in
# so many of the runs that are left, but a few at least.
_MOST_SINGLE_MOVES, _SINGLE_MOVES_PART, _FEWEST_SINGLE_MOVES = 400, 3, 8
# Single moves would use up a budget with fewer runs than this for each knob.
_RUNS_FOR_A_KNOB = 4
# After a race that finds nothing, the moves are measured on twice the runs, but this happens only so often.
_MOST_DOUBLINGS = 2
# There may be as many jumps and trades in a race as there are other designs, or this many.
_FURTHER_DESIGNS = 16
# Forecasts start from this many of the latest designs.
_MOST_BASES = 150
# There are half as many forecasts as single moves, within these bounds, and one part in so many of the runs left.
_FEW_FORECASTS, _FEWEST_FORECASTS, _FORECASTS_PART = 6, 4, 8


class Thoroughness(NamedTuple):
    """How much care, and so how many runs, a descent takes."""

    race_length: RaceLength
    # The replications of the current design, against which the others are judged.
    anchor_replications: int
    # It ends after this many races from one design have found nothing.
    patience: int = 1
    # A rough descent takes long steps, and scales whole families of knobs, in place of fine trades.
    is_rough: bool = False


def descend(task: Task, start: Point, thoroughness: Thoroughness, held: Set[int] = frozenset()) -> Stage:
    """Return a local optimum near `start`. The knobs in `held` do not move."""
    space, length = task.space, thoroughness.race_length
    (here,) = yield Ask([start], thoroughness.anchor_replications)
    if thoroughness.is_rough:
        here = yield from _scale_while_runs_are_scarce(task, here, length, held)
    # A dict, since it keeps the order in which they were raced.
    raced: dict[Point, None] = {here.point: None}
    # The effects of the single moves serve at the next designs too, until a race on them finds nothing.
    effects: Effects | None = None
    failures = 0
    while failures < thoroughness.patience:
        entrants: list[Point] = []
        if effects is None:
            singles = _single_moves(task, here.point, thoroughness.is_rough, held)
            neighbours = yield Ask(singles, min(length.first * 2 ** min(failures, _MOST_DOUBLINGS), length.last))
            if not neighbours:
                break
            effects = Effects.of(here, neighbours)
            entrants = singles + combined_moves.many_at_once(space, here, effects)
            further = combined_moves.off_plateaus(space, here, effects)
            if not thoroughness.is_rough:
                further += combined_moves.trades(space, here, effects)
            entrants += [point for point in further if point not in raced][: max(_FURTHER_DESIGNS, len(entrants))]
            raced |= dict.fromkeys(entrants)
        if thoroughness.is_rough:
            entrants += moves.scalings(space, here.point, held)
        bases = yield Ask([*list(raced)[-_MOST_BASES:], here.point], 1)
        entrants += combined_moves.best_forecasts(space, here, effects, bases, raced.keys(), _forecasts(task, effects))
        raced |= dict.fromkeys(entrants)
        winner = yield from race(here, entrants, length)
        if winner is not here:
            here, failures = winner, 0
            continue
        # A race on effects that were measured elsewhere proves nothing about this design.
        if effects.measured_at == here.point:
            failures += 1
        effects = None
    return here


def _scale_while_runs_are_scarce(task: Task, here: Trial, length: RaceLength, held: Set[int]) -> Stage:
    """On a line too long for the budget to cover its single moves, move all its loops together while that gains."""
    while task.runs_left < _RUNS_FOR_A_KNOB * len(here.point):
        winner = yield from race(here, moves.scalings(task.space, here.point, held), length)
        if winner is here:
            break
        here = winner
    return here


def _single_moves(task: Task, point: Point, with_long_steps: bool, held: Set[int]) -> list[Point]:
    """Return the different neighbours of a point that leave the held knobs alone, or as many as can be afforded."""
    neighbours = [
        neighbour
        for neighbour in dict.fromkeys(moves.single_moves(task.space, point, with_long_steps))
        if neighbour != point and all(neighbour[knob] == point[knob] for knob in held)
    ]
    affordable = min(_MOST_SINGLE_MOVES, max(_FEWEST_SINGLE_MOVES, int(task.runs_left / _SINGLE_MOVES_PART)))
    return neighbours if len(neighbours) <= affordable else task.rng.sample(neighbours, affordable)


def _forecasts(task: Task, effects: Effects) -> int:
    """Return how many forecast designs a race is to have."""
    affordable = max(_FEWEST_FORECASTS, int(task.runs_left / _FORECASTS_PART))
    return min(max(_FEW_FORECASTS, len(effects.steps) // 2), affordable)
