"""What the referee says of one design."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.evaluation.intervals import Estimate, Samples
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.goal import Goal, Requirement
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import METRICS, of_product, total_of

_WAITS = ("no_card", "starved", "no_parts", "no_resource")


class Rank(NamedTuple):
    """Orders results, the best first. So any design that meets the goal beats every design that misses it."""

    is_jammed: bool
    # The sum of its misses, each as a share of the requirement's bound.
    shortfall: float
    # With its sign turned if the goal is to maximize it, so that lower is better.
    objective: float

    @property
    def faults(self) -> tuple[bool, float]:
        """The part of the rank that says how far a design is from meeting the goal."""
        return self.is_jammed, self.shortfall


@dataclass(frozen=True, eq=False)
class Result:
    scenario: Scenario = field(repr=False)
    design: Design
    seed: int
    metrics: dict[str, Estimate]
    # Each metric in each replication, for paired comparisons.
    samples: dict[str, Samples] = field(repr=False)
    # By loop: "stock"; "waiting", the part of it that is not on a machine; and the shares of time that it was "empty"
    # and "full". Under CONWIP the first entries are for the jobs that wait before each branch, and have no shares.
    loops: dict[str, dict[str, Estimate]] = field(default_factory=dict, repr=False)
    # By station: the share of time in each state.
    stations: dict[str, dict[str, Estimate]] = field(default_factory=dict, repr=False)
    # Why the line cannot move, or why it stopped for good.
    jam: str | None = None
    # The replications that ended with the line stopped for good.
    stopped_runs: int = 0
    # The line delivered parts before it stopped, and its numbers alone gave no warning of the jam.
    stops_midway: bool = False
    # By resource: the share of its own hours that it was "busy".
    resources: dict[str, dict[str, Estimate]] = field(default_factory=dict, repr=False)

    @property
    def goal(self) -> Goal:
        return self.scenario.goal_in_force

    @property
    def replications(self) -> int:
        return self.scenario.replications

    @property
    def products(self) -> dict[str, dict[str, Estimate]]:
        """Each product's figures. They are in `metrics` too, with names such as "left.stock"."""
        found: dict[str, dict[str, Estimate]] = {}
        for name, value in self.metrics.items():
            product, _, metric = name.rpartition(".")
            # An event's period is named in the same way, but has only a service level.
            if of_product(product, "stock") in self.metrics:
                found.setdefault(product, {})[metric] = value
        return found

    @property
    def totals(self) -> dict[str, Estimate]:
        """The metrics of the whole plant."""
        return {name: value for name, value in self.metrics.items() if name == total_of(name)}

    @property
    def objective(self) -> float:
        return self.metrics[self.goal.objective].mean

    @property
    def misses(self) -> list[tuple[Requirement, float]]:
        """Each requirement that is not met, and by how much."""
        gaps = [(need, need.shortfall(self.metrics[need.metric].mean)) for need in self.goal.require]
        return [(need, gap) for need, gap in gaps if gap]

    @property
    def tightest_needs(self) -> list[Requirement]:
        """The requirements. Of several that are alike but for their product, only the one that is hardest to meet."""
        alike: dict[tuple[str, bool], list[Requirement]] = {}
        for need in self.goal.require:
            alike.setdefault((total_of(need.metric), need.at_least), []).append(need)

        def margin(need: Requirement) -> float:
            return (self.metrics[need.metric].mean - need.bound) / (abs(need.bound) or 1) * (1 if need.at_least else -1)

        return [min(needs, key=margin) for needs in alike.values()]

    @property
    def feasible(self) -> bool:
        return not self.misses and not self.jam

    @property
    def fault(self) -> str:
        if self.stops_midway:
            return str(self.jam)
        return (
            f"{'the line cannot move' if isinstance(self.scenario, Line) else 'this design is impossible'}: {self.jam}"
        )

    @property
    def rank(self) -> Rank:
        missed = add_up(gap / (abs(need.bound) or 1) for need, gap in self.misses)
        return Rank(bool(self.jam), missed, self.goal.sign * self.objective)

    def share_waiting(self, station: str) -> float:
        """Return the share of its own working hours in which a station waited. The bottleneck has the least."""
        shares = self.stations[station]
        return add_up(shares[state].mean for state in _WAITS) / (1 - shares["off"].mean or 1)

    @property
    def busiest(self) -> str:
        """The station that waited least."""
        return min(self.stations, key=self.share_waiting)

    def factor_into(self, other: Scenario, metric: str) -> float:
        """Return what turns this result's figure into another scenario's unit.

        A time is counted in its line's unit of rate, and a day of 16 hours is not a day of 24.
        """
        if METRICS[metric].unit == "time" and isinstance(self.scenario, Line) and isinstance(other, Line):
            return self.scenario.rate_unit / other.rate_unit
        return 1.0

    def figure_in(self, other: Scenario, metric: str) -> Estimate:
        """Return a metric in another scenario's unit, to be shown beside that scenario's own."""
        value, factor = self.metrics[metric], self.factor_into(other, metric)
        return Estimate(value.mean * factor, value.half_width and value.half_width * factor)

    def to_json(self) -> dict[str, Any]:
        def table(estimates: dict[str, Estimate]) -> dict[str, Any]:
            return {name: value.to_json() for name, value in estimates.items()}

        return {
            "scenario": self.scenario.name,
            "design": self.design,
            "metrics": table(self.metrics),
            "objective": self.objective,
            "feasible": self.feasible,
            "misses": [{"requirement": str(need), "by": gap} for need, gap in self.misses],
            "jam": self.jam,
            "stopped_runs": self.stopped_runs,
            "seed": self.seed,
            "replications": self.replications,
            "products": {name: table(figures) for name, figures in self.products.items()},
            "loops": {name: table(figures) for name, figures in self.loops.items()},
            "stations": {name: table(shares) for name, shares in self.stations.items()},
            "resources": {name: table(shares) for name, shares in self.resources.items()},
        }
