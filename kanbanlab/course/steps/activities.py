"""The kinds of step that ask no question: the player watches, works or tunes."""

from typing import Annotated, Any, Self

from pydantic import model_validator

from kanbanlab.course.narration import quoted
from kanbanlab.course.steps.base import Step
from kanbanlab.errors import InputError
from kanbanlab.scenario import fields
from kanbanlab.scenario.fields import OneOrMore

# As many cards as fit side by side in the picture of a loop that is worked by hand.
HandCards = Annotated[int, fields.whole(1, 6)]


class Story(Step):
    """A run plays under the text."""

    kind = "story"
    heading = "The story"


class Hand(Step):
    """The player works one loop by hand, a move at a time."""

    kind = "hand"
    heading = "By hand"
    since_format = 2
    has_own_picture = True
    uses = ("why",)

    cards: HandCards
    # The cards of a withdrawal loop between the shelf and the customer. With 0 there is no such loop.
    withdrawal: HandCards = 0
    # The containers that the customer takes at each visit.
    visits: OneOrMore[HandCards]

    @model_validator(mode="after")
    def _check_visits(self) -> Self:
        if not self.visits:
            raise InputError('a hand step needs "visits"')
        if max(self.visits) > (self.withdrawal or self.cards):
            raise InputError('"visits" asks for more containers at once than the customer\'s loop has cards')
        return self


class Tune(Step):
    """The player turns the knobs, and tries designs."""

    kind = "tune"
    heading = "Your turn"
    has_own_picture = True

    def unused_keys(self) -> list[str]:
        return super().unused_keys() + [key for key in ("design", "set") if getattr(self, key)]

    @model_validator(mode="after")
    def _check_no_figures(self) -> Self:
        if quoted(self.text) or self.claims:
            raise InputError("a tune step cannot quote figures: put them in the story before it")
        return self


class Optimize(Step):
    """The optimizer tries to beat the player's best design."""

    kind = "optimize"
    heading = "The optimizer's turn"
    comes_after = Tune


class Debrief(Step):
    """The text explains the contest. It may quote the runs "you", "optimizer" and "winner"."""

    kind = "debrief"
    heading = "Why it works"
    comes_after = Optimize


class Operate(Step):
    """The player runs the plant through a season."""

    kind = "operate"
    heading = "Run the plant"
    since_format = 2
    uses = ("why",)

    # A shipped season's name, or a season's own tables.
    season: Any

    @model_validator(mode="after")
    def _check_season(self) -> Self:
        if not self.season:
            raise InputError('an operate step needs "season"')
        return self
