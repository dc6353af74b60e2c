"""Which knob the player holds, and the number being typed for it."""

import re

from kanbanlab.course.lesson import Lesson
from kanbanlab.course.narration import narrate
from kanbanlab.game.floor.plan import floor_plan
from kanbanlab.game.floor.view import Dials
from kanbanlab.game.tuning import Tuning
from kanbanlab.game.typed_number import TypedNumber
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.cost_model import CostModel
from kanbanlab.scenario.knobs import Design
from kanbanlab.scenario.line import Line


def knob_words(scenario: Scenario, knob: str) -> str:
    """Return a knob's name for the player.

    A knob that sets one loop's cards goes by that loop's name, as on the floor and with the coach.
    """
    loops = [loop.name for loop in scenario.loops if loop.cards == knob] if isinstance(scenario, Line) else []
    return f"{loops[0]} cards" if len(loops) == 1 else scenario.knob_label(knob) or knob


def knob_families(scenario: Scenario) -> list[list[str]]:
    """Return the free knobs in groups of one kind, such as the size of every bin."""
    groups: list[list[str | int | None]] = []
    if isinstance(scenario, Line):
        for is_bin in (False, True):
            loops = [loop for loop in scenario.loops if (loop.kind == "bin") == is_bin]
            groups += [[loop.cards for loop in loops], [loop.size for loop in loops]]
    elif isinstance(scenario, CostModel):
        groups = [[*family] for family in scenario.families]
    group_of = {name: at for at, group in reversed(list(enumerate(groups))) for name in group}
    found: dict[int | str, list[str]] = {}
    for name in scenario.free_knobs:
        found.setdefault(group_of.get(name, name), []).append(name)
    return list(found.values())


def as_laid_out(scenario: Scenario) -> tuple[str, ...]:
    """Return the free knobs as the floor has them: along the line, then at its bins, then in the rows below."""
    if not isinstance(scenario, Line):
        return scenario.free_knobs
    plan = floor_plan(scenario)
    along = [loop.cards_knob for bay in plan.bays for loop in bay.loops]
    below = [name for name, _ in plan.other_knobs]
    between = [name for name in scenario.free_knobs if name not in below]
    return tuple(
        name
        for name in dict.fromkeys([*along, *between, *below])
        if name in scenario.free_knobs and scenario.set_by(name)
    )


class KnobCursor(TypedNumber):
    def __init__(self, tuning: Tuning, lesson: Lesson | None = None) -> None:
        """Set up the cursor. In a lesson it starts at the first knob that is unlocked."""
        # A knob's short name, such as K1, is shown only if the lesson's own words use it.
        words = narrate(lesson.words, None) if lesson else ""
        self._tuning = tuning
        self.named = frozenset(re.findall(r"\b(?:[B-HJ-Z]|[A-Za-z]+\d+)\b", words)) & frozenset(tuning.scenario.knobs)
        self._held = lesson.unlocked[0] if lesson and lesson.unlocked else ""
        self._laid_out = tuning.scenario, as_laid_out(tuning.scenario)

    @property
    def names(self) -> tuple[str, ...]:
        if (scenario := self._tuning.scenario) is not self._laid_out[0]:
            self._laid_out = scenario, as_laid_out(scenario)
        return self._laid_out[1]

    @property
    def chosen(self) -> str | None:
        names = self.names
        return self._held if self._held in names else next(iter(names), None)

    @property
    def family(self) -> list[str]:
        chosen = self.chosen
        return next((family for family in knob_families(self._tuning.scenario) if chosen in family), [])

    @property
    def dials(self) -> Dials:
        return Dials(self._tuning.design, self.chosen, self.typed, self.named)

    def dials_of(self, design: Design) -> Dials:
        """Return the knobs of a design that a story shows. None of them is chosen."""
        played = self._tuning.scenario
        untaught = (
            name for name, at in played.design().items() if name not in played.free_knobs and design.get(name) == at
        )
        return Dials(design, named=self.named, untaught=frozenset(untaught))

    def takes(self, letter: str) -> bool:
        # "4r" runs a design with 4, and "4*" gives it to all like knobs.
        return super().takes(letter) and not (self.typed.isdigit() and letter in "r*")

    def set_typed(self, typed: str) -> bool:
        return not self.chosen or self._tuning.set_typed(self.chosen, typed)

    def undo(self) -> None:
        self.forget()
        self._tuning.undo()

    def move(self, steps: int) -> None:
        """Pick the knob so many places further on, in the floor's order."""
        order = self.names
        if chosen := self.chosen:
            self._held = order[(order.index(chosen) + steps) % len(order)]

    def turn(self, steps: int) -> None:
        if self.chosen:
            self._tuning.turn(self.chosen, steps)

    def take(self, knob: str, steps: int) -> None:
        self._held = knob
        self.turn(steps)

    def apply_to_all(self) -> None:
        """Give each knob of the same kind this one's value, or the nearest that it can have."""
        if not self.chosen:
            return
        tuning, nearest = self._tuning, {}
        for name in self.family:
            knob = tuning.scenario.knobs[name]
            steps = round((tuning.design[self.chosen] - knob.min) / knob.step)
            nearest[name] = knob.values[min(max(steps, 0), len(knob.values) - 1)]
        tuning.set(tuning.design | nearest)
