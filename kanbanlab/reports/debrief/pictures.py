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


def _place(result: Result) -> XY:
    """Return a result's objective, and the figure that this is traded against. With none, that is 0."""
    goal = result.goal
    x, *y = (
        result.metrics[name].mean * figures.axis_factor(name) for name in (goal.objective, *(goal.tradeoff or ())[:1])
    )
    return x, y[0] if y else 0


def _drawn(results: list[Result]) -> list[XY]:
    return [_place(one) for one in results if not one.jam and all(map(math.isfinite, _place(one)))]


def _chart_of(one: Result, points: list[XY]) -> Chart:
    """Set up the axes for results like this one, with the goal's bound drawn in."""
    goal, trade = one.goal, one.goal.tradeoff[0] if one.goal.tradeoff else ""
    bounds = [need.bound * figures.axis_factor(trade) for need in goal.require if need.metric == trade]
    names = figures.axis_name(one.scenario, goal.objective), figures.axis_name(one.scenario, trade) if trade else ""
    chart = Chart([*points, *((points[0][0], bound) for bound in bounds)], *names)
    for bound in bounds:
        chart.level(bound, "goal")
    return chart


def _draw_the_class(chart: Chart, bests: list[Result]) -> None:
    chart.dots(_drawn([best for best in bests if not best.feasible]), "missed")
    chart.dots(_drawn([best for best in bests if best.feasible]), "met")


def round_so_far(bests: list[Result], tried: list[Result], optimizers: list[Result]) -> Markup:
    """Draw a round that gives nothing away: the class's designs, and the optimizer's best ones once it chases them."""
    if not (points := _drawn([*bests, *tried, *optimizers])):
        return Markup("")
    chart = _chart_of([*bests, *optimizers][0], points)
    chart.specks(_drawn(tried), "tried")
    _draw_the_class(chart, bests)
    if path := _drawn(optimizers):
        chart.line(path, "chase")
        chart.ring(path[-1], "optimizer")
    return chart.figure("A dot is a student's best design, filled if it meets the goal. Grey specks are other tries.")


def against_the_front(judge: Referee, par: Result, bests: list[Result], tried: list[Result]) -> Markup:
    goal = par.goal
    if not goal.tradeoff:
        return by_place([gap_from(par, best) for best in bests])
    _, trade_sign = goal.tradeoff

    designs, is_whole = _around(judge, par.design)
    scored = set(_drawn([par, *bests, *tried, *judge.score_all(designs, brief=True)]))
    front = pareto.front(scored, lambda point: (goal.sign * point[0], trade_sign * point[1]))
    shown = _drawn([par, *bests])
    # Far from the class, the front would only squeeze its dots together.
    xs = [x for x, _ in shown]
    front = [(x, y) for x, y in front if min(xs) - 0.3 * abs(min(xs)) <= x <= max(xs) + 0.3 * abs(max(xs))]
    chart = _chart_of(par, [*shown, *front])
    chart.line(front, "front")
    chart.ring(_place(par), "par")
    _draw_the_class(chart, bests)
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
