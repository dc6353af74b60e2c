"""Today's design against a proposed one: what changes, and what that gains."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from kanbanlab.evaluation.comparison import Comparison
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.paired import paired_difference
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result

# With more changes than this, trying each by itself would take long and tell little.
MOST_TRIED_ALONE = 12


class Change(NamedTuple):
    knob: str
    # Such as "press cards".
    what: str
    today: int
    proposed: int
    # By the goal's metrics: what this change alone does to today's design. Empty if that cannot be said.
    alone: dict[str, Estimate]


@dataclass(frozen=True)
class Proposal:
    changes: list[Change]
    comparison: Comparison

    def to_json(self) -> dict[str, Any]:
        today = self.comparison.base.to_json()
        return {
            "today": {key: today[key] for key in ("design", "metrics", "objective", "feasible", "jam")},
            "changes": [
                change._asdict() | {"alone": {name: effect.to_json() for name, effect in change.alone.items()}}
                for change in self.changes
            ],
            "differences": self.comparison.to_json()["differences"],
        }


def propose(referee: Referee, today: dict[str, int], proposed: Result) -> Proposal:
    """Compare a proposed design with today's.

    The referee's scenario has to allow both designs, and every mix of them.
    """
    before, scenario = referee.score(today), referee.scenario
    changed = [name for name, value in proposed.design.items() if value != today[name]]
    tried = changed if 1 < len(changed) <= MOST_TRIED_ALONE and not before.jam else []
    alone = referee.score_all([today | {name: proposed.design[name]} for name in tried], brief=True) if tried else []
    effects = {
        name: {metric: paired_difference(before, result, metric) for metric in proposed.goal.metrics}
        for name, result in zip(tried, alone, strict=True)
        if not result.jam
    }
    changes = [
        Change(name, scenario.knob_label(name), today[name], proposed.design[name], effects.get(name, {}))
        for name in changed
    ]
    differences = {metric: paired_difference(before, proposed, metric) for metric in before.metrics}
    return Proposal(changes, Comparison(before, proposed, differences))
