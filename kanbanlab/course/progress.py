"""Saved progress: one versioned JSON file for each profile, shared safely between open games."""

import os
import re
import unicodedata
from datetime import date
from pathlib import Path

import platformdirs
from pydantic import BaseModel, ConfigDict

from kanbanlab import files
from kanbanlab.course.locking import turn_at
from kanbanlab.course.record import Record
from kanbanlab.errors import InputError, NewerFormat
from kanbanlab.scenario.base import check_format
from kanbanlab.scenario.reading import read_json
from kanbanlab.scenario.validation import validate

# Each format only adds keys to a record, so an older file is read as it stands.
PROGRESS_FORMAT = 3
_MOST_BYTES = 200_000_000


class Saved(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    format: int = PROGRESS_FORMAT
    # What was played last, and the name last put on a submission.
    last: str = ""
    student: str = ""
    # A shipped lesson is kept under its name. Other keys begin with a kind, as in "line:sunroof" or "exercise:…".
    lessons: dict[str, Record]

    def merged(self, newer: "Saved") -> "Saved":
        lessons = {key: self.lessons.get(key, Record()).merged(record) for key, record in newer.lessons.items()}
        return Saved(
            last=newer.last or self.last, student=newer.student or self.student, lessons=self.lessons | lessons
        )

    def text(self) -> str:
        """Return JSON in the oldest format that holds it all, so that an older kanbanlab can share the file."""
        oldest = max((record.oldest_format for record in self.lessons.values()), default=1)
        return self.model_copy(update={"format": oldest}).model_dump_json() + "\n"


def read_saved(path: Path) -> Saved:
    document = read_json(path, _MOST_BYTES)
    try:
        check_format(document, PROGRESS_FORMAT)
        return validate(Saved, document)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def progress_file(profile: str = "") -> Path:
    folder = Path(os.environ.get("KANBANLAB_HOME") or platformdirs.user_data_dir("kanbanlab", appauthor=False))
    name = unicodedata.normalize("NFC", profile).strip().casefold()
    if profile and not re.fullmatch(r"\w[\w .'-]{0,39}", name):
        raise InputError(f'--profile needs a name of up to 40 letters, digits, spaces or hyphens, not "{profile}"')
    return folder / (f"progress-{name}.json" if name else "progress.json")


class Progress:
    """Never raises for a bad file or folder: play goes on, and `notice` says what is wrong."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.notice = ""
        # What this game has yet to get onto the disk.
        self.unsaved = Saved(lessons={})
        self.saved = self.unsaved
        self.refresh()

    @property
    def is_stored(self) -> bool:
        return self.unsaved == Saved(lessons={})

    def record(self, key: str) -> Record:
        return self.saved.lessons.get(key, Record())

    def save(self, key: str, record: Record) -> None:
        self.add(Saved(last=key, lessons={key: record}))

    def add(self, news: Saved) -> None:
        self.unsaved, self.saved = self.unsaved.merged(news), self.saved.merged(news)
        self._with_the_file()

    def replace(self, key: str, record: Record) -> None:
        """Put a record in the place of another, where `save` would keep all that either has. No game may be open."""
        self.refresh()
        changed = self.saved.model_copy(update={"lessons": self.saved.lessons | {key: record}})
        try:
            with turn_at(self.path):
                files.replace_whole(self.path, changed.text())
        except OSError as error:
            raise files.cannot_write(self.path, error) from None
        self.saved, self.unsaved = changed, Saved(lessons={})

    def refresh(self) -> None:
        """Take in what other games have saved."""
        try:
            if os.path.lexists(self.path):
                self.saved = read_saved(self.path).merged(self.unsaved)
        except InputError:
            self._with_the_file()

    def _with_the_file(self) -> None:
        """Read, merge and write under a lock, so that another game's save is never overwritten."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with turn_at(self.path):
                self.saved = self._read_or_set_aside().merged(self.unsaved)
                files.replace_whole(self.path, self.saved.text())
            self.unsaved = Saved(lessons={})
        except NewerFormat as error:
            self.notice = f"Progress is not being saved. {error}."
        except OSError as error:
            self.notice = f"Progress cannot be saved in {self.path.parent}: {error.strerror or 'it is locked'}."

    def _read_or_set_aside(self) -> Saved:
        if not self.path.exists():
            return self.saved
        # A file that may not be read is not damaged.
        self.path.open("rb").close()
        try:
            return read_saved(self.path)
        except NewerFormat:
            raise
        except InputError:
            aside = files.unused(self.path.with_name(f"{self.path.stem}.damaged-{date.today()}.json"))
            self.path.rename(aside)
            self.notice = f"Your progress file was damaged. It has been set aside as {aside}."
            return self.saved
