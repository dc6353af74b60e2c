"""How a game gets its slow work done."""

import threading
from collections.abc import Callable
from typing import TypeVar

from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.base import Scenario

Value = TypeVar("Value")


class Jobs:
    """Does each job at once. A screen's own kind does `work` on another thread, so `work` must change no game."""

    def __init__(self, threads: int | None = None) -> None:
        self.threads = threads
        self.cancel = threading.Event()
        # Jobs whose results have not yet reached the game.
        self.pending = 0

    def referee(self, scenario: Scenario) -> Referee:
        """Return a new referee for a job, since a referee serves one thread."""
        return Referee(scenario, "auto", self.threads, self.cancel)

    def run(self, work: Callable[[], Value], then: Callable[[Value], None], failed: Callable[[str], None]) -> None:
        try:
            value = work()
        except InputError as error:
            failed(str(error))
        else:
            then(value)

    def give_way(self) -> None:
        """Let other work go first. A long job calls this between its steps."""
