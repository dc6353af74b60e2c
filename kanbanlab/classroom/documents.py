"""The JSON files that pass between a teacher and a class."""

import json
import re
from pathlib import Path
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.scenario.base import check_format
from kanbanlab.scenario.reading import read_json


class OtherKind(InputError):
    """The file is not damaged, but it is not the kind that was asked for."""


def read_document(path: Path, kinds: tuple[str, ...], newest: int) -> dict[str, Any]:
    """Read a JSON file that has to be of one of these kinds, and of a format up to `newest`."""
    document = read_json(path)
    try:
        if (found := document.get("kind")) not in kinds:
            other = f", but a kanbanlab {found}" if found in ("assignment", "key", "submission") else ""
            raise OtherKind(f"is no {kinds[0]}{other}")
        check_format(document, newest)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
    return document


def readable(document: dict[str, Any]) -> str:
    """Write JSON with indents, but with each design on one line. No string can match, as none holds a line end."""
    text = json.dumps(document, indent=2, ensure_ascii=False, default=str)
    return re.sub(r'\{\n((?: +"\w+": \d+,?\n)+) *\}', lambda found: f"{{{' '.join(found[1].split())}}}", text) + "\n"
