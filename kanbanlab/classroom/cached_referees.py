"""Referees that simulate no design twice, for a board that marks the class again at each hand-in."""

import json
from collections.abc import Callable, Mapping, Sequence

from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.base import Scenario


class _CachedReferee(Referee):
    def __init__(self, scenario: Scenario, threads: int | None) -> None:
        super().__init__(scenario, "compiled", threads)
        self._known: dict[tuple[int, ...], Result] = {}

    def score_all(self, chosen: Sequence[Mapping[str, object]], brief: bool = False) -> list[Result]:
        """Score the designs that are new. The results are always brief, so that thousands can be kept."""
        designs = [self.scenario.design(values) for values in chosen]
        if new := {key: design for design in designs if (key := tuple(design.values())) not in self._known}:
            self._known |= zip(new, super().score_all(list(new.values()), brief=True), strict=True)
        return [self._known[tuple(design.values())] for design in designs]


def cached_referees(threads: int | None) -> Callable[[Scenario], Referee]:
    """Return a function that gives one lasting referee for each different scenario."""
    known: dict[str, Referee] = {}

    def referee(scenario: Scenario) -> Referee:
        if (key := json.dumps(scenario.document, default=str)) not in known:
            known[key] = _CachedReferee(scenario, threads)
        return known[key]

    return referee
