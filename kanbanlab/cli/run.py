"""kanbanlab run"""

from kanbanlab.cli import arguments, output
from kanbanlab.errors import InputError


def run(
    scenario: arguments.ScenarioName,
    knobs: arguments.Knobs = None,
    changes: arguments.Set = None,
    seed: arguments.Seed = None,
    replications: arguments.Replications = None,
    engine: arguments.EngineName = "auto",
    threads: arguments.Threads = None,
    as_json: arguments.Json = False,
) -> None:
    """Score one design, with 95% intervals."""
    from kanbanlab.evaluation.referee import Referee

    loaded = arguments.load_scenario(scenario, changes, seed, replications)
    design = loaded.design(arguments.knob_values(knobs))
    with output.progress("Simulating"):
        result = Referee(loaded, arguments.engine_of(engine), threads).score(design)
    if result.jam:
        raise InputError(f"{scenario}: {result.fault}")
    if as_json:
        output.show_json(result.to_json())
    else:
        from kanbanlab.report import result_report

        output.show(result_report(result))
