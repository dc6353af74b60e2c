"""What `size` prints for a line: each formula's arithmetic, and how its answer does in the simulation."""

from collections.abc import Mapping

from rich.console import RenderableType

from kanbanlab.coach.diagnosis import diagnosis
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.reports.results import metrics_side_by_side
from kanbanlab.reports.tables import table
from kanbanlab.scenario.knobs import design_text
from kanbanlab.sizing.line import LineSizing, Sizer

_SHOWN = ("cards", "throughput", "service_level", "parts_shortage", "stock", "bin_capacity", "cost")


def line_sizing_report(sizer: Sizer, sizings: list[LineSizing], results: Mapping[str, Result]) -> list[RenderableType]:
    """Return the report. `results` has the line as it was given, and then each sizing by its method's name."""
    line = sizer.line
    rate = figures.figure(line, "throughput", sizer.demand * line.rate_unit)
    parts: list[RenderableType] = [f"Demand is {rate}, from {sizer.demand_source}.", ""]
    for sizing in sizings:
        rows = [(loop.loop, loop.arithmetic, f"{loop.knob}={loop.cards}") for loop in sizing.loops]
        parts += [f"{sizing.method}: {sizing.formula}", table(("Loop", "Arithmetic", "Cards"), rows, left=2), ""]
    shown = [name for name in dict.fromkeys([*_SHOWN, *line.goal_in_force.metrics]) if name in line.metric_names]
    parts += ["Each answer, simulated:", metrics_side_by_side(results, shown, intervals=len(results) < 3), ""]
    for sizing in sizings:
        result = results[sizing.method]
        verdict = figures.miss_text(result) or ("It meets the goal." if result.goal.require else "")
        remark = f"{verdict} {diagnosis(result)}".strip()
        parts += [f"{sizing.method}: {design_text(sizing.design)}", f"  {remark}"]
    return parts
