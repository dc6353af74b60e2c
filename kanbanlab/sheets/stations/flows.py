"""Works out which station feeds which, from a column of successors or of predecessors."""

import re
from graphlib import CycleError
from typing import NamedTuple

from kanbanlab.plant.products import in_flow_order
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.questions import Gap
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.gathering import StationRows
from kanbanlab.sheets.stations.meanings import MEANINGS
from kanbanlab.sheets.stations.rows import is_an_end
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import IGNORE, Column

# By the number of a station: the numbers of those that feed it.
Feeders = dict[int, set[int]]


class Flow(NamedTuple):
    # Each comes after those that feed it.
    stations: list[StationRows]
    # Where branches join, by each station's name: those that feed it. It is empty for a plain chain.
    inputs: dict[str, list[str]]


class _NoTree(Exception):
    """The column does not describe stations that each feed one other."""


def flow_of(stations: list[StationRows], columns: StationColumns, account: Account) -> Flow:
    """Put the stations in order, and find the branches that join. With no column for that, they are one chain."""
    column = columns.get("feeds") or columns.get("after")
    if not column:
        return Flow(stations, {})
    if any(station.rows_are == "tasks" for station in stations):
        return _as_a_chain(stations, column, "it orders tasks, and the stations do several each", account)
    ordered = stations
    try:
        feeders = _feeders(stations, columns, column)
        order = in_flow_order(feeders)
        ordered = [stations[at] for at in order]
        if column.meaning == "after":
            feeders = _direct_feeders(feeders, order)
        _check_is_a_tree(stations, feeders)
    except CycleError as error:
        circle = " to ".join(stations[at].name for at in error.args[1])
        raise _refusal(column, f"parts go in a circle, from {circle}. A part cannot return to a station") from None
    except _NoTree as fault:
        # A station that feeds two may send each only some of its parts, and then a chain would be wrong too.
        if column.meaning == "feeds":
            raise _refusal(column, str(fault)) from None
        return _as_a_chain(ordered, column, str(fault), account)
    account.take(column.label, MEANINGS[column.meaning].use)
    if all(len(own) <= 1 for own in feeders.values()):
        return Flow(ordered, {})
    return Flow(ordered, {stations[at].name: [stations[one].name for one in sorted(feeders[at])] for at in order})


def _as_a_chain(stations: list[StationRows], column: Column, reason: str, account: Account) -> Flow:
    account.assume(
        f"The stations form one chain, since {column.label} gives no tree: {reason}.",
        why="Every part visits every station, so the output holds, but work that could be done side by side adds to "
        "the lead time.",
    )
    return Flow(stations, {})


def _refusal(column: Column, reason: str) -> Gap:
    question = f"By {column.label}, {reason}. Does every part pass every station, in the order of the rows?"
    return Gap(question, column.choice("yes", IGNORE))


def _feeders(stations: list[StationRows], columns: StationColumns, column: Column) -> Feeders:
    """Read a column of successors or predecessors."""
    number_of = _numbers_by_name(stations, columns, column)
    feeders: Feeders = {at: set() for at in range(len(stations))}
    for at, station in enumerate(stations):
        names = [name for row in station.rows for name in _names_in(row.cell(column.at).casefold(), number_of)]
        for name in names:
            if name in number_of and column.meaning == "feeds":
                feeders[number_of[name]].add(at)
            elif name in number_of:
                feeders[at].add(number_of[name])
            elif not (name == "0" or is_an_end(name) or (column.meaning == "feeds" and station is stations[-1])):
                raise _NoTree(f"{station.rows[0].place} names {quoted(name)}, which is no station")
    return feeders


def _numbers_by_name(stations: list[StationRows], columns: StationColumns, flow: Column) -> dict[str, int]:
    """Return each station's number by all that a cell may call it: its name, its task, its number in a sequence."""
    naming = columns.all_of("name", "task", "sequence")
    other_ids = [*columns.outranked, *columns.every[:1]]
    naming += [column for column in other_ids if column.meaning in ("sequence", "") and column.at != flow.at]
    number_of: dict[str, int] = {}
    # Where two columns have the same text, the better column's stays.
    for column in reversed(naming):
        number_of |= {row.cell(column.at).casefold(): at for at, station in enumerate(stations) for row in station.rows}
    return number_of | {station.name.casefold(): at for at, station in enumerate(stations)}


def _names_in(cell: str, known: dict[str, int]) -> list[str]:
    """Split a cell such as "a, b and c" or "1 2" into names. A station's own name may hold such marks."""
    pieces = [cell] if cell in known else re.split(r"\s*(?:[,;|/+&]|\band\b)\s*", cell)
    names: list[str] = []
    for piece in pieces:
        names += piece.split() if known.keys() >= set(piece.split()) else [piece]
    return [name for name in names if not cells.is_empty(name)]


def _direct_feeders(feeders: Feeders, order: list[int]) -> Feeders:
    """Keep only the stations just before each one, since some sheets list every earlier task."""
    upstream: Feeders = {}
    for at in order:
        upstream[at] = feeders[at].union(*(upstream[feeder] for feeder in feeders[at]))
    return {at: own.difference(*(upstream[feeder] for feeder in own)) for at, own in feeders.items()}


def _check_is_a_tree(stations: list[StationRows], feeders: Feeders) -> None:
    fed_by = {at: [stations[taker].name for taker, own in feeders.items() if at in own] for at in feeders}
    for at, takers in fed_by.items():
        if len(takers) > 1:
            raise _NoTree(f"{stations[at].name} feeds {listed(takers)}, and a station can feed only one other")
    ends = [stations[at].name for at, takers in fed_by.items() if not takers]
    if len(ends) > 1:
        raise _NoTree(f"{listed(ends)} feed no station, and only one can be the last")
