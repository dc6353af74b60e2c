"""What `size` prints for a line: each formula's arithmetic, and how its answer does in the simulation."""

from collections.abc import Mapping

from rich.console import RenderableType
from rich.text import Text

from kanbanlab.coach.diagnosis import diagnosis
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.reports.answers import verdict
from kanbanlab.reports.results import metrics_side_by_side
from kanbanlab.reports.tables import table
from kanbanlab.sentences import counted
from kanbanlab.sizing.line import LineSizing, Sizer

_SHOWN = ("cards", "throughput", "service_level", "parts_shortage", "stock", "bin_capacity", "cost")


def line_sizing_report(
    sizer: Sizer, sizings: list[LineSizing], results: Mapping[str, Result], in_full: bool = False
) -> list[RenderableType]:
    """Return the report. `results` has the line as it was given, and then each sizing by its method's name.

    `in_full` adds the arithmetic of each loop.
    """
    line = sizer.line
    rate = figures.figure(line, "throughput", sizer.demand * line.rate_unit)
    parts: list[RenderableType] = [Text(_verdict(one, results), "bold") for one in sizings]
    headings = ("Loop", "As given", *(sizing.method for sizing in sizings))
    rows = {
        loop.knob: (loop.loop, *(str(result.design[loop.knob]) for result in results.values()))
        for sizing in sizings
        for loop in sizing.loops
    }
    parts += ["", table(headings, rows.values()), ""]
    shown = [name for name in dict.fromkeys([*_SHOWN, *line.goal_in_force.metrics]) if name in line.metric_names]
    parts += [metrics_side_by_side(results, shown, intervals=in_full and len(results) < 3), ""]
    parts.append(f"Demand is {rate}, from {sizer.demand_source}.")
    for sizing in sizings:
        parts.append(f"{sizing.method}: {sizing.formula}")
        if in_full:
            working = [(loop.loop, loop.arithmetic, f"{loop.knob}={loop.cards}") for loop in sizing.loops]
            parts += [table(("Loop", "Arithmetic", "Cards"), working, left=2), diagnosis(results[sizing.method]), ""]
    return parts


def _verdict(sizing: LineSizing, results: Mapping[str, Result]) -> str:
    today, sized = next(iter(results.values())), results[sizing.method]
    before, after = (round(one.metrics["cards"].mean) for one in (today, sized))
    return f"{sizing.method} gives {counted(after, 'card')}, and today has {before:,}. {verdict(sized, 'That')}"
