"""Tells who sent a file, by the name that Moodle, Canvas or `kanbanlab serve` gave it."""

import hashlib
import re
from typing import NamedTuple

from kanbanlab.files import file_word

# Each is matched from the left, since the student chooses the rest of the name.
_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_")
_CANVAS = re.compile(r"(?P<name>[\w-]*?)_(?P<late>(?i:late)_)?(?P<id>\d+)_(?:(?P<upload>\d{3,})_|(?:text|link)\.html$)")
_SERVED = re.compile(r"(?P<name>)served-(?P<id>[0-9a-f]{24})(-[\w-]+)?\.json$")
_SITES = {"moodle": _MOODLE, "canvas": _CANVAS, "served": _SERVED}


class Sender(NamedTuple):
    # "moodle", "canvas" or "served". With no site, the id is the name that was typed.
    site: str
    id: str
    name: str = ""
    late: bool = False

    @property
    def key(self) -> tuple[str, str]:
        return self.site, self.id

    @property
    def alias(self) -> str:
        """What stands for the student's name on a projector."""
        return f"Student {hashlib.sha256(ascii(self.key).encode()).hexdigest()[:5].upper()}"


def served_name(visitor: str, assignment: str) -> str:
    """Name a hand-in after both ids, so that one folder can keep a student's work on many assignments."""
    return f"served-{visitor}-{file_word(assignment)}.json"


def is_served(name: str) -> bool:
    return bool(_SERVED.match(name.rpartition("/")[2]))


def senders_of(names: list[str]) -> dict[str, Sender]:
    """Return the sender of each file that a site has named."""
    found = {name: match for name in names if (match := _match(name))}
    senders = {name: sender for name, (sender, _) in found.items()}
    # "week_3_2026_ann.json" looks like Canvas's too. But there, no two uploads have one number.
    uploads: dict[str, str] = {}
    for sender, part in found.values():
        upload = (canvas := _CANVAS.match(part)) and sender.site == "canvas" and canvas["upload"]
        if upload and uploads.setdefault(upload, part) != part:
            return {name: sender for name, sender in senders.items() if sender.site != "canvas"}
    return senders


def _match(name: str) -> tuple[Sender, str] | None:
    """Return the sender, and the outermost part of the path that tells of one."""
    parts = name.split("/")
    for at, part in enumerate(parts, 1):
        # Only Moodle makes folders. A teacher's folder "IE_310_2026_week3" is no student.
        sites = _SITES if at == len(parts) or part.casefold().endswith(".zip") else {"moodle": _MOODLE}
        if matches := [(site, match) for site, pattern in sites.items() if (match := pattern.match(part))]:
            site, match = min(matches, key=lambda one: one[1].end("id"))
            return Sender(site, match["id"], match["name"], bool(match.groupdict().get("late"))), part
    return None
