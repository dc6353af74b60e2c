"""An assignment: exercises and the rules for them, whole in one file. docs/guides/teaching.md describes it."""

import hashlib
import json
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AwareDatetime, Field, model_validator

from kanbanlab.classroom import sealing
from kanbanlab.classroom.documents import read_document, readable
from kanbanlab.course.lesson import Lesson, build_lesson
from kanbanlab.course.progress import Progress
from kanbanlab.course.record import MOST_TRIES_KEPT
from kanbanlab.course.season import Season, build_season
from kanbanlab.errors import InputError, naming
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.exercises import scenario_of
from kanbanlab.game.offers import Offer, playable_offer
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.seasons.rivals import rivals_on
from kanbanlab.scenario import fields, loading
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.fields import Name, Prose, Table
from kanbanlab.scenario.tables import MOST_SEED
from kanbanlab.scenario.validation import validate
from kanbanlab.sentences import counted

# Each format only adds keys, so an older file is read as it stands. Format 2 adds seasons, keys, variants and a
# checksum. Format 3 adds weights, each exercise's tries, a closing time and exams, and gives answers no stars.
ASSIGNMENT_FORMAT = 3
MOST_EXERCISES = 50
MOST_VARIANTS = 500
MOST_WEIGHT = 1000
Tries = Annotated[int, fields.whole(1, MOST_TRIES_KEPT)]


class Variant(Table):
    """What one student's version of an exercise has of its own."""

    changes: dict[str, str]
    par: dict[str, Any]
    optimizer: dict[str, Any]
    # In an exam, the whole lesson is the student's own.
    document: dict[str, Any] = Field(default_factory=dict)


class Exercise(Table):
    name: Name
    kind: Annotated[str, fields.choice("lesson", "scenario", "season")]
    # The lesson's or scenario's own tables, so that a later kanbanlab's lessons change nothing here.
    document: dict[str, Any]
    # The best design known on the class's luck, and the one that the optimizer found. In a season, its two rivals.
    par: dict[str, Any] = Field(default_factory=dict)
    optimizer: dict[str, Any] = Field(default_factory=dict)
    # In a variant: how the line that is tuned differs from the document's.
    changes: dict[str, str] = Field(default_factory=dict)
    # The points that it is worth, in place of one for each star and answer, and a limit in place of the assignment's.
    weight: Annotated[int, fields.whole(0, MOST_WEIGHT)] | None = None
    tries: Tries | None = None

    def playable(self, seed: int, sealed: bool = False) -> Lesson | Scenario | Season:
        """Build what a student plays, on the class's seed and with any changes of their variant."""
        if self.kind == "season":
            rivals = {"fixed": self.par, "adaptive": self.optimizer}
            return build_season(self.document | {"seed": seed, "rivals": rivals}, self.name)
        if self.kind == "scenario":
            scenario = loading.build(self.document | {"best_known": None}, self.name)
            return self._line_to_tune(loading.with_runs(scenario, seed, None), sealed)
        document = sealing.with_dummy_answers(self.document) if sealed else self.document
        document = sealing.on_its_own_line(document) if self.changes else document
        lesson = build_lesson(document | {"solution": self.par}, self.name).on_seed(seed)
        # Only the line that is tuned changes. The steps keep the one for which their words were written.
        return lesson.model_copy(update={"played_scenario": self._line_to_tune(lesson.played_scenario, sealed)})

    def _line_to_tune(self, scenario: Scenario, sealed: bool) -> Scenario:
        """Return the scenario with the variant's changes, and with par unless that is hidden."""
        document = (loading.vary(scenario, self.changes) if self.changes else scenario).document
        return loading.build(document | {"best_known": None if sealed else self.par}, scenario.name)

    def sealed(self) -> "Exercise":
        """Return the exercise without answers or par. A season keeps its rivals, since they run beside the player."""
        hidden: dict[str, Any] = {} if self.kind == "season" else {"par": {}, "optimizer": {}}
        return self.model_copy(update=hidden | {"document": sealing.without_answers(self.document)})


class Assignment(Table):
    format: int
    # "assignment", or "key" for the teacher's copy of a sealed one.
    kind: Name
    title: Name
    seed: Annotated[int, fields.whole(0, MOST_SEED)]
    tries: Tries | None = None
    lock_optimizer: bool = False
    closes: AwareDatetime | None = None
    # Submissions and saved progress refer to it. It stays the same when only words are mended.
    id: Name
    checksum: Prose = ""
    # It holds no answers, solutions or par.
    sealed: bool = False
    # The number of this student's variant, from 1.
    variant: Annotated[int, fields.whole(0, MOST_VARIANTS)] = 0
    exercises: tuple[Exercise, ...]
    # In a key: for each variant, its version of each exercise.
    variants: tuple[tuple[Variant, ...], ...] = ()

    @model_validator(mode="after")
    def _check_exercises(self) -> Self:
        names = [exercise.name.casefold() for exercise in self.exercises]
        if not 1 <= len(names) <= MOST_EXERCISES:
            raise InputError(f"needs 1 to {MOST_EXERCISES} exercises, not {len(names)}")
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f'two exercises are called "{twice[0]}": each needs its own file name')
        if any(len(variant) != len(names) for variant in self.variants):
            raise InputError("variants: each needs a version of every exercise")
        return self

    def of_variant(self, number: int) -> "Assignment":
        """Return one variant, with its answers still in it. Number 0 is the assignment as it was written."""
        if not number:
            return self
        pairs = zip(self.exercises, self.variants[number - 1], strict=True)
        exercises = [exercise.model_dump() | variant.model_dump(exclude_defaults=True) for exercise, variant in pairs]
        return self.changed(exercises=exercises, variant=number, variants=())

    def for_students(self, variant: int = 0) -> "Assignment":
        """Return what a student is given. From a key, that is one variant with the answers taken out."""
        if self.kind != "key":
            return self
        own = self.of_variant(variant)
        exercises = [exercise.sealed().model_dump() for exercise in own.exercises]
        return own.changed(kind="assignment", sealed=True, exercises=exercises, variants=())

    def changed(self, **keys: object) -> "Assignment":
        return validate(Assignment, self.model_dump() | keys)

    def text(self) -> str:
        """Write the file, with a checksum by which an edit is noticed."""
        rules = {"format": max(self.format, 2), "tries": self.tries, "lock_optimizer": self.lock_optimizer}
        written = self.model_dump(exclude_defaults=True) | rules
        document = {key: written[key] for key in Assignment.model_fields if key in written}
        return readable(document | {"checksum": fingerprint(document, "checksum")})

    @cached_property
    def playables(self) -> dict[str, Lesson | Scenario | Season]:
        """Each exercise by its name, built and checked."""
        found = {}
        for exercise in self.exercises:
            with naming(f'exercise "{exercise.name}"'):
                found[exercise.name] = playable = exercise.playable(self.seed, self.sealed)
                if isinstance(playable, Season):
                    rivals_on(playable, self.seed)
                    continue
                if isinstance(playable, Lesson):
                    playable.check_against_scenario()
                Referee(scenario_of(playable)).scenario.design(exercise.optimizer)
        return found

    def slot(self, progress: Progress, name: str) -> SaveSlot:
        own = f"{self.id}-{self.variant}" if self.variant else self.id
        rules = self.tries_in(name), self.lock_optimizer, self.sealed, self.closes
        return SaveSlot(progress, f"assignment:{own}/{name}", True, *rules)

    def tries_in(self, name: str) -> int | None:
        return next(exercise.tries for exercise in self.exercises if exercise.name == name) or self.tries

    def gives_stars_in(self, name: str) -> bool:
        """Tell whether an exercise's stars count. Before format 3, answers alone earned stars as well as points."""
        playable = self.playables[name]
        return self.format < 3 or isinstance(playable, Season) or is_tuned(playable)

    def offer(self, progress: Progress, name: str) -> Offer:
        offer = playable_offer("Exercises", self.playables[name], self.slot(progress, name))
        exercise = next(one for one in self.exercises if one.name == name)
        terms = [f"Tries: {exercise.tries}."] if exercise.tries else []
        terms += [] if exercise.weight is None else [f"It is worth {counted(exercise.weight, 'point')}."]
        return offer._replace(about=" ".join([*terms, offer.about]))

    @property
    def rules(self) -> str:
        tries = f"{self.tries} {'try' if self.tries == 1 else 'tries'} each" if self.tries else "Unlimited tries"
        tries = "Limited tries" if any(exercise.tries for exercise in self.exercises) else tries
        if self.closes:
            return f"{tries}. Work after {self.closes.astimezone():%d %B at %H:%M} is not kept."
        return f"{tries}; the optimizer is {'locked until you hand in' if self.lock_optimizer else 'open'}."


def is_tuned(playable: Lesson | Scenario) -> bool:
    """Tell whether a design is handed in for it. Some lessons only ask questions."""
    return not isinstance(playable, Lesson) or playable.tunes


def fingerprint(document: dict[str, Any], kept_in: str = "id") -> str:
    """Return a hash of a whole document, but for the key in which that hash is kept."""
    content = {key: value for key, value in document.items() if key != kept_in}
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:12]


def read_assignment(path: Path) -> Assignment:
    """Read an assignment, or the key to one."""
    document = read_document(path, ("assignment", "key"), ASSIGNMENT_FORMAT)
    with naming(path):
        assignment = validate(Assignment, document)
        # In format 1, the id was the checksum.
        kept_in = "checksum" if "checksum" in document else "id"
        if document.get(kept_in) != fingerprint(document, kept_in):
            raise InputError("has been changed since it was assigned. Get a fresh copy, or run assign again.")
        # This builds every exercise, and so refuses a bad one.
        assert assignment.playables
    return assignment
