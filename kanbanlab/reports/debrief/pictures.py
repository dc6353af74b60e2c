"""The two charts of an exercise: the class against the front, and how its tries closed in on par."""

import math
import statistics
from contextlib import suppress
from itertools import accumulate, product

from kanbanlab.classroom.grading import gap_from
from kanbanlab.classroom.submission import Work
from kanbanlab.errors import InputError
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.plotting import XY
from kanbanlab.reports.html import Markup
from kanbanlab.reports.svg_chart import Chart
from kanbanlab.scenario.knobs import Design
from kanbanlab.search.core import pareto

MOST_TRIES_DRAWN = 20
_MOST_ENUMERATED = 200
_CAPPED = "A design that misses the goal, or is over 100% from par, is drawn at 100%."


def tries_of(judge: Referee, work: Work, most: int | None) -> list[Result]:
    designs = []
    for written in work.tries[: min(most or MOST_TRIES_DRAWN, MOST_TRIES_DRAWN)]:
        with suppress(InputError):
            designs.append(judge.scenario.design(written))
    return judge.score_all(designs, brief=True) if designs else []


def _around(judge: Referee, par: Design) -> tuple[list[Design], bool]:
    """Return designs to trace the front with, and whether they are all that there are."""
    values = {name: judge.scenario.knobs[name].values for name in judge.scenario.free_knobs}
    if math.prod(map(len, values.values())) <= _MOST_ENUMERATED:
        return [par | dict(zip(values, one, strict=True)) for one in product(*values.values())], True

    def turned(name: str, steps: int) -> int:
        return values[name][min(max(values[name].index(par[name]) + steps, 0), len(values[name]) - 1)]

    together = [par | {name: turned(name, steps) for name in values} for steps in range(-4, 9)]
    return together + [par | {name: turned(name, steps)} for name in values for steps in (-2, -1, 1, 2)], False


def against_the_front(judge: Referee, par: Result, bests: list[Result], tried: list[Result]) -> Markup:
    goal, scenario = par.goal, par.scenario
    if not goal.tradeoff:
        return by_place([gap_from(par, best) for best in bests])
    trade, trade_sign = goal.tradeoff

    def place(result: Result) -> XY:
        x, y = (result.metrics[metric].mean * figures.axis_factor(metric) for metric in (goal.objective, trade))
        return x, y

    def drawn(results: list[Result]) -> list[XY]:
        return [place(one) for one in results if not one.jam and all(map(math.isfinite, place(one)))]

    designs, is_whole = _around(judge, par.design)
    scored = set(drawn([par, *bests, *tried, *judge.score_all(designs, brief=True)]))
    front = pareto.front(scored, lambda point: (goal.sign * point[0], trade_sign * point[1]))
    bounds = [need.bound * figures.axis_factor(trade) for need in goal.require if need.metric == trade]
    shown = [*drawn([par, *bests]), *((place(par)[0], bound) for bound in bounds)]
    # Far from the class, the front would only squeeze its dots together.
    xs = [x for x, _ in shown]
    front = [(x, y) for x, y in front if min(xs) - 0.3 * abs(min(xs)) <= x <= max(xs) + 0.3 * abs(max(xs))]
    chart = Chart([*shown, *front], figures.axis_name(scenario, goal.objective), figures.axis_name(scenario, trade))
    for bound in bounds:
        chart.level(bound, "goal")
    chart.line(front, "front")
    chart.ring(place(par), "par")
    chart.dots(drawn([best for best in bests if not best.feasible]), "missed")
    chart.dots(drawn([best for best in bests if best.feasible]), "met")
    among = "all designs" if is_whole else "the class's tries and the designs near par"
    return chart.figure(
        "Each student's design. A filled dot meets the goal, and a number counts the students on one spot. "
        f"The line is the front: the best trade-offs among {among}."
    )


def by_place(gaps: list[float]) -> Markup:
    points: list[XY] = [(place, 100 * gap) for place, gap in enumerate(sorted(gaps), 1)]
    chart = Chart([(1, 0), *points], "place", "% from par")
    chart.level(0, "par")
    chart.dots(points, "met")
    return chart.figure(f"How far each student's design is from its par. {_CAPPED}")


def convergence(gaps: list[list[float]]) -> Markup:
    """Draw how the class closed in on par. `gaps` has, for each student, how far each try was from par."""
    bests = [[100 * gap for gap in accumulate(own, min)] for own in gaps]
    lines: list[list[XY]] = [list(enumerate(own, 1)) for own in bests]
    middle: list[XY] = [
        (at + 1, statistics.median(own[min(at, len(own) - 1)] for own in bests)) for at in range(max(map(len, bests)))
    ]
    chart = Chart([(1, 0), *(point for line in lines for point in line)], "try", "best so far, % from par")
    for line in lines:
        chart.line(line, "student")
    chart.line(middle, "median")
    chart.dots([line[-1] for line in lines], "met")
    return chart.figure(
        f"Each thin line is a student's first {MOST_TRIES_DRAWN} tries at most, and ends in a dot. The thick line is "
        f"the class's median. {_CAPPED}"
    )
