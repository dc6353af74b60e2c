"""What `kanbanlab check` has to say about a lesson, a scenario or a season."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    text: str

    @property
    def is_fault(self) -> bool:
        return isinstance(self, Fault)


class Fault(Finding):
    """The file cannot be played as it is written."""


class Weakness(Finding):
    """The file can be played, but it could be better."""
