"""The arguments that several commands share."""

from typing import TYPE_CHECKING, Annotated, cast

import typer

from kanbanlab.errors import InputError, pick
from kanbanlab.resources import shipped

if TYPE_CHECKING:
    from kanbanlab.scenario.base import Scenario
    from kanbanlab.simulation.engines import Engine


def preset_names(incomplete: str) -> list[str]:
    return sorted(path.stem for path in shipped("scenarios").glob("*.toml") if path.stem.startswith(incomplete))


ScenarioName = Annotated[
    str,
    typer.Argument(metavar="SCENARIO", help="A preset's name, or a file's path.", autocompletion=preset_names),
]
Knobs = Annotated[list[str] | None, typer.Argument(metavar="[KNOB=VALUE]...", help="Knobs to turn, as in K1=5.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="FIELD=VALUE", help='Change a field for this run, as in weld.time="55 s".'),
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
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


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


def knob_values(words: list[str] | None) -> dict[str, str]:
    return pairs(words, "K1=5")


def field_changes(words: list[str] | None) -> dict[str, object]:
    from kanbanlab.scenario.overrides import parse_value

    return {name: parse_value(value) for name, value in pairs(words, 'weld.time="55 s"').items()}


def load_scenario(
    name: str, changes: list[str] | None = None, seed: int | None = None, replications: int | None = None
) -> "Scenario":
    from kanbanlab.scenario.loading import load, with_runs

    return with_runs(load(name, field_changes(changes)), seed, replications)


def engine_of(name: str) -> "Engine":
    from kanbanlab.simulation.engines import ENGINES

    return cast("Engine", pick("engine", name, ENGINES))
