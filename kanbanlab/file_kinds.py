"""Tells what kind of file stands at a path, so that a command only ever replaces one of its own."""

import json
import re
import tomllib
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

_ENOUGH_BYTES = 2_000_000
_WORKBOOK_PART = "xl/workbook.xml"
_PARTS_READ = {_WORKBOOK_PART, "xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"}


class Kind(NamedTuple):
    name: str
    ending: str


SCENARIO = Kind("a scenario", ".toml")
LESSON = Kind("a lesson", ".toml")
SEASON = Kind("a season", ".toml")
ASSIGNMENT = Kind("an assignment", ".json")
KEY = Kind("the key to an assignment", ".json")
SUBMISSION = Kind("a submission", ".json")
PROGRESS = Kind("saved progress", ".json")
TRACE = Kind("a trace", ".csv")
GRADES = Kind("a table of grades", ".csv")
DEBRIEF = Kind("a page for a debrief", ".html")
DEBRIEF_START = "<!DOCTYPE html><!-- A kanbanlab debrief -->"
CARDS = Kind("a page of kanban cards", ".html")
CARDS_START = "<!DOCTYPE html><!-- kanbanlab cards -->"
REPORT = Kind("a report", ".html")
REPORT_START = "<!DOCTYPE html><!-- A kanbanlab report -->"
TRIES = Kind("a table of tries", ".csv")
WORKBOOK = Kind("a workbook that kanbanlab wrote", ".xlsx")
# The first cell of each sheet that such a workbook can have, and that sheet's name.
PLANT_MARK, PARTS_MARK = "kanbanlab plant table", "kanbanlab parts list"
SHEET_NAMES = {PLANT_MARK: "Plant", PARTS_MARK: "Parts"}
_OTHER = Kind("another kind of file", "")
# How each of our own tables, and saved progress of any length, begins.
_BEGINNINGS = {
    "seconds,who,what,": TRACE,
    "student,place,": GRADES,
    "Identifier,": GRADES,
    "Student,ID,": GRADES,
    DEBRIEF_START: DEBRIEF,
    CARDS_START: CARDS,
    REPORT_START: REPORT,
    "try,current,": TRIES,
    '{"format":1,"last"': PROGRESS,
    '{"format":2,"last"': PROGRESS,
}


def kind_of(path: Path) -> Kind | None:
    """Tell a file's kind by what it holds. Plain text gives None, since a file of ours is such after a bad edit."""
    with path.open("rb") as file:
        data = file.read(_ENOUGH_BYTES)
    if data.startswith(b"PK\3\4") and _is_our_workbook(path):
        return WORKBOOK
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace").strip()
    if "\0" in text or data.startswith((b"PK\3\4", b"%PDF")):
        return _OTHER
    if known := next((kind for start, kind in _BEGINNINGS.items() if text.replace(";", ",").startswith(start)), None):
        return known
    if text.startswith("{") or path.suffix.casefold() == ".json":
        return _of_json(text)
    if text.startswith("<"):
        return _OTHER
    if re.search(r"(?im)^\s*kind\s*=\s*.season\b", re.split(r"(?m)^\s*\[", text)[0]):
        return SEASON
    if re.search(r"(?im)^\s*format\s*=", text):
        return LESSON if re.search(r"(?im)^\s*(\[+\s*(step|scenario)\b|(step|scenario)\s*=)", text) else SCENARIO
    if path.suffix.casefold() == ".toml":
        return _OTHER if _is_toml(text) else None
    return _OTHER if re.search(r"[,;\t|].*\n", text) else None


def holds_classwork(path: Path) -> bool:
    """Tell whether a file is an assignment or the like, whatever it is called, since mail and browsers add endings such
    as ".txt".
    """
    try:
        return path.suffix.casefold() == ".json" or (path.is_file() and kind_of(path) in (ASSIGNMENT, KEY, SUBMISSION))
    except (OSError, ValueError):
        return False


def _is_our_workbook(path: Path) -> bool:
    """Tell whether a workbook has our mark, and no sheet that its user has added."""
    try:
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.open(name).read(_ENOUGH_BYTES) for name in _PARTS_READ & set(archive.namelist())}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        return False
    sheets = re.findall(
        r'<(?:\w+:)?sheet [^>]*?name="([^"]*)"', parts.get(_WORKBOOK_PART, b"").decode(errors="replace")
    )
    is_marked = any(mark.encode() in part for mark in SHEET_NAMES for part in parts.values())
    return is_marked and bool(sheets) and set(sheets) <= set(SHEET_NAMES.values())


def _of_json(text: str) -> Kind | None:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        return None
    if not isinstance(document, dict) or "format" not in document:
        return _OTHER if document else None
    named = {"assignment": ASSIGNMENT, "key": KEY, "submission": SUBMISSION}.get(str(document.get("kind")))
    return named or (PROGRESS if "lessons" in document else _OTHER)


def _is_toml(text: str) -> bool:
    try:
        return bool(tomllib.loads(text[:5_000].rpartition("\n")[0] or text[:5_000]))
    except (ValueError, RecursionError):
        return bool(re.search(r"(?m)^\[[\w.-]+\]$", text))
