"""The words under the editor's table."""

from rich.console import Group, RenderableType
from rich.text import Text

from kanbanlab.errors import printable
from kanbanlab.game.building.editing import Editing, Preview
from kanbanlab.plant.columns import COLUMNS, FIGURES
from kanbanlab.plant.glance import GUESSED
from kanbanlab.sentences import amount_text
from kanbanlab.tui import keys, look
from kanbanlab.tui.content.reader_pages import two_columns

LEAVING = "You have changes that are not saved."
_KEYS = {
    keys.PICK_CELL: "choose a cell. There are more columns to the right, and the customer is below",
    keys.TYPE: "type a new figure into it. A bare number keeps the cell's unit",
    keys.EDIT: "type any text into it, or confirm a guess",
    keys.CLEAR: "empty it",
    keys.ADD_ROW: "add a station after this one",
    keys.REMOVE_ROW: "remove this row",
    keys.SHIFT_ROW: "move this row up or down",
    keys.UNDO: "undo the last change",
    keys.RUN: "run the line, and tune its cards",
    keys.OPTIMIZE: "let the optimizer try",
    keys.FACTS: "list what is guessed and assumed",
    keys.SAVE: "save the line as a scenario",
}
_VARYING_TIMES = "A time may also be such as uniform(40 s, 50 s), triangular(40 s, 45 s, 60 s) or readings(41 s, 44 s)."


def editor_message(editing: Editing) -> Text:
    """Say what the chosen cell means, and then what matters most now."""
    column, cursor, table = editing.cursor.column, editing.cursor, editing.table
    text = Text(printable(f"{column.heading}: "), "bold")
    if editing.typed is None:
        is_a_name = cursor.key == "name"
        text.append("Press enter, and then type its name." if is_a_name else column.note, "not bold")
    else:
        text.append(printable(editing.typed), "reverse" if editing.typed_is_old else "underline").append("▏")
        if (as_read := editing.typed_as_read) not in ("", editing.typed):
            text.append(printable(f"  = {as_read}"), f"not bold {look.GOOD}")
    guess = table.record(cursor).guesses.get(cursor.key, "").replace("\n", " ")
    candidates = [
        (editing.refusal, look.BAD),
        (column.note if editing.typed is not None else "", ""),
        (editing.notice, look.GOOD),
        (editing.gaps.get(cursor) or editing.fault, look.BAD),
        (f"{GUESSED} {guess}" if guess else "", look.WARN),
        (_verdict(editing.preview) if editing.preview else "", ""),
    ]
    words, style = next((candidate for candidate in candidates if candidate[0]), ("", ""))
    return text.append(f"\n{printable(words)}", f"not bold {style}".strip())


def _verdict(preview: Preview) -> str:
    output = preview.output
    slowest = next(filter(output.is_slowest, output.capacities))
    allows = f"{slowest} allows {amount_text(output.most)} an hour"
    if not output.wanted:
        return f"At most, {allows}. For a customer, go down to Demand."
    enough = "too few for" if output.wanted > output.most else "enough for"
    return f"At most, {allows}. That is {enough} the {amount_text(output.wanted)} that are wanted."


def editor_help() -> RenderableType:
    meanings = [(column.heading, column.note) for column in (*COLUMNS.values(), *FIGURES.values())]
    controls = [(key.shown, words) for key, words in _KEYS.items()]
    return Group(two_columns(controls, look.KEY), "", Text(_VARYING_TIMES), "", two_columns(meanings, "bold"))


def guesses_page(editing: Editing) -> Text:
    """List every guess in the table, and then what a run of it assumes."""
    guesses = [f"{GUESSED} {guess}" for guess in editing.table.guesses]
    assumed = editing.preview.assumed if editing.preview else []
    return Text(printable("\n\n".join([*guesses, *assumed]) or "Nothing is guessed or assumed."))
