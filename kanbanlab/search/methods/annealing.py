"""Simulated annealing, with the moves and schedule of Aghajani and Keramati's rework study."""

import math
from random import Random

from kanbanlab.arithmetic import add_up
from kanbanlab.search.core.problem import Ask, Steps, Task
from kanbanlab.search.core.space import Point, Space

# The study's schedule. At first, this share of the moves that make a design worse are taken.
FIRST_ACCEPTANCE = 0.95
COOLING = 0.98
MOVES_PER_TEMPERATURE = 50
LAST_TEMPERATURE = 0.1
# The share of moves that swap two knobs, and the chance that a move goes on to change one more.
SWAP_SHARE = 0.25
ONE_MORE_SHARE = 0.25


def neighbour(space: Space, point: Point, rng: Random) -> Point:
    """Swap two entries of one kind, or change one: mostly by a little, now and then by a lot.

    Where a design has many sets of like entries, as the study's have, a move may act on several at once.
    """
    families = space.families
    changes: dict[int, int] = {}
    swaps = families and rng.random() < SWAP_SHARE
    while True:
        if swaps:
            one, other = rng.sample(rng.choice(families), 2)
            changes |= {one: point[other], other: point[one]}
        else:
            knob = rng.randrange(len(point))
            distance = int(space.levels[knob] ** rng.random())
            changes[knob] = point[knob] + rng.choice((-distance, distance))
        if len(families) < 2 or rng.random() > ONE_MORE_SHARE:
            return space.moved(point, changes)


def search(task: Task) -> Steps:
    """Set the first temperature from a few trial moves, and then cool by stages, taking ever fewer bad moves."""
    space, rng = task.space, task.rng
    (current,) = yield Ask([space.start])
    scale = abs(current.objective) or 1.0

    task.stage = "taking random steps"
    probes = min(MOVES_PER_TEMPERATURE, 1 + int(task.budget) // 10)
    nearby = yield Ask([neighbour(space, space.start, rng) for _ in range(probes)])
    rises = [rise for trial in nearby if (rise := trial.penalized(scale) - current.penalized(scale)) > 0]
    temperature = (add_up(rises) / len(rises) if rises else scale) / -math.log(FIRST_ACCEPTANCE)

    # The study's 0.1 is for costs in the thousands; a share or a count of cards has to cool further.
    coldest = min(LAST_TEMPERATURE, scale / 1000, temperature / 100)
    stages = math.ceil(math.log(coldest / temperature, COOLING))
    for stage in range(stages):
        task.stage = "cooling: fewer bad steps"
        # Fewer moves at each temperature if the budget is short, so that the search still ends cold.
        moves = min(MOVES_PER_TEMPERATURE, int(task.budget / (stages - stage) + rng.random()))
        for _ in range(moves):
            (candidate,) = yield Ask([neighbour(space, current.point, rng)])
            rise = candidate.penalized(scale) - current.penalized(scale)
            if rise <= 0 or rng.random() < math.exp(-rise / temperature):
                current = candidate
        temperature *= COOLING
