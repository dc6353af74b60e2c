"""A course site's list of students: Moodle's grading worksheet, or Canvas's gradebook export."""

import re
import unicodedata
from collections import Counter, UserString
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import NamedTuple

from kanbanlab.classroom.collecting import StudentWork
from kanbanlab.classroom.sites import Sender
from kanbanlab.errors import InputError, pick
from kanbanlab.scenario.reading import read_text
from kanbanlab.sheets.files.text import grids

_CANVAS_IDENTITY = ("student", "id", "sis user id", "sis login id", "integration id", "root account", "section")
_MOODLE_TIMES = ("%A, %d %B %Y, %I:%M %p", "%A, %d %B %Y, %H:%M", "%A, %B %d, %Y, %I:%M %p")
_POINTS_ROW = "points possible"
_HEADINGS = {"moodle": {"identifier", "grade"}, "canvas": {"student", "id"}}
# A comment that an earlier marking wrote, and to which the teacher has added nothing.
_OWN_COMMENT = re.compile(
    r"\d+ of \d+ stars(, and \d+ of \d+ answers right)?\.( The work was [^.]*\.)?"
    r"|Nothing was handed in\.|The file was refused \(.*\)\."
)


class RosterMark(NamedTuple):
    """What goes in a student's row."""

    # None with no work to mark.
    points: int | None
    comment: str


@dataclass(frozen=True)
class Roster:
    site: str
    headings: list[str]
    rows: list[list[str]]
    # In Canvas, the assignment's column. It is added if there is none of this name.
    column: str = ""

    def cell(self, row: list[str], heading: str) -> str:
        """Return a row's cell under a heading in any letter case, or an empty text if there is no such heading."""
        cells = zip(self.headings, row, strict=True)
        return next((cell for at, cell in cells if at.casefold() == heading.casefold()), "")

    def sender(self, row: list[str]) -> Sender | None:
        """Return the student of a row, or None for a row such as "Points Possible"."""
        if self.site == "canvas":
            number = self.cell(row, "ID")
            return Sender("canvas", number, self.cell(row, "Student")) if number else None
        found = re.search(r"\d+$", self.cell(row, "Identifier"))
        late = bool(re.search(r"\blate\b", self.cell(row, "Status")))
        return Sender("moodle", found[0], self.cell(row, "Full name"), late) if found else None

    def enrolled(self, handed: list[StudentWork]) -> tuple[list[StudentWork], list[StudentWork]]:
        """Return each student of the roster, with or without work, and then the work of those who are not in it."""
        listed = {sender.key: (sender, row) for row in self.rows if (sender := self.sender(row))}.values()
        left = {one.sender.key: one for one in handed}
        by_name = _matched_by_name([sender for sender, _ in listed], handed)
        students = []
        for sender, row in listed:
            if one := left.pop(sender.key, None):
                sender = sender._replace(late=sender.late or one.sender.late)
                students.append(one._replace(sender=sender, received=self._received(row)))
            else:
                one = left.pop(by_name.get(_name_key(sender.name), sender.key), StudentWork(sender))
                students.append(one._replace(sender=sender))
        return students, list(left.values())

    def filled(
        self, entries: Mapping[tuple[str, str], RosterMark], possible: int
    ) -> tuple[list[str], list[list[object]]]:
        """Return the table that the site imports, with each student's points scaled to the site's maximum."""
        fill = self._for_canvas if self.site == "canvas" else self._for_moodle
        headings, rows = fill(entries, possible)
        # Moodle's dash for "no date" is no formula, and has to stay as it is.
        return headings, [[UserString(cell) if cell == "-" else cell for cell in row] for row in rows]

    def _for_moodle(
        self, entries: Mapping[tuple[str, str], RosterMark], possible: int
    ) -> tuple[list[str], list[list[str]]]:
        """Fill in each student's grade, and their comment unless the teacher has written one."""
        rows = []
        for row in self.rows:
            new = {}
            if (sender := self.sender(row)) and not _keeps_its_mark(
                self.cell(row, "Grade"), entry := entries[sender.key]
            ):
                new["grade"] = _scaled((entry.points or 0) / possible, self.cell(row, "Maximum Grade"))
                if not (comment := self.cell(row, "Feedback comments")) or _OWN_COMMENT.fullmatch(comment):
                    new["feedback comments"] = entry.comment
            rows.append([new.get(at.casefold(), cell) for at, cell in zip(self.headings, row, strict=True)])
        return self.headings, rows

    def _for_canvas(
        self, entries: Mapping[tuple[str, str], RosterMark], possible: int
    ) -> tuple[list[str], list[list[str]]]:
        """Fill in one column. Those of other assignments are left out, so that an old export undoes no newer marks."""
        kept = [heading for heading in self.headings if heading.casefold() in _CANVAS_IDENTITY]
        points = next((row for row in self.rows if self.cell(row, "Student").casefold() == _POINTS_ROW), None)
        most = (self.cell(points, self.column) if points else "") if self.column in self.headings else str(possible)
        if not most:
            raise InputError(f'the roster needs the "Points Possible" of "{self.column}". Export it from Canvas again.')
        rows = [["    Points Possible" if at.casefold() == "student" else "" for at in kept] + [most]]
        for row in self.rows:
            if sender := self.sender(row):
                mark, entry = self.cell(row, self.column), entries[sender.key]
                if mark.upper() != "EX" and not _keeps_its_mark(mark, entry):
                    mark = _scaled((entry.points or 0) / possible, most)
                rows.append([*(self.cell(row, at) for at in kept), mark])
        return [*kept, self.column], rows

    def _received(self, row: list[str]) -> datetime | None:
        """Return when Moodle received a row's work, if the worksheet says."""
        for form in _MOODLE_TIMES:
            with suppress(ValueError, OverflowError, OSError):
                return datetime.strptime(self.cell(row, "Last modified (submission)"), form).astimezone()
        return None


def _matched_by_name(listed: list[Sender], handed: list[StudentWork]) -> dict[tuple[str, ...], tuple[str, str]]:
    """Return, by name, the sender of each work that came through no course site, unless two people have that name."""
    without_a_site = [one for one in handed if one.sender.site in ("", "served")]
    in_roster = Counter(_name_key(sender.name) for sender in listed)
    in_files = Counter(_name_key(one.name) for one in without_a_site)
    senders = {_name_key(one.name): one.sender.key for one in without_a_site}
    return {name: sender for name, sender in senders.items() if in_roster[name] == in_files[name] == 1}


def _keeps_its_mark(mark: str, entry: RosterMark) -> bool:
    """Tell whether a mark in the roster stays, so that marking a few late files turns nobody else's into 0."""
    return entry.points is None and mark not in ("", "-")


def _name_key(name: str) -> tuple[str, ...]:
    """Return a key for a name, the same for "Smith, Zoë" and "zoë smith"."""
    return tuple(sorted(re.findall(r"\w+", unicodedata.normalize("NFKC", name).casefold())))


def _scaled(share: float, most: str) -> str:
    """Write a share of the site's maximum as a mark, with the site's own decimal mark."""
    if not re.fullmatch(r"\d{1,6}([.,]\d+)?", most):
        raise InputError(f'the roster needs a number as the most points, not "{most}". Set the site to mark in points.')
    mark = f"{share * float(most.replace(',', '.')):.2f}"
    return mark.replace(".", ",") if "," in most else mark


def read_roster(path: Path, title: str, column: str | None = None) -> Roster:
    """Read either site's list, which is told by its headings. `title` and `column` choose the column in Canvas."""
    text = read_text(path, 20_000_000)
    try:
        tables = [[row.cells for row in grid.rows] for grid in grids(text)]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    for table, (site, needed) in product(tables, _HEADINGS.items()):
        for at, headings in enumerate(table):
            if needed <= {heading.casefold() for heading in headings}:
                rows = [(row + [""] * len(headings))[: len(headings)] for row in table[at + 1 :]]
                return Roster(site, headings, rows, _canvas_column(headings, title, column) if site == "canvas" else "")
    raise InputError(
        f'{path}: needs to be Moodle\'s grading worksheet, with the columns "Identifier" and "Grade", '
        'or Canvas\'s gradebook export, with "Student" and "ID". Download it with the site set to English.'
    )


def _canvas_column(headings: list[str], title: str, chosen: str | None) -> str:
    """Find the assignment's column, which Canvas heads as in "Week 3 (8812)". With none, return the title."""
    named = {heading: found[1] for heading in headings if (found := re.fullmatch(r"(.*) \(\d+\)", heading))}
    wanted = " ".join((chosen or title).split()).casefold()
    matches = [heading for heading, name in named.items() if wanted in (name.casefold(), heading.casefold())]
    if len(matches) > 1:
        raise InputError(f"the roster has the columns {' and '.join(matches)}: choose one with --column")
    if matches:
        return matches[0]
    return pick("column", chosen, named) if chosen else title
