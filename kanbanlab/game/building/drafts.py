"""Finds an editor's work again: its drafts, by which a killed game loses nothing, and the lines that it saved."""

import hashlib
from contextlib import suppress
from itertools import islice
from pathlib import Path

from pydantic import BaseModel, ValidationError

from kanbanlab import files
from kanbanlab.plant.columns import COLUMNS, COUNT_OF, DEMAND_FOR, FIGURES
from kanbanlab.plant.table import PlantTable, Record

FORMAT = 1
_MOST_LINES_LISTED, _MOST_FILES_LOOKED_AT, _LARGEST_LINE = 3, 200, 200_000


class _Record(BaseModel):
    cells: dict[str, str]
    guesses: dict[str, str] = {}


class _Stored(BaseModel):
    format: int
    rows: list[_Record]
    figures: _Record
    notes: list[str] = []

    @property
    def is_readable(self) -> bool:
        knows_rows = bool(self.rows) and all(row.cells.keys() <= COLUMNS.keys() for row in self.rows)
        knows_figures = all(key in FIGURES or key.startswith((DEMAND_FOR, COUNT_OF)) for key in self.figures.cells)
        return self.format == FORMAT and knows_rows and knows_figures


class Draft:
    def __init__(self, progress_file: Path, origin: Path | None) -> None:
        """Find the draft for a user's file or, with no `origin`, for a line that is built from nothing."""
        digest = hashlib.sha256(bytes(origin.resolve())).hexdigest()[:16] if origin else "new"
        self.path = progress_file.with_name(f"draft-{digest}-{progress_file.name}")

    def read(self) -> PlantTable | None:
        """Return the kept table. A file that cannot be read is set aside, so that no later draft replaces it."""
        try:
            stored = _Stored.model_validate_json(self.path.read_bytes())
        except OSError:
            return None
        except ValidationError:
            stored = None
        if not (stored and stored.is_readable):
            with suppress(OSError):
                self.path.rename(files.unused(self.path.with_suffix(".unread")))
            return None
        figures, *rows = (Record(one.cells, one.guesses) for one in (stored.figures, *stored.rows))
        return PlantTable(tuple(rows), figures, tuple(stored.notes))

    def keep(self, table: PlantTable) -> None:
        """Store the table. This raises OSError if it cannot."""
        records = (table.figures, *table.rows)
        figures, *rows = (_Record(cells=dict(one.cells), guesses=dict(one.guesses)) for one in records)
        stored = _Stored(format=FORMAT, rows=rows, figures=figures, notes=list(table.notes))
        self.path.parent.mkdir(parents=True, exist_ok=True)
        files.replace_whole(self.path, stored.model_dump_json())

    def drop(self) -> None:
        with suppress(OSError):
            self.path.unlink()


def saved_lines(folder: Path) -> list[Path]:
    """Return the latest few scenarios in a folder that were made from a table."""
    found = []
    for path in islice(folder.glob("*.toml"), _MOST_FILES_LOOKED_AT):
        with suppress(OSError):
            status = path.stat()
            if path.is_file() and status.st_size < _LARGEST_LINE and b"[source]\nsheet = " in path.read_bytes():
                found.append((status.st_mtime, path))
    return [path for _, path in sorted(found, reverse=True)[:_MOST_LINES_LISTED]]
