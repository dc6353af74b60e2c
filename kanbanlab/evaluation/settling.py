"""Whether a line had settled when the measuring began. Each product is judged apart, since a total can hide one."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.intervals import estimate
from kanbanlab.evaluation.paired import paired_difference
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.quantities.durations import format_time
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.hours import ALWAYS
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import build, vary
from kanbanlab.scenario.metrics import of_product, total_of

# The share of a run that is checked for a line still filling, and the bias in a mean that is worth a word.
_EARLY, _BIAS = 0.1, 0.01
# Goals for service lie close to 100%, so a smaller bias counts there.
_BIAS_IN_SERVICE = 0.003

# The line's own goal may ask about an event that a shorter or a steady run does not have.
_ANY_GOAL = {"minimize": "stock"}

Judge = Callable[[Scenario], Referee]


class Finding(NamedTuple):
    seen: str
    advice: str

    def __str__(self) -> str:
        return f"{self.seen}. {self.advice}"


def empty_start(result: Result, referee: Judge) -> Finding | None:
    """Warn if a service level would be clearly higher, on the same luck, had the loops begun full."""
    line = result.scenario
    if not isinstance(line, Line) or not line.orders or line.run.start == "full" or result.jam:
        return None
    levels = ["service_level", *(of_product(product.name, "service_level") for product in line.products)]
    if all(result.metrics[name].mean > 1 - _BIAS_IN_SERVICE for name in levels) or line.control.kind == "push":
        return None
    # The first tenth is cheap to run twice, and it is where the start shows most.
    early = {"run.length": f"{min(line.run.length, _early_length(line))} ms"}
    empty, full = (_score(result, early | {"run.start": start}, referee) for start in ("empty", "full"))
    if not any(_is_clearly_higher(empty, full, name) for name in levels):
        return None
    full = _score(result, {"run.start": "full"}, referee)
    if not (spoiled := [name for name in levels if _is_clearly_higher(result, full, name)]):
        return None
    name = max(spoiled, key=lambda name: full.metrics[name].mean - result.metrics[name].mean)
    was, could_be = (figures.figure(line, name, one.metrics[name].mean) for one in (result, full))
    return Finding(
        f"the loops started empty, and had not filled after {format_time(line.run.warmup)} of warm-up: the "
        f"{figures.label(name)} is {was}, but {could_be} if they start full",
        "Add --set run.start=full, or raise run.warmup.",
    )


def _score(result: Result, changes: Mapping[str, object], referee: Judge) -> Result:
    return referee(vary(result.scenario, {**changes, "goal": _ANY_GOAL})).score_all([result.design], brief=True)[0]


def _is_clearly_higher(base: Result, other: Result, metric: str) -> bool:
    gain = paired_difference(base, other, metric)
    return gain.mean > max(_BIAS_IN_SERVICE, gain.half_width or 0)


def _early_length(line: Line) -> int:
    return in_whole_periods(line, int(line.run.length * _EARLY))


def in_whole_periods(line: Line, length: int) -> int:
    """Round a length of run down to whole days or weeks, where anyone keeps times."""
    calendar = line.calendar
    periods = [hours.period for hours in (*line.staffing.all_hours, line.ordering_hours) if hours != ALWAYS]
    periods += [calendar.periods.week if visitor.days else calendar.day for visitor in line.visitors if visitor.at]
    period = max(periods, default=1)
    return max(period, length - length % period)


def short_warmup(line: Line, result: Result, referee: Judge) -> Finding | None:
    """Run the first tenth again, on the same seed, to see how far it pulls the mean away from the rest's."""
    if len(line.changes.moments) > 1:
        # Events are meant to move the figures, so the warm-up is judged on the line as it is when they begin.
        held = [{"changes": one.changes, "factor": one.steps(line.usual_demand).at(0)} for one in line.events]
        steady = build(line.document | {"event": held, "goal": _ANY_GOAL}, line.name)
        assert isinstance(steady, Line)
        found = short_warmup(steady, referee(steady).score(result.design), referee)
        return found and found._replace(seen=f"with no later events and {found.seen}")
    length = _early_length(line)
    if 2 * length > line.run.length:
        return None
    early = _score(result, {"run.length": f"{length} ms"}, referee)
    of_products = [name for name in result.metrics if total_of(name) in ("stock", "service_level") and "." in name]
    for metric in ("stock", "throughput", *of_products):
        whole = result.metrics[metric].mean
        gap = estimate(early.samples[metric] - result.samples[metric])
        bias = gap.mean * length / (line.run.length - length)
        # Twice the interval, since a false alarm on one run in twenty would teach users to ignore it.
        if gap.half_width is not None and abs(gap.mean) > 2 * gap.half_width and abs(bias) > _BIAS * whole:
            first, overall = (
                figures.figure(line, metric, one.metrics[metric].mean, unit=False) for one in (early, result)
            )
            return Finding(
                f"after {format_time(line.run.warmup)} of warm-up, {figures.label(metric)} still "
                f"{'falls' if bias > 0 else 'rises'} in a run of {format_time(line.run.length)}: it is {first} early "
                f"on, and {overall} over all of it",
                "The warm-up looks too short, or the line never settles. Raise run.warmup.",
            )
    return None
