"""The public Python API. docs/reference/python.md says what is promised of it."""

import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from kanbanlab.errors import InputError
from kanbanlab.evaluation import comparison
from kanbanlab.evaluation.comparison import Comparison
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.variation import varied
from kanbanlab.quantities.numbers import parse_whole
from kanbanlab.scenario import loading
from kanbanlab.scenario.base import Scenario
from kanbanlab.search.advice import optimizing
from kanbanlab.search.outcome import Outcome
from kanbanlab.sheets import opening
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.inquiry import Inquiry
from kanbanlab.sheets.options import SheetOptions
from kanbanlab.sheets.parts.reading import read_parts
from kanbanlab.sheets.plant import SheetsPlant
from kanbanlab.sizing.one_loop import read_margins
from kanbanlab.sizing.parts_list import Sizing, size_list

__all__ = ["Comparison", "Estimate", "InputError", "Outcome", "Result", "Scenario", "Sizing"]
__all__ += ["compare", "load", "optimize", "simulate", "size"]

Source = Scenario | str | PathLike[str]
NamedValues = Mapping[str, object]


def load(
    source: Source,
    changes: NamedValues | None = None,
    *,
    sheet: str | None = None,
    column: Mapping[str, str] | None = None,
    assume: NamedValues | None = None,
    product: str | None = None,
    encoding: str | None = None,
) -> Scenario:
    """Open a preset by its name, a TOML file or a spreadsheet. `changes` replaces fields by their dotted names.

    The other arguments say how to read a spreadsheet, as the flags of the same names do.
    """
    options = _options(sheet, column, assume, encoding, product)
    if isinstance(source, Scenario):
        opening.check_not_needed(options, "a Scenario")
        return loading.vary(source, _plain(changes)) if changes else source
    return opening.open_scenario(
        source if isinstance(source, str) else Path(source), _plain(changes), options, _consult
    )


def _options(
    sheet: str | None,
    column: Mapping[str, str] | None,
    assume: NamedValues | None,
    encoding: str | None,
    product: str | None = None,
) -> SheetOptions:
    figures = {name: str(value) for name, value in (assume or {}).items()}
    return SheetOptions(None if sheet is None else str(sheet), dict(column or {}), figures, encoding, product)


def _consult(inquiry: Inquiry[SheetsPlant]) -> Inquiry[SheetsPlant]:
    _warn_of(inquiry.path, inquiry.settled().found.account)
    return inquiry


def _warn_of(path: Path, account: Account, rejected: Sequence[object] = (), depth: int = 5) -> None:
    if said := [
        *(f"Not used: {row}" for row in rejected),
        *(f"Assumed: {text}" for text in account.assumed),
        *(f"Left out: {text}" for text in account.omissions),
    ]:
        warnings.warn("\n".join([f"{path}:", *said]), stacklevel=depth)


def _plain(value: Any) -> Any:
    """Return the value with Python's own numbers and lists in place of numpy's."""
    if isinstance(value, Mapping):
        return {str(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _count(name: str, value: object, least: int = 1) -> int | None:
    try:
        return None if value is None else parse_whole(_plain(value), least, 2**53)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def simulate(
    source: Source,
    setting: NamedValues | None = None,
    *,
    seed: int | None = None,
    replications: int | None = None,
    threads: int | None = None,
) -> Result:
    """Score one setting, which may turn knobs and change fields: {"K1": 5, "press.time": "+10%"}."""
    scenario, design = varied(
        loading.with_runs(load(source), _plain(seed), _plain(replications)), _plain(setting or {})
    )
    return Referee(scenario, threads=_count("threads", threads, 0)).score(design)


def compare(
    source: Source,
    base: NamedValues,
    other: NamedValues,
    *,
    seed: int | None = None,
    replications: int | None = None,
    threads: int | None = None,
) -> Comparison:
    """Run two settings on common random numbers. {} is the scenario as it is."""
    scenario = loading.with_runs(load(source), _plain(seed), _plain(replications))
    sides = [varied(scenario, _plain(setting)) for setting in (base, other)]
    return comparison.compare(sides, partial(Referee, threads=_count("threads", threads, 0)))[0]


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
    most, cores = _count("budget", budget), _count("threads", threads, 0)
    return optimizing.optimize(load(source), method, most, _plain(seed), threads=cores, front=front)


def size(
    source: str | PathLike[str],
    *,
    service: float | str = 0.95,
    safety: float | str = 0.1,
    sheet: str | None = None,
    column: Mapping[str, str] | None = None,
    assume: NamedValues | None = None,
    encoding: str | None = None,
) -> Sizing:
    """Work out the cards for each part of a parts list. The arguments are the flags of the same names."""
    margins = read_margins(str(safety), str(service))
    path = (
        loading.find(source if isinstance(source, str) else Path(source))
        if isinstance(source, str | PathLike)
        else None
    )
    assume = {**({"safety_time": margins.safety_time} if margins.safety_time else {}), **(assume or {})}
    options = _options(sheet, column, assume, encoding)
    if not (path and opening.is_sheet(path) and (listed := read_parts(path, options))):
        raise InputError(f"size needs a spreadsheet that lists parts, and {path or type(source).__name__} is not one")
    sizing = size_list(listed.settled().found, margins.safety, margins.service)
    _warn_of(path, sizing.sheet, sizing.rejected, depth=3)
    return sizing
