"""How the game is to run. Free of Textual, so that the command line can build it cheaply."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from kanbanlab.sheets.options import AS_IT_IS, SheetOptions

THEMES = ("dark", "light", "terminal")


class Served(NamedTuple):
    """The player is a visitor in a browser, who chooses no file on the host."""

    name: str
    # What the class's board calls the player.
    alias: str
    hand_in_to: Path | None = None
    # Where the server's games keep the scores and searches that they share.
    shared: Path | None = None


@dataclass(frozen=True)
class Options:
    threads: int | None = None
    profile: str = ""
    # "terminal" is the terminal's own 16 colours, on its own background.
    theme: str = "dark"
    ascii_only: bool = False
    low_motion: bool = False
    # The terminal has colours, and blocks smaller than a cell.
    has_fine_blocks: bool = True
    reading: SheetOptions = AS_IT_IS
    served: Served | None = None
    # Tests stop the clock, and call `tick` themselves.
    clock_runs: bool = True

    @property
    def frames_per_second(self) -> float:
        return 1 if self.low_motion else 8

    @property
    def charts_per_second(self) -> float:
        return 0.25 if self.low_motion else 1


def usual_theme(environment: Mapping[str, str]) -> str:
    """Return the theme that suits the terminal. Windows sets no TERM, and has every colour."""
    term = environment.get("TERM", "256")
    rich_in_colour = environment.get("COLORTERM") or any(word in term for word in ("256", "direct", "kitty", "ghostty"))
    return "dark" if rich_in_colour and not environment.get("NO_COLOR") else "terminal"


def has_fine_blocks(environment: Mapping[str, str]) -> bool:
    """Tell whether bars and pictures can be finer than a cell. That takes colours and a rich font."""
    return not environment.get("NO_COLOR") and environment.get("TERM") != "linux"


def needs_ascii(environment: Mapping[str, str], encoding: str) -> bool:
    """Tell whether the terminal needs ASCII. Python writes UTF-8 even in the C locale, so the locale is asked too."""
    locale = next(filter(None, map(environment.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "")
    plain_terminal = environment.get("TERM", "").startswith(("vt", "dumb"))
    return codecs.lookup(encoding).name != "utf-8" or locale in ("C", "POSIX") or plain_terminal
