"""What a search found. docs/reference/python.md says which of this is promised to users."""

from dataclasses import dataclass, field
from typing import Any

from kanbanlab.evaluation.result import Result
from kanbanlab.search.catalog import method_on


@dataclass(frozen=True)
class Outcome:
    method: str
    seed: int
    winner: Result
    evaluations: int
    designs: int
    # Evaluations spent, and the search's own figure for its best feasible design at that moment.
    history: list[tuple[float, float]] = field(repr=False)
    front: list[Result] | None = field(repr=False)
    notes: dict[str, Any] = field(repr=False)
    # In the game: the designs that it tried on the referee, after its search.
    referee_tries: int = 0
    # In a shell: the runs, besides the referee's, on which the winner met its requirements with room to spare.
    checked_on: int = 0

    @property
    def summary(self) -> str:
        """How the winner was found, and what is known of it, in a sentence or two."""
        how = f"{self.method} ({method_on(self.winner.scenario, self.method).title})"
        checked = f"It also meets the goal over {self.checked_on} other runs." if self.checked_on else self.proof
        return f"Found by {how}: {self.designs:,} designs tried, {self.evaluations:,} evaluations. {checked}".strip()

    @property
    def optimal(self) -> bool:
        """Whether the winner is proven to be the best within the knobs' ranges."""
        return bool(self.notes.get("optimal")) and self.winner.feasible

    @property
    def proof(self) -> str:
        """The sentence that says so, with a warning if a wider range might hold a better design. It may be empty."""
        if not self.optimal:
            return ""
        knobs, design = self.winner.scenario.knobs, self.winner.design
        at_max = [name for name in self.winner.scenario.free_knobs if design[name] == knobs[name].values[-1]]
        return "It is optimal within the knobs' ranges" + (f", but {at_max[0]} is at its max." if at_max else ".")

    def to_json(self) -> dict[str, Any]:
        report = self.winner.to_json() | self.notes
        report |= {"method": self.method, "search_seed": self.seed, "optimal": self.optimal}
        report |= {"evaluations": self.evaluations, "designs_tried": self.designs, "checked_on": self.checked_on}
        if self.front is not None:
            keys = ("design", "metrics", "objective", "feasible")
            report["front"] = [{key: result.to_json()[key] for key in keys} for result in self.front]
        return report
