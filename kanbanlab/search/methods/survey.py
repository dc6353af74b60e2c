"""The opening of `auto` on a plant with triggers or lots: a look at whole regions, before any descent.

Long runs with many cards, and short runs with few, lie in different valleys. Between them no small step gains. So each
length of run is first given about the cards that it needs, whatever the start was.
"""

from kanbanlab.search.core.problem import Ask, Stage, Task, best_of
from kanbanlab.search.core.space import Point, Space
from kanbanlab.search.methods import moves

# Each rung of a ladder has this many times the cards of the one below.
_RUNG = 1.25
_SURVEY_RUNS = 2


def survey(task: Task, runs: int) -> Stage:
    """Return the best of the start and of the leanest feasible design on each ladder, judged on `runs` runs."""
    space = task.space
    leanest = []
    for share in moves.SHARES_IN_A_RUN:
        for shape in (space.start, None):
            ladder = _ladder(space, shape, share)
            leanest.append((yield from _lowest_feasible_rung(ladder, min(runs, _SURVEY_RUNS))).point)
    trials = yield Ask(list(dict.fromkeys([space.start, *leanest])), runs)
    return best_of(*trials)


def _ladder(space: Space, shape: Point | None, share_in_a_run: float) -> list[Point]:
    """Return designs from the fewest cards to the most. Cards are in the proportions of `shape`, or else all alike."""
    weights = {knob: max(1, space.value(shape, knob)) if shape else 1 for knob in space.cards}
    factor = 1 / max(weights.values())
    rungs: list[Point] = []
    while not rungs or any(rungs[-1][knob] < space.levels[knob] - 1 for knob in weights):
        cards = {knob: round(space.position(knob, weight * factor)) for knob, weight in weights.items()}
        rungs.append(space.moved(space.start, cards))
        factor *= _RUNG
    return list(dict.fromkeys(moves.with_runs_of(space, rung, share_in_a_run) for rung in rungs))


def _lowest_feasible_rung(ladder: list[Point], runs: int) -> Stage:
    """Bisect, since more cards can only help. If no rung that is tried meets the goal, return the top one."""
    too_low, enough = -1, len(ladder) - 1
    while enough - too_low > 1:
        middle = (too_low + enough) // 2
        (trial,) = yield Ask([ladder[middle]], runs)
        too_low, enough = (too_low, middle) if trial.feasible else (middle, enough)
    (trial,) = yield Ask([ladder[enough]], runs)
    return trial
