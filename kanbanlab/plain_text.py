"""ASCII stand-ins for the characters that we draw with, for output that is not UTF-8."""

import codecs
import unicodedata

_STAND_INS = {
    "-": "─═–—−",
    "|": "│┃▏▕",
    "+": "┌┐└┘╭╮╰╯├┤┬┴┼✓",
    "#": "█■▓",
    "=": "▄▒━",
    "~": "░±…≈",
    "[": "▌",
    "o": "□",
    ".": "·☆┄",
    "X": "✗",
    "*": "★◆•▀▐▖▗▘▝▚▞▙▛▜▟▁▂▃▅▆▇",
    ">": "▶▸→≥",
    "<": "◀←≤",
    "^": "▲▴↑",
    "v": "▼▾↓",
    "x": "×",
    "/": "÷",
    "2": "²",
    "'": "‘’",
    '"': "“”",
}
_TABLE = {letter: plain for plain, letters in _STAND_INS.items() for letter in letters}

ERROR_HANDLER = "kanbanlab"


def stand_in(letter: str) -> str:
    """Return one ASCII character for any character: an accent is dropped, and what has no likeness is a ?."""
    if "\u2800" <= letter <= "\u28ff":
        return "*" if letter != "\u2800" else " "
    base = _TABLE.get(letter) or unicodedata.normalize("NFKD", letter)[0]
    return base if base.isascii() else "?"


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join("+/-" if letter == "±" else stand_in(letter) for letter in letters), error.end


codecs.register_error(ERROR_HANDLER, _replace)
