"""A user's own file, which is read again whenever it is saved."""

from pathlib import Path

from kanbanlab.errors import InputError
from kanbanlab.evaluation.referee import with_a_goal
from kanbanlab.game.exercises import slot_of_file
from kanbanlab.game.tuning import Tuning
from kanbanlab.scenario.base import Scenario
from kanbanlab.sheets.opening import open_scenario
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions


class WatchedFile:
    def __init__(self, tuning: Tuning, path: Path, reading: SheetOptions = AS_IT_IS) -> None:
        self._tuning, self._path, self._reading = tuning, path, reading
        self._seen = self._stamp()

    def look(self) -> None:
        """Read the file again if it has changed. An editor may take the file away for a moment while it saves."""
        if not self._tuning.jobs.pending and (stamp := self._stamp()) not in (None, self._seen):
            self._seen = stamp
            self._tuning.jobs.run(self._read, self._take, self._refuse)

    def _stamp(self) -> tuple[int, int] | None:
        try:
            status = self._path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size

    def _read(self) -> Scenario:
        jobs, scenario = self._tuning.jobs, open_scenario(self._path, options=self._reading)
        if scenario.is_simulated != self._tuning.scenario.is_simulated:
            raise InputError(f"it is now a {scenario.kind}: open it again")
        # Refuses a run that is too large.
        jobs.referee(scenario)
        return with_a_goal(scenario, threads=jobs.threads, cancel=jobs.cancel)

    def _take(self, scenario: Scenario) -> None:
        self._tuning.move_to(scenario, slot_of_file(self._tuning.slot.progress, scenario))

    def _refuse(self, problem: str) -> None:
        self._tuning.fail(f"Not reloaded. {problem.replace(str(self._path), self._path.name)}")
