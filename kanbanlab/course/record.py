"""What is kept of a player's work on one lesson or line."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from kanbanlab.scenario.knobs import Design

MOST_TRIES_KEPT = 1000
Count = Annotated[int, Field(ge=0)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)

    step: Count = 0
    finished: bool = False
    stars: Annotated[int, Field(ge=0, le=3)] = 0
    best: Design | None = None
    # The best design's place in the referee's order, where lower is better.
    rank: tuple[float, ...] = ()
    tries: list[Design] = []
    # Designs that the optimizer showed the player, which win nothing.
    borrowed: list[Design] = []
    # By the number of the step, from 1.
    answers: dict[int, int] = {}
    forfeited: bool = False
    # In an assignment that locks the optimizer: the work as it was when handed in.
    handed_in: "Record | None" = None

    def merged(self, newer: "Record") -> "Record":
        """All that either has. The newer one says where the player is, but never worsens the best."""
        ranked = [record for record in (newer, self) if record.best is not None]
        better = min(ranked, key=lambda record: record.rank, default=newer)
        return Record(
            step=newer.step,
            finished=self.finished or newer.finished,
            stars=max(self.stars, newer.stars),
            best=better.best,
            rank=better.rank,
            tries=_union(self.tries, newer.tries),
            borrowed=_union(self.borrowed, newer.borrowed),
            answers=self.answers | newer.answers,
            forfeited=self.forfeited or newer.forfeited,
            handed_in=self.handed_in or newer.handed_in,
        )


def _union(older: list[Design], newer: list[Design]) -> list[Design]:
    return list({frozenset(design.items()): design for design in [*older, *newer]}.values())[-MOST_TRIES_KEPT:]
