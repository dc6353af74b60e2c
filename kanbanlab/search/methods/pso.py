"""Particle swarm, as Kundu, Rossini and Portioli-Staudacher used it on the gas-component line."""

import numpy as np

from kanbanlab.search.core.problem import Ask, Steps, Task, TrialRank

# The study's settings. Its particles stand on a grid.
ROWS, COLUMNS = 5, 8
PARTICLES = ROWS * COLUMNS
ITERATIONS = 150
# Clerc and Kennedy's constriction keeps the swarm together with no limit on speed.
CONSTRICTION = 0.7298
ATTRACTION = 2.05


def neighbours(particle: int) -> list[int]:
    """Return the four beside a particle on a grid whose edges wrap round: a torus."""
    row, column = divmod(particle, COLUMNS)
    return [
        (row + down) % ROWS * COLUMNS + (column + across) % COLUMNS
        for down, across in ((-1, 0), (1, 0), (0, -1), (0, 1))
    ]


def search(task: Task) -> Steps:
    """Fly each particle towards its own best point and towards the best of its neighbours' best points."""
    space = task.space
    rng = np.random.default_rng(task.rng.getrandbits(64))
    highest = np.array(space.levels) - 1.0
    positions = rng.random((PARTICLES, len(highest))) * highest
    positions[0] = space.start
    velocities = (rng.random(positions.shape) * highest - positions) / 2
    own_best = positions.copy()
    own_rank = [TrialRank(np.inf, np.inf, np.inf)] * PARTICLES

    for iteration in range(ITERATIONS):
        task.stage = f"moving its swarm, step {iteration + 1}"
        trials = yield Ask([space.nearest(position) for position in positions.tolist()])
        for particle, trial in enumerate(trials):
            if trial.rank < own_rank[particle]:
                own_rank[particle], own_best[particle] = trial.rank, trial.point
        leaders = [min([at, *neighbours(at)], key=own_rank.__getitem__) for at in range(PARTICLES)]

        to_own = rng.random(positions.shape) * (own_best - positions)
        to_leader = rng.random(positions.shape) * (own_best[leaders] - positions)
        velocities = CONSTRICTION * (velocities + ATTRACTION * (to_own + to_leader))
        flown = positions + velocities
        positions = np.clip(flown, 0, highest)
        # A particle that hits a wall stops there.
        velocities[flown != positions] = 0
