"""A part's loop, with its lead time as the unit of time."""

import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from kanbanlab.sheets.parts.spans import Span


@dataclass(frozen=True)
class Part:
    name: str
    # As an error names it: "row 7".
    place: str
    # The mean use in one lead time, and its standard deviation if the lead time never varied.
    use: float
    sd: float | None
    container: float
    # The use in each period, and a period's length in lead times.
    history: tuple[float, ...] = ()
    period: float = 1
    # The standard deviation over the mean: of the lead time, and of the use over the span that shows lumps.
    lead_cv: float = 0
    lumpiness: float = 0
    least_order: float = 0
    # Toyota's margin, as a share of `use`.
    safety: float | None = None
    service: float | None = None
    cards: int | None = None
    price: float | None = None
    notes: tuple[str, ...] = ()
    # As the list has it, such as "10 days".
    lead_time_given: str = ""
    # In the unit of its history, or else of its use.
    lead_time: Span = Span(1, "")  # noqa: RUF009 (it is immutable)


def name_key(name: str) -> str:
    """Return a key that is the same however a name was typed. A part whose history is split gets too few cards."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


class BadRow(NamedTuple):
    place: str
    name: str
    reason: str

    def __str__(self) -> str:
        return f'{self.place}, part "{self.name}": {self.reason}' if self.name else f"{self.place}: {self.reason}"
