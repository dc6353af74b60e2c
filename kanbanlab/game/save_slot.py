"""Where a player's work on one lesson or line is kept, and under what rules it is done."""

from dataclasses import dataclass
from datetime import UTC, datetime

from kanbanlab.course.progress import Progress
from kanbanlab.course.record import Record
from kanbanlab.scenario.knobs import Design


@dataclass(frozen=True)
class SaveSlot:
    progress: Progress
    key: str
    # In an assignment an answer, once given, stands.
    assigned: bool = False
    most_tries: int | None = None
    locks_optimizer: bool = False
    # The answers and par are in the teacher's key, so the game knows only what a run can show.
    sealed: bool = False
    # From then on, nothing is saved.
    closes: datetime | None = None

    @property
    def record(self) -> Record:
        return self.progress.record(self.key)

    @property
    def is_closed(self) -> bool:
        return self.closes is not None and datetime.now(UTC) > self.closes

    @property
    def optimizer_locked(self) -> bool:
        return self.locks_optimizer and not self.record.handed_in

    @property
    def tries_left(self) -> int | None:
        """The tries that are left, or None with no limit. The limit is lifted once the work is handed in for good."""
        if self.most_tries is None or self.record.handed_in:
            return None
        return max(0, self.most_tries - len(self.record.tries))

    @property
    def restricted(self) -> bool:
        """The coach and the solution would get round a limit on tries, or stand in for the optimizer."""
        return self.sealed or self.optimizer_locked or self.tries_left is not None

    @property
    def hides_par(self) -> bool:
        """Whether par's score is hidden. It can give its design away, as when the goal is the fewest cards."""
        return self.assigned and self.restricted

    def may_try(self, design: Design) -> bool:
        return self.tries_left != 0 or design in self.record.tries

    def save(self, record: Record) -> None:
        if not self.is_closed:
            self.progress.save(self.key, record)
