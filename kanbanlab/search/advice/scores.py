"""The referee's scores of the few designs that are tried after a search."""

from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.knobs import Design
from kanbanlab.search.budgets import events_in_score
from kanbanlab.search.core.space import Space

# The work for adding cards, and again for taking them out. It runs short only on a very long line.
_MOST_EVENTS, _FEWEST_SCORES = 80_000_000, 8


class Scores:
    """Has the referee score each design once."""

    def __init__(self, referee: Referee) -> None:
        self.referee = referee
        # How many designs one job, such as taking out idle cards, may have scored.
        self.affordable = max(_FEWEST_SCORES, int(_MOST_EVENTS / events_in_score(referee.scenario)))
        self._known: dict[tuple[int, ...], Result] = {}

    @property
    def count(self) -> int:
        return len(self._known)

    def of(self, design: Design) -> Result:
        """Score a design. A knob that it leaves out is at its start."""
        whole = self.referee.scenario.design(design)
        if (key := tuple(whole.values())) not in self._known:
            self._known[key] = self.referee.score(whole)
        return self._known[key]


def one_card_away(space: Space, design: Design, way: int) -> dict[str, Design]:
    """Return, by each knob of cards, the design with that knob one step up (`way` 1) or down (-1), if it can go."""
    designs = {}
    for knob in space.cards:
        name, values = space.names[knob], space.values[knob]
        if (value := design[name] + way * values.step) in values:
            designs[name] = design | {name: value}
    return designs
