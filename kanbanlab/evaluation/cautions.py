"""Warnings against a wrong conclusion."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.settling import Finding, empty_start, short_warmup
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.capacity import capacities
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary

_WIDE = 0.1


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
    findings = [overload(result), _left_out(line, result, referee)]
    # Where the start spoils the figures, more runs would only measure the wrong thing more exactly.
    spoiled = None if any(findings) else empty_start(result, referee)
    findings += [spoiled] if spoiled else [short_warmup(line, result, referee), _wide(result, of_the_goal)]
    for seen, advice in filter(None, findings):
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


def _left_out(line: Line, result: Result, referee: Callable[[Scenario], Referee]) -> Finding | None:
    """Warn of the products that are never delivered, which are easily missed in the totals."""
    if not (names := [f'"{name}"' for name, own in result.products.items() if not own["throughput"].mean]):
        return None
    seen, plant = f"no {' or '.join(names)} reached the customer", line.network
    made = [name for name, own in result.products.items() if own["throughput"].mean]
    stuck = [node.name for node in plant.stations if node.cycles and not result.stations[node.name]["changeover"].mean]
    if len(made) != 1 or not stuck:
        return Finding(seen, "Its orders may be too rare or too large, or other products may always come before it.")
    rule = (
        f'With sequence = "cycle", {stuck[0]} stays with "{made[0]}" while that has a free card, and it always has one.'
    )
    rule += " So it gets every CONWIP card." if line.conwip else ""
    remedies: list[tuple[str, object]] = [("control.kind", "kanban")] if line.conwip else []
    for field, value in [(f"{stuck[0]}.lot", 1), (f"{stuck[0]}.sequence", "oldest"), *remedies]:
        (tried,) = referee(vary(line, {field: value})).score_all([result.design], brief=True)
        if not tried.jam and all(own["throughput"].mean for own in tried.products.values()):
            return Finding(seen, f"{rule} With {field}={value}, all are made.")
    return Finding(seen, rule)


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
