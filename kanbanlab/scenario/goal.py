"""What counts as winning."""

import re
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import model_validator

from kanbanlab.errors import InputError, pick
from kanbanlab.scenario.fields import TEXT, OneOrMore, Prose, Reading, Table
from kanbanlab.scenario.metrics import METRICS
from kanbanlab.scenario.units import parse_fraction, parse_share, shown


@dataclass(frozen=True)
class Requirement:
    metric: str
    at_least: bool
    bound: float

    def shortfall(self, value: float) -> float:
        """By how much `value` misses the bound; 0 if it meets it."""
        missing = self.bound - value if self.at_least else value - self.bound
        # A mean that is the bound on paper may be one bit below it as a float.
        return missing if missing > 1e-12 * abs(self.bound) else 0.0

    def __str__(self) -> str:
        return f"{self.metric} {'>=' if self.at_least else '<='} {self.bound:g}"


def parse_requirement(written: object) -> Requirement:
    parts = re.fullmatch(r"\s*(\w+)\s*(>=|<=|≥|≤)(.+)", written) if isinstance(written, str) else None
    if not parts:
        raise InputError(f'needs a metric, >= or <=, and a number, as in "wip <= 20", not {shown(written)}')
    metric = pick("metric", parts[1], METRICS)
    parse = parse_share if METRICS[metric].unit == "share" else parse_fraction
    return Requirement(metric, parts[2] in (">=", "≥"), parse(parts[3].strip()))


MetricName = Annotated[str | None, Reading(lambda value: pick("metric", str(value), METRICS), {"enum": list(METRICS)})]


class Goal(Table):
    """With both `minimize` and `maximize`, the first is the score and a search also reports their front."""

    minimize: MetricName = None
    maximize: MetricName = None
    require: OneOrMore[Annotated[Requirement, Reading(parse_requirement, TEXT)]] = ()
    text: Prose = ""

    @model_validator(mode="after")
    def _check_objective(self) -> Self:
        if self.minimize == self.maximize:
            raise InputError('needs "minimize" or "maximize", and not the same metric in both')
        return self

    @property
    def objective(self) -> str:
        return self.minimize or self.maximize or ""

    @property
    def sign(self) -> int:
        """Times the objective, this gives a score where lower is better."""
        return 1 if self.minimize else -1

    @property
    def tradeoff(self) -> tuple[str, int] | None:
        """The metric that pulls against the objective, with its sign."""
        if self.minimize and self.maximize:
            return self.maximize, -1
        for requirement in self.require:
            if requirement.metric != self.objective:
                return requirement.metric, -1 if requirement.at_least else 1
        return None

    @property
    def metrics(self) -> list[str]:
        named = (self.minimize, self.maximize, *(requirement.metric for requirement in self.require))
        return [name for name in dict.fromkeys(named) if name]
