"""The kinds of step that ask a question. An answer is a whole number: an option's, or a calculation's result."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import model_validator

from kanbanlab.course.steps.base import Step
from kanbanlab.errors import InputError, pick, shown
from kanbanlab.evaluation.result import Result
from kanbanlab.quantities.numbers import parse_number
from kanbanlab.scenario import fields
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.fields import Name, Prose, Table

MOST_OPTIONS = 5
MOST_ANSWER = 999_999

Answer = Annotated[int, fields.whole(0, MOST_ANSWER)]


def _limit(value: object) -> float:
    is_share = isinstance(value, str) and value.strip().endswith("%")
    number = parse_number(str(value).strip()[:-1]) / 100 if is_share else parse_number(value)
    if not 0 <= number <= fields.MOST_AMOUNT:
        raise InputError(f"needs a number from 0 to {fields.MOST_AMOUNT:g}, not {shown(value)}")
    return number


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
    answer: Answer
    reply: Prose


class Settled(NamedTuple):
    """The answer that a simulation gives, and the figure that decides it."""

    answer: int
    figure: float


class Question(Step):
    """The base of the kinds that ask something."""

    uses: ClassVar[tuple[str, ...]] = ("why", "revisit")

    # The right answer, as the lesson's author marked it.
    answer: Answer

    def allows(self, answer: int) -> bool:
        """Tell whether a player could give this answer."""
        raise NotImplementedError

    def answer_text(self, answer: int) -> str:
        raise NotImplementedError

    def reply_to(self, answer: int) -> str:
        """Return what the lesson says to a player who gave this wrong answer. It may be empty."""
        raise NotImplementedError


class Calculate(Question):
    """The player works out a whole number, and types it."""

    kind = "calculate"
    heading = "Work it out"
    since_format = 2

    mistakes: tuple[Mistake, ...] = ()
    # For a first wrong answer that is none of the mistakes.
    hint: Prose = ""
    unit: Name = ""
    # A knob. The line is run with the player's number on it.
    tests: Name = ""

    @property
    def narrated_texts(self) -> list[str]:
        return [*super().narrated_texts, self.hint, *(mistake.reply for mistake in self.mistakes)]

    def allows(self, answer: int) -> bool:
        return 0 <= answer <= MOST_ANSWER

    def answer_text(self, answer: int) -> str:
        return f"{answer} {self.unit}".strip()

    def reply_to(self, answer: int) -> str:
        return next((mistake.reply for mistake in self.mistakes if mistake.answer == answer), "")

    def hint_after(self, answer: int) -> str:
        return self.reply_to(answer) or self.hint or f"That is too {'little' if answer < self.answer else 'much'}."

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        if self.tests:
            pick("knob", self.tests, scenario.knobs)


class Choice(Question):
    """The base of the questions that have options. Options are numbered from 1."""

    options_point_at_something: ClassVar[bool] = False

    options: tuple[Option, ...] = ()
    answer: Answer = 0

    @property
    def narrated_texts(self) -> list[str]:
        return super().narrated_texts + [option.reply for option in self.options]

    @property
    def words(self) -> str:
        return " ".join([super().words, *(option.text for option in self.options)])

    def allows(self, answer: int) -> bool:
        return 1 <= answer <= len(self.options)

    def answer_text(self, answer: int) -> str:
        return self.options[answer - 1].text

    def reply_to(self, answer: int) -> str:
        return self.options[answer - 1].reply

    def unused_keys(self) -> list[str]:
        unused = super().unused_keys()
        if "below" not in self.uses and any(option.below is not None for option in self.options):
            unused.append("below")
        return unused

    @model_validator(mode="after")
    def _check_options(self) -> Self:
        if not 2 <= len(self.options) <= MOST_OPTIONS:
            raise InputError(f"needs 2 to {MOST_OPTIONS} options")
        if not self.allows(self.answer):
            raise InputError(f'needs "answer", the number of the right option, from 1 to {len(self.options)}')
        if any(bool(option.at) != self.options_point_at_something for option in self.options):
            raise InputError('each option of a diagnose step needs "at", and no other option takes it')
        return self


class Quiz(Choice):
    """The player chooses an option, and the lesson's author says which one is right."""

    kind = "quiz"
    heading = "Check yourself"


class SimulatedChoice(Choice):
    """The base of the questions on which the simulation, and not the author, has the last word."""

    def settle(self, runs: Mapping[str, Result]) -> Settled:
        """Return the right option, as the step's runs show it."""
        raise NotImplementedError

    def runs_needed(self, with_claims: bool = False) -> frozenset[str]:
        return super().runs_needed(with_claims) | {"run"}


class Predict(SimulatedChoice):
    """The player says what a run will give, and then watches it."""

    kind = "predict"
    heading = "Predict"
    uses = ("why", "revisit", "metric", "below")

    @property
    def limits(self) -> list[float]:
        """The figures at which one option ends and the next begins."""
        return [option.below for option in self.options if option.below is not None]

    def runs_needed(self, with_claims: bool = False) -> frozenset[str]:
        return super().runs_needed(with_claims) | {"versus"}

    def settle(self, runs: Mapping[str, Result]) -> Settled:
        assert self.metric
        figure = runs["run"].metrics[self.metric].mean
        if self.versus:
            base = runs["versus"].metrics[self.metric].mean
            figure = figure / base if base else float("inf")
        return Settled(1 + sum(figure >= limit for limit in self.limits), figure)

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if not self.metric:
            raise InputError('a prediction needs "metric", the figure that settles it')
        *earlier, last = self.options
        limits = [option.below for option in earlier if option.below is not None]
        if len(limits) < len(earlier) or limits != sorted(limits) or last.below:
            raise InputError('each option but the last needs "below", in rising order')
        return self


class Diagnose(SimulatedChoice):
    """The player reads a run's result, and names its bottleneck or the loop that most needs a card."""

    kind = "diagnose"
    heading = "Diagnose"
    since_format = 2
    has_own_picture = True
    options_point_at_something = True

    find: Annotated[str, fields.choice("bottleneck", "short loop")]

    @property
    def finds_the_bottleneck(self) -> bool:
        return self.find == "bottleneck"

    def settle(self, runs: Mapping[str, Result]) -> Settled:
        if self.finds_the_bottleneck:
            busy = [busy_share(runs["run"], str(option.at)) for option in self.options]
            return Settled(1 + busy.index(max(busy)), max(busy))
        with_a_card_more = {number: runs[f"more{number}"] for number in range(1, len(self.options) + 1)}
        best = min(with_a_card_more, key=lambda number: with_a_card_more[number].rank)
        return Settled(best, with_a_card_more[best].objective)


def busy_share(result: Result, station: str) -> float:
    """Return the share of its time in which a station waited for nothing."""
    return 1 - result.share_waiting(pick("station", station, result.stations))
