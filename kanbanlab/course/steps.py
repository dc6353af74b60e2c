"""The steps of a lesson, and their pictures. docs/lessons.md defines every key."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from kanbanlab.course.narration import quoted
from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.numbers import parse_number
from kanbanlab.scenario import fields
from kanbanlab.scenario.fields import Name, OneOrMore, Prose, Table
from kanbanlab.scenario.goal import MetricName

MOST_OPTIONS = 5
MOST_ANSWER = 999_999
MOST_HAND_CARDS = 6
FIRST_KINDS = ("story", "predict", "tune", "optimize", "debrief", "quiz")
CHOICES = ("predict", "quiz", "diagnose")
QUESTIONS = (*CHOICES, "calculate")
# The keys that only one kind of step has.
_OWN_KEYS = {
    "calculate": ("mistakes", "unit", "tests"),
    "diagnose": ("find",),
    "hand": ("cards", "withdrawal", "visits"),
    "operate": ("season",),
}
_NEEDED_KEYS = {"calculate": ("answer",), "diagnose": ("find",), "hand": ("cards", "visits"), "operate": ("season",)}
_PICTURE_NEEDS = {
    "text": ("text",),
    "bars": ("bars",),
    "shelf": (),
    "histogram": ("metrics",),
    "curve": ("knob", "values", "metrics"),
    "time": ("knob", "values", "station"),
}


def _limit(value: object) -> float:
    is_share = isinstance(value, str) and value.strip().endswith("%")
    number = parse_number(str(value).strip()[:-1]) / 100 if is_share else parse_number(value)
    if not 0 <= number <= fields.MOST_AMOUNT:
        raise InputError(f"needs a number from 0 to {fields.MOST_AMOUNT:g}, not {shown(value)}")
    return number


def _drawing(value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"needs text in quotes, not {shown(value)}")
    return fields.tidy(f".{value}")[1:]


Whole = Annotated[int, fields.whole(0, MOST_ANSWER)]


class Setup(Table):
    """A run that a step shows: the lesson's line, with some knobs turned and some fields changed."""

    design: dict[str, Any] = Field(default_factory=dict)
    set: dict[str, Any] = Field(default_factory=dict)


class Option(Table):
    text: Prose
    # In a prediction: this option is the right one if the figure is below this, and no earlier one is.
    below: Annotated[float | None, fields.Reading(_limit, fields.TEXT)] = None
    # In a diagnosis: the station or the knob that it points at.
    at: Name | None = None
    # For a player who chose it wrongly.
    reply: Prose = ""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, written: Any) -> Any:
        return {"text": written} if isinstance(written, str) else written


class Mistake(Table):
    answer: Whole
    reply: Prose


class Picture(Table):
    kind: Annotated[str, fields.choice(*_PICTURE_NEEDS)]
    title: Prose = ""
    text: Annotated[str, fields.Reading(_drawing, fields.TEXT)] = ""
    # A formula for each label.
    bars: dict[Name, Name] = Field(default_factory=dict)
    metrics: OneOrMore[Name] = ()
    knob: Name = ""
    values: Annotated[tuple[Annotated[int, fields.whole(0, 10**9)], ...], Field(max_length=40)] = ()
    station: Name = ""

    @model_validator(mode="after")
    def _check_keys_of_kind(self) -> Self:
        needed = _PICTURE_NEEDS[self.kind]
        if missing := [key for key in needed if not getattr(self, key)]:
            raise InputError(f'a picture of kind "{self.kind}" needs "{missing[0]}"')
        if extra := sorted(self.model_fields_set - {"kind", "title", *needed}):
            raise InputError(f'a picture of kind "{self.kind}" takes no "{extra[0]}"')
        return self


class Step(Setup):
    kind: Annotated[str, fields.choice(*FIRST_KINDS, *_OWN_KEYS)]
    text: Prose
    options: tuple[Option, ...] = ()
    # The number of the right option, or the result of a calculation.
    answer: Whole = 0
    why: Prose = ""
    metric: MetricName = None
    versus: Setup | None = None
    claims: OneOrMore[Prose] = ()
    picture: Picture | None = None
    # The lesson that a player who gets this wrong should look at again, if it is not this one.
    revisit: Name = ""
    mistakes: tuple[Mistake, ...] = ()
    unit: Name = ""
    tests: Name = ""
    find: Annotated[str, fields.choice("bottleneck", "short loop")] = ""
    cards: Annotated[int, fields.whole(1, MOST_HAND_CARDS)] = 0
    withdrawal: Annotated[int, fields.whole(1, MOST_HAND_CARDS)] = 0
    visits: OneOrMore[Annotated[int, fields.whole(1, MOST_HAND_CARDS)]] = ()
    season: Any = None

    @property
    def is_question(self) -> bool:
        return self.kind in QUESTIONS

    @property
    def told(self) -> list[str]:
        """Every text of the step that may quote figures."""
        drawn = [self.picture.title, self.picture.text] if self.picture else []
        return [self.text, self.why, *(one.reply for one in self.options), *(m.reply for m in self.mistakes), *drawn]

    def allows(self, answer: int) -> bool:
        return 0 <= answer <= MOST_ANSWER if self.kind == "calculate" else 1 <= answer <= len(self.options)

    def reply_to(self, answer: int) -> str:
        if self.options:
            return self.options[answer - 1].reply
        return next((mistake.reply for mistake in self.mistakes if mistake.answer == answer), "")

    def answer_text(self, answer: int) -> str:
        return self.options[answer - 1].text if self.options else f"{answer} {self.unit}".strip()

    @model_validator(mode="after")
    def _check_keys_of_kind(self) -> Self:
        for kind, own in _OWN_KEYS.items():
            if kind != self.kind and (stray := [key for key in own if key in self.model_fields_set]):
                raise InputError(f'"{stray[0]}" belongs to a {kind} step')
        for key in _NEEDED_KEYS.get(self.kind, ()):
            if key not in self.model_fields_set or (key != "answer" and not getattr(self, key)):
                raise InputError(f'a {self.kind} step needs "{key}"')
        if self.kind == "tune" and (quoted(self.text) or self.claims):
            raise InputError("a tune step cannot quote figures: put them in the story before it")
        if self.picture and self.kind in ("tune", "hand", "diagnose"):
            raise InputError(f"a {self.kind} step has its own picture, and takes no other")
        if max(self.visits, default=0) > (self.withdrawal or self.cards):
            raise InputError('"visits" asks for more containers at once than the customer\'s loop has cards')
        if self.kind in CHOICES:
            self._check_options()
        elif self.options or (self.answer and self.kind != "calculate"):
            raise InputError('"options" and "answer" belong to a predict, diagnose or quiz step')
        return self

    def _check_options(self) -> None:
        if not 2 <= len(self.options) <= MOST_OPTIONS:
            raise InputError(f"needs 2 to {MOST_OPTIONS} options")
        if not 1 <= self.answer <= len(self.options):
            raise InputError(f'needs "answer", the number of the right option, from 1 to {len(self.options)}')
        if any(bool(option.at) != (self.kind == "diagnose") for option in self.options):
            raise InputError('each option of a diagnose step needs "at", and no other option takes it')
        if self.kind == "predict":
            limits = [option.below for option in self.options[:-1] if option.below is not None]
            if not self.metric:
                raise InputError('a prediction needs "metric", the figure that settles it')
            if len(limits) < len(self.options) - 1 or limits != sorted(limits) or self.options[-1].below:
                raise InputError('each option but the last needs "below", in rising order')
