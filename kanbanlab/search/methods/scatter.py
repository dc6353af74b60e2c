"""Scatter search with tabu memory, the method behind Taghikhah's auto-supplier study.

The study ran a commercial optimizer, so this follows Glover's template for the method: a small reference
set of good and of far-apart designs, combined in pairs, with the best child improved by tabu search.
The knobs' ranges are the floor-space limits, so no design outside them is ever made.
"""

from collections import Counter
from collections.abc import Generator
from itertools import combinations
from random import Random

from kanbanlab.arithmetic import add_up
from kanbanlab.search.core.problem import Ask, Steps, Task, Trial
from kanbanlab.search.core.space import Point, Space

# As many as the study tried.
DESIGNS = 1550
# The new designs in each round, and how many of each kind the reference set keeps.
POOL = 40
BEST_KEPT, FAR_APART_KEPT = 5, 4
# In the tabu search: for how many steps a move may not be undone, after how many steps with no record it ends, how
# many moves it tries in a step, and the share of those that move a card from one loop to another.
TABU_TENURE = 3
PATIENCE = 4
MOVES_TRIED = 12
TRANSFER_SHARE = 0.4
# After so many rounds that met no new design, the space has been used up.
IDLE_ROUNDS = 20


def search(task: Task) -> Steps:
    """Build a reference set, combine its pairs until no new pair is left, and then rebuild it with new designs."""
    space, rng = task.space, task.rng
    quarters_used: Counter[tuple[int, int]] = Counter()
    combined: set[frozenset[Point]] = set()
    reference: list[Trial] = []
    idle_rounds = 0
    while idle_rounds < IDLE_ROUNDS:
        budget_before = task.budget
        task.stage = "trying new designs"
        pool = yield Ask([space.start, *(diverse_point(space, quarters_used, rng) for _ in range(POOL))])
        reference = reference_set(space, reference[:BEST_KEPT] + pool)
        while pairs := [pair for pair in pairs_in(reference) if pair not in combined]:
            task.stage = "blending designs"
            combined.update(pairs)
            children = yield Ask([combine(space, min(pair), max(pair), rng) for pair in pairs])
            task.stage = "improving a blend"
            improved = yield from tabu_search(task, min(children, key=lambda trial: trial.rank))
            reference = best_distinct([*reference, *children, improved])[: BEST_KEPT + FAR_APART_KEPT]
        if task.budget == budget_before:
            idle_rounds += 1


def pairs_in(reference: list[Trial]) -> list[frozenset[Point]]:
    return [frozenset((one.point, other.point)) for one, other in combinations(reference, 2)]


def diverse_point(space: Space, quarters_used: Counter[tuple[int, int]], rng: Random) -> Point:
    """Draw a new point with frequency memory: each knob favours the quarters of its range that have been used least."""
    positions = []
    for knob, levels in enumerate(space.levels):
        (quarter,) = rng.choices(range(4), [1 / (1 + quarters_used[knob, at]) for at in range(4)])
        quarters_used[knob, quarter] += 1
        positions.append((quarter + rng.random()) / 4 * levels - 0.5)
    return space.nearest(positions)


def best_distinct(trials: list[Trial]) -> list[Trial]:
    """Sort the trials, the best first, with each point only once."""
    return sorted({trial.point: trial for trial in trials}.values(), key=lambda trial: trial.rank)


def reference_set(space: Space, trials: list[Trial]) -> list[Trial]:
    """Choose the best few trials, and then one by one those that are furthest from all that are chosen."""
    ranked = best_distinct(trials)
    chosen, rest = ranked[:BEST_KEPT], ranked[BEST_KEPT:]

    def distance_to_chosen(trial: Trial) -> float:
        return min(
            add_up(abs(a - b) / levels for a, b, levels in zip(trial.point, near.point, space.levels, strict=True))
            for near in chosen
        )

    while rest and len(chosen) < BEST_KEPT + FAR_APART_KEPT:
        chosen.append(max(rest, key=distance_to_chosen))
        rest.remove(chosen[-1])
    return chosen


def combine(space: Space, one: Point, other: Point, rng: Random) -> Point:
    """Draw a point near the line through two designs: between them, or a little beyond either."""
    along = rng.uniform(-0.5, 1.5)
    return space.nearest([a + along * (b - a) + rng.uniform(-0.5, 0.5) for a, b in zip(one, other, strict=True)])


def tabu_search(task: Task, start: Trial) -> Generator[Ask, list[Trial], Trial]:
    """Always take the best move, even uphill, but do not undo a recent one unless that sets a record."""
    space, rng = task.space, task.rng
    current = best = start
    forbidden_until: dict[tuple[int, int], int] = {}
    step = last_record = 0
    while step - last_record < PATIENCE:
        step += 1
        moves = [random_move(space, rng) for _ in range(MOVES_TRIED)]
        here = current.point
        trials = yield Ask([space.moved(here, {k: here[k] + by for k, by in move.items()}) for move in moves])
        allowed = [
            (trial, move)
            for trial, move in zip(trials, moves, strict=True)
            if trial.point != here
            and (trial.rank < best.rank or all(forbidden_until.get(part, 0) < step for part in move.items()))
        ]
        if allowed:
            current, move = min(allowed, key=lambda option: option[0].rank)
            forbidden_until |= {(knob, -by): step + TABU_TENURE for knob, by in move.items()}
        if current.rank < best.rank:
            best, last_record = current, step
    return best


def random_move(space: Space, rng: Random) -> dict[int, int]:
    """Draw the change in each knob for a move: one step on one knob, or from one knob to another of its family."""
    if space.families and rng.random() < TRANSFER_SHARE:
        giver, taker = rng.sample(rng.choice(space.families), 2)
        return {giver: -1, taker: 1}
    return {rng.randrange(len(space.levels)): rng.choice((-1, 1))}
