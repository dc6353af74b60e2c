"""Our own method: iterated local search, in which the neighbours of a design race on common random numbers.

Cards alone make one valley, whose floor a descent finds. Each *layout* (sizes, spiders, improvements) has a valley of
its own. So the best design is kicked to other layouts, and descends there, until no kick leads anywhere better.
"""

from collections.abc import Generator
from typing import NamedTuple

from kanbanlab.search.core.paired_estimates import estimates_of, worst_misses
from kanbanlab.search.core.problem import OBJECTIVE, Ask, Problem, Stage, Steps, Task, Trial, best_of
from kanbanlab.search.core.racing import NEGLIGIBLE_GAIN, RaceLength, race
from kanbanlab.search.core.rechecking import vetted
from kanbanlab.search.core.space import Point
from kanbanlab.search.methods import exact, moves
from kanbanlab.search.methods.descent import Thoroughness, descend
from kanbanlab.search.methods.front_search import spread_along_front
from kanbanlab.search.methods.survey import survey

# A longer race than this would seldom change its winner.
_LONGEST_RACE = 120
# A budget has to cover so many designs on a race's full length, and so many on the careful descent's runs.
_RACED_DESIGNS_IN_A_BUDGET, _VETTED_DESIGNS_IN_A_BUDGET = 60, 12
# A rough race has one part in so many of a full race's runs, and at least the second number.
_ROUGH_PART, _LEAST_ROUGH_RUNS = 12, 4
# The share of the budget that is kept from the kicks, for the careful descents.
_SHARE_FOR_SETTLING = 0.4
_MOST_KICKS_IN_A_ROUND = 10
# A kick that meets the goal, but is this much dearer, is not worth a descent.
_TOO_DEAR_A_KICK = 0.3
# A rough descent may stop this share above its valley's floor, so so many valleys that near the best are tried again.
_ROUGHNESS, _MOST_RIVALS = 0.06, 2
# With no requirement to keep a margin from, it stops only this part of that above the floor.
_ROUGHNESS_WITH_NO_REQUIREMENT = 0.2
# At the edge of the goal, so many cheaper designs get a second chance, which begins with so many runs.
_MOST_NEAR_MISSES, _RUNS_OF_A_SECOND_CHANCE = 20, 16


class _Descents(NamedTuple):
    """The three kinds of descent, from the cheapest."""

    rough: Thoroughness
    brisk: Thoroughness
    careful: Thoroughness


def search(task: Task) -> Steps:
    """Solve a closed form exactly, or else find the best design. If a front is wanted, that gets half the runs."""
    if task.problem.solve:
        yield from exact.search(task)
    elif task.problem.wants_front:
        yield from _descend_kick_and_vet(task, task.budget / 2)
        yield from spread_along_front(task, task.seen())
    else:
        yield from _descend_kick_and_vet(task, task.budget)


def _descents_for(problem: Problem, budget: float) -> _Descents:
    """Choose how many runs each kind of descent takes. Dear runs or a small budget buy only short races."""
    runs = budget * problem.replications
    # A race's last round should take a moment, and need not be much longer than the referee's own score.
    in_a_moment = max(problem.batch // 3, 2 * problem.replications)
    full = min(in_a_moment, 3 * problem.referee_replications, _LONGEST_RACE, int(runs / _RACED_DESIGNS_IN_A_BUDGET))
    full = max(1, full) if problem.noisy else 1
    few = min(max(_LEAST_ROUGH_RUNS, full // _ROUGH_PART), full)
    vetting = max(full, min(problem.vetting_replications, int(runs / _VETTED_DESIGNS_IN_A_BUDGET)))
    full_race = RaceLength(min(full, 2), full)
    return _Descents(
        rough=Thoroughness(RaceLength(1, few), few, is_rough=True),
        brisk=Thoroughness(full_race, full),
        careful=Thoroughness(full_race, vetting, patience=2),
    )


def _descend_kick_and_vet(task: Task, budget: float) -> Steps:
    """Descend roughly, try other layouts, and descend with care. The driver's recheck then names the winner."""
    descents = _descents_for(task.problem, budget)
    kick_until_left = task.budget - budget * (1 - _SHARE_FOR_SETTLING)
    task.stage = "a first rough search"
    runs = descents.rough.anchor_replications
    (start,) = yield Ask([task.space.start], runs)
    if task.space.triggers_with_cards:
        start = yield from survey(task, runs)
    if not start.feasible:
        # A line that cannot move gives no hint of the way out, but plenty of cards show it.
        fuller = yield Ask(moves.with_more_cards(task.space, task.space.start), runs)
        start = best_of(start, *fuller)
    best = yield from descend(task, start.point, descents.rough)
    best = yield from _try_other_layouts(task, best, descents, kick_until_left)

    task.stage = "comparing the best"
    best = yield from vetted(task, best, descents.careful.anchor_replications)
    best = yield from descend(task, best.point, descents.careful._replace(anchor_replications=best.replications))
    if task.problem.has_requirement:
        yield from _give_second_chances(task, best, descents.careful.race_length.last)


def _try_other_layouts(task: Task, best: Trial, descents: _Descents, kick_until_left: float) -> Stage:
    """Kick the best design to untried layouts, round after round, until a round ends in the layout that it began in."""
    space, rough, brisk = task.space, descents.rough, descents.brisk
    layouts_tried: set[Point] = set()
    # The designs at which a brisk descent has begun or ended.
    settled: set[Point] = set()
    while True:
        task.stage = "trying larger changes"
        kicks = [kick for kick in moves.kicks(space, best.point) if moves.layout(space, kick) not in layouts_tried]
        kicks = kicks[:_MOST_KICKS_IN_A_ROUND]
        layouts_tried |= {moves.layout(space, point) for point in (best.point, *kicks)}
        floors = yield from _floors_after(task, best, kicks, rough, kick_until_left)
        (before,) = yield Ask([best.point], brisk.anchor_replications)
        best = yield from race(before, [floor.point for floor in floors], brisk.race_length)
        if best is not before and not settled:
            # While kicks still pay, a rough descent is enough before the next round.
            best = yield from descend(task, best.point, rough)
            continue
        task.stage = "trying small changes"
        for trial in [best, *close_rivals(task, best, floors)]:
            if trial.point not in settled:
                floor = yield from descend(task, trial.point, brisk)
                settled |= {trial.point, floor.point}
                best = best_of(floor, best)
        if moves.layout(space, best.point) == moves.layout(space, before.point):
            return best


def _floors_after(
    task: Task, best: Trial, kicks: list[Point], rough: Thoroughness, kick_until_left: float
) -> Generator[Ask, list[Trial], list[Trial]]:
    """Return where a rough descent ends after each kick, but for kicks that are too dear or come too late."""
    floors = []
    for kick in kicks:
        (trial,) = yield Ask([kick], rough.anchor_replications)
        is_too_dear = trial.feasible and trial.objective - best.objective > _TOO_DEAR_A_KICK * abs(best.objective)
        if task.budget > kick_until_left and not is_too_dear:
            floor = yield from descend_after_kick(task, best.point, kick, rough)
            floors.append(floor)
    return floors


def descend_after_kick(task: Task, origin: Point, kick: Point, thoroughness: Thoroughness) -> Stage:
    """Descend from a kick with the layout knobs that it turned held, or the descent would simply undo it."""
    turned = {knob for knob in range(len(kick)) if kick[knob] != origin[knob]}
    return descend_with_knobs_held(task, kick, turned - set(task.space.cards), thoroughness)


def descend_with_knobs_held(task: Task, point: Point, held: set[int], thoroughness: Thoroughness) -> Stage:
    """Descend from a design, or from the same with more cards in the other loops if that is better."""
    kept = {knob: point[knob] for knob in held}
    fuller = [task.space.moved(other, kept) for other in moves.with_more_cards(task.space, point)[:2]]
    starts = yield Ask([point, *fuller], thoroughness.anchor_replications)
    return (yield from descend(task, best_of(*starts).point, thoroughness, held))


def close_rivals(task: Task, best: Trial, floors: list[Trial]) -> list[Trial]:
    """Return the few feasible floors of other valleys that are so near the best that more care might make them win."""
    others = [trial for trial in floors if trial.point != best.point and trial.feasible]
    if not others:
        return []
    reach = _ROUGHNESS * abs(best.objective) * (1 if task.problem.has_tradeoff else _ROUGHNESS_WITH_NO_REQUIREMENT)
    objectives = estimates_of(best, others)[:, OBJECTIVE]
    near = [at for at in objectives.argsort(kind="stable") if objectives[at] < best.objective + reach]
    return [others[at] for at in near[:_MOST_RIVALS]]


def _give_second_chances(task: Task, best: Trial, most_replications: int) -> Steps:
    """If runs are cheap, race the likely rivals again from more runs. At the goal's edge, one or two say little."""
    while points := list(dict.fromkeys(moves.exchanges(task.space, best.point) + _near_misses(task, best))):
        runs = min(2 * task.problem.batch // len(points), _RUNS_OF_A_SECOND_CHANCE)
        if runs < _LEAST_ROUGH_RUNS:
            return
        winner = yield from race(best, points, RaceLength(runs, most_replications))
        if winner is best:
            return
        best = winner


def _near_misses(task: Task, best: Trial) -> list[Point]:
    """Return the designs tried so far that are cheaper than the best and came closest to meeting the goal."""
    seen = task.seen()
    estimates = estimates_of(best, seen)
    closest_first = worst_misses(best, estimates).argsort(kind="stable")
    is_cheaper = estimates[closest_first, OBJECTIVE] < best.objective - NEGLIGIBLE_GAIN * abs(best.objective)
    return [seen[at].point for at in closest_first[is_cheaper][:_MOST_NEAR_MISSES]]
