"""Work that the games of one server do once between them, such as a score or a search."""

import hashlib
import io
import json
import pickle
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock, Timeout

from kanbanlab import files
from kanbanlab.errors import Cancelled
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.base import Scenario

Value = TypeVar("Value")
_SECONDS_BETWEEN_LOOKS = 0.05


class SharedWork:
    """The work on one scenario. Its results are pickled, so only the server's own account may write in the folder."""

    def __init__(self, folder: Path, scenario: Scenario, cancel: threading.Event) -> None:
        self._folder, self._scenario, self._cancel = folder, scenario, cancel
        # Par is hidden from some games, and changes no result.
        self._line = json.dumps(scenario.document | {"best_known": None}, sort_keys=True, default=str)

    def once(self, question: object, work: Callable[[], Value]) -> Value:
        """Return the result of `work`, from whichever game was first to ask the same question."""
        path = self._folder / hashlib.sha256(f"{self._line} {question!r}".encode(errors="replace")).hexdigest()
        with self._turn_at(path):
            if not path.exists():
                value = work()
                # On a full disk, each game does its own work.
                with suppress(OSError):
                    files.replace_whole(path, self._pickled(value))
                return value
        return self._unpickled(path.read_bytes())  # type: ignore[no-any-return]

    @contextmanager
    def _turn_at(self, path: Path) -> Iterator[None]:
        """Wait until this game may do the work, or another has done it."""
        with ExitStack() as held:
            while not path.exists():
                try:
                    held.enter_context(FileLock(path.with_suffix(".lock"), timeout=0))
                    break
                except Timeout:
                    if self._cancel.wait(_SECONDS_BETWEEN_LOOKS):
                        raise Cancelled from None
                except OSError:
                    break
            yield

    # Each game has its own copy of the scenario, which a result refers to.

    def _pickled(self, value: object) -> bytes:
        scenario = self._scenario

        class WithoutTheScenario(pickle.Pickler):
            def persistent_id(self, part: object) -> bool | None:
                return part is scenario or None

        WithoutTheScenario(data := io.BytesIO()).dump(value)
        return data.getvalue()

    def _unpickled(self, data: bytes) -> Any:
        scenario = self._scenario

        class WithTheScenario(pickle.Unpickler):
            def persistent_load(self, _: object) -> Scenario:
                return scenario

        return WithTheScenario(io.BytesIO(data)).load()


class SharingReferee(Referee):
    def __init__(self, scenario: Scenario, threads: int | None, cancel: threading.Event, folder: Path) -> None:
        super().__init__(scenario, "auto", threads, cancel)
        self._shared = SharedWork(folder, scenario, cancel)

    def score_all(self, chosen: Sequence[Mapping[str, object]], brief: bool = False) -> list[Result]:
        """Score each design once. No result is brief, since another game may need all of it."""
        score_all = super().score_all
        return [self._shared.once(one, partial(score_all, [one]))[0] for one in map(self.scenario.design, chosen)]
