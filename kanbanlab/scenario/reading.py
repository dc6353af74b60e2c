"""From the bytes of a user's file to its tables."""

import codecs
import json
import re
import tomllib
from pathlib import Path
from typing import Any

from kanbanlab.errors import InputError

MOST_BYTES = 2_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Python's TOML reader needs memory in proportion to the square of a dotted key's parts.
_MOST_KEY_PARTS = 50
_LONG_KEY = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{_MOST_KEY_PARTS}}}""")
_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}"
ARCHIVE_MARK, OLD_WORKBOOK_MARK = b"PK\3\4", b"\xd0\xcf\x11\xe0"


def read_bytes(path: Path, most_bytes: int = MOST_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > most_bytes:
        raise InputError(f"{path}: is larger than the limit of {most_bytes:,} bytes")
    return data


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    """Return the file's text, from UTF-8, UTF-16 or Windows-1252, with plain line ends."""
    data = read_bytes(path, most_bytes)
    if data.startswith((ARCHIVE_MARK, OLD_WORKBOOK_MARK)):
        raise InputError(f"{path}: is a workbook or an archive, not text")
    for encoding in (unicode_encoding(data), *["cp1252"] * looks_western(data)):
        if (text := decoded(data, encoding)) is not None:
            return text
    raise InputError(f"{path}: is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def decoded(data: bytes, encoding: str) -> str | None:
    try:
        text = data.decode(encoding)
    except UnicodeError:
        return None
    return None if "\0" in text else text.replace("\r\n", "\n").replace("\r", "\n")


def unicode_encoding(data: bytes) -> str:
    """Return the form of Unicode that the first bytes point to."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"


def looks_western(data: bytes) -> bool:
    """Tell whether bytes look like Western text.

    Western text has no long runs of accented letters; and UTF-8 with one bad byte is damaged, not Western.
    """
    return unicode_encoding(data) == "utf-8" and not re.search(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\x9f\xa1-\xbf]", data)


def parse_toml(text: str) -> dict[str, Any]:
    if _LONG_KEY.search(text):
        raise InputError(f"has a key with over {_MOST_KEY_PARTS} dotted parts")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = " It has curly quotes: use straight ones." if "= “" in text else ""
        raise InputError(f"is not valid TOML: {error}.{hint}") from None


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path).replace(_NO_BREAK_SPACE, " ")
    try:
        return parse_toml(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_json(path: Path, most_bytes: int = MOST_BYTES) -> dict[str, Any]:
    text = read_text(path, most_bytes)
    try:
        try:
            document = json.loads(text)
        except ValueError:
            # Mail and web pages turn indents into no-break spaces. Inside a title, they are the author's own.
            document = json.loads(text.replace(_NO_BREAK_SPACE, " "))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: is JSON, but no file of kanbanlab's")
    return document
