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


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    """The file's text, from UTF-8, UTF-16 or Windows-1252, with plain line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > most_bytes:
        raise InputError(f"{path}: is larger than the limit of {most_bytes:,} bytes")
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: is a workbook or an archive, not text. Save a spreadsheet as CSV.")
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")
    raise InputError(f"{path}: is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if b"\0" in data[:2]:
        return ("utf-16-be" if data[0] == 0 else "utf-16-le",)
    # Western text has no long runs of accented letters; and UTF-8 with one bad byte is damaged, not Western.
    western = not re.search(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\x9f\xa1-\xbf]", data)
    return ("utf-8", "cp1252") if western else ("utf-8",)


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = " It has curly quotes: use straight ones." if "= “" in text else ""
        raise InputError(f"{path}: is not valid TOML: {error}.{hint}") from None


def read_json(path: Path, most_bytes: int = MOST_BYTES) -> dict[str, Any]:
    text = read_text(path, most_bytes)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: is JSON, but no file of kanbanlab's")
    return document
