"""Pareto local search: try the neighbours of every design on the front, until the front stops moving."""

from kanbanlab.search.core.pareto import Pair, front
from kanbanlab.search.core.problem import OBJECTIVE, TRADEOFF, Ask, Steps, Task, Trial
from kanbanlab.search.core.space import Point
from kanbanlab.search.methods import moves


def objectives(trial: Trial) -> Pair:
    """Return the two figures that pull against each other."""
    return trial.means[OBJECTIVE], trial.means[TRADEOFF]


def spread_along_front(task: Task, known: list[Trial]) -> Steps:
    """Begin with the front of the known trials, and try the neighbours of each design that joins it."""
    task.stage = "trying trade-offs"
    space = task.space
    # The known trials may have had only a few replications, so their front gets a full evaluation first.
    evaluated = yield Ask([trial.point for trial in front(known, objectives)])
    best = front(evaluated, objectives)
    explored: set[Point] = set()
    while waiting := [trial.point for trial in best if trial.point not in explored]:
        point = task.rng.choice(waiting)
        explored.add(point)
        nearby = moves.steps(space, point, with_long_steps=False) + moves.resizings(space, point, reach=1)
        # Loops in a row limit each other, so a card more often helps only if the others get one too.
        for family in space.families:
            for way in (-1, 1):
                together = {knob: point[knob] + way for knob in family}
                nearby.append(space.moved(point, together))
                nearby += [space.moved(point, together | {knob: point[knob]}) for knob in family]
        neighbours = yield Ask(nearby)
        best = front([*best, *neighbours], objectives)
