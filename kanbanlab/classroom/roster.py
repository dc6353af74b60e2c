"""A course site's list of students: Moodle's grading worksheet, or Canvas's gradebook export."""

import csv
import io
import re
from collections import UserString
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import NamedTuple

from kanbanlab.classroom.collecting import StudentWork
from kanbanlab.classroom.placing import casts_doubt, placed_in
from kanbanlab.classroom.sites import Sender
from kanbanlab.errors import InputError, naming, pick
from kanbanlab.scenario.reading import read_text
from kanbanlab.sheets.files.text import ways_to_split

_MOST_BYTES = 20_000_000
# An export has the first of these, or the other two.
_CANVAS_NAMES = ("student", "lastname", "firstname")
_CANVAS_IDENTITY = (*_CANVAS_NAMES, "id", "sis user id", "sis login id", "integration id", "root account", "section")
_MOODLE_TIMES = ("%A, %d %B %Y, %I:%M %p", "%A, %d %B %Y, %H:%M", "%A, %B %d, %Y, %I:%M %p")
_POINTS_ROW, _COMMENTS = "points possible", "feedback comments"
_HEADINGS = (("moodle", {"identifier", "grade"}), ("canvas", {"student", "id"}), ("canvas", {"lastname", "id"}))
_Table = tuple[list[str], list[list[str | UserString]]]
# A comment that an earlier marking wrote, and to which the teacher has added nothing.
_OWN_COMMENT = re.compile(
    r"(\d+ of \d+ (stars|answers right)(, and )?)+\.( The work was [^.]*\.)?"
    r"|Nothing was handed in\.|The file was refused \(.*\)\."
)


class RosterMark(NamedTuple):
    """What goes in a student's row."""

    # None with no work to mark.
    points: float | None
    comment: str
    is_doubtful: bool = False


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
        return _tidy(next((cell for at, cell in cells if at.casefold() == heading.casefold()), ""))

    def sender(self, row: list[str]) -> Sender | None:
        """Return the student of a row, or None for a row such as "Points Possible"."""
        if self.site == "canvas":
            number, name = self.cell(row, "ID"), ", ".join(filter(None, (self.cell(row, at) for at in _CANVAS_NAMES)))
            return Sender("canvas", number.removesuffix(".0"), name) if number else None
        found = re.search(r"\d+$", self.cell(row, "Identifier"))
        late = bool(re.search(r"\blate\b", self.cell(row, "Status")))
        return Sender("moodle", found[0], self.cell(row, "Full name"), late) if found else None

    @property
    def students(self) -> dict[Sender, list[str]]:
        """Each student with their row. One who is listed twice has the later row."""
        return dict({sender.key: (sender, row) for row in self.rows if (sender := self.sender(row))}.values())

    def enrolled(self, handed: list[StudentWork]) -> tuple[list[StudentWork], list[StudentWork]]:
        """Return each student of the roster, with or without work, and then the work of those who are not in it."""
        listed = self.students
        placed = placed_in({sender: self.cell(row, "Group") for sender, row in listed.items()}, handed)
        strangers = [one for one in handed if one not in placed.values()]
        is_doubtful = casts_doubt(placed, strangers, has_groups=any(self.cell(row, "Group") for row in self.rows))
        students = []
        for sender, row in listed.items():
            one = placed.get(sender) or StudentWork(sender, is_doubtful=is_doubtful)
            received = self._received(row) if sender in placed and one.sender.site == self.site else None
            students.append(
                one._replace(sender=sender._replace(late=sender.late or one.sender.late), received=received)
            )
        return students, strangers

    def filled(
        self, entries: Mapping[tuple[str, str], RosterMark], possible: int
    ) -> tuple[list[str], list[list[object]]]:
        """Return the table that the site imports, with each student's points scaled to the site's maximum."""
        fill = self._for_canvas if self.site == "canvas" else self._for_moodle
        headings, rows = fill(entries, possible or 1)
        # Moodle's dash for "no date" is no formula, and has to stay as it is.
        return headings, [[UserString(cell) if cell == "-" else cell for cell in row] for row in rows]

    def _for_moodle(self, entries: Mapping[tuple[str, str], RosterMark], possible: int) -> _Table:
        """Fill in each student's grade, and their comment unless the teacher has written one."""
        rows = []
        for row in self.rows:
            cells: dict[str, str | UserString] = dict(zip(map(str.casefold, self.headings), row, strict=True))
            comment = self.cell(row, _COMMENTS)
            is_the_teachers = comment and not _OWN_COMMENT.fullmatch(comment)
            if is_the_teachers:
                # It goes back to Moodle letter for letter.
                cells[_COMMENTS] = UserString(cells[_COMMENTS])
            if (sender := self.sender(row)) and not _stays(self.cell(row, "Grade"), entry := entries[sender.key]):
                cells["grade"] = _scaled(entry.points or 0, possible, self.cell(row, "Maximum Grade"))
                cells |= {} if is_the_teachers else {_COMMENTS: entry.comment}
            rows.append([cells[heading.casefold()] for heading in self.headings])
        return self.headings, rows

    def _for_canvas(self, entries: Mapping[tuple[str, str], RosterMark], possible: int) -> _Table:
        """Fill in one column. Those of other assignments are left out, so that an old export undoes no newer marks."""
        kept = [heading for heading in self.headings if heading.casefold() in _CANVAS_IDENTITY]
        points = next((row for row in self.rows if _tidy(row[0]).casefold() == _POINTS_ROW), None)
        most = (self.cell(points, self.column) if points else "") if self.column in self.headings else str(possible)
        if not most:
            raise InputError(f'the roster needs the "Points Possible" of "{self.column}". Export it from Canvas again.')
        rows: list[list[str | UserString]] = [["    Points Possible", *[""] * (len(kept) - 1), most]]
        for row in self.rows:
            if sender := self.sender(row):
                mark, entry = self.cell(row, self.column), entries[sender.key]
                if mark.upper() != "EX" and not _stays(mark, entry):
                    mark = _scaled(entry.points or 0, possible, most)
                rows.append([*(self.cell(row, at) for at in kept), mark])
        return [*kept, self.column], rows

    def _received(self, row: list[str]) -> datetime | None:
        """Return when Moodle received a row's work, if the worksheet says."""
        for form in _MOODLE_TIMES:
            with suppress(ValueError, OverflowError, OSError):
                return datetime.strptime(self.cell(row, "Last modified (submission)"), form).astimezone()
        return None


def _stays(mark: str, entry: RosterMark) -> bool:
    """Tell whether a row with no work stays as it is, so that no doubt and no late file turns a mark into 0."""
    return entry.points is None and (entry.is_doubtful or mark not in ("", "-"))


def _tidy(cell: str) -> str:
    return " ".join(cell.split())


def _scaled(points: float, possible: int, most: str) -> str:
    """Write points as a mark on the site's scale, with its decimal mark. On a scale up to 0, they stay as they are."""
    if not re.fullmatch(r"\d{1,6}([.,]\d+)?", most):
        raise InputError(f'the roster needs a number as the most points, not "{most}". Set the site to mark in points.')
    mark = f"{points / possible * (float(most.replace(',', '.')) or possible):.2f}"
    return mark.replace(".", ",") if "," in most else mark


def read_roster(path: Path, title: str, column: str | None = None) -> Roster:
    """Read either site's list, which is told by its headings. `title` and `column` choose the column in Canvas."""
    text = read_text(path, _MOST_BYTES)
    with naming(path):
        tables = _tables_in(text)
    for table, (site, needed) in product(tables, _HEADINGS):
        for at, headings in enumerate([_tidy(cell) for cell in row] for row in table):
            if needed <= {heading.casefold() for heading in headings}:
                while not headings[-1]:
                    headings.pop()
                rows = [(row + [""] * len(headings))[: len(headings)] for row in table[at + 1 :]]
                return Roster(site, headings, rows, _canvas_column(headings, title, column) if site == "canvas" else "")
    raise InputError(
        f'{path}: needs to be Moodle\'s grading worksheet, with the columns "Identifier" and "Grade", '
        'or Canvas\'s gradebook export, with "Student" and "ID". Download it with the site set to English.'
    )


def _tables_in(text: str) -> list[list[list[str]]]:
    """Split a text at each delimiter that it may have. A comment may hold a whole picture, so cells have no limit."""
    usual_limit = csv.field_size_limit(_MOST_BYTES)
    try:
        readers = (csv.reader(io.StringIO(table), delimiter=mark) for table, mark in ways_to_split(text))
        return [[row for row in reader if "".join(row).strip()] for reader in readers]
    except (csv.Error, ValueError, TypeError) as error:
        raise InputError(f"is not valid CSV: {error}") from None
    finally:
        csv.field_size_limit(usual_limit)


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
