"""Finds a file's table of parts, and their history if that has a sheet of its own."""

from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.sentences import quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files import workbook
from kanbanlab.sheets.files.grid import Tab
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.parts.columns import PartColumns, could_be_headings
from kanbanlab.sheets.parts.meanings import guesses, meaning_named
from kanbanlab.sheets.stations.reading import table_of_stations
from kanbanlab.sheets.tables.finding import ANOTHER_SHEET, USABLE, TableKind, best_table, find_table


class PartsTables(NamedTuple):
    parts: PartColumns
    # A second sheet, with each part's use in each period.
    history: PartColumns | None = None


def find_parts(data: bytes, options: SheetOptions, account: Account) -> PartsTables | None:
    """Return the tables of a parts list, or None if the file is about stations."""
    if not all(map(_is_a_meaning_for_parts, options.column.values())) and table_of_stations(data, options):
        return None
    first = PartColumns(find_table(data, options, _parts_list(options), account), options)
    if first.rating < USABLE:
        # If it is about neither, the refusal says what a parts list needs.
        return None if table_of_stations(data, options) and not first.is_of_parts_alone else PartsTables(first)
    has_one_sheet = not workbook.is_workbook(data) or options.sheet
    if has_one_sheet or (first.has_history and first.has_lead_time):
        return PartsTables(first)
    if both := _with_a_second_sheet(first, workbook.tabs(data), account):
        return both
    if first.has_use and (first.has_lead_time or "lead_time" in options.assume):
        return PartsTables(first)
    # This list cannot be sized, and a line's workbook may well have a sheet of its components.
    stations = table_of_stations(data, options)
    return None if stations and stations.headings != first.table.headings else PartsTables(first)


def _parts_list(options: SheetOptions) -> TableKind:
    return TableKind(lambda table: PartColumns(table, options).rating, guesses, could_be_headings)


def _is_a_meaning_for_parts(text: str) -> bool:
    try:
        meaning_named(text)
    except InputError:
        return False
    return True


def _with_a_second_sheet(first: PartColumns, tabs: list[Tab], account: Account) -> PartsTables | None:
    """Find a sheet with what the first lacks: the history beside a list, or the list beside a history."""
    if len(tabs) < 2:
        return None
    for tab in (tab for tab in tabs if not tab.hidden):
        found = best_table([workbook.grid_in(tab)], _parts_list(AS_IT_IS))
        if not found or found.table.headings == first.table.headings:
            continue
        second = PartColumns(found.table, AS_IT_IS)
        completes_the_first = second.has_lead_time if first.has_history else second.has_history
        if second.rating < USABLE or not completes_the_first:
            continue
        what = "the parts' other figures" if first.has_history else "the history"
        account.take(f"sheet {quoted(tab.name)}", f"{what}, matched by each part's name")
        account.sheets.append(tab.name)
        # The account has named this sheet as left out.
        if len(tabs) > 2:
            account.left_out[ANOTHER_SHEET] = ["any other sheet"]
        else:
            account.left_out.pop(ANOTHER_SHEET, None)
        return PartsTables(second, history=first) if first.has_history else PartsTables(first, history=second)
    return None
