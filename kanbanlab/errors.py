"""The errors that reach a user, and help with wording them."""

import difflib
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Something the user wrote is wrong. The message names it and says what is allowed."""

    def __init__(self, message: str) -> None:
        super().__init__(printable(message))


class NewerFormat(InputError):
    """A file is from a later kanbanlab. It is not damaged, and must be left as it is."""


class Cancelled(Exception):
    """Long work was stopped on request."""


class SlowEngineWarning(UserWarning):
    """The compiled engine cannot be had, so SimPy does its work."""


def one_line(error: BaseException) -> str:
    """Name an exception of any kind, with the start of its message."""
    message = next(iter(str(error).strip().splitlines()), "")[:200]
    return printable(f"{type(error).__name__}: {message}" if message else type(error).__name__)


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot steer the terminal."""
    return "".join(
        ascii(letter)[1:-1] if letter != "\n" and unicodedata.category(letter) in ("Cc", "Cs") else letter
        for letter in text
    )


def shown(value: object) -> str:
    """Write a value as an error message quotes it."""
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    text = str(value).lower() if isinstance(value, bool) else str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text


@contextmanager
def naming(where: object) -> Iterator[None]:
    """Begin the message of any InputError from within with where it arose, such as a file, a row or a flag."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def near_miss(word: str, allowed: Iterable[str], likeness: float = 0.6) -> str | None:
    choices = {choice.casefold(): choice for choice in allowed}
    near = difflib.get_close_matches(word.casefold()[:200], choices, 1, likeness)
    return choices[near[0]] if near else None


def unknown(what: str, word: str, allowed: Iterable[str]) -> str:
    """Say that `word` is no known `what`, with the near miss and the choices."""
    shown = list(dict.fromkeys(allowed))
    hint = f' Did you mean "{near}"?' if (near := near_miss(word, shown)) else ""
    listing = ", ".join(shown[:24]) + (", ..." if len(shown) > 24 else "")
    return f'unknown {what} "{word}".{hint} ' + (f"Allowed: {listing}." if shown else "There are none here.")


def pick(what: str, word: str, allowed: Iterable[str]) -> str:
    """Return the choice that `word` names, in any letter case."""
    choices = list(allowed)
    if word in choices:
        return word
    wanted = unicodedata.normalize("NFC", word).strip().casefold()
    for choice in choices:
        if choice.casefold() == wanted:
            return choice
    raise InputError(unknown(what, word, choices))
