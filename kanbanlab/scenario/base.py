"""What every kind of scenario has: a title, knobs, a goal and a source."""

import re
from collections.abc import Mapping
from typing import Any, Self

from pydantic import PrivateAttr, model_validator

from kanbanlab.errors import InputError, NewerFormat, printable, shown
from kanbanlab.scenario.fields import Name, Prose, Table
from kanbanlab.scenario.goal import Goal
from kanbanlab.scenario.knobs import Design, Knob, complete_design

FORMAT = 1


def check_format(document: Mapping[str, Any], newest: int = FORMAT) -> None:
    """Check a file's format before all else, since a newer one may have keys that would be reported as typos."""
    if "format" not in document:
        raise InputError(f'needs "format = {newest}" as its first line')
    value = document["format"]
    value = int(value) if isinstance(value, str) and re.fullmatch(r"[0-9]{1,3}", value) else value
    if type(value) is not int or value < 1:
        raise InputError(f"format: needs to be {newest}, not {shown(value)}")
    if value > newest:
        raise NewerFormat(f"has format {value}, but this kanbanlab reads up to {newest}: upgrade kanbanlab")


class Source(Table):
    """Where the numbers come from. Fields are named as for `--set`, and `*` matches anything."""

    study: Prose = ""
    # The spreadsheet that the scenario was read from.
    sheet: Prose = ""
    published: tuple[Prose, ...] = ()
    assumed: dict[str, Prose] = {}  # noqa: RUF012 (pydantic copies defaults)
    # Why a warning is to be expected, by some of its words. While it has those words it is shown as a note.
    expected: dict[Prose, Prose] = {}  # noqa: RUF012


class Scenario(Table):
    format: int
    kind: Name = "line"
    title: Name = "Untitled"
    about: Prose = ""
    knobs: dict[str, Knob] = {}  # noqa: RUF012
    goal: Goal | None = None
    best_known: dict[str, Any] | None = None
    source: Source = Source()

    _name: str = PrivateAttr("")
    _document: dict[str, Any] = PrivateAttr(default_factory=dict)

    @model_validator(mode="after")
    def _check_common(self) -> Self:
        seen = set()
        for name in self.knobs:
            if not re.fullmatch(r"[^\W\d_]\w{0,29}", name) or name.casefold() in seen:
                raise InputError(f'knobs: "{name}" needs to be a unique word that starts with a letter')
            seen.add(name.casefold())
        for metric in self.goal.metrics if self.goal else ():
            if metric not in self.metric_names:
                offered = ", ".join(self.metric_names)
                raise InputError(f'goal: this scenario has no "{metric}". It has: {offered}.')
        try:
            self.design(self.best_known)
        except InputError as error:
            raise InputError(f"best_known: {error}") from None
        return self

    def remember(self, name: str, document: dict[str, Any]) -> Self:
        self._name, self._document = printable(name), document
        return self

    @property
    def name(self) -> str:
        """The preset's name, or the file's without its ending."""
        return self._name

    @property
    def document(self) -> dict[str, Any]:
        """The tables as they were written. Not to be changed."""
        return self._document

    @property
    def metric_names(self) -> list[str]:
        raise NotImplementedError

    @property
    def goal_in_force(self) -> Goal:
        return self.goal or Goal(minimize="stock" if "stock" in self.metric_names else "cost")

    @property
    def is_simulated(self) -> bool:
        """A simulated scenario has runs to watch, and luck. The others are formulas."""
        return False

    @property
    def run_name(self) -> str:
        """What to call one replication: "month" if it lasts just that long."""
        return "run"

    def card_loops(self) -> list[tuple[str, str, int | str]]:
        """Return each loop of cards: its name, the field that holds its cards, and their count or its knob."""
        return []

    @property
    def replications(self) -> int:
        return 1

    @property
    def seed(self) -> int:
        """The referee's seed."""
        return 0

    @property
    def free_knobs(self) -> tuple[str, ...]:
        """The knobs that have more than one value."""
        return tuple(name for name, knob in self.knobs.items() if len(knob.values) > 1)

    def design(self, chosen: Mapping[str, object] | None = None) -> Design:
        return complete_design(self.knobs, chosen or {})

    def knob_label(self, name: str) -> str:
        return self.knobs[name].label
