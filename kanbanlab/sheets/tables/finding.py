"""Finds the one table in a file that a reader wants, by rating every way in which the file could be read."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from kanbanlab.errors import InputError
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files import text, workbook
from kanbanlab.sheets.files.grid import Grid
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.questions import MOST_OFFERED, Choice, Gap
from kanbanlab.sheets.tables import layout
from kanbanlab.sheets.tables.layout import Guesser, HeadingsTest, Table
from kanbanlab.sheets.tables.words import distance_from_today

# A table is rated this high or higher if it has the columns that it must have.
USABLE = 100
ANOTHER_SHEET = "--sheet picks another"
# There may be hundreds of ways to read a file, so each is rated on its first rows. That decides only where the table
# is. Its columns are then judged on all of their rows.
_ROWS_RATED = 60
Found = TypeVar("Found")


class TableKind(NamedTuple):
    """What the finder has to know of the kind of table that is wanted."""

    # Says how much like this kind a table is.
    rate: Callable[[Table], float]
    guesses: Guesser
    # For a kind whose headings may be numbers or dates, as those of a history are.
    could_be_headings: HeadingsTest | None = None
    # Its cells may carry labels and remarks, as those of a value-stream map do.
    is_written_by_hand: bool = False


class Rated(NamedTuple):
    table: Table
    rating: float


def find_table(data: bytes, options: SheetOptions, kind: TableKind, account: Account) -> Table:
    """Return a text file's best table, or that of a workbook's first sheet that has a usable one.

    If none is usable, return the nearest, so that a refusal can show its headings.
    """
    if workbook.is_workbook(data):
        found = _in_a_workbook(data, options, kind, account)
    else:
        found = best_table(_grids_of_text(data, options, account), kind)
    if not found:
        raise InputError("has no table: it needs a row of headings, with rows under it")
    return found.table


def best_table(grids: list[Grid], kind: TableKind) -> Rated | None:
    """Return the reading of any grid that is rated highest. Of equals, the plainest wins, since it comes first."""
    rated = []
    for table in (table for grid in grids for table in _layouts(grid, kind) if table.records):
        first_rows = replace(table, records=table.records[:_ROWS_RATED])
        rated.append(Rated(table, kind.rate(_tidied(first_rows, kind))))
    best = max(rated, key=lambda one: one.rating, default=None)
    return best._replace(table=_tidied(best.table, kind)) if best else None


def _layouts(grid: Grid, kind: TableKind) -> Iterator[Table]:
    yield from layout.running_down(grid, kind.could_be_headings)
    if kind.is_written_by_hand:
        grid = layout.without_data_boxes(grid, kind.guesses)
    yield from layout.running_across(grid, kind.could_be_headings)


def _tidied(table: Table, kind: TableKind) -> Table:
    """Return the table with one plain figure in each cell."""
    if kind.is_written_by_hand:
        table = layout.without_remarks(table, kind.guesses)
    return layout.with_pairs_split(table, kind.guesses)


def _grids_of_text(data: bytes, options: SheetOptions, account: Account) -> list[Grid]:
    """Return a grid for each delimiter that the text may have."""
    if options.sheet:
        raise InputError("--sheet is for a workbook, and this file is text with one sheet")
    written = text.decode(data, options.encoding, account)
    if written.lstrip().startswith("<"):
        raise InputError("is a web page or XML, and no table of text. Open it, and save it as .xlsx or .csv.")
    return text.grids(written)


def _in_a_workbook(data: bytes, options: SheetOptions, kind: TableKind, account: Account) -> Rated | None:
    """Return the table of the first sheet that has a usable one, or else the nearest to one."""
    if options.encoding:
        raise InputError("--encoding is for a file of text, and this is a workbook")
    unusable, tabs = [], workbook.tabs(data)
    likeliest_first = sorted(tabs, key=lambda tab: (tab.hidden, distance_from_today(tab.name)))
    for tab in [workbook.tab_named(options.sheet, data)] if options.sheet else likeliest_first:
        found = best_table([workbook.grid_in(tab)], kind)
        if not found:
            continue
        if found.rating < USABLE:
            unusable.append(found)
            continue
        if len(tabs) > 1:
            account.take(f"sheet {quoted(tab.name)}", "the table")
            account.sheets.append(tab.name)
        if tab.hides_rows:
            account.assume(
                "The workbook has hidden rows, and they count like the others.", remedy="Delete any that do not."
            )
        others = [quoted(other.name) for other in tabs if other.name != tab.name]
        if others and not options.sheet:
            account.leave_out(f"sheet {listed(others)}", ANOTHER_SHEET)
        return found
    return max(unusable, key=lambda one: one.rating, default=None)


def _blaming_a_guess(error: InputError, account: Account) -> Exception:
    """Turn a failure into a question, if the reader has made a guess about a column that the failure names."""
    for doubt in account.doubts:
        if any(heading in str(error) for choice in doubt.choices[:1] for heading in choice.flags.column):
            return Gap(f"{error}. {doubt.text}", *doubt.choices[1:], failure=error)
    return error


def asking_which_sheet(read: Callable[[SheetOptions, Account], Found], data: bytes, options: SheetOptions) -> Found:
    """Read a file. If it is a workbook of several sheets, the choice among them is a guess."""
    account = Account()
    tabs = workbook.tabs(data) if workbook.is_workbook(data) and not options.sheet else []
    sheets = {tab.name: Choice(quoted(tab.name), SheetOptions(sheet=tab.name)) for tab in tabs if not tab.hidden}

    def others() -> list[Choice]:
        return [choice for name, choice in sheets.items() if account.sheets and name not in account.sheets]

    try:
        found = read(options, account)
    except InputError as error:
        # Flags for the columns of this sheet show that it is the one that is meant.
        if not others() or options.column:
            raise _blaming_a_guess(error, account) from None
        failure = InputError(f"sheet {quoted(account.sheets[0])}: {error}")
        raise Gap(
            f"Which sheet is meant? This one fails: {failure}", *others()[:MOST_OFFERED], failure=failure
        ) from None
    if others():
        flags = SheetOptions(sheet=account.sheets[0]) if len(account.sheets) == 1 else AS_IT_IS
        as_now = Choice(listed(map(quoted, account.sheets)), flags)
        account.ask("Which sheet is meant?", as_now, *others()[:MOST_OFFERED])
    return found
