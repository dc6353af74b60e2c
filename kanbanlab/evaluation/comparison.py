"""Two settings on common random numbers, and whether their difference is real."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.paired import paired_difference
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.variation import chief_metrics
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary
from kanbanlab.scenario.metrics import total_of

# A difference that is unclear, but surely smaller than this share of the figure, needs no more runs.
_NEGLIGIBLE = 0.01


@dataclass(frozen=True, eq=False)
class Comparison:
    base: Result = field(repr=False)
    other: Result = field(repr=False)
    # By metric: the other less the base, with the paired 95% interval.
    differences: dict[str, Estimate]

    def verdict(self, metric: str) -> str:
        """Return one of "higher", "lower", "same" and "unclear"."""
        difference = self.differences[metric]
        if difference.differs_from_zero:
            return "higher" if difference.mean > 0 else "lower"
        return "unclear" if difference.mean or difference.half_width else "same"

    @property
    def summary(self) -> str:
        if all(self.verdict(metric) == "same" for metric in self.differences):
            return "No difference: the two gave the same figures in every run."
        stops = [
            f"The {side} setting stopped for good in {result.stopped_runs} of {result.replications} runs."
            for side, result in (("first", self.base), ("second", self.other))
            if result.stopped_runs
        ]
        # Of the products, only those that differ are worth a sentence.
        told = [metric for metric in self._chief if metric == total_of(metric) or self.verdict(metric) != "same"]
        return " ".join([*stops, *map(self._sentence, told or self._chief)])

    @property
    def caution(self) -> str:
        if self.base.jam or self.other.jam:
            # A line that stops is what makes the interval wide, and more runs would not help.
            return ""
        for metric in self._chief:
            doubt = self.differences[metric].half_width
            if self.verdict(metric) == "unclear" and doubt and doubt > _NEGLIGIBLE * self.base.metrics[metric].mean:
                what = f"the difference in {figures.label(metric)}"
                return f"the interval is too wide to tell {what}. Four times the --replications would halve it."
        return ""

    @property
    def _chief(self) -> list[str]:
        chief = [metric for metric in chief_metrics(self.base.scenario) if metric in self.differences]
        return chief or list(self.differences)[:1]

    def _sentence(self, metric: str) -> str:
        verdict, difference, before = self.verdict(metric), self.differences[metric], self.base.metrics[metric].mean
        label = figures.label(metric)
        if verdict == "same":
            return figures.sentence(f"{label}: no difference")
        size = figures.signed(self.base.scenario, metric, difference, before)
        if verdict == "unclear":
            return figures.sentence(f"{label}: no clear difference, since {size} may be luck")
        share = f" ({difference.mean / before:+.1%})" if before and "points" not in size else ""
        return figures.sentence(f"{label}: really {verdict}, {size}{share}")

    def to_json(self) -> dict[str, Any]:
        differences = {name: d.to_json() | {"verdict": self.verdict(name)} for name, d in self.differences.items()}
        return {"differences": differences, "summary": self.summary}


def compare(
    sides: Sequence[tuple[Scenario, Design]], referee: Callable[[Scenario], Referee] = Referee
) -> list[Comparison]:
    """Compare each later side against the first, whose seed, replications and unit of rate they all take."""
    first = sides[0][0]
    judges = [referee(_on_the_luck_of(first, scenario)) for scenario, _ in sides]
    for judge in judges:
        judge.check_workload(len(sides) * first.replications, "replications")
    base, *others = (judge.score(design) for judge, (_, design) in zip(judges, sides, strict=True))
    return [
        Comparison(base, other, {m: paired_difference(base, other, m) for m in base.metrics if m in other.metrics})
        for other in others
    ]


def _on_the_luck_of(first: Scenario, scenario: Scenario) -> Scenario:
    if type(first) is not type(scenario):
        raise InputError(f"a {first.kind} cannot be compared with a {scenario.kind}")
    if not isinstance(first, Line) or not isinstance(scenario, Line):
        return scenario
    keys = [
        key for key in ("seed", "replications", "rate_per") if getattr(first.run, key) != getattr(scenario.run, key)
    ]
    return vary(scenario, {f"run.{key}": getattr(first.run, key) for key in keys}) if keys else scenario
