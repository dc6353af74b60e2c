"""kanbanlab sweep"""

from functools import partial
from typing import Annotated

import typer

from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.errors import InputError, pick
from kanbanlab.sheets.options import SheetOptions

_HELP = "One or two, such as K1, K1=2..8, B=1,2,4 or press.time=40s..60s:5s. A single value, as in B=2, is held."
# So few points are done on SimPy before the compiled engine would be ready.
_FEW_POINTS = 4


@sheet_flags.reads_sheets
def sweep(
    scenario: arguments.ScenarioName,
    ranges: Annotated[list[str], typer.Argument(metavar="RANGE...", help=_HELP)],
    metrics: Annotated[
        list[str] | None, typer.Option("--metric", metavar="NAME", help="What to draw. By default, the goal's figures.")
    ] = None,
    changes: arguments.Set = None,
    seed: arguments.Seed = None,
    replications: arguments.Replications = None,
    engine: arguments.EngineName = "auto",
    threads: arguments.Threads = None,
    as_json: arguments.Json = False,
    as_csv: arguments.Csv = False,
    *,
    reading: SheetOptions,
) -> None:
    """Try a range of one or two knobs or fields, and draw it."""
    from kanbanlab.evaluation.axes import axis
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.evaluation.rows import result_row, tabulated
    from kanbanlab.evaluation.sweep import sweep as score_each
    from kanbanlab.evaluation.sweep import warnings_of
    from kanbanlab.evaluation.variation import chief_metrics

    arguments.one_format(as_json, as_csv)
    if as_json or as_csv:
        arguments.no_effect("with --json or --csv, which hold every metric", metric=metrics)
    loaded = arguments.load_scenario(scenario, reading, changes, seed, replications, engine)
    axes = [axis(loaded, written) for written in ranges]
    swept = [one for one in axes if len(one.values) > 1]
    if not 1 <= len(swept) <= 2:
        raise InputError(f"sweep needs one or two ranges, such as K1=1..15, and was given {len(swept)}")
    shown = [pick("metric", name, loaded.metric_names) for name in metrics or ()] or chief_metrics(loaded)
    chosen = arguments.engine_of(engine)
    many = chosen == "auto" and max(len(one.values) for one in swept) > _FEW_POINTS
    referee = partial(Referee, engine="compiled" if many else chosen, threads=threads)
    with output.progress("Sweeping") as report_progress:
        points = score_each(loaded, axes, referee, report_progress)
        warnings = warnings_of(points, referee)
    if as_json:
        keys = ("design", "metrics", "objective", "feasible", "jam", "stopped_runs")
        found = [{"setting": p.setting} | {k: v for k, v in p.result.to_json().items() if k in keys} for p in points]
        values = {one.name: one.values for one in swept}
        output.show_json({"scenario": loaded.name, "axes": values, "points": found, "warnings": warnings})
    elif as_csv:
        output.show_csv(*tabulated([result_row(point.result, point.setting) for point in points]))
    else:
        from kanbanlab.reports.sweep import picture

        output.show(*picture(loaded, swept, points, shown))
    arguments.warn_of_change(loaded, points[0].setting)
    output.warn(*warnings)
