"""kanbanlab run"""

from functools import partial
from typing import Annotated

import typer

from kanbanlab.cli import arguments, output
from kanbanlab.errors import InputError


def run(
    scenario: arguments.ScenarioName,
    knobs: arguments.Knobs = None,
    coach: Annotated[bool, typer.Option("--coach", help="Also try one card more and one fewer in each loop.")] = False,
    changes: arguments.Set = None,
    seed: arguments.Seed = None,
    replications: arguments.Replications = None,
    engine: arguments.EngineName = "auto",
    threads: arguments.Threads = None,
    as_json: arguments.Json = False,
) -> None:
    """Score one design, with 95% intervals."""
    from kanbanlab.course.advice import advise
    from kanbanlab.evaluation.referee import Referee

    loaded = arguments.load_scenario(scenario, changes, seed, replications)
    design = loaded.design(arguments.knob_values(knobs))
    referee = partial(Referee, engine=arguments.engine_of(engine), threads=threads)
    with output.progress("Simulating"):
        result = referee(loaded).score(design)
        if result.jam:
            raise InputError(f"{scenario}: {result.fault}")
        advice = advise(result, referee) if coach else None
    if as_json:
        output.show_json(result.to_json() | ({"coach": advice and advice.to_json()} if coach else {}))
    else:
        from kanbanlab.report import advice_report, result_report

        output.show(result_report(result), *(["", advice_report(result, advice)] if coach else []))
