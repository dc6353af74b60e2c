"""What the two closed-form kinds share: knobs that follow from the data, and a yearly cost."""

from collections.abc import Iterable
from typing import Any

from kanbanlab.errors import InputError, pick
from kanbanlab.quantities.numbers import parse_whole
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.fields import fold_keys

COST_PARTS = ("holding_cost", "setup_cost", "shipping_cost", "ordering_cost")
# The exact solvers try every pair of two counts, so their work grows with the square of this.
MOST_COUNT = 1000
MOST_DEMAND = 10**9


class CostModel(Scenario):
    def usual_knobs(self) -> dict[str, dict[str, Any]]:
        """Return every knob in its fixed order, as it is unless the file says otherwise."""
        raise NotImplementedError

    @property
    def families(self) -> list[list[str]]:
        """The sets of knobs of one kind, between which a search may swap values."""
        raise NotImplementedError

    def all_knobs(self, written: object) -> dict[str, Any]:
        """Return the usual knobs, with whichever keys of them the file gives."""
        if not isinstance(written, dict):
            raise InputError("knobs: needs a table")
        knobs = self.usual_knobs()
        for spelling, keys in written.items():
            name = spelling if spelling in knobs else pick("knob", spelling, knobs)
            if not isinstance(keys, dict):
                raise InputError(f"knobs, {name}: needs a table, such as {{ start = 2 }}")
            given = fold_keys(keys)
            knobs[name] = knob = knobs[name] | given
            try:
                least, most = (parse_whole(knob[end], 1, MOST_DEMAND) for end in ("min", "max"))
            except InputError as error:
                raise InputError(f"knobs, {name}: min and max: {error}") from None
            if "start" not in given and ("step" in given or not least <= knob["start"] <= most):
                knob["start"] = least
            if most > MOST_COUNT and not name.startswith("Q"):
                raise InputError(f"knobs, {name}: max may be {MOST_COUNT:,} at most")
        return knobs


def knob(start: float, most: float, label: str) -> dict[str, Any]:
    return {"start": max(1, int(start)), "min": 1, "max": max(1, int(most)), "label": label}


def check_names(key: str, names: Iterable[str], most: int) -> None:
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise InputError(f'the name "{name}" is used twice: give each {key} its own')
        seen.add(name.casefold())
    if not 1 <= len(seen) <= most:
        raise InputError(f"needs 1 to {most:,} [[{key}]] tables, not {len(seen):,}")
