"""Lists the files of a folder or a zip, and of the zips in it. No name from a zip is ever used as a path."""

import os
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.scenario.reading import MOST_BYTES


class Limits(NamedTuple):
    files: int
    megabytes: int


OF_A_CLASS, OF_A_STUDENT = Limits(10_000, 500), Limits(200, 20)
_UTF8_FLAG = 0x800
# What Python raises for a damaged zip, or for one with a password.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


class FoundFile(NamedTuple):
    name: str
    # Where it can be read, until the next file is asked for. None if there is a problem.
    path: Path | None
    problem: str = ""
    kind: str = "damaged"


def files_in(source: Path, ignored: list[Path]) -> Iterator[FoundFile]:
    """Yield each file of a folder or a zip, with a student's own zip opened in its place."""
    try:
        for found in _in_zip(source, OF_A_CLASS) if source.is_file() else _in_folder(source, ignored):
            if found.path and _is_zip(found.name):
                yield from _in_students_zip(found.name, found.path)
            else:
                yield found
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _is_zip(name: str) -> bool:
    return name.casefold().endswith(".zip")


def _in_students_zip(name: str, path: Path) -> Iterator[FoundFile]:
    """Yield its files, or one problem, so that a bad zip does not hold up the class. Inner zips stay closed."""
    try:
        for found in _in_zip(path, OF_A_STUDENT):
            yield found._replace(name=f"{name}/{found.name}")
    except InputError as error:
        yield FoundFile(name, None, str(error))


def _in_folder(folder: Path, ignored: list[Path]) -> Iterator[FoundFile]:
    """Yield every file below a folder, but hidden ones and those in `ignored`."""
    unread: list[FoundFile] = []

    def unreadable(error: OSError) -> None:
        if Path(error.filename) == folder:
            raise InputError(f"needs to be a folder or a zip of submissions: {error.strerror}")
        unread.append(FoundFile(os.path.relpath(error.filename, folder), None, f"cannot be read: {error.strerror}"))

    paths: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=unreadable):
        folders[:] = [name for name in folders if not _is_hidden(name)]
        paths += [Path(parent, name) for name in names if not _is_hidden(name)]
        if len(paths) > OF_A_CLASS.files:
            raise InputError(f"has over {OF_A_CLASS.files:,} files. Give the folder of submissions alone.")
    yield from unread
    own = {os.path.realpath(path) for path in ignored}
    for path in sorted(path for path in paths if os.path.realpath(path) not in own):
        name = path.relative_to(folder).as_posix()
        # A link could lead anywhere on the teacher's disk, and a pipe would never end.
        if path.is_symlink() or not path.is_file():
            yield FoundFile(name, None, "is no submission, nor even an ordinary file", "foreign")
        else:
            yield FoundFile(name, path)


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def _in_zip(path: Path, limits: Limits) -> Iterator[FoundFile]:
    """Yield each member as a temporary file, which the next one replaces."""
    try:
        archive = zipfile.ZipFile(path)
    except _DAMAGE as error:
        raise InputError(f"cannot be read as a zip: {error}") from None
    with archive, tempfile.TemporaryDirectory() as scratch:
        members = archive.infolist()
        _check(members, limits)
        copy = Path(scratch, "member")
        for member in sorted(members, key=lambda member: member.filename):
            parts = [part for part in re.split(r"[/\\]", _name_of(member)) if part != "."]
            if not parts or not parts[-1] or any(map(_is_hidden, parts)):
                continue
            name = "/".join(parts)
            try:
                copy.write_bytes(_unpacked(archive, member))
            except _DAMAGE as error:
                yield FoundFile(name, None, f"cannot be unpacked: {error}")
            else:
                yield FoundFile(name, copy)


def _name_of(member: zipfile.ZipInfo) -> str:
    """Return a member's name. Many programs write UTF-8 without the flag for it, and Python then reads CP437."""
    try:
        return member.filename if member.flag_bits & _UTF8_FLAG else member.filename.encode("cp437").decode()
    except UnicodeError:
        return member.filename


def _check(members: list[zipfile.ZipInfo], limits: Limits) -> None:
    """Refuse a zip that is too large, or has a path that leads out of it."""
    for member in members:
        if re.search(r"^[/\\]|^[A-Za-z]:|(^|[/\\])\.\.([/\\]|$)", member.filename):
            raise InputError(f'is refused, because the path "{member.filename[:100]}" leads out of the zip')
    if len(members) > limits.files:
        raise InputError(f"is refused, because it holds over {limits.files:,} files")
    if sum(member.file_size for member in members) > limits.megabytes * 10**6:
        raise InputError(f"is refused, because it would unpack to over {limits.megabytes} MB")


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Python unpacks the other methods with no limit on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is packed by an unusual method")
    most = OF_A_STUDENT.megabytes * 10**6 if _is_zip(member.filename) else MOST_BYTES
    if member.file_size > most:
        raise ValueError(f"it is larger than the limit of {most:,} bytes")
    with archive.open(member) as file:
        return file.read(most)
