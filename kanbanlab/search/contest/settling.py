"""The search that `auto` makes on the referee's own runs, where a score is exact once it has had every replication."""

from kanbanlab.search.core.paired_estimates import estimates_of
from kanbanlab.search.core.problem import OBJECTIVE, Ask, Stage, Steps, Task, Trial, best_of
from kanbanlab.search.core.racing import RaceLength, race
from kanbanlab.search.core.space import Point
from kanbanlab.search.methods import moves
from kanbanlab.search.methods.auto import close_rivals, descend_after_kick, descend_with_knobs_held
from kanbanlab.search.methods.descent import Thoroughness, descend

# A race begins with two runs, or with one part in so many of the referee's runs, or of the runs in a batch.
_FIRST_PART_OF_A_SCORE, _FIRST_PART_OF_A_BATCH = 25, 100
# The first descent gives up after so many fruitless races, and one more for each score that fits in a batch.
_LEAST_PATIENCE, _MOST_PATIENCE = 4, 24
# Double kicks end after so many, or when all the work on the referee has taken so many batches: about a second.
_MOST_DOUBLE_KICKS, _MOST_BATCHES = 30, 10


def settle(task: Task, finalists: list[Point]) -> Steps:
    """Find the design that scores best with the referee, starting from a search's finalists, its winner first."""
    problem, space, budget_at_first = task.problem, task.space, task.budget
    all_runs = problem.referee_replications
    first_runs = max(2, all_runs // _FIRST_PART_OF_A_SCORE, problem.batch // _FIRST_PART_OF_A_BATCH)
    usual = Thoroughness(RaceLength(min(all_runs, first_runs), all_runs), all_runs)
    patient = usual._replace(patience=min(_LEAST_PATIENCE + problem.batch // all_runs, _MOST_PATIENCE))

    task.stage = "trying them on your runs"
    (best,) = yield Ask(finalists[:1], all_runs)
    best = yield from race(best, finalists, usual.race_length)
    best = yield from descend(task, best.point, patient)
    trials_of_finalists = yield Ask(finalists, 1)
    for rival in close_rivals(task, best, trials_of_finalists):
        if moves.layout(space, rival.point) != moves.layout(space, best.point):
            floor = yield from descend(task, rival.point, usual)
            best = best_of(best, floor)
    best = yield from _try_without_the_dearest_card(task, best, usual)

    # Several knobs of layout make many small valleys, some of which are two kicks away.
    if len(moves.layout(space, best.point)) < 2:
        return
    for _ in range(_MOST_DOUBLE_KICKS):
        if (budget_at_first - task.budget) * problem.replications > _MOST_BATCHES * problem.batch:
            return
        floor = yield from descend_after_kick(task, best.point, _kicked(task, _kicked(task, best.point)), usual)
        floor = yield from descend(task, floor.point, usual)
        best = best_of(best, floor)


def _kicked(task: Task, point: Point) -> Point:
    """Return one of a design's kicks at random, or the design itself if it has none."""
    return task.rng.choice(moves.kicks(task.space, point) or [point])


def _try_without_the_dearest_card(task: Task, best: Trial, thoroughness: Thoroughness) -> Stage:
    """Take out the card that saves most, and hold its loop so while the rest adapts. Return the better design.

    It may take many cheap cards and another size to make up for that one, which no single race would find.
    """
    space = task.space
    knobs = [knob for knob in space.cards if best.point[knob] > 0]
    if not knobs or not task.problem.has_requirement:
        return best
    one_fewer = [space.moved(best.point, {knob: best.point[knob] - 1}) for knob in knobs]
    trials = yield Ask(one_fewer, thoroughness.race_length.first)
    dearest = int(estimates_of(best, trials)[:, OBJECTIVE].argmin())
    floor = yield from descend_with_knobs_held(task, one_fewer[dearest], {knobs[dearest]}, thoroughness)
    if floor.rank < best.rank:
        return (yield from descend(task, floor.point, thoroughness))
    return best
