"""What is kept of a player's work on one lesson or line."""

from typing import Annotated, Any, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, SerializerFunctionWrapHandler, model_serializer

from kanbanlab.scenario.fields import Prose
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.tables import MOST_SEED

MOST_TRIES_KEPT = 1000
MOST_DECISIONS = 500
Count = Annotated[int, Field(ge=0)]
# The keys that each later format of progress has added, with their values while they are not used.
_ADDED_KEYS: dict[int, dict[str, object]] = {
    2: {"play": None, "best_play": None, "edition": 1, "luck": 0, "missed": None},
    3: {"advised": False, "medal": False, "held_off": 0},
}


class Decision(NamedTuple):
    """An order to turn a knob, so many milliseconds into a season."""

    at: int
    knob: str
    value: int


class Play(BaseModel):
    """A season's luck and decisions, from which all else is replayed."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    seed: Annotated[int, Field(ge=0, le=MOST_SEED)]
    word: Prose = ""
    # How many plays have been begun, with this one.
    number: Count = 1
    decisions: tuple[Decision, ...] = ()
    reached: Count = 0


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
    # The step and the answers belong to this edition of the lesson, with its figures drawn on this luck.
    edition: Count = 1
    luck: Count = 0
    # From the last time that it was finished: the lessons of the questions that were missed.
    missed: tuple[Prose, ...] | None = None
    forfeited: bool = False
    # The player has had a hint, the coach's advice or the optimizer's, so a medal can no longer be won.
    advised: bool = False
    medal: bool = False
    # The most designs that the optimizer has needed to catch the player.
    held_off: Count = 0
    # In an assignment that locks the optimizer: the work as it was when handed in.
    handed_in: "Record | None" = None
    # In a season: the latest play, and the finished one that `rank` is of.
    play: Play | None = None
    best_play: Play | None = None

    @model_serializer(mode="wrap")
    def _without_unused_keys(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Leave out unused keys, so that a record is written as the oldest format that holds it has it."""
        unused = [
            key for keys in _ADDED_KEYS.values() for key, default in keys.items() if getattr(self, key) == default
        ]
        return {key: value for key, value in write(self).items() if key not in unused}

    @property
    def oldest_format(self) -> int:
        """The first format of progress that can hold it."""
        used = [
            at for at, keys in _ADDED_KEYS.items() for key, default in keys.items() if getattr(self, key) != default
        ]
        return max(used, default=1)

    @property
    def has_a_best(self) -> bool:
        return self.best is not None or self.best_play is not None

    def merged(self, newer: "Record") -> "Record":
        """Return all that either has. The newer one says where the player is, but never worsens the best."""
        ranked = [record for record in (newer, self) if record.has_a_best]
        better = min(ranked, key=lambda record: record.rank, default=newer)
        place = self if newer.edition < self.edition else newer
        same_questions = (self.edition, self.luck) == (newer.edition, newer.luck)
        return Record(
            step=place.step,
            edition=place.edition,
            luck=place.luck,
            missed=self.missed if newer.missed is None else newer.missed,
            finished=self.finished or newer.finished,
            stars=max(self.stars, newer.stars),
            best=better.best,
            rank=better.rank,
            tries=_union(self.tries, newer.tries),
            borrowed=_union(self.borrowed, newer.borrowed),
            answers=self.answers | newer.answers if same_questions else place.answers,
            forfeited=self.forfeited or newer.forfeited,
            advised=self.advised or newer.advised,
            medal=self.medal or newer.medal,
            held_off=max(self.held_off, newer.held_off),
            handed_in=self.handed_in or newer.handed_in,
            play=newer.play or self.play,
            best_play=better.best_play,
        )


def _union(older: list[Design], newer: list[Design]) -> list[Design]:
    return list({frozenset(design.items()): design for design in [*older, *newer]}.values())[-MOST_TRIES_KEPT:]
