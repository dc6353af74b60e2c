"""The public Python API. docs/python.md says what is promised of it."""

from collections.abc import Mapping
from functools import partial
from os import PathLike
from pathlib import Path

from kanbanlab.errors import InputError
from kanbanlab.evaluation import comparison
from kanbanlab.evaluation.comparison import Comparison
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.variation import varied
from kanbanlab.scenario import loading
from kanbanlab.scenario.base import Scenario
from kanbanlab.search import entrant
from kanbanlab.search.entrant import Outcome

__all__ = ["Comparison", "Estimate", "InputError", "Outcome", "Result", "Scenario"]
__all__ += ["compare", "load", "optimize", "simulate"]

Source = Scenario | str | PathLike[str]
Setting = Mapping[str, object]


def load(source: Source, changes: Setting | None = None) -> Scenario:
    """A preset by its name, or a TOML or CSV file. `changes` replaces fields by their dotted names."""
    if isinstance(source, Scenario):
        return loading.vary(source, changes) if changes else source
    return loading.load(source if isinstance(source, str) else Path(source), changes)


def simulate(
    source: Source,
    setting: Setting | None = None,
    *,
    seed: int | None = None,
    replications: int | None = None,
    threads: int | None = None,
) -> Result:
    """Score one setting, which may turn knobs and change fields: {"K1": 5, "press.time": "+10%"}."""
    scenario, design = varied(loading.with_runs(load(source), seed, replications), setting or {})
    return Referee(scenario, threads=threads).score(design)


def compare(
    source: Source,
    base: Setting,
    other: Setting,
    *,
    seed: int | None = None,
    replications: int | None = None,
    threads: int | None = None,
) -> Comparison:
    """Run two settings on common random numbers. {} is the scenario as it is."""
    scenario = loading.with_runs(load(source), seed, replications)
    return comparison.compare([varied(scenario, base), varied(scenario, other)], partial(Referee, threads=threads))[0]


def optimize(
    source: Source,
    method: str = "auto",
    *,
    budget: int | None = None,
    seed: int = 1,
    front: bool = False,
    threads: int | None = None,
) -> Outcome:
    """Search for the best design, and have the referee score it. `seed` is the search's own."""
    return entrant.optimize(load(source), method, budget, seed, threads=threads, front=front)
