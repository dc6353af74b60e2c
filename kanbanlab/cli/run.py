"""kanbanlab run"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from kanbanlab import file_kinds, spreadsheet
from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.errors import InputError
from kanbanlab.sheets.options import SheetOptions


@sheet_flags.reads_sheets
def run(
    scenario: arguments.ScenarioName,
    knobs: arguments.Knobs = None,
    coach: Annotated[bool, typer.Option("--coach", help="Also try one card more and one fewer in each loop.")] = False,
    timeline: Annotated[
        bool, typer.Option("--timeline", help="Also show the stretch in which the design lost most.")
    ] = False,
    changes: arguments.Set = None,
    seed: arguments.Seed = None,
    replications: arguments.Replications = None,
    engine: arguments.EngineName = "auto",
    threads: arguments.Threads = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the first run's events as CSV. With -, print only them.")
    ] = None,
    force: arguments.Force = False,
    as_json: arguments.Json = False,
    as_csv: arguments.Csv = False,
    *,
    reading: SheetOptions,
) -> None:
    """Score one design, with 95% intervals."""
    from kanbanlab.coach.advice import advise
    from kanbanlab.coach.timeline import Timeline
    from kanbanlab.evaluation.cautions import review
    from kanbanlab.evaluation.periods import periods_json, service_by_period
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.evaluation.rows import result_row, tabulated
    from kanbanlab.evaluation.variation import varied

    arguments.one_format(as_json, as_csv)
    if (coach or timeline) and as_csv:
        raise InputError(f"{'--coach' if coach else '--timeline'} has no CSV form: use --json")
    if str(trace) == "-":
        arguments.no_effect("with --trace -", json=as_json, coach=coach, timeline=timeline, replications=replications)
    if not trace or str(trace) == "-":
        arguments.no_effect("without a file for --trace", force=force)
    given = arguments.load_scenario(scenario, reading, changes, seed, replications, engine)
    setting = arguments.field_changes(knobs)
    loaded, design = varied(given, setting)
    arguments.warn_of_change(given, setting)
    referee = partial(Referee, engine=arguments.engine_of(engine), threads=threads)
    if trace:
        from kanbanlab.evaluation import trace as events

        if str(trace) == "-":
            return output.show_csv(events.HEADINGS, events.trace(loaded, design))
        with output.progress("Tracing"):
            spreadsheet.write(trace, file_kinds.TRACE, events.HEADINGS, events.trace(loaded, design), force)
    with output.progress("Simulating"):
        result = referee(loaded).score(design)
        if result.jam and not result.stops_midway:
            raise InputError(f"{scenario}: {result.fault}")
        advice, (warnings, notes) = advise(result, referee) if coach else None, review(result, referee)
        by_period = service_by_period(result, arguments.engine_of(engine), threads)
        worst = Timeline.of(result) if timeline else None
    if as_json:
        advised: dict[str, object] = {"coach": advice and advice.to_json()} if coach else {}
        advised |= {"timeline": worst.to_json()} if worst else {}
        advised |= {"periods": periods_json(by_period)}
        output.show_json(result.to_json() | advised | {"warnings": warnings, "notes": notes})
    elif as_csv:
        output.show_csv(*tabulated([result_row(result)]))
    else:
        from kanbanlab.reports.answers import period_lines, run_answer
        from kanbanlab.reports.results import advice_report, result_report
        from kanbanlab.reports.timeline import timeline_report

        if output.details_are_wanted():
            output.show(result_report(result), *period_lines(result, by_period))
        else:
            output.show(*run_answer(result, by_period))
        if coach:
            output.show("", advice_report(result, advice))
        if worst:
            output.show("", *timeline_report(worst))
        output.show(*(f"\nNote: {note}" for note in notes))
    output.warn(*warnings)
