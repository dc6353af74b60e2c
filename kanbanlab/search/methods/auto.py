"""Our own method: local search in which the neighbours of a design race on common random numbers.

Every neighbour gets a replication or two, the worse ones are dropped, and the rest get twice as many.
Single moves also predict which pairs and sets of moves are worth a try, such as a card traded between
loops. Rough descents find the promising valleys; careful ones settle the best.
"""

import math
from collections.abc import Generator, Set
from typing import NamedTuple

import numpy as np

from kanbanlab.search.anchoring import estimates_of, order
from kanbanlab.search.methods import exact, moves
from kanbanlab.search.methods.front_search import spread_along_front
from kanbanlab.search.problem import OBJECTIVE, Ask, Steps, Task, Trial
from kanbanlab.search.space import Point

ROUGH_SHARE = 0.2
SETTLING_SHARE = 0.45
RIVALS = 2
MOST_REPLICATIONS = 120
# A kick that makes a design this much dearer is not worth recovering from.
WILD_KICK = 0.3
ROUGH_DESCENTS = 12
KEEP_ONE_IN = 3
FRUITLESS_KICKS = 20
MOST_NEIGHBOURS = 400


class Effort(NamedTuple):
    """The replications with which a race begins and ends."""

    first: int
    last: int


def search(task: Task) -> Steps:
    if task.problem.solve:
        yield from exact.search(task)
        return
    whole_budget = task.budget
    yield from find_best(task, until=whole_budget / 2 if task.problem.wants_front else 0)
    if task.problem.wants_front:
        yield from spread_along_front(task, task.seen())


def find_best(task: Task, until: float) -> Steps:
    """`until` is the part of the budget to leave for others, as far as a race under way allows."""
    space, rng, problem = task.space, task.rng, task.problem
    most = min(3 * problem.referee_replications, MOST_REPLICATIONS) if problem.noisy else 1
    # A small budget buys only a few races, so they have to be short ones.
    most = min(most, max(problem.replications, int((task.budget - until) * problem.replications / 80)))
    rough, brisk, careful = Effort(1, min(4, most)), Effort(1, max(1, most // 4)), Effort(max(1, most // 30), most)

    task.stage = "rough descents"
    own_budget = task.budget - until
    valleys = [(yield from descend(task, space.start, rough))]
    while task.budget - until > own_budget * (1 - ROUGH_SHARE) and len(valleys) < ROUGH_DESCENTS:
        valleys.append((yield from descend(task, space.random(rng), rough)))

    task.stage = "racing the neighbours"
    (anchor,) = yield Ask([min(valleys, key=lambda trial: trial.rank).point], most)
    best = yield from race(anchor, [trial.point for trial in valleys], Effort(rough.last, most))
    best = yield from descend(task, best.point, careful)

    task.stage = "shaking the best design"
    kicks, failures = moves.kicks(space, best.point, rng), 0
    while failures < FRUITLESS_KICKS and task.budget - until > own_budget * SETTLING_SHARE:
        failures += 1
        (kicked,) = yield Ask([next(kicks)], rough.last)
        if kicked.objective - best.objective > WILD_KICK * abs(best.objective):
            continue
        # The kicked knobs are held while the others adapt, or the descent would simply undo the kick.
        valleys.append((yield from descend(task, kicked.point, brisk, held=changed(best.point, kicked.point))))
        valleys.append((yield from descend(task, valleys[-1].point, brisk, best)))
        winner = yield from race(best, [trial.point for trial in valleys[-2:]], Effort(brisk.last, most))
        if winner is not best:
            valleys.append(best)
            best = yield from descend(task, winner.point, careful)
            kicks, failures = moves.kicks(space, best.point, rng), 0

    if problem.noisy:
        task.stage = "settling the closest calls"
        for rival in rivals_of(best, valleys):
            valleys.append((yield from descend(task, rival.point, careful, best)))
        (best,) = yield Ask([best.point], 3 * most)
        best = yield from race(best, [trial.point for trial in valleys], Effort(most // 2 + 1, 3 * most), keep_one_in=2)
        yield from descend(task, best.point, Effort(2 * careful.first, 3 * most))


def rivals_of(best: Trial, valleys: list[Trial]) -> list[Trial]:
    """The best of the other valleys, each far from the rest. A brisk descent may have missed their floors."""
    chosen = [best]
    for at in order(best, estimates_of(best, valleys)):
        if all(len(changed(near.point, valleys[at].point)) > len(best.point) / 3 for near in chosen):
            chosen.append(valleys[at])
    return chosen[1 : 1 + RIVALS]


def changed(origin: Point, point: Point) -> Set[int]:
    return moves.changes(origin, point).keys()


def descend(
    task: Task, point: Point, effort: Effort, known: Trial | None = None, held: Set[int] = frozenset()
) -> Generator[Ask, list[Trial], Trial]:
    """Move to the winner of the neighbours' race until the design beats them all, or is the `known` one."""
    space, bold = task.space, effort.last <= 4
    (here,) = yield Ask([point], effort.last)
    visited = {point}
    while not (known and known.point == here.point):
        singles = moves.steps(space, here.point, bold) + moves.resizings(space, here.point, 2)
        singles = [p for p in dict.fromkeys(singles) if p != here.point and all(p[k] == here.point[k] for k in held)]
        singles = task.rng.sample(singles, min(len(singles), MOST_NEIGHBOURS))
        trials = yield Ask(singles, effort.first)
        entrants = singles + combinations(task, here, trials)
        entrants += moves.scalings(space, here.point) if bold and not held else []
        winner = yield from race(here, [point for point in entrants if point not in visited], effort)
        if winner is here:
            break
        here = winner
        visited.add(here.point)
    return here


def race(
    anchor: Trial, points: list[Point], effort: Effort, keep_one_in: int = KEEP_ONE_IN
) -> Generator[Ask, list[Trial], Trial]:
    """The best of the points if it beats the anchor, or else the anchor."""
    points = [point for point in dict.fromkeys(points) if point != anchor.point]
    replications = effort.first
    while points:
        trials = yield Ask(points, replications)
        estimates = estimates_of(anchor, trials)
        ranked = order(anchor, estimates)
        if replications >= effort.last:
            best = ranked[0]
            beats = order(anchor, np.array([anchor.means, estimates[best]]))[0] == 1
            return trials[best] if beats else anchor
        keep = ranked[: math.ceil(len(ranked) / keep_one_in)]
        # The cheaper design that misses by least may only have been unlucky so far.
        keep += [at for at in ranked if estimates[at, OBJECTIVE] < anchor.objective][:1]
        points = [points[at] for at in dict.fromkeys(keep) if not hopeless(anchor, trials[at])]
        replications = min(2 * replications, effort.last)
    return anchor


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
    effects = estimates_of(here, trials) - here.means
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
