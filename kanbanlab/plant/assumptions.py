"""What was taken to be so, where a user did not say."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from kanbanlab.errors import printable
from kanbanlab.sentences import listed

# In an assumption's words, this stands for all the stations that rest on it.
WHERE = "{where}"


class Assumption(NamedTuple):
    """Each part is empty, or is made of whole sentences."""

    what: str
    # What would be different if it is wrong.
    why: str = ""
    # How the user can change it.
    remedy: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


@dataclass
class Assumptions:
    # Each with the dotted names of the scenario's fields that rest on it, such as "saw.time".
    _fields: dict[Assumption, list[str]] = field(default_factory=dict)

    def assume(self, what: str, why: str = "", remedy: str = "", fields: Iterable[str] = ()) -> None:
        """Note an assumption. The same one is kept once, with all the fields that rest on it."""
        self._fields.setdefault(Assumption(printable(what), printable(why), printable(remedy)), []).extend(fields)

    def add(self, other: "Assumptions") -> None:
        for assumption, fields in other.assumptions.items():
            self.assume(*assumption, fields)

    @property
    def assumptions(self) -> dict[Assumption, list[str]]:
        """Each assumption with its stations named, and its fields."""
        found = {}
        for assumption, fields in self._fields.items():
            stations = printable(listed(name.rpartition(".")[0] for name in fields)) if fields else ""
            found[assumption._replace(what=assumption.what.replace(WHERE, stations))] = fields
        return found

    @property
    def assumed(self) -> list[str]:
        """Each assumption in words."""
        return [str(assumption) for assumption in self.assumptions]

    def for_a_scenario(self, more: Iterable[str] = ()) -> dict[str, str]:
        """Return the table `source.assumed` of a scenario, which has sentences by the names of fields.

        The game shows only a field's first reason. So an assumption with no field of its own stands under "run", as
        the sentences in `more` do.
        """
        by_fields: dict[str, str] = {}
        general = []
        explained: set[str] = set()
        for assumption, fields in self.assumptions.items():
            # In a key, a comma separates names and * matches anything.
            key = ", ".join(dict.fromkeys(name.replace(",", "*") for name in fields))
            if key in by_fields:
                by_fields[key] += f" {assumption}"
            elif not explained.issuperset(fields):
                by_fields[key] = str(assumption)
            else:
                general.append(str(assumption))
            explained.update(fields)
        return by_fields | {"run": " ".join([*general, *more, "The length of the run is chosen to suit the line."])}
