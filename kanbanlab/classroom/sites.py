"""Tells who sent a file, by the name that Moodle, Canvas or `kanbanlab serve` gave it."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from kanbanlab.files import file_word

# Each is matched from the left, since the student chooses the rest of the name.
_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_|(?P<group>Default group)_assignsubmission_")
# Canvas keeps only a name's letters, marks and digits. With anonymous grading, it has a code in place of name and id.
_CANVAS = re.compile(
    r"(?:(?P<name>[^\s.,/]*?)_)??(?P<late>(?i:late)_)?(?P<id>(?<=_)\d+|anon_[A-Za-z\d]{5})_"
    r"(?:(?P<upload>\d{3,})_(?P<file>.*)|(?:text|link)\.html$)"
)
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


def senders_of(typed_names: Mapping[str, str]) -> dict[str, Sender]:
    """Return the sender of each file that a site has named. Each file comes with the name typed in it, if any."""
    found = {file: match for file in typed_names if (match := _match(file))}
    like_canvas = {file: match for file, (sender, match) in found.items() if sender.site == "canvas"}
    is_canvas = _could_come_from_canvas(like_canvas, typed_names)
    return {file: sender for file, (sender, _) in found.items() if is_canvas or file not in like_canvas}


def _could_come_from_canvas(matches: Mapping[str, re.Match[str]], typed_names: Mapping[str, str]) -> bool:
    """Tell Canvas's names from those that a teacher asked for, such as "ie_310_20231045_week3.json"."""
    files_of: dict[str, set[str]] = defaultdict(set)
    names_of: dict[str, set[str]] = defaultdict(set)
    for file, match in matches.items():
        files_of[match["upload"]].add(match["file"])
        names_of[match["id"]] |= {typed_names[file].casefold()} - {""}
    # Partners share an upload, but then its file has one name. One student may spell their own name in two ways.
    most_spellings = 2 if len(names_of) > 1 else 1
    has_one_file_each = all(len(files) == 1 for files in files_of.values())
    return has_one_file_each and all(len(names) <= most_spellings for names in names_of.values())


def _match(name: str) -> tuple[Sender, re.Match[str]] | None:
    """Return the sender, from the outermost part of the path that tells of one."""
    parts = name.split("/")
    for at, part in enumerate(parts, 1):
        # Only Moodle makes folders. A teacher's folder "IE_310_2026_week3" is no student.
        sites = _SITES if at == len(parts) or part.casefold().endswith(".zip") else {"moodle": _MOODLE}
        matches = [(site, match) for site, pattern in sites.items() if (match := pattern.match(part))]
        # Canvas writes names in small letters.
        matches = [(site, one) for site, one in matches if site != "canvas" or _is_small(one["name"] or "")]
        if matches:
            site, match = min(matches, key=lambda one: one[1].end("id"))
            said = match.groupdict("")
            return Sender(
                site, said["id"] or said["group"], said["name"] or said.get("group", ""), bool(said.get("late"))
            ), match
    return None


def _is_small(name: str) -> bool:
    return name == name.lower()
