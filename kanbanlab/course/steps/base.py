"""What every step of a lesson has."""

from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from kanbanlab.course.narration import quoted, runs_named_in
from kanbanlab.course.steps.picture import Picture
from kanbanlab.errors import InputError, pick
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.fields import Name, OneOrMore, Prose, Table
from kanbanlab.scenario.goal import MetricName


class Setup(Table):
    """A run that a step shows: the lesson's line, with some knobs turned and some fields changed."""

    design: dict[str, Any] = Field(default_factory=dict)
    set: dict[str, Any] = Field(default_factory=dict)


class Step(Setup):
    """The base of every kind of step. Its fields are the keys that a file may give to a step of any kind."""

    # The step's `kind` in a lesson's file, and its heading on the screen.
    kind: ClassVar[str]
    heading: ClassVar[str]
    # The first format of lesson that has this kind.
    since_format: ClassVar[int] = 1
    # The kind of step that has to come somewhere before this one.
    comes_after: ClassVar[type["Step"] | None] = None
    has_own_picture: ClassVar[bool] = False
    # Which of "why", "revisit" and "metric" do something in this kind. `kanbanlab check` points out the others.
    uses: ClassVar[tuple[str, ...]] = ()

    text: Prose
    why: Prose = ""
    metric: MetricName = None
    versus: Setup | None = None
    claims: OneOrMore[Prose] = ()
    picture: Picture | None = None
    # The lesson that a player who gets this wrong should look at again, if it is not this one.
    revisit: Name = ""

    @property
    def narrated_texts(self) -> list[str]:
        """Every text of the step that may quote figures."""
        on_the_picture = [self.picture.title, self.picture.text] if self.picture else []
        return [self.text, self.why, *on_the_picture]

    @property
    def words(self) -> str:
        """All that the step can say."""
        return " ".join(self.narrated_texts)

    def runs_needed(self, with_claims: bool = False) -> frozenset[str]:
        """Return the names of the runs that the step needs, such as "run" and "versus"."""
        formulas = list(self.picture.bars.values()) if self.picture else []
        if with_claims:
            formulas += self.claims
        return frozenset(quoted(" ".join(self.narrated_texts)) | runs_named_in(" ".join(formulas)))

    def unused_keys(self) -> list[str]:
        """Return the keys that are written in the step and do nothing there."""
        unused = [key for key in ("why", "revisit", "metric") if getattr(self, key) and key not in self.uses]
        if self.versus and "versus" not in self.runs_needed(with_claims=True):
            unused.append("versus")
        return unused

    def check_against(self, scenario: Scenario) -> None:
        """Raise an InputError if the step names something that the scenario of one of its runs lacks."""
        if self.metric:
            pick("metric", self.metric, scenario.metric_names)

    @model_validator(mode="after")
    def _check_picture(self) -> Self:
        if self.picture and self.has_own_picture:
            raise InputError(f"a {self.kind} step has its own picture, and takes no other")
        return self
