"""Who may come in, and who they are when they come back."""

import asyncio
import hashlib
import json
import re
import secrets
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from kanbanlab import files
from kanbanlab.errors import InputError, printable

# With no letters that look like one another, since codes are read off a projector.
_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
VISITOR_FORMAT = 1
MOST_VISITORS, MOST_NAME_LETTERS = 2000, 60
SECONDS_FOR_A_WRONG_GUESS = 1.0
# A whole class may come from one address, and at one moment.
_MOST_WAITING = 50


def new_code(groups: int) -> str:
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(groups))


def plain(code: str) -> bytes:
    """Return a code without letter case, spaces and hyphens, which do not count."""
    return re.sub(r"[\s-]", "", code).upper().encode(errors="replace")


class TooManyGuesses(Exception):
    pass


class Gate:
    """Guesses from one address are answered one at a time, and each wrong one holds up the next."""

    def __init__(self) -> None:
        self._turns: dict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._waiting: Counter[str] = Counter()

    async def answer(self, address: str, is_right: bool) -> bool:
        if self._waiting[address] >= _MOST_WAITING:
            raise TooManyGuesses
        self._waiting[address] += 1
        try:
            async with self._turns[address]:
                await asyncio.sleep(0 if is_right else SECONDS_FOR_A_WRONG_GUESS)
        finally:
            self._waiting[address] -= 1
            if not self._waiting[address]:
                del self._waiting[address], self._turns[address]
        return is_right


class Visitor(NamedTuple):
    id: str
    name: str
    # How many had joined, with this one.
    number: int
    home: Path


class Register:
    """A folder for each visitor. It is named after a hash of their personal code, which the host does not keep."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def join(self, typed: str) -> str:
        """Let a new visitor in, and return their personal code."""
        name = printable(" ".join(typed.split()))
        if not 0 < len(name) <= MOST_NAME_LETTERS:
            raise InputError(f"Please give your name, in up to {MOST_NAME_LETTERS} letters.")
        if (number := len(list(self._folder.iterdir())) + 1) > MOST_VISITORS:
            raise InputError("This class has no room for more students. Please tell your teacher.")
        home = self._home(code := new_code(4))
        home.mkdir()
        files.replace_whole(
            home / "visitor.json", json.dumps({"format": VISITOR_FORMAT, "name": name, "number": number})
        )
        return code

    def find(self, code: str) -> Visitor | None:
        home = self._home(code)
        try:
            known = json.loads((home / "visitor.json").read_bytes())
            return Visitor(home.name, known["name"], known["number"], home)
        except (OSError, ValueError, KeyError):
            return None

    def _home(self, code: str) -> Path:
        return self._folder / hashlib.sha256(plain(code)).hexdigest()[:24]
