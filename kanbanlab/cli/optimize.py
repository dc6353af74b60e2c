"""kanbanlab optimize"""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab import file_kinds, files
from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.errors import InputError
from kanbanlab.sheets.options import SheetOptions

if TYPE_CHECKING:
    from kanbanlab.evaluation.result import Result

_METHOD_NAMES = "auto, moga, moga-direct, scatter, pso, annealing, ga or exact."


@sheet_flags.reads_sheets
def optimize(
    scenario: arguments.ScenarioName,
    knobs: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="Knobs to hold, or fields to change.")
    ] = None,
    method: Annotated[str, typer.Option(metavar="NAME", help=_METHOD_NAMES)] = "auto",
    budget: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="The most evaluations; one is a design's screening replications."),
    ] = None,
    front: Annotated[bool, typer.Option("--front", help="Also map the trade-off with the first requirement.")] = False,
    changes: arguments.Set = None,
    seed: arguments.SearchSeed = 1,
    replications: arguments.Replications = None,
    engine: arguments.EngineName = "auto",
    threads: arguments.Threads = None,
    report: arguments.Report = None,
    force: arguments.Force = False,
    as_json: arguments.Json = False,
    as_csv: arguments.Csv = False,
    *,
    reading: SheetOptions,
) -> None:
    """Search for the best design, and have the referee score it."""
    from kanbanlab.evaluation.cautions import overload, review
    from kanbanlab.evaluation.doubts import try_doubts
    from kanbanlab.evaluation.periods import periods_json, service_by_period
    from kanbanlab.evaluation.proposal import propose
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.evaluation.rows import result_row, tabulated
    from kanbanlab.evaluation.settling import empty_start
    from kanbanlab.evaluation.variation import knobs_and_fields
    from kanbanlab.reports.answers import headline, optimize_answer, period_lines
    from kanbanlab.reports.grounds import cards_that_would_hold
    from kanbanlab.reports.proposal import front_report, outcome_report, proposal_report
    from kanbanlab.scenario.line import Line
    from kanbanlab.scenario.loading import held_at_users_values, vary, widened
    from kanbanlab.scenario.remarks import unpriced_resources
    from kanbanlab.search.advice.optimizing import optimize as search

    arguments.one_format(as_json, as_csv)
    arguments.check_report(report, force)
    given = arguments.load_scenario(scenario, reading, changes, None, replications, engine)
    arguments.warn_of_change(given, setting := arguments.field_changes(knobs))
    held, fields = knobs_and_fields(given, setting)
    given = vary(given, fields) if fields else given
    loaded = held_at_users_values(given, held)
    chosen_engine = arguments.engine_of(engine)
    with output.progress("Searching") as report_progress:
        outcome = search(
            loaded, method, budget, seed, chosen_engine, threads, report_progress, front, more_runs=not replications
        )
    winner, judge = outcome.winner, partial(Referee, engine=chosen_engine, threads=threads)
    if winner.jam:
        raise InputError(f"{scenario}: no design tried can move: {winner.jam}. {_how_to_widen(winner)}")
    warnings = [] if winner.feasible else ["the best design found does not meet the goal."]
    warnings += [] if winner.feasible or overload(winner) else [_how_to_widen(winner)]
    more, notes = review(winner, judge, of_the_goal=outcome.checked_on <= loaded.replications)
    warnings += more
    if (runs := winner.replications) > loaded.replications:
        notes.append(
            f"the usual {loaded.replications} runs are unlucky for this design, and show it missing the goal. So these "
            f"figures come from {runs} runs. To get the same from another command, add --replications {runs}."
        )
        given = vary(given, {"run.replications": runs})
    if isinstance(given, Line) and isinstance(judged := winner.scenario, Line) and judged.run.start != given.run.start:
        notes.append("the warm-up is too short to fill empty loops, so these runs start full (--set run.start=full).")
        given = vary(given, {"run.start": "full"})
    both = with_own_goal = widened(given, winner.design)
    both = both if both.goal == winner.scenario.goal else vary(both, {"goal": winner.scenario.document["goal"]})
    with output.progress("Comparing with today"):
        proposal = propose(judge(both), given.design(), winner)
        if spoiled := empty_start(proposal.comparison.base, judge):
            warnings.append(f"for today's design, {spoiled}")
        findings = try_doubts(with_own_goal, winner.design, judge) if winner.feasible and winner.goal.require else []
        by_period = service_by_period(winner, chosen_engine, threads)
    warnings += unpriced_resources(loaded)
    if report:
        from kanbanlab.reports.manager_page import manager_page

        answer = " ".join([headline(proposal), *period_lines(winner, by_period, with_advice=False)])
        page = manager_page([answer], ("Today", "Proposal"), [proposal.comparison], judge, findings, notes + warnings)
        files.write(report, file_kinds.REPORT, page, force)
    if as_json:
        tried = {"rests_on": [finding.to_json() for finding in findings], "periods": periods_json(by_period)}
        output.show_json(outcome.to_json() | proposal.to_json() | tried | {"warnings": warnings, "notes": notes})
    elif as_csv:
        roles = [("winner", outcome.winner), *(("front", result) for result in outcome.front or ())]
        output.show_csv(*tabulated([result_row(result, {"role": role}) for role, result in roles]))
    else:
        output.show(*optimize_answer(proposal, findings, by_period))
        if output.details_are_wanted():
            output.show(*cards_that_would_hold(findings), "", *proposal_report(proposal), *outcome_report(outcome))
        else:
            output.show(*filter(None, [outcome.proof]), *(["", *front_report(outcome)] if outcome.front else []))
        output.show(*(f"\nNote: {note}" for note in notes))
    output.warn(*warnings)


def _how_to_widen(winner: "Result") -> str:
    from kanbanlab.scenario.knobs import wider

    knobs, free = winner.scenario.knobs, winner.scenario.free_knobs
    name = [*free, *(name for name in free if winner.design[name] == knobs[name].values[-1])][-1]
    return f"A knob's range may be too narrow. To widen one, add --set knobs.{name}.max={wider(knobs[name].max)}."
