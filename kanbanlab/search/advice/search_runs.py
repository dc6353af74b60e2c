"""The runs on which a shell's search compares designs. They may start full and end sooner than the referee's."""

from kanbanlab.evaluation.settling import in_whole_periods
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary
from kanbanlab.simulation.workload import events_per_run

# A longer run than this buys less than trying more designs would.
_LONG_RUN = 100_000
# So much is measured at least, in warm-ups, so that the start still counts for little.
_FEWEST_WARMUPS = 4


def may_start_full(scenario: Scenario) -> bool:
    """Tell whether the file leaves the start to us, and has a warm-up that is meant to make it not matter.

    From an empty start, a search would pay in cards for catching up on the first orders, which no plant has to.
    """
    if not isinstance(scenario, Line) or not scenario.orders or not scenario.goal or scenario.best_known:
        return False
    return bool(scenario.run.warmup) and "start" not in scenario.run.model_fields_set and scenario.control.has_loops


def as_searched(scenario: Scenario, may_shorten: bool) -> Scenario:
    """Return the scenario with the runs that the search is to use."""
    changes = {"run.start": "full"} if may_start_full(scenario) else {}
    if may_shorten and isinstance(scenario, Line) and not scenario.events and not scenario.best_known:
        run = scenario.run
        affordable = int((run.warmup + run.length) * _LONG_RUN / events_per_run(scenario)) - run.warmup
        length = in_whole_periods(scenario, max(affordable, _FEWEST_WARMUPS * run.warmup))
        changes |= {"run.length": f"{length} ms"} if run.warmup and 2 * length <= run.length else {}
    return vary(scenario, changes) if changes else scenario
