"""Our own method: local search in which the neighbours of a design race on common random numbers.

Every neighbour gets a replication or two, the worse ones are dropped, and the rest get twice as many.
Single moves also predict which pairs and sets of moves are worth a try, such as a card traded between
loops. Rough descents find the promising valleys; careful ones settle the best.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from kanbanlab.search.methods import moves
from kanbanlab.search.problem import FIRST_REQUIREMENT, MARGIN, OBJECTIVE, Ask, Samples, Steps, Task, Trial
from kanbanlab.search.space import Point

ROUGH_SHARE = 0.3
ROUGH_DESCENTS = 12
KEEP_ONE_IN = 3
FRUITLESS_KICKS = 12
MOST_NEIGHBOURS = 400


class Effort(NamedTuple):
    """The replications with which a race begins and ends."""

    first: int
    last: int


def search(task: Task) -> Steps:
    space, rng, problem = task.space, task.rng, task.problem
    last = 3 * problem.referee_replications if problem.noisy else 1
    # A small budget buys only a few races, so they have to be short ones.
    last = min(last, max(problem.replications, int(task.budget * problem.replications / 50)))
    rough = Effort(1, min(4, last))
    careful = Effort(max(1, last // 24), last)

    task.stage = "rough descents"
    rough_until = task.budget * (1 - ROUGH_SHARE)
    valleys = [(yield from descend(task, space.start, rough))]
    while task.budget > rough_until and len(valleys) < ROUGH_DESCENTS:
        start = moves.kick(space, min(valleys, key=lambda trial: trial.rank).point, rng)
        valleys.append((yield from descend(task, start if len(valleys) % 2 else space.random(rng), rough)))

    task.stage = "racing the neighbours"
    (anchor,) = yield Ask([min(valleys, key=lambda trial: trial.rank).point], last)
    best = yield from race(anchor, [trial.point for trial in valleys], Effort(rough.last, last))
    best = yield from descend(task, best.point, careful)

    task.stage = "shaking the best design"
    failures = 0
    while failures < FRUITLESS_KICKS:
        found = yield from descend(task, moves.kick(space, best.point, rng), Effort(careful.first, max(1, last // 3)))
        (found,) = yield Ask([found.point], last)
        failures += 1
        if found.rank < best.rank:
            best, failures = (yield from descend(task, found.point, careful)), 0


def descend(task: Task, point: Point, effort: Effort) -> Generator[Ask, list[Trial], Trial]:
    """Move to the winner of the neighbours' race until the design beats them all."""
    space, bold = task.space, effort.first == 1
    (here,) = yield Ask([point], effort.last)
    visited = {point}
    while True:
        singles = moves.steps(space, here.point, bold) + moves.resizings(space, here.point, 2)
        singles = [point for point in dict.fromkeys(singles) if point != here.point]
        singles = task.rng.sample(singles, min(len(singles), MOST_NEIGHBOURS))
        trials = yield Ask(singles, effort.first)
        entrants = singles + combinations(task, here, trials) + (moves.scalings(space, here.point) if bold else [])
        winner = yield from race(here, [point for point in entrants if point not in visited], effort)
        if winner is here:
            return here
        here = winner
        visited.add(here.point)


def race(anchor: Trial, points: list[Point], effort: Effort) -> Generator[Ask, list[Trial], Trial]:
    """The best of the points if it beats the anchor, or else the anchor."""
    points = [point for point in dict.fromkeys(points) if point != anchor.point]
    replications = effort.first
    while points:
        trials = yield Ask(points, replications)
        estimates = np.array([estimate(anchor, trial) for trial in trials])
        ranked = order(anchor, estimates)
        if replications >= effort.last:
            best = ranked[0]
            beats = order(anchor, np.array([anchor.means, estimates[best]]))[0] == 1
            return trials[best] if beats else anchor
        keep = ranked[: math.ceil(len(ranked) / KEEP_ONE_IN)]
        # The cheaper design that misses by least may only have been unlucky so far.
        keep += [at for at in ranked if estimates[at, OBJECTIVE] < anchor.objective][:1]
        points = [points[at] for at in dict.fromkeys(keep) if not hopeless(anchor, trials[at])]
        replications = min(2 * replications, effort.last)
    return anchor


def estimate(anchor: Trial, trial: Trial) -> Samples:
    """The anchor's well-known means plus the paired difference, in which shared luck cancels."""
    shared = min(len(anchor.samples), len(trial.samples))
    if shared == len(anchor.samples):
        return np.array(trial.means)
    difference: Samples = np.subtract(trial.means, anchor.samples[:shared].sum(axis=0) / shared)
    return difference + anchor.means


def order(anchor: Trial, estimates: Samples) -> list[int]:
    """Best first, as Trial.rank has it, but with the anchor's margin for all."""
    error = MARGIN * math.sqrt(1 / len(anchor.samples) + 1 / anchor.referee_replications)
    excess = (estimates + error * np.array(anchor.spreads))[:, FIRST_REQUIREMENT:]
    violation = np.maximum(0, excess - 1e-12).sum(axis=1)
    ranked: list[int] = np.lexsort((excess.max(axis=1), estimates[:, OBJECTIVE].round(9), violation)).tolist()
    return ranked


def hopeless(anchor: Trial, trial: Trial) -> bool:
    """Dearer than a feasible anchor by more than luck can explain."""
    shared = min(len(anchor.samples), len(trial.samples))
    if shared < 4 or anchor.rank[0]:
        return False
    differences = trial.samples[:shared, OBJECTIVE] - anchor.samples[:shared, OBJECTIVE]
    # A few replications may all miss a rare loss of the anchor's, so its own spread is a floor.
    spread = max(float(differences.std()), anchor.spreads[OBJECTIVE] / 2)
    return bool(differences.mean() > 2.5 * spread / math.sqrt(shared))


def combinations(task: Task, here: Trial, trials: list[Trial]) -> list[Point]:
    """Pairs and sets of single moves that would be good if their effects simply added up."""
    if len(trials) < 2:
        return []
    effects = np.array([estimate(here, trial) for trial in trials]) - here.means
    changes = [moves.changes(here.point, trial.point) for trial in trials]
    found = []

    joined: dict[int, int] = {}
    total = np.array(here.means)
    for at in order(here, effects + here.means):
        if joined.keys().isdisjoint(changes[at]) and order(here, np.array([total, total + effects[at]]))[0]:
            joined |= changes[at]
            total = total + effects[at]
            found.append(task.space.moved(here.point, joined))

    ones, others = np.triu_indices(len(trials), 1)
    wanted = len(found) + max(8, len(trials) // 3)
    for pair in order(here, effects[ones] + effects[others] + here.means):
        one, other = changes[ones[pair]], changes[others[pair]]
        if one.keys().isdisjoint(other):
            found.append(task.space.moved(here.point, one | other))
            if len(found) >= wanted:
                break
    return found
