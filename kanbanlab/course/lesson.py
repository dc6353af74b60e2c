"""A lesson's file. docs/reference/lessons.md defines every key."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, model_validator

from kanbanlab.course import given
from kanbanlab.course.season import Season, load_season, season_names
from kanbanlab.course.steps.activities import Debrief, Operate, Optimize, Tune
from kanbanlab.course.steps.base import Setup, Step
from kanbanlab.course.steps.kinds import AnyStep
from kanbanlab.course.steps.questions import Calculate, Question
from kanbanlab.errors import InputError, pick, unknown
from kanbanlab.resources import shipped
from kanbanlab.scenario import fields, loading
from kanbanlab.scenario.base import Scenario, check_format
from kanbanlab.scenario.fields import Amount, Name, OneOrMore, Prose, Share, Table
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.reading import read_toml
from kanbanlab.scenario.validation import validate
from kanbanlab.search.catalog import METHODS
from kanbanlab.sheets.inquiry import Inquiry
from kanbanlab.sheets.opening import Consult, check_not_needed, is_sheet, open_scenario
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions

# Each format only adds kinds of step and keys, so an older file is read as it stands.
LESSON_FORMAT = 3
# How far from par a design may be for one, two and three stars. Within 1% counts as matching it.
GAPS = (0.25, 0.08, 0.01)


class Lesson(Table):
    format: int
    title: Name
    chapter: Name = "Your lessons"
    order: Amount = 0.0
    main_path: bool = False
    # Raised when the steps change, so that a saved place and saved answers are not taken for the new steps'.
    edition: Annotated[int, fields.whole(1, 1000)] = 1
    about: Prose = ""
    aim: Prose = ""
    scenario: Any
    set: dict[str, Any] = Field(default_factory=dict)
    start: dict[str, Any] = Field(default_factory=dict)
    unlocked: OneOrMore[Name] = ()
    solution: dict[str, Any] = Field(default_factory=dict)
    stars: tuple[Share, ...] = GAPS
    method: Name = "auto"
    chart: Annotated[str, fields.choice("tries", "limits")] = "tries"
    hints: OneOrMore[Prose] = ()
    steps: tuple[AnyStep, ...] = Field(alias="step")

    _name: str = PrivateAttr("")
    _seed: int | None = PrivateAttr(None)
    _document: dict[str, Any] = PrivateAttr(default_factory=dict)

    @property
    def name(self) -> str:
        return self._name

    @property
    def document(self) -> dict[str, Any]:
        """The lesson as written, but with a scenario file's tables in place of its path."""
        return self._document

    @property
    def tunes(self) -> bool:
        return self.has(Tune)

    def has(self, kind: type[Step]) -> bool:
        return any(isinstance(step, kind) for step in self.steps)

    def place_of(self, kind: type[Step]) -> int:
        """Return the place of the first step of a kind, counted from 0."""
        return next(at for at, step in enumerate(self.steps) if isinstance(step, kind))

    @property
    def varies(self) -> bool:
        """Whether it draws figures for each player."""
        return "given" in self.document

    @property
    def questions(self) -> dict[int, Question]:
        """The steps that ask something, by the number of the step, from 1."""
        return {number: step for number, step in enumerate(self.steps, 1) if isinstance(step, Question)}

    def valid_answers(self, answers: Mapping[int, int]) -> dict[int, int]:
        """Return the answers that fit the questions. Stored ones may be from before the lesson was changed."""
        asked = self.questions
        return {at: chosen for at, chosen in answers.items() if at in asked and asked[at].allows(chosen)}

    def step_to_resume(self, left_at: int) -> int:
        """Return the place, from 0, where a player goes on. A search is not stored, so its debrief leads back to it."""
        if left_at >= len(self.steps):
            return 0
        return self.place_of(Optimize) if isinstance(self.steps[left_at], Debrief) else left_at

    @property
    def words(self) -> str:
        """All that the lesson says."""
        return " ".join([*(step.words for step in self.steps), *self.hints, self.aim])

    @cached_property
    def whole_scenario(self) -> Scenario:
        """The scenario with every knob free, for the runs that steps show."""
        try:
            if isinstance(self.scenario, dict):
                return loading.build({"format": 1, "title": self.title} | self.scenario, self.name, self.set)
            return loading.load(str(self.scenario), self.set)
        except InputError as error:
            raise InputError(f"scenario: {error}") from None

    @cached_property
    def played_scenario(self) -> Scenario:
        """The scenario at the lesson's start, with the locked knobs held there and its solution as par."""
        whole = loading.with_runs(self.whole_scenario, self._seed, None)
        unlocked = [pick("knob", name, whole.knobs) for name in self.unlocked] or list(whole.knobs)
        knobs = {
            name: whole.knobs[name].model_dump() | {"start": at} | ({} if name in unlocked else {"min": at, "max": at})
            for name, at in whole.design(self.start).items()
        }
        held = whole.document | {"knobs": knobs, "best_known": {}}
        played = loading.build(held, whole.name)
        try:
            played.design(self.solution)
        except InputError as error:
            raise InputError(f"solution (it may turn unlocked knobs only): {error}") from None
        return loading.build(held | {"best_known": self.solution}, whole.name)

    def on_seed(self, seed: int) -> "Lesson":
        """Return the lesson with another seed for its tuning, and with its figures drawn once and for all.

        The steps' runs keep their own seed, for which their words and answers were written.
        """
        lesson = build_lesson(_with_figures(self.document, seed), self.name)
        lesson._seed = seed
        return lesson

    def with_figures(self, luck: int) -> "Lesson":
        return build_lesson(self.document, self.name, luck=luck) if self.varies else self

    def season_of(self, step: Operate) -> Season:
        is_own = isinstance(step.season, dict)
        return load_season(step.season if is_own else pick("season", str(step.season), season_names()))

    def shown(self, setup: Setup) -> tuple[Scenario, Design]:
        scenario = loading.vary(self.whole_scenario, setup.set) if setup.set else self.whole_scenario
        return scenario, scenario.design(self.start | setup.design)

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        kinds = [type(step) for step in self.steps]
        for kind in kinds:
            if kind.since_format > self.format:
                raise InputError(f'a step of kind "{kind.kind}" needs "format = {kind.since_format}"')
        if self.format < 3 and any(isinstance(step, Calculate) and step.hint for step in self.steps):
            raise InputError('"hint" needs "format = 3"')
        if self.format == 1 and kinds.count(Tune) != 1:
            raise InputError('needs exactly one step of kind "tune", or else "format = 2"')
        if not kinds or kinds.count(Tune) > 1 or kinds.count(Operate) > 1:
            raise InputError('needs a step, and at most one each of the kinds "tune" and "operate"')
        if self.tunes and "solution" not in self.model_fields_set:
            raise InputError('needs the key "solution"')
        for at, kind in enumerate(kinds):
            if kind.comes_after and kind.comes_after not in kinds[:at]:
                raise InputError(f'a step of kind "{kind.kind}" needs one of kind "{kind.comes_after.kind}" before it')
        if len(self.stars) != len(GAPS) or list(self.stars) != sorted(self.stars, reverse=True):
            raise InputError("stars: needs three falling shares, the gaps from par for one, two and three stars")
        pick("method", self.method, METHODS)
        return self

    @property
    def unused_keys(self) -> list[str]:
        """A sentence for each key that stands where it does nothing."""
        found = []
        if "method" in self.document and not self.has(Optimize):
            found.append('"method" has no effect with no optimize step')
        if not self.tunes:
            for_tuning = [key for key in ("solution", "hints", "stars") if self.document.get(key)]
            found += [f'"{key}" has no effect with no tune step' for key in for_tuning]
        for number, step in enumerate(self.steps, 1):
            found += [f'step {number}: "{key}" has no effect in this {step.kind} step' for key in step.unused_keys()]
        return found

    def check_against_scenario(self) -> None:
        if self.played_scenario.goal is None and self.tunes:
            raise InputError("scenario: needs a [goal]")
        if not self.played_scenario.free_knobs and self.tunes:
            raise InputError("needs a knob to turn, whose max is above its min")
        for number, step in enumerate(self.steps, 1):
            try:
                for setup in filter(None, (step, step.versus)):
                    scenario, _ = self.shown(setup)
                    step.check_against(scenario)
                if isinstance(step, Operate) and not self.season_of(step).rules.rivals:
                    raise InputError("its season has no [rivals] yet: kanbanlab check finds them for a season's file")
            except InputError as error:
                raise InputError(f"step {number}: {error}") from None


def is_lesson(document: Mapping[str, Any]) -> bool:
    return any(key.casefold() in ("step", "scenario") for key in document)


def _with_figures(document: dict[str, Any], luck: int) -> dict[str, Any]:
    if "given" not in document:
        return document
    steps = given.filled(document.get("step", []), given.draw(document["given"], luck))
    return {key: value for key, value in document.items() if key != "given"} | {"step": steps}


def build_lesson(document: dict[str, Any], name: str, folder: Path | None = None, luck: int = 0) -> Lesson:
    """Make a lesson from its tables. With no `folder` the lesson may name a preset, but no file."""
    document = fields.fold_keys(document)
    check_format(document, LESSON_FORMAT)
    reference = document.get("scenario")
    if isinstance(reference, str) and reference.casefold() not in loading.preset_names():
        if folder is None or not Path(reference).suffix:
            pick("scenario", reference, loading.preset_names())
        document["scenario"] = read_toml((folder or Path()) / reference)
    lesson = validate(Lesson, _with_figures(document, luck))
    lesson._name, lesson._document = name, document
    return lesson


def read_lesson(path: Path, checked: bool = True) -> Lesson:
    document = read_toml(path)
    try:
        lesson = build_lesson(document, path.stem, path.parent)
        if checked:
            lesson.check_against_scenario()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return lesson


def find_playable(name: str) -> Path:
    """Return the file of a shipped lesson's or preset's name, or of a path."""
    lessons = {path.stem: path for path in shipped("lessons").glob("*.toml")}
    try:
        return lessons.get(name.casefold()) or loading.find(name)
    except InputError:
        names = [*sorted(lessons), *loading.preset_names(), *(path.stem for path in shipped("seasons").glob("*.toml"))]
        raise InputError(f"{unknown('lesson or scenario', name, names)} Or give the path of a file.") from None


def read_playable(
    path: Path, options: SheetOptions = AS_IT_IS, consult: Consult = Inquiry.settled
) -> Lesson | Scenario:
    if is_sheet(path) or not is_lesson(read_toml(path)):
        return open_scenario(path, None, options, consult)
    check_not_needed(options, path)
    return read_lesson(path)


def course() -> list[Lesson]:
    """Return the shipped lessons in their order. CI has checked them, so their scenarios load only when needed."""
    lessons = [read_lesson(path, checked=False) for path in shipped("lessons").glob("*.toml")]
    return sorted(lessons, key=lambda lesson: (lesson.order, lesson.name))
