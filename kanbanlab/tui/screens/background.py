"""A game's slow work, done off the screen's thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from textual.message import Message
from textual.widget import Widget

from kanbanlab.errors import Cancelled, InputError
from kanbanlab.game.jobs import Jobs, Value
from kanbanlab.tui.terminal import courtesy


class JobDone(Message, bubble=False):
    def __init__(self, then: Callable[[], None]) -> None:
        super().__init__()
        self.then = then


class Background(Jobs):
    """Threads, since process pools fail inside Textual and the engine runs without the GIL."""

    def __init__(self, owner: Widget, threads: int | None, shared: Path | None) -> None:
        """Set up jobs on threads. `owner` is sent a JobDone for each job, and has to pass it to `finish`."""
        super().__init__(threads, shared)
        self._owner = owner

    def run(self, work: Callable[[], Value], then: Callable[[Value], None], failed: Callable[[str], None]) -> None:
        def job() -> None:
            try:
                done = JobDone(partial(then, work()))
            except Cancelled:
                done = JobDone(lambda: None)
            except InputError as error:
                done = JobDone(partial(failed, str(error)))
            self._owner.post_message(done)

        self.pending += 1
        self._owner.run_worker(job, thread=True)

    def finish(self, done: JobDone) -> None:
        self.pending -= 1
        if not self.cancel.is_set():
            done.then()

    def give_way(self) -> None:
        courtesy.stand_back()
