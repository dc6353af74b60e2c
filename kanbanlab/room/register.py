"""Who has joined, and who they are when they come back."""

import hashlib
import re
import secrets
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from pathlib import Path

from pydantic import BaseModel

from kanbanlab.classroom.placing import name_key
from kanbanlab.classroom.sites import Sender
from kanbanlab.course.progress import Progress
from kanbanlab.errors import InputError, printable
from kanbanlab.room.keeper import Keeper

# With no letters that look like one another, since codes are read off a projector.
_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
# Format 2 only adds keys, so a file of format 1 is read as it stands.
VISITOR_FORMAT = 2
MOST_VISITORS, MOST_NAME_LETTERS = 2000, 60


def new_code(groups: int) -> str:
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(groups))


def plain(code: str) -> bytes:
    """Return a code without letter case, spaces and hyphens, which do not count."""
    return re.sub(r"[\s-]", "", code).upper().encode(errors="replace")


def checked_name(typed: str, of_what: str = "your name") -> str:
    name = printable(" ".join(typed.split()))
    if not 0 < len(name) <= MOST_NAME_LETTERS:
        raise InputError(f"Please give {of_what}, in up to {MOST_NAME_LETTERS} letters.")
    return name


def _hashed(code: str) -> str:
    return hashlib.sha256(plain(code)).hexdigest()[:24]


class Entry(BaseModel):
    """What visitor.json holds."""

    format: int
    name: str
    # How many had joined, with this one.
    number: int
    # The hashes of the codes that the teacher has given them since.
    other_codes: list[str] = []
    # The course site's number for them, if they picked their name from a roster.
    row: str = ""


@dataclass(eq=False)
class Visitor:
    entry: Entry
    home: Path
    # For the teacher: the screen that they are on, and when their browser was last heard from.
    place: str = ""
    seen_at: float = 0.0

    @property
    def id(self) -> str:
        return self.home.name

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def sender(self) -> Sender:
        return Sender("served", self.id, self.name)

    @cached_property
    def progress(self) -> Progress:
        return Progress(self.home / "progress.json")


class Register:
    """A folder for each visitor. It is named after a hash of their personal code, which the host does not keep."""

    def __init__(self, folder: Path, keeper: Keeper | None = None) -> None:
        self._folder, self._keeper = folder, keeper or Keeper()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.visitors: dict[str, Visitor] = {}
        self._read_new()

    @property
    def everyone(self) -> list[Visitor]:
        return list(self.visitors.values())

    def join(self, typed: str, row: str = "") -> str:
        """Let a new visitor in, and return their personal code."""
        name = checked_name(typed)
        self._read_new()
        if (number := len(self.visitors) + 1) > MOST_VISITORS:
            raise InputError("This class has no room for more students. Please tell your teacher.")
        code = new_code(4)
        visitor = Visitor(Entry(format=VISITOR_FORMAT, name=name, number=number, row=row), self._folder / _hashed(code))
        self.visitors[visitor.id] = visitor
        self._save(visitor)
        return code

    def find(self, code: str) -> Visitor | None:
        hashed = _hashed(code)
        if hashed not in self.visitors and (self._folder / hashed).exists():
            self._read_new()
        with_it = (visitor for visitor in self.visitors.values() if hashed in visitor.entry.other_codes)
        return self.visitors.get(hashed) or next(with_it, None)

    def way_back_for(self, visitor: Visitor) -> str:
        """Return a new personal code. Their old one goes on working, since a device may still hold it."""
        visitor.entry.other_codes.append(_hashed(code := new_code(3)))
        self._save(visitor)
        return code

    def _save(self, visitor: Visitor) -> None:
        visitor.entry.format = VISITOR_FORMAT
        self._keeper.keep(visitor.home / "visitor.json", visitor.entry.model_dump_json(exclude_defaults=True))

    def _read_new(self) -> None:
        """Take in the visitors on the disk. Another server may share the folder."""
        for home in sorted(self._folder.iterdir()):
            if home.name not in self.visitors:
                with suppress(OSError, ValueError):
                    entry = Entry.model_validate_json((home / "visitor.json").read_bytes())
                    self.visitors[home.name] = Visitor(entry, home)


def joined_twice(visitors: Iterable[Visitor]) -> set[Visitor]:
    """Return those who share a name with another of these, unless each has a roster's row of their own."""
    by_name: dict[object, list[Visitor]] = {}
    for visitor in visitors:
        by_name.setdefault(name_key(visitor.name), []).append(visitor)
    pairs = (pair for namesakes in by_name.values() for pair in permutations(namesakes, 2))
    return {one for one, other in pairs if one.entry.row == other.entry.row or not (one.entry.row and other.entry.row)}
