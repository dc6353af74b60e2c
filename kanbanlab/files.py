"""Writing files so that nothing is lost: never half a file, and never over a user's own unasked."""

import os
import secrets
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from kanbanlab.errors import InputError
from kanbanlab.file_kinds import Kind, kind_of


def replace_whole(path: Path, text: Iterable[str] | bytes) -> None:
    """Write a file in one step. After a crash or a power cut, the file is either as it was or as it should be."""
    draft = path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.writelines(_encoded(text))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _encoded(text: Iterable[str] | bytes) -> Iterable[bytes]:
    if isinstance(text, bytes):
        return [text]
    return (piece.encode() for piece in ([text] if isinstance(text, str) else text))


def check_free(path: Path, kind: Kind, overwrite: bool) -> None:
    """Raise an InputError if the file may not be written.

    A file of another kind is never replaced, whatever `overwrite` says.
    """
    if os.path.isdir(path):  # noqa: PTH112 (never raises)
        raise InputError(f"{path} is a folder: give the name of a file")
    try:
        found = kind_of(path) if path.is_file() and path.stat().st_size else kind
    except (OSError, ValueError) as error:
        raise cannot_write(path, error) from None
    if found != kind and (found or path.suffix.casefold() != kind.ending):
        other = f"it is {found.name}" if found else f"it is not {kind.name}"
        raise InputError(f"{path} is left as it is: {other}, and this would write {kind.name}. Choose another name.")
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path} already exists. Choose another name, or add --force to replace it.")


def write(path: Path, kind: Kind, text: Iterable[str] | bytes, overwrite: bool = False) -> None:
    check_free(path, kind, overwrite)
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device has to stay what it is.
            path.write_bytes(b"".join(_encoded(text)))
        else:
            replace_whole(path.resolve(), text)
    except (OSError, ValueError) as error:
        raise cannot_write(path, error) from None


def cannot_write(path: Path, error: Exception) -> InputError:
    return InputError(f"{path}: cannot be written: {getattr(error, 'strerror', None) or error}")


def unused(path: Path) -> Path:
    """Return the path itself, or else with the first number that no file has."""
    numbered = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(choice for choice in numbered if not os.path.lexists(choice))


def file_word(text: str) -> str:
    """Turn any text into a harmless part of a file's name."""
    words = "".join(letter if letter.isalnum() else " " for letter in text.casefold()).split()
    return "-".join(words)[:40] or "unnamed"
