"""Fills a lesson's text with this run's own numbers: "{winner.stock}", "{you.K1}", "{run.weld.working}"."""

import re
from collections.abc import Mapping

from kanbanlab.course.formulas import work_out
from kanbanlab.errors import InputError, pick
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.result import Result

_PLACEHOLDER = re.compile(r"\{(\w+)\.([^{}]+)\}")


def debriefed(player: Result, optimizer: Result) -> dict[str, Result]:
    """Return the results that a debrief may quote."""
    return {"you": player, "optimizer": optimizer, "winner": min(optimizer, player, key=lambda result: result.rank)}


def quoted(text: str) -> set[str]:
    """Return the names of the runs that a text quotes."""
    return {found[1].casefold() for found in _PLACEHOLDER.finditer(text)}


def runs_named_in(formula: str) -> set[str]:
    """Return the names of the runs that a formula uses."""
    return set(re.findall(r"(\w+)\.", formula.casefold()))


def narrate(text: str, results: Mapping[str, Result] | None) -> str:
    """Write the runs' figures into a text. With no `results` yet, each figure is left as dots."""

    def fill(found: re.Match[str]) -> str:
        if results is None:
            return "…"
        try:
            return _figure(results[pick("run", found[1], results)], found[2])
        except InputError as error:
            raise InputError(f"{found[0]}: {error}") from None

    return _PLACEHOLDER.sub(fill, text)


def value_of(formula: str, results: Mapping[str, Result]) -> float:
    """Return the value of a formula over the runs' figures, such as "run.wip > 2 * versus.wip"."""

    def look_up(dotted: str) -> float:
        run, _, name = dotted.partition(".")
        result = results[pick("run", run, results)]
        known = {**result.metrics, **_shares(result), **_stocks(result)}
        # A name in a formula can have no spaces.
        values = {key.replace(" ", "_"): value.mean for key, value in known.items()} | result.design
        return values[pick("figure", name, values)]

    return work_out(formula, look_up)


def _shares(result: Result) -> dict[str, Estimate]:
    loops = {f"{at}.{what}": own[what] for at, own in result.loops.items() for what in ("empty", "full") if what in own}
    return loops | {f"{at}.{state}": share for at, own in result.stations.items() for state, share in own.items()}


def _stocks(result: Result) -> dict[str, Estimate]:
    return {f"{at}.{what}": own[what] for at, own in result.loops.items() for what in ("stock", "waiting")}


def _figure(result: Result, name: str) -> str:
    """Word a knob, a metric (with its interval if "±" follows), a station's share of time, or a loop's stock."""
    if name in result.design:
        return str(result.design[name])
    if name.rstrip("±") in result.metrics:
        metric = name.rstrip("±")
        value = result.metrics[metric]
        if name == metric:
            return figures.rounded(result.scenario, metric, value.mean)
        return figures.figure(result.scenario, metric, value, unit=False)
    shares, stocks = _shares(result), _stocks(result)
    name = pick("figure", name, [*result.design, *result.metrics, *shares, *stocks])
    if name in shares:
        return f"{shares[name].mean:.0%}"
    return f"{stocks[name].mean:.1f}" if name in stocks else _figure(result, name)
