"""How a game gets its slow work done."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.shared_work import SharedWork, SharingReferee
from kanbanlab.scenario.base import Scenario

Value = TypeVar("Value")


class Jobs:
    """Does each job at once. A screen's own kind does `work` on another thread, so `work` must change no game."""

    def __init__(self, threads: int | None = None, shared: Path | None = None) -> None:
        """Set up jobs. `shared` is a folder in which the games of one server keep their scores and searches."""
        self.threads, self._shared = threads, shared
        self.cancel = threading.Event()
        # Jobs whose results have not yet reached the game.
        self.pending = 0

    def referee(self, scenario: Scenario) -> Referee:
        """Return a new referee for a job, since a referee serves one thread."""
        if self._shared:
            return SharingReferee(scenario, self.threads, self.cancel, self._shared)
        return Referee(scenario, "auto", self.threads, self.cancel)

    def once(self, scenario: Scenario, question: object, work: Callable[[], Value]) -> Value:
        """Within a job, do work whose result depends only on the scenario and the question, unless another game has."""
        return SharedWork(self._shared, scenario, self.cancel).once(question, work) if self._shared else work()

    def run(self, work: Callable[[], Value], then: Callable[[Value], None], failed: Callable[[str], None]) -> None:
        try:
            value = work()
        except InputError as error:
            failed(str(error))
        else:
            then(value)

    def give_way(self) -> None:
        """Let other work go first. A long job calls this between its steps."""
