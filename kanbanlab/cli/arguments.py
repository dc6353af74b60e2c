"""The arguments that several commands share."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from kanbanlab import file_kinds, files
from kanbanlab.cli import output, sheet_flags
from kanbanlab.errors import InputError, pick
from kanbanlab.resources import shipped
from kanbanlab.sheets.options import SheetOptions

if TYPE_CHECKING:
    from kanbanlab.scenario.base import Scenario
    from kanbanlab.sheets.inquiry import Inquiry
    from kanbanlab.sheets.plant import SheetsPlant
    from kanbanlab.simulation.engines import Engine


def preset_names(incomplete: str) -> list[str]:
    return sorted(path.stem for path in shipped("scenarios").glob("*.toml") if path.stem.startswith(incomplete))


ScenarioName = Annotated[
    str,
    typer.Argument(metavar="SCENARIO", help="A preset's name, or a file's path.", autocompletion=preset_names),
]
Knobs = Annotated[list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="Such as K1=5 or press=3.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="FIELD=VALUE", help='Change a field for this run, as in weld.time="55 s" or +10%.'),
]
Seed = Annotated[
    int | None,
    typer.Option(min=0, max=2**32 - 1, metavar="N", help="Other random numbers than the referee's."),
]
SearchSeed = Annotated[
    int, typer.Option(min=0, max=2**32 - 1, metavar="N", help="The search's seed. The referee keeps its own.")
]
Replications = Annotated[int | None, typer.Option(min=1, max=10_000, metavar="N", help="Runs of each design.")]
EngineName = Annotated[
    str, typer.Option("--engine", metavar="NAME", help="simpy, compiled, or auto for the quicker. All agree.")
]
Threads = Annotated[
    int | None,
    typer.Option(min=1, max=256, metavar="N", envvar="KANBANLAB_THREADS", help="The most cores to use."),
]
Profile = Annotated[
    str, typer.Option(metavar="NAME", envvar="KANBANLAB_PROFILE", help="Your own progress, on a shared account.")
]
AssignmentFile = Annotated[Path, typer.Argument(metavar="ASSIGNMENT", help="The file that assign wrote.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV.")]
Report = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write one HTML page for a manager.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]


def one_format(as_json: bool, as_csv: bool) -> None:
    if as_json and as_csv:
        raise InputError("give --json or --csv, but not both")


def check_report(report: Path | None, force: bool) -> None:
    """Refuse a file that may not be written before the work is done, and not after it."""
    if report:
        files.check_free(report, file_kinds.REPORT, force)
    else:
        no_effect("without --report", force=force)


def pairs(words: list[str] | None, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for word in words or ():
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals and value):
            raise InputError(f'"{word}" needs a name, = and a value, as in {example}')
        if name.casefold() in map(str.casefold, found):
            raise InputError(f"{name} is given twice")
        found[name] = value
    return found


def field_changes(words: list[str] | None) -> dict[str, object]:
    from kanbanlab.scenario.overrides import parse_value

    return {name: parse_value(value) for name, value in pairs(words, 'K1=5 or weld.time="55 s"').items()}


def no_effect(when: str, **flags: object) -> None:
    """Warn of each of these flags that was given."""
    output.warn(*(f"--{name} has no effect {when}." for name, value in flags.items() if value not in (None, False, [])))


def load_scenario(
    name: str,
    reading: SheetOptions,
    changes: list[str] | None = None,
    seed: int | None = None,
    replications: int | None = None,
    engine: str = "auto",
) -> "Scenario":
    from kanbanlab.scenario.loading import COST_KINDS, with_runs
    from kanbanlab.scenario.remarks import remarks_on, remarks_on_change
    from kanbanlab.sheets.opening import open_scenario

    def consult(inquiry: "Inquiry[SheetsPlant]") -> "Inquiry[SheetsPlant]":
        nonlocal reading
        inquiry = sheet_flags.consult(inquiry)
        reading = inquiry.options
        return inquiry

    fields = field_changes(changes)
    scenario = with_runs(open_scenario(name, fields, reading, consult), seed, replications)
    if scenario.kind.casefold() in COST_KINDS:
        given = {"seed": seed is not None, "replications": replications, "engine": engine != "auto"}
        no_effect(f"on a {scenario.kind}, which is a formula and is not simulated", **given)
    output.warn(*remarks_on(scenario))
    if fields:
        # The file may be valid only with its changes.
        with suppress(InputError):
            remarks = remarks_on_change(open_scenario(name, None, reading), scenario, fields)
            output.warn(*(remark for remark in remarks if remark not in remarks_on(scenario)))
    return scenario


def warn_of_change(scenario: "Scenario", setting: Mapping[str, object]) -> None:
    from kanbanlab.evaluation.variation import varied
    from kanbanlab.scenario.remarks import remarks_on_change

    output.warn(*remarks_on_change(scenario, varied(scenario, setting)[0], setting))


def engine_of(name: str) -> "Engine":
    from kanbanlab.simulation.engines import ENGINES

    return cast("Engine", pick("engine", name, ENGINES))
