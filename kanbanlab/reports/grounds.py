"""The assumptions that can decide an answer, each in a few words."""

from collections.abc import Sequence

from kanbanlab.evaluation.doubts import Finding, doubts_about
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.overrides import CHANGED
from kanbanlab.scenario.provenance import facts
from kanbanlab.scenario.visits import OrderStream
from kanbanlab.sentences import counted, listed

_MOST_LOOPS_NAMED = 3


def rests_on(scenario: Scenario, findings: Sequence[Finding] = ()) -> list[str]:
    """Return the assumptions. Those that were tried say what came of it."""
    if not isinstance(scenario, Line):
        return []
    grounds = {doubt.assumed: doubt.assumed for doubt in doubts_about(scenario)}
    grounds |= {
        one.doubt.assumed: f"{one.doubt.assumed} (with {one.doubt.instead}, {_came_of(one)})" for one in findings
    }
    others = [] if any(station.repair for station in scenario.stations) else ["no breakdowns"]
    if scenario.orders and not scenario.changes.demand and not any(map(_varies, scenario.order_streams)):
        others.append("demand that never varies")
    assumed = [fact for fact in facts(scenario) if fact.reason not in ("", CHANGED) and fact.field[:4] != "run."]
    if scenario.source.sheet:
        others += [f"an assumed day of {fact.value}" for fact in assumed if fact.field == "calendar.day"]
        if any(fact.field.endswith(".cards") for fact in assumed):
            others.append("today's cards, which are assumed")
    elif assumed:
        others.append(counted(len(assumed), "assumed figure"))
    return [*grounds.values(), *others]


def _varies(orders: OrderStream) -> bool:
    return bool(orders.gaps.variance or orders.quantity.variance)


def _came_of(finding: Finding) -> str:
    if finding.more_cards is None:
        return "it misses the goal, and more cards did not mend that"
    if not finding.more_cards:
        return "it holds"
    line, more = finding.result.scenario, counted(sum(finding.more_cards.values()), "more card")
    if len(finding.more_cards) > _MOST_LOOPS_NAMED:
        return f"keep {more}"
    return f"keep {more}, in {listed(line.knob_label(knob).removesuffix(' cards') for knob in finding.more_cards)}"


def cards_that_would_hold(findings: Sequence[Finding]) -> list[str]:
    """Name the loops that a doubt would add cards to, where they are too many for `rests_on` to name."""
    return [
        f"With {one.doubt.instead}, add: "
        + ", ".join(f"{one.result.scenario.knob_label(knob)} +{more}" for knob, more in one.more_cards.items())
        for one in findings
        if one.more_cards and len(one.more_cards) > _MOST_LOOPS_NAMED
    ]
