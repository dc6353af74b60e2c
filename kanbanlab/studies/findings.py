"""What a rerun reports, and the means that it is given."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from kanbanlab.evaluation.referee import Referee
from kanbanlab.plotting import Plot
from kanbanlab.scenario.base import Scenario
from kanbanlab.search.advice.optimizing import optimize
from kanbanlab.search.outcome import Outcome

Item = TypeVar("Item")
# A printed cost may be rounded, or come from rounded inputs. It counts as met within this share.
ROUNDING = 0.001


@dataclass(frozen=True)
class Row:
    what: str
    # None where the study prints no such figure.
    published: float | None
    ours: float
    decimals: int = 0

    @property
    def difference(self) -> float | None:
        """The difference, as a share of the published figure."""
        return self.ours / self.published - 1 if self.published else None


@dataclass(frozen=True)
class Finding:
    title: str
    rows: list[Row]
    remark: str = ""
    plots: list[Plot] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        rows = [
            {"what": r.what, "published": r.published, "ours": r.ours, "difference": r.difference} for r in self.rows
        ]
        return {"title": self.title, "rows": rows, "remark": self.remark}


@dataclass
class Lab:
    """With `quick`, the experiments are cut down to a few seconds, and are no longer the studies' own."""

    quick: bool = False
    seed: int = 1
    threads: int | None = None
    on_progress: Callable[[float, str], None] = lambda share, words: None

    def referee(self, scenario: Scenario) -> Referee:
        return Referee(scenario, "compiled", self.threads)

    def search(self, scenario: Scenario, method: str, budget: int | None = None) -> tuple[Outcome, float]:
        """Return the outcome, and the seconds that it took."""

        def report(share: float, stage: str) -> None:
            self.on_progress(share, f"{scenario.name}, {method}: {stage}")

        if self.quick and method != "exact":
            budget = min(budget or 150, 150)
        began = time.perf_counter()
        outcome = optimize(scenario, method, budget, self.seed, threads=self.threads, on_progress=report)
        return outcome, time.perf_counter() - began

    def each(self, words: str, items: Sequence[Item]) -> Iterator[Item]:
        for done, item in enumerate(items):
            self.on_progress(done / len(items), f"{words}: {done + 1} of {len(items)}")
            yield item


def values_text(design: Mapping[str, int]) -> str:
    return " ".join(map(str, design.values()))


def holds(claim: bool, finding: str) -> str:
    return f"The study's finding that {finding} {'reproduces' if claim else 'does not reproduce'}."


def largest_difference(rows: Sequence[Row]) -> float:
    return max(abs(row.difference or 0) for row in rows)


def printed_costs_remark(rows: Sequence[Row]) -> str:
    """Whether a study's equation, on the study's own designs, gives the costs that it prints."""
    worst, several = largest_difference(rows), len(rows) > 1
    costs = "the printed costs" if several else "the printed cost"
    if worst <= ROUNDING:
        return f"The printed equation gives {costs}, to within {ROUNDING:.1%}."
    return f"The printed equation does not give {costs}: it differs by {'up to ' if several else ''}{worst:.1%}."


def optimum_remark(what: str, cost: float, least: float) -> str:
    if math.isclose(cost, least):
        return f"{what} is optimal."
    return f"{what} is not optimal: it costs {cost / least - 1:.1%} more than the optimum."
