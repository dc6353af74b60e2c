"""A sweep as curves and a table, or as heat maps."""

from rich.console import RenderableType
from rich.text import Text

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.axes import Axis
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.sweep import SweepPoint
from kanbanlab.evaluation.variation import setting_text
from kanbanlab.plotting import Plot, Series, padded
from kanbanlab.reports import charts
from kanbanlab.reports.tables import table
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.metrics import METRICS

# From low to high, getting lighter, so that the order shows without seeing colour.
_HEAT = (
    *(f"color(231) on color({back})" for back in (17, 19, 25, 30)),
    *(f"color(16) on color({back})" for back in (71, 113, 185, 229)),
)
_SHADES = ".:-=+*%#"


def picture(scenario: Scenario, axes: list[Axis], points: list[SweepPoint], metrics: list[str]) -> list[RenderableType]:
    # A figure that follows from the design alone makes a dull picture.
    drawn = [metric for metric in metrics if not METRICS[metric].exact] or metrics
    parts: list[RenderableType] = []
    for metric in drawn:
        parts += [(_curve if len(axes) == 1 else _heat_map)(scenario, axes, points, metric), ""]
    if len(axes) == 1:
        parts += [_table(scenario, axes[0], points, metrics), ""]
    best = min(points, key=lambda point: point.result.rank)
    if not scenario.goal:
        return parts[:-1]
    if not best.result.feasible:
        return [*parts, "None of these meets the goal."]
    return [*parts, Text(f"Best for the goal: {setting_text(best.setting)}, with {figures.score_text(best.result)}.")]


def _scaled(scenario: Scenario, points: list[SweepPoint], metric: str) -> tuple[list[float], float, str]:
    """Return each point's mean in the unit that reads best, that unit's factor, and a title."""
    means = [point.result.figure_in(scenario, metric).mean for point in points]
    factor, unit = figures.scale(scenario, metric, max(means))
    title = figures.label(metric) + (f" ({unit.strip()})" if unit else "")
    return [mean * factor for mean in means], factor, figures.sentence(title)[:-1]


def _curve(scenario: Scenario, axes: list[Axis], points: list[SweepPoint], metric: str) -> Text:
    values, factor, title = _scaled(scenario, points, metric)
    places = sorted(zip(axes[0].positions, values, strict=True))
    needs = [need for need in scenario.goal_in_force.require if need.metric == metric]
    levels = [(need.bound * factor, "green", "goal") for need in needs]
    series = [Series(places, "cyan")]
    span = padded(axes[0].positions, 0.01)
    return charts.chart(Plot(f"{title} by {axes[0].name}", series, span, None, levels, whole_x=axes[0].is_knob))


def _table(scenario: Scenario, axis: Axis, points: list[SweepPoint], metrics: list[str]) -> RenderableType:
    rows = [
        (
            str(setting[axis.name]),
            *(figures.figure(scenario, metric, result.figure_in(scenario, metric), unit=False) for metric in metrics),
            _fault_of(result),
        )
        for setting, result in points
    ]
    return table((axis.name, *(figures.heading(scenario, metric) for metric in metrics), ""), rows)


def _fault_of(result: Result) -> str:
    if result.stops_midway:
        return "stops for good"
    if result.jam:
        return "cannot move"
    return "misses the goal" if result.misses else ""


def _heat_map(scenario: Scenario, axes: list[Axis], points: list[SweepPoint], metric: str) -> Text:
    """Draw a heat map. The first axis runs down. Cells hold their figures where those fit, and else a shade."""
    (values, _, title), (down, across) = _scaled(scenario, points, metric), axes
    moving = [value for value, point in zip(values, points, strict=True) if not point.result.jam] or values
    low, high = min(moving), max(moving)
    margin = max(len(str(value)) for value in down.values) + 1
    room = (charts.width() - margin) // len(across.values)
    heads = [str(value).replace(" ", "") for value in across.values]
    fitting = [places for places in (2, 1, 0) if len(f"{high:.{places}f}") < min(room, 7 if places else 12)]
    cell = min(room, 1 + max(len(f"{high:.{fitting[0]}f}"), *map(len, heads))) if fitting else max(1, min(room, 3))
    every = -(-(1 + max(map(len, heads))) // cell)
    text = Text.assemble((title, "bold"), f": {down.name} down, {across.name} across\n", no_wrap=True)
    labels = "".join(head.ljust(cell * every) if every > 1 else head.rjust(cell) for head in heads[::every])
    text.append(" " * margin + labels, "bold")
    for at, (value, point) in enumerate(zip(values, points, strict=True)):
        if not at % len(heads):
            text.append(f"\n{down.values[at // len(heads)]!s:>{margin - 1}} ", "bold")
        heat = min(len(_HEAT) - 1, int((value - low) / (high - low or 1) * len(_HEAT)))
        if point.result.jam:
            text.append("x".rjust(cell))
        else:
            text.append(f"{value:{cell}.{fitting[0]}f}" if fitting else _SHADES[heat] * cell, _HEAT[heat])
    if not fitting:
        text.append(f"\n{low:,.4g} {_SHADES} {high:,.4g}")
    return text.append("\nx: cannot move, or stops for good" if len(moving) < len(values) else "")
