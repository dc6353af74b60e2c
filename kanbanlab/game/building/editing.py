"""The editor of a plant table, with no screen: its cursor, what is being typed, undo, and saving."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from kanbanlab import file_kinds, files
from kanbanlab.errors import InputError
from kanbanlab.game.building.drafts import Draft
from kanbanlab.plant import edits
from kanbanlab.plant.building import line_of, scenario_of
from kanbanlab.plant.columns import COLUMNS
from kanbanlab.plant.gaps import described, gaps_in
from kanbanlab.plant.output import Output, output_of
from kanbanlab.plant.table import Place, PlantTable, Record
from kanbanlab.scenario import writing
from kanbanlab.scenario.line import MOST_STATIONS, Line
from kanbanlab.sheets.questions import OPEN_QUESTION

SMALL_LINE = PlantTable(
    tuple(
        Record({"name": name, "time": time, "cv": "30%", "cards": "4"})
        for name, time in (("cut", "40 s"), ("bend", "50 s"), ("pack", "30 s"))
    ),
    Record({"title": "My line"}),
)
_MOST_LETTERS = 200


class Preview(NamedTuple):
    """What a table with no gaps comes to."""

    document: dict[str, Any]
    line: Line
    output: Output
    assumed: list[str]


class Editing:
    def __init__(self, table: PlantTable, draft: Draft, origin: Path | None = None, is_unsaved: bool = False) -> None:
        """Begin on a table, or on the draft that an earlier game left of it. `origin` is the file that it is from."""
        self.origin, self._draft = origin, draft
        self.table, self._earlier = table, list[tuple[PlantTable, Place]]()
        self._saved = None if is_unsaved else table
        self.saved_as: Path | None = None
        self.cursor = Place(0, "time")
        # None while no cell is being typed. While `typed_is_old`, it is the cell's text, which a letter replaces.
        self.typed: str | None = None
        self.typed_is_old = False
        self.notice, self.refusal = "", ""
        # With gaps there is no preview, and `fault` says why. `last_line` is the latest that could be built.
        self.preview: Preview | None = None
        self.last_line: Line | None = None
        self.gaps: dict[Place, str] = {}
        self.fault = ""
        if (kept := draft.read()) and kept != table:
            self._change(kept)
            self.notice = "Your unsaved changes are back. Undo drops them" + (
                ", and shows the file as it is now." if origin else "."
            )
        else:
            self._look_again()
            self.refusal = next((note for note in table.notes if note.startswith(OPEN_QUESTION)), "")

    @property
    def is_unsaved(self) -> bool:
        return self.table != self._saved

    @property
    def keys(self) -> list[str]:
        """The columns from left to right. The product comes second if there is any."""
        first = ["name", "product"] if self.table.products else ["name"]
        return [*first, *(key for key in COLUMNS if key not in first)]

    # Typing.

    def takes(self, letter: str) -> bool:
        """Tell whether a letter is typed into the cell, and is not the key of a command."""
        return self.typed is not None

    @property
    def typed_as_read(self) -> str:
        """What the cell would hold if the typing ended now. It is empty if that would be refused."""
        try:
            return edits.with_typed(self.table, self.cursor, self.typed or "")[self.cursor]
        except InputError:
            return ""

    def begin_typing(self) -> None:
        self._forget_messages()
        self.typed, self.typed_is_old = self.table[self.cursor], True

    def type(self, letters: str) -> None:
        self._forget_messages()
        before = "" if self.typed_is_old else self.typed or ""
        self.typed, self.typed_is_old = before + letters[: max(0, _MOST_LETTERS - len(before))], False

    def erase(self) -> None:
        """Take back a letter or, if nothing is being typed, empty the cell."""
        if self.typed is None:
            self._try(lambda: edits.with_typed(self.table, self.cursor, ""))
        else:
            self.typed, self.typed_is_old = self.typed[:-1], False

    def stop_typing(self) -> None:
        self._forget_messages()
        self.typed, self.typed_is_old = None, False

    def take_typed(self) -> bool:
        """Put what was typed into its cell. If that is refused, the typing goes on, and the answer is False."""
        if (typed := self.typed) is not None and not self._try(
            lambda: edits.with_typed(self.table, self.cursor, typed)
        ):
            return False
        self.typed, self.typed_is_old = None, False
        return True

    def enter(self) -> None:
        """Begin typing, or end it. After a station's name comes its time."""
        goes_on = self.cursor.key == "name"
        if self.typed is None:
            self.begin_typing()
        elif self.take_typed() and goes_on:
            self.cursor = Place(self.cursor.row, "time")
            self.begin_typing()

    # Moving.

    def go_to(self, place: Place) -> None:
        if self.take_typed():
            self._forget_messages()
            self.cursor = place
            self._keep_the_cursor_inside()

    def move(self, down: int, right: int) -> None:
        """Move the cursor. The figures of the whole plant are one more row, under the stations."""
        if not self.take_typed():
            return
        row, key = self.cursor
        last = len(self.table.rows) - 1
        if right:
            keys = self.table.figure_keys if row is None else self.keys
            key = keys[min(max(keys.index(key) + right, 0), len(keys) - 1)]
        elif row is None:
            row, key = (max(0, last + 1 + down), "time") if down < 0 else (row, key)
        elif row == last and down > 0:
            row, key = None, self.table.figure_keys[0]
        else:
            row = min(max(row + down, 0), last)
        self.go_to(Place(row, key))

    def go_to_a_gap(self) -> None:
        self.go_to(next(iter(self.gaps), self.cursor))

    # Changing the rows.

    def add_row(self) -> None:
        at = len(self.table.rows) - 1 if self.cursor.row is None else self.cursor.row
        if len(self.table.stations) >= MOST_STATIONS:
            self.refusal = f"A line has {MOST_STATIONS} stations at most."
            return
        self._change(edits.with_a_row_after(self.table, at))
        self.cursor = Place(at + 1, "name")
        self.begin_typing()

    def remove_row(self) -> None:
        if (at := self.cursor.row) is not None:
            name = self.table.rows[at]["name"]
            if self._try(lambda: edits.without_row(self.table, at)):
                self.notice = self.notice or f"{name} is gone. Undo brings it back."

    def shift_row(self, by: int) -> None:
        if (at := self.cursor.row) is not None and 0 <= at + by < len(self.table.rows):
            self._change(edits.with_rows_swapped(self.table, at, at + by))
            self.cursor = Place(at + by, self.cursor.key)

    def take_cards(self, line: Line, design: Mapping[str, int]) -> None:
        """Take over the cards with which the player has left the bench."""
        if (tuned := edits.with_cards_of(self.table, line, design)) != self.table:
            self._change(tuned)
            self.notice = self.notice or "The table now has the cards from your run. Undo takes them back."

    def undo(self) -> None:
        self._forget_messages()
        if not self._earlier:
            self.notice = "There is nothing to undo."
            return
        self.table, self.cursor = self._earlier.pop()
        self._look_again()

    # Saving and leaving.

    @property
    def usual_file(self) -> Path:
        if self.saved_as:
            return self.saved_as
        if self.origin:
            return self.origin if self.origin.suffix == ".toml" else files.unused(self.origin.with_suffix(".toml"))
        return files.unused(Path(f"{files.file_word(self.table.figures['title'] or 'My line')}.toml"))

    def save(self, path: Path, overwrite: bool) -> None:
        """Write the scenario. No file but a scenario is ever replaced, so the user's own sheet is safe."""
        if not self.preview:
            raise InputError(self.fault)
        if path.suffix.casefold() != file_kinds.SCENARIO.ending:
            raise InputError(f"{path}: a scenario's name needs to end in {file_kinds.SCENARIO.ending}")
        files.write(path, file_kinds.SCENARIO, writing.commented(self.preview.document), overwrite)
        self._saved, self.saved_as = self.table, path
        self._draft.drop()
        self.notice = f"Saved as {path.absolute()}"

    def discard(self) -> None:
        self._draft.drop()

    def _try(self, edit: Callable[[], PlantTable]) -> bool:
        try:
            table = edit()
        except InputError as error:
            self.refusal = str(error)
            return False
        self._change(table)
        return True

    def _change(self, table: PlantTable) -> None:
        self._forget_messages()
        # Confirming a guess changes no cell, but takes its mark away.
        if table != self.table or _marks(table) != _marks(self.table):
            self._earlier.append((self.table, self.cursor))
            self.table = table
            self._look_again()

    def _forget_messages(self) -> None:
        self.notice = self.refusal = ""

    def _keep_the_cursor_inside(self) -> None:
        row, key = self.cursor
        if row is not None:
            self.cursor = Place(min(row, len(self.table.rows) - 1), key)
        elif key not in self.table.figure_keys:
            self.cursor = Place(None, self.table.figure_keys[0])

    def _look_again(self) -> None:
        """Keep the draft, and work out what the table now comes to."""
        self._keep_the_cursor_inside()
        try:
            if self.is_unsaved:
                self._draft.keep(self.table)
            else:
                self._draft.drop()
        except OSError as error:
            self.notice = f"Your changes cannot be kept against a crash ({error.strerror}). Save them soon."
        self.gaps, self.preview = gaps_in(self.table), None
        self.fault = next((described(self.table, *gap) for gap in self.gaps.items()), "")
        if not self.gaps:
            try:
                self.preview = _preview_of(self.table, self.origin)
                self.last_line = self.preview.line
            except InputError as error:
                self.fault = str(error)


def _marks(table: PlantTable) -> int:
    return sum(len(record.guesses) for record in (*table.rows, table.figures))


def _preview_of(table: PlantTable, origin: Path | None) -> Preview:
    document, assumed = scenario_of(table)
    source = {"sheet": origin.name if origin else "a table in the editor"}
    document = writing.starting_full(document) | {"source": source | {"assumed": assumed.for_a_scenario(table.guesses)}}
    line = line_of(document, origin.stem if origin else files.file_word(document["title"]))
    return Preview(document, line, output_of(line), assumed.assumed)
