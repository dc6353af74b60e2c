"""The reader's account of its work: what it took for what, what it assumed, and what it left out."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kanbanlab.errors import printable

ON_FLAGS = "A flag, which begins with --, goes on the command line: type the command again, with the flag at its end."
_MOST_NAMED, _MOST_NAMED_AS_LEFT_OUT = 4, 12
_LONGEST_QUOTE = 40


class Assumption(NamedTuple):
    """Something that the reader took to be so. Each part is empty, or is made of whole sentences."""

    what: str
    # Why it matters: what would be different if it is wrong.
    why: str = ""
    # How the user can change it.
    remedy: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


@dataclass
class Account:
    # Each column or figure that was used, and what for.
    taken: list[tuple[str, str]] = field(default_factory=list)
    # Each assumption, with the dotted names of the scenario's fields that rest on it.
    assumptions: dict[Assumption, list[str]] = field(default_factory=dict)
    # By the reason, which may be empty: the columns and rows that were not used.
    left_out: dict[str, list[str]] = field(default_factory=dict)

    def take(self, what: str, use: str) -> None:
        """Note what a column or a figure was used for."""
        if (entry := (printable(what), printable(use))) not in self.taken:
            self.taken.append(entry)

    def assume(self, what: str, why: str = "", remedy: str = "", fields: Iterable[str] = ()) -> None:
        """Note an assumption. The same one is kept once, with all the fields that rest on it."""
        assumption = Assumption(printable(what), printable(why), printable(remedy))
        self.assumptions.setdefault(assumption, []).extend(fields)

    def leave_out(self, what: str, reason: str = "") -> None:
        self.left_out.setdefault(printable(reason), []).append(printable(what))

    def has_taken(self, what: str) -> bool:
        return any(what == taken for taken, _ in self.taken)

    @property
    def assumed(self) -> list[str]:
        """Each assumption in words."""
        return [str(assumption) for assumption in self.assumptions]

    @property
    def omissions(self) -> list[str]:
        """What was left out, as a sentence for each reason. Things with no reason come last."""
        sentences = []
        for reason in sorted(self.left_out, key=lambda reason: not reason):
            things = listed(self.left_out[reason], _MOST_NAMED_AS_LEFT_OUT)
            sentences.append(f"{things}: {reason}." if reason else f"{things}.")
        return sentences

    @property
    def names_flags(self) -> bool:
        """Whether it advises a flag anywhere, so that the user has to be told where flags go."""
        return any(re.search(r"(?<!\S)--[a-z]", text) for text in (*self.assumed, *self.left_out))

    def for_a_scenario(self) -> dict[str, str]:
        """Return the table `source.assumed` of a scenario, which has sentences by the names of fields.

        The game shows only a field's first reason. So an assumption with no field of its own stands under "run".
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
        general += [f"Left out: {omission}" for omission in self.omissions]
        if self.names_flags:
            general.append(ON_FLAGS)
        return by_fields | {"run": " ".join([*general, "The length of the run is chosen to suit the line."])}

    def to_json(self) -> dict[str, Any]:
        return {"taken": dict(self.taken), "assumed": self.assumed, "left_out": self.omissions}


def listed(names: Iterable[str], most: int = _MOST_NAMED) -> str:
    """Join names for a sentence, as in "saw, press and weld" or "a, b, c, d and 9 more"."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) > most + 1:
        distinct[most:] = [f"{len(distinct) - most:,} more"]
    *others, last = distinct
    return f"{', '.join(others)} and {last}" if others else last


def quoted(text: str) -> str:
    """Put a heading or a cell in quotes, on one line, and cut it short if it is long."""
    line = " ".join(text.split())
    return f'"{line}"' if len(line) <= _LONGEST_QUOTE else f'"{line[: _LONGEST_QUOTE - 3]}..."'
