"""How much work a search may do. It is counted in simulated events, never seconds, so one seed gives one result."""

from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.workload import events_per_run

# This many take about three seconds on two cores.
QUICK_EVENTS = 100_000_000
# A study's method may take 8 times as long, and trying every design 30 times.
MOST_EVENTS_OF_A_STUDY, MOST_EVENTS_OF_ENUMERATION = 8 * QUICK_EVENTS, 30 * QUICK_EVENTS
# In evaluations. With fewer than the least, no method gets anywhere.
LEAST_BUDGET, _MOST_QUICK_BUDGET = 40, 20_000
# These take about as long as so many events: setting up a run, costing a closed form, and each of its knobs.
_EVENTS_TO_SET_UP, _EVENTS_FOR_A_CLOSED_FORM, _EVENTS_FOR_A_KNOB = 300, 3000, 5


def screening_of(scenario: Scenario) -> int:
    """Return the replications of one full evaluation."""
    screening = scenario.run.screening if isinstance(scenario, Line) else None
    return min(screening or scenario.replications, scenario.replications)


def events_in_evaluation(scenario: Scenario) -> float:
    """Return the work in one full evaluation of a design."""
    if not isinstance(scenario, Line):
        return _EVENTS_FOR_A_CLOSED_FORM + _EVENTS_FOR_A_KNOB * len(scenario.knobs)
    return (events_per_run(scenario) + _EVENTS_TO_SET_UP) * screening_of(scenario)


def events_in_score(scenario: Scenario) -> float:
    """Return the work in the referee's score of one design."""
    return events_in_evaluation(scenario) / screening_of(scenario) * scenario.replications


def quick_budget(scenario: Scenario) -> int:
    """Return the evaluations that a player would sit and watch."""
    return min(max(LEAST_BUDGET, int(QUICK_EVENTS / events_in_evaluation(scenario))), _MOST_QUICK_BUDGET)
