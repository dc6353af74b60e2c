"""kanbanlab reproduce"""

import time
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab.cli import arguments, output
from kanbanlab.errors import pick

if TYPE_CHECKING:
    pass

_STUDY_HELP = "sunroof, auto-supplier, gas-assembly, rework-cell or supply-chain. All five take some minutes."


def reproduce(
    study: Annotated[
        str | None, typer.Argument(metavar="[STUDY]", help=_STUDY_HELP, autocompletion=arguments.preset_names)
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Cut the experiments down. They then prove little.")] = False,
    seed: arguments.SearchSeed = 1,
    threads: arguments.Threads = None,
    as_json: arguments.Json = False,
) -> None:
    """Rerun the published experiments, beside their printed figures."""
    from rich.text import Text

    from kanbanlab.reports.studies import finding_report
    from kanbanlab.scenario.loading import load
    from kanbanlab.studies.catalog import STUDIES
    from kanbanlab.studies.findings import Lab

    reports = []
    for name in [pick("study", study, STUDIES)] if study else STUDIES:
        source, began = load(name).source.study, time.perf_counter()
        with output.progress("Rerunning") as report_progress:
            findings = list(STUDIES[name](Lab(quick, seed, threads, report_progress)))
        seconds = time.perf_counter() - began
        reports.append({"study": name, "source": source, "findings": [finding.to_json() for finding in findings]})
        if not as_json:
            took = f"{'Cut down and rerun' if quick else 'Rerun'} in {seconds:.0f} s."
            output.show(Text(f" {name} ", "bold reverse"), source, took, "")
            for finding in findings:
                output.show(*finding_report(finding))
    if as_json:
        output.show_json({"quick": quick, "studies": reports})
