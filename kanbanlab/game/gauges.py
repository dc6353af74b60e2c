"""The two gauges of a try: how near it comes to the goal, and its score."""

from typing import NamedTuple

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.game.tries import Tries
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.metrics import METRICS

# A bar's end is left a little beyond the largest figure that it has to show.
_HEADROOM = 1.1
_PLAIN_NAMES = {
    "wip": "unfinished work",
    "service_level": "served on time",
    "lead_time": "time in the line",
    "spent": "spent",
}


class Gauge(NamedTuple):
    name: str
    # The figure and the goal's bound, as shares of the bar.
    filled: float
    bound: float | None
    figure: str
    words: str = ""
    is_met: bool = True


def plain_name(scenario: Scenario, metric: str) -> str:
    product, _, total = metric.rpartition(".")
    name = _PLAIN_NAMES.get(total) or figures.heading(scenario, total)
    return f"{product}: {name}" if product else name


def goal_gauge(result: Result) -> Gauge | None:
    """Return the gauge of the requirement that is missed most, or else of one that is met. None if there is none."""

    def shortfall(at: int) -> tuple[float, bool]:
        need = needs[at]
        return need.shortfall(result.metrics[need.metric].mean) / (abs(need.bound) or 1), need.at_least

    if not (needs := result.tightest_needs):
        return None
    line, need = result.scenario, needs[max(range(len(needs)), key=shortfall)]
    value = result.metrics[need.metric].mean
    end = 1.0 if METRICS[need.metric].unit == "share" else _HEADROOM * max(value, need.bound) or 1.0
    figure, bound = (figures.rounded(line, need.metric, number) for number in (value, need.bound))
    is_met = not need.shortfall(value)
    if not is_met:
        figure = figures.apart_from(need.bound, line, need.metric, value, figure)
    bound = bound.replace(".0%", "%").removesuffix(".0")
    words = "goal met" if is_met else f"not yet {bound}" if need.at_least else f"more than {bound}"
    return Gauge(plain_name(line, need.metric), value / end, need.bound / end, figure, words, is_met)


def score_gauge(result: Result, tries: Tries, with_target: bool) -> Gauge:
    """Return the gauge of the objective. Its bound is what the next star needs, and its scale fits every try."""
    line, metric = result.scenario, result.goal.objective
    target = tries.score_for_the_next_star(result) if with_target else None
    end = _HEADROOM * max(abs(target or 0), *(abs(one.objective) for one in (result, *tries.results))) or 1.0
    figure, bound = figures.rounded(line, metric, result.objective), None if target is None else target / end
    return Gauge(plain_name(line, metric), max(0.0, result.objective / end), bound, figure, is_met=result.feasible)
