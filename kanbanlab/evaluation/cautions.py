"""Warnings against a wrong conclusion."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.intervals import estimate
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.quantities.durations import format_time
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.capacity import capacities
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import build, vary

# The share of a run that is checked for a line still filling, and the bias in a mean that is worth a word.
_EARLY, _BIAS = 0.1, 0.01
_WIDE = 0.1


class Finding(NamedTuple):
    seen: str
    advice: str


class Review(NamedTuple):
    warnings: list[str]
    # The findings that the scenario's file expects, each with its explanation in place of advice.
    notes: list[str]


def review(result: Result, referee: Callable[[Scenario], Referee] = Referee, of_the_goal: bool = True) -> Review:
    """Return the warnings that a result deserves.

    `of_the_goal` says whether these runs are what decides if the goal is met.
    """
    line, found = result.scenario, Review([], [])
    if not isinstance(line, Line):
        return found
    if result.jam:
        return Review([f"{result.fault}."], [])
    for seen, advice in filter(
        None,
        (overload(result), _left_out(line, result), _short_warmup(line, result, referee), _wide(result, of_the_goal)),
    ):
        reasons = [why for words, why in line.source.expected.items() if words.casefold() in seen.casefold()]
        (found.notes if reasons else found.warnings).append(f"{seen}. {reasons[0] if reasons else advice}")
    return found


def cautions(result: Result, referee: Callable[[Scenario], Referee] = Referee) -> list[str]:
    return review(result, referee).warnings


def overload(result: Result) -> Finding | None:
    line = result.scenario
    if not isinstance(line, Line) or not line.orders:
        return None
    if line.events:
        return _passing_overload(line, result)
    wanted = line.demand_at(0) * line.rate_unit
    name, most = min(capacities(line, result.design).items(), key=lambda entry: entry[1])
    if wanted <= most * (1 + 1e-9):
        return None
    at_best = capacities(line, result.design, changeovers=False)
    asked, possible = figures.figure(line, "throughput", wanted), figures.figure(line, "throughput", most, unit=False)
    if at_best[name] > most:
        possible = f"about {possible} with its changeovers"
    seen = f"demand ({asked}) exceeds the capacity of {name} ({possible})"
    if wanted <= min(at_best.values()) * (1 + 1e-9):
        cycles = any(station.cycles for station in line.network.stations if station.name == name)
        longer = "more cards" if cycles else 'sequence = "cycle"'
        return Finding(seen, f"Shorten the changeovers, or make longer runs with {longer} or larger containers.")
    effect = "the backlog grows for as long as the run lasts" if line.orders.if_short == "wait" else "some is lost"
    return Finding(seen, f"Whatever the cards, {effect}.")


def _passing_overload(line: Line, result: Result) -> Finding | None:
    """Warn of an overload that lasts for part of the run.

    Events move both the demand and the capacity, so each step of the run is judged apart.
    """
    moments = [moment for moment in line.changes.moments if moment < line.run.length]
    over = []
    for moment, end in pairwise([*moments, line.run.length]):
        wanted = line.demand_at(moment) * line.rate_unit
        name, most = min(capacities(line, result.design, moment=moment).items(), key=lambda entry: entry[1])
        if wanted > most * (1 + 1e-9):
            over.append((wanted / most, -moment, end - moment, wanted, most, name))
    if not over:
        return None
    _, worst, _, wanted, most, name = max(over)
    asked, possible = figures.figure(line, "throughput", wanted), figures.figure(line, "throughput", most, unit=False)
    about = "about " if capacities(line, result.design, False, -worst)[name] > most else ""
    share = sum(one[2] for one in over) / line.run.length
    return Finding(
        f"demand exceeds capacity for {100 * share:.3g}% of the run. At its worst, {-worst / line.run.length:.0%} of "
        f"the way through, demand ({asked}) exceeds the capacity of {name} ({about}{possible})",
        "Only stock that was made beforehand can cover that.",
    )


def _left_out(line: Line, result: Result) -> Finding | None:
    """Warn of a product that is never delivered, which is easily missed in the totals."""
    for name, own in result.products.items():
        if not own["throughput"].mean:
            why = "Its orders may be too rare or too large, or other products may always come before it"
            for_what = " for a CONWIP card" if line.conwip else ""
            return Finding(f'no "{name}" reached the customer', f"{why}{for_what}.")
    return None


def _short_warmup(line: Line, result: Result, referee: Callable[[Scenario], Referee]) -> Finding | None:
    """Run the first tenth again, on the same seed, to see how far it pulls the mean away from the rest's."""
    if len(line.changes.moments) > 1:
        # Events are meant to move the figures, so the warm-up is judged on the line as it is when they begin.
        held = [{"changes": one.changes, "factor": one.steps(line.usual_demand).at(0)} for one in line.events]
        steady = build(line.document | {"event": held}, line.name)
        assert isinstance(steady, Line)
        found = _short_warmup(steady, referee(steady).score(result.design), referee)
        return found and found._replace(seen=f"with no later events and {found.seen}")
    length, day = int(line.run.length * _EARLY), line.calendar.day
    if any(visitor.at for visitor in line.visitors):
        # Part of a day is unlike a whole one, however long the warm-up.
        length = max(day, length - length % day)
    if not 0 < 2 * length <= line.run.length:
        return None
    early = referee(vary(line, {"run.length": f"{length} ms"})).score(result.design)
    for metric in ("stock", "throughput"):
        whole = result.metrics[metric].mean
        gap = estimate(early.samples[metric] - result.samples[metric])
        bias = gap.mean * length / (line.run.length - length)
        # Twice the interval, since a false alarm on one run in twenty would teach users to ignore it.
        if gap.half_width is not None and abs(gap.mean) > 2 * gap.half_width and abs(bias) > _BIAS * whole:
            first = figures.figure(line, metric, early.metrics[metric].mean, unit=False)
            overall = figures.figure(line, metric, whole, unit=False)
            return Finding(
                f"after {format_time(line.run.warmup)} of warm-up, {metric} still {'falls' if bias > 0 else 'rises'} "
                f"in a run of {format_time(line.run.length)}: it is {first} early on, and {overall} over all of it",
                "The warm-up looks too short, or the line never settles. Raise run.warmup.",
            )
    return None


def _wide(result: Result, of_the_goal: bool) -> Finding | None:
    if result.replications == 1:
        return Finding("one replication gives no interval, so any of this may be luck", "Raise --replications.")
    for need in result.goal.require if of_the_goal else ():
        value = result.metrics[need.metric]
        if abs(value.mean - need.bound) < (value.half_width or 0):
            seen = figures.phrase(result.scenario, need.metric, value)
            return Finding(f"the interval is too wide to tell whether the goal is met: {seen}", "Raise --replications.")
    for metric in dict.fromkeys([*result.goal.metrics, "throughput"]):
        value = result.metrics[metric]
        if (value.half_width or 0) > _WIDE * abs(value.mean):
            seen = figures.phrase(result.scenario, metric, value)
            return Finding(f"the interval is too wide to tell much: {seen}", "Raise --replications or run.length.")
    return None
