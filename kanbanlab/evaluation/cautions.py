"""Warnings against a wrong conclusion."""

from collections.abc import Callable

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.intervals import estimate
from kanbanlab.evaluation.limits import capacities
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary

# The share of a run that is checked for a line still filling, and the bias in a mean that is worth a word.
_EARLY, _BIAS = 0.1, 0.01
_WIDE = 0.1


def cautions(result: Result, referee: Callable[[Scenario], Referee] = Referee) -> list[str]:
    line = result.scenario
    if not isinstance(line, Line) or result.jam:
        return []
    return [text for text in (overload(result), _short_warmup(line, result, referee), _wide(result)) if text]


def overload(result: Result) -> str:
    line = result.scenario
    if not isinstance(line, Line) or not line.orders or not (gaps := line.orders.gaps(line.calendar.day)):
        return ""
    demand = line.orders.quantity.mean / gaps.mean * line.rate_unit
    name, most = min(capacities(line, result.design).items(), key=lambda entry: entry[1])
    if demand <= most * (1 + 1e-9):
        return ""
    asked, possible = figures.figure(line, "throughput", demand), figures.figure(line, "throughput", most, unit=False)
    effect = "the backlog grows for as long as the run lasts" if line.orders.if_short == "wait" else "some is lost"
    return f"demand ({asked}) exceeds the capacity of {name} ({possible}). Whatever the cards, {effect}."


def _short_warmup(line: Line, result: Result, referee: Callable[[Scenario], Referee]) -> str:
    """Runs the first tenth again, on the same luck, to see how far it pulls the mean away from the rest's."""
    length, day = int(line.run.length * _EARLY), line.calendar.day
    if any(visitor and visitor.at for visitor in (line.supplier, line.customer)):
        # Part of a day is unlike a whole one, however long the warm-up.
        length = max(day, length - length % day)
    if not 0 < 2 * length <= line.run.length:
        return ""
    early = referee(vary(line, {"run.length": f"{length} ms"})).score(result.design)
    for metric in ("stock", "throughput"):
        whole = result.metrics[metric].mean
        gap = estimate(early.samples[metric] - result.samples[metric])
        bias = gap.mean * length / (line.run.length - length)
        # Twice the interval, since a false alarm on one run in twenty would teach users to ignore it.
        if gap.half_width is not None and abs(gap.mean) > 2 * gap.half_width and abs(bias) > _BIAS * whole:
            first = figures.figure(line, metric, early.metrics[metric].mean, unit=False)
            overall = figures.figure(line, metric, whole, unit=False)
            return (
                f"the warm-up looks too short, or the line never settles: {metric} is {first} early in the run "
                f"and {overall} over all of it. Raise run.warmup."
            )
    return ""


def _wide(result: Result) -> str:
    if result.replications == 1:
        return "one replication gives no interval, so any of this may be luck. Raise --replications."
    for need in result.goal.require:
        value = result.metrics[need.metric]
        if abs(value.mean - need.bound) < (value.half_width or 0):
            seen = figures.phrase(result.scenario, need.metric, value)
            return f"the interval is too wide to tell whether the goal is met: {seen}. Raise --replications."
    for metric in dict.fromkeys([*result.goal.metrics, "throughput"]):
        value = result.metrics[metric]
        if (value.half_width or 0) > _WIDE * abs(value.mean):
            seen = figures.phrase(result.scenario, metric, value)
            return f"the interval is too wide to tell much: {seen}. Raise --replications or run.length."
    return ""
