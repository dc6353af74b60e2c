"""A step's own picture, worked out from its runs. It is plain data, which the screen draws."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from kanbanlab.course.lesson import Lesson
from kanbanlab.course.narration import narrate, value_of
from kanbanlab.course.steps.base import Step
from kanbanlab.course.steps.picture import Picture
from kanbanlab.errors import InputError, pick
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.watching import beat
from kanbanlab.game.knob_cursor import knob_words
from kanbanlab.plotting import XY, Plot, Series
from kanbanlab.quantities.units import HOUR
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.simpy_engine.run import Run

_STROKES = (("", "cyan"), ("*", "magenta"), ("=", "yellow"), ("#", "blue"))
# A part of the cost has the same stroke in every chart.
_COST_STROKES = {
    "holding_cost": ("•", "yellow"),
    "setup_cost": ("x", "magenta"),
    "holding_before_plants": ("o", "blue"),
}
_BINS = 8
_BEATS_ON_THE_SHELF, _LOOKS_AT_THE_SHELF = 60, 400


class Sketch(NamedTuple):
    title: str
    text: str


class Bars(NamedTuple):
    title: str
    values: dict[str, float]


class TimeSplit(NamedTuple):
    title: str
    # For each label, the share of the time in each state.
    shares: dict[str, dict[str, float]]


Drawn = Sketch | Bars | TimeSplit | Plot


def picture_of(
    lesson: Lesson, step: Step, runs: dict[str, Result], referee: Callable[[Scenario], Referee] = Referee
) -> Drawn | None:
    if not (picture := step.picture):
        return None
    title = narrate(picture.title, runs)
    if picture.kind == "text":
        return Sketch(title, narrate(picture.text, runs))
    if picture.kind == "bars":
        return Bars(title, {label: value_of(formula, runs) for label, formula in picture.bars.items()})
    scenario, design = lesson.shown(step)
    metrics = [pick("metric", name, scenario.metric_names) for name in picture.metrics]
    if picture.kind == "shelf":
        return _shelf(title, scenario, design)
    if picture.kind == "histogram":
        return _histogram(title, referee(scenario).score(design), metrics[0])
    knob = pick("knob", picture.knob, design)
    results = referee(scenario).score_all([design | {knob: value} for value in picture.values])
    if picture.kind == "time":
        return _time_split(title, picture, knob, results)
    return _curve(title, knob, metrics, results)


def _curve(title: str, knob: str, metrics: list[str], results: list[Result]) -> Plot:
    scenario, series = results[0].scenario, []
    factor, unit = figures.scale(scenario, metrics[0], results[-1].metrics[metrics[0]].mean)
    for metric, usual in zip(metrics, _STROKES, strict=False):
        stroke, colour = _COST_STROKES.get(metric, usual)
        points: list[XY] = [(result.design[knob], result.metrics[metric].mean * factor) for result in results]
        label = figures.label(metric) if len(metrics) > 1 else ""
        series.append(Series(points, colour, "line", label, stroke))
    needs = [need for need in scenario.goal_in_force.require if need.metric in metrics]
    levels = [(need.bound * factor, "green", "goal") for need in needs]
    y_name = f"{figures.label(metrics[0])}, {unit.strip()}".rstrip(", ") if len(metrics) == 1 else ""
    return Plot(title, series, levels=levels, whole_x=True, x_name=knob_words(scenario, knob), y_name=y_name)


def _time_split(title: str, picture: Picture, knob: str, results: list[Result]) -> TimeSplit:
    station = pick("station", picture.station, results[0].stations)
    shares = {
        f"{knob} = {result.design[knob]}": {state: share.mean for state, share in result.stations[station].items()}
        for result in results
    }
    return TimeSplit(title, shares)


def _histogram(title: str, result: Result, metric: str) -> Bars:
    factor, unit = figures.scale(result.scenario, metric, result.metrics[metric].mean)
    values = [float(value) * factor for value in result.samples[metric]]
    low, width = min(values), (max(values) - min(values)) / _BINS or 1.0
    counts = Counter(min(_BINS - 1, int((value - low) / width)) for value in values)
    edges = [f"{low + at * width:.{1 if width >= 0.2 else 3}f}" for at in range(_BINS + 1)]
    return Bars(title, {f"{edges[at]} to {edges[at + 1]}{unit}": counts[at] for at in range(_BINS)})


def _shelf(title: str, line: Scenario, design: Design) -> Plot:
    """Plot what the customer could take, over the first hours of the referee's first run."""
    if not isinstance(line, Line):
        raise InputError('a picture of kind "shelf" needs a line')
    run, start = Run(line, design, line.seed, replication=0), line.run.warmup
    span = min(line.run.length, int(beat(line, design) * _BEATS_ON_THE_SHELF))
    shelves = [loop for loop in run.loops if loop.plan.kind != "bin"][-max(1, len(line.products)) :]
    points: list[XY] = []
    for look in range(_LOOKS_AT_THE_SHELF + 1):
        run.advance_to(start + span * look // _LOOKS_AT_THE_SHELF)
        points.append(((run.clock.time - start) / HOUR, sum(loop.available for loop in shelves)))
    series = [Series(points, "cyan"), Series([point for point in points if not point[1]], "red", "x", "empty")]
    return Plot(title, series, x_name="hours", y_name=f"{line.part} on the shelf")
