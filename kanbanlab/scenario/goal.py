"""What counts as winning."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import ValidationInfo, field_validator, model_validator

from kanbanlab.errors import InputError, pick, shown
from kanbanlab.quantities.shares import parse_fraction, parse_share
from kanbanlab.scenario.fields import TEXT, OneOrMore, Prose, Reading, Table, context_of
from kanbanlab.scenario.metrics import METRICS, of_product, total_of


@dataclass(frozen=True)
class Requirement:
    metric: str
    at_least: bool
    bound: float

    def shortfall(self, value: float) -> float:
        """Return by how much `value` misses the bound, or 0 if it meets it."""
        missing = self.bound - value if self.at_least else value - self.bound
        # A mean that is the bound on paper may be one bit below it as a float.
        return missing if missing > 1e-12 * abs(self.bound) else 0.0

    def __str__(self) -> str:
        return f"{self.metric} {'>=' if self.at_least else '<='} {self.bound:g}"


def parse_requirement(written: object, info: ValidationInfo) -> Requirement:
    parts = re.fullmatch(r"\s*(?:(.+)\.)?(\w+)\s*(>=|<=|≥|≤)([^<>≥≤]+)", written) if isinstance(written, str) else None
    if not parts:
        raise InputError(f'needs a metric, >= or <=, and a number, as in "wip <= 20", not {shown(written)}')
    metric = pick("metric", parts[2], METRICS)
    parse = parse_share if METRICS[metric].unit == "share" else parse_fraction
    if parts[1]:
        products, events = context_of(info).products, context_of(info).events
        metric = of_product(pick("product or event" if events else "product", parts[1], (*products, *events)), metric)
    return Requirement(metric, parts[3] in (">=", "≥"), parse(parts[4].strip()))


MetricName = Annotated[str | None, Reading(lambda value: pick("metric", str(value), METRICS), {"enum": list(METRICS)})]


class Goal(Table):
    """With both `minimize` and `maximize`, the first is the score and a search also reports their front."""

    minimize: MetricName = None
    maximize: MetricName = None
    require: OneOrMore[Annotated[Requirement, Reading(parse_requirement, TEXT)]] = ()
    text: Prose = ""

    @field_validator("require", mode="before")
    @classmethod
    def _one_for_each_product(cls, written: Any, info: ValidationInfo) -> list[Any]:
        """Make "*.service_level >= 95%" a requirement for each product."""
        needs, products = [], context_of(info).products
        for need in written if isinstance(written, list | tuple) else [written]:
            for_each = products and isinstance(need, str) and need.strip().startswith("*.")
            needs += [of_product(product, need.strip()[2:]) for product in products] if for_each else [need]
        return needs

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
        """The factor that turns the objective into a score where lower is better."""
        return 1 if self.minimize else -1

    @property
    def tradeoff(self) -> tuple[str, int] | None:
        """The metric that pulls against the objective, with its sign."""
        if self.minimize and self.maximize:
            return self.maximize, -1
        for need in self.require:
            # Where several products have a requirement, no one of them stands for the rest.
            alike = {other.metric for other in self.require if total_of(other.metric) == total_of(need.metric)}
            if (metric := total_of(need.metric) if len(alike) > 1 else need.metric) != self.objective:
                return metric, -1 if need.at_least else 1
        return None

    @property
    def metrics(self) -> list[str]:
        named = (self.minimize, self.maximize, *(requirement.metric for requirement in self.require))
        return [name for name in dict.fromkeys(named) if name]
