"""Finds what a sheet's stations share: a machine that is visited twice, a named operator, or part of an operator."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.sheets.account import Account, listed
from kanbanlab.sheets.stations.gathering import LONGEST_NAME, StationRows
from kanbanlab.sheets.stations.routes import Route, StationTable
from kanbanlab.sheets.stations.values import StationValues
from kanbanlab.sheets.tables.columns import IGNORE

OPERATOR = "operator"
# Three times 0.34 of an operator is one.
_ROUNDING = 0.03


class Visit(NamedTuple):
    station: StationRows
    table: StationTable


def share_resources(routes: list[Route], values: StationValues, account: Account) -> list[dict[str, Any]]:
    """Give each station that shares something its `needs`, and return the scenario's [[resource]] tables."""
    visits = [Visit(*pair) for route in routes for pair in zip(route.stations, route.tables, strict=True)]
    visits = [visit for visit in visits if "delay" not in visit.table]
    resources = [
        *_machines(visits, account),
        *_named_operators(visits, values, account),
        *_parts_of_an_operator(visits, values, account),
    ]
    return list({resource["name"].casefold(): resource for resource in resources}.values())


def _machines(visits: list[Visit], account: Account) -> Iterator[dict[str, Any]]:
    for name, own in _shared_by_several(visits, lambda station: station.place or station.name).items():
        what = f"{_names(own)} share {name}, and take turns with it."
        yield _give(name, _most_machines(own), own, what, "If each has its own, name those apart.", account)


def _named_operators(visits: list[Visit], values: StationValues, account: Account) -> Iterator[dict[str, Any]]:
    def who_works(station: StationRows) -> str:
        """Return the name in all of a station's rows. Several observers of one station are no operator of it."""
        names = values.every(station.rows, "resource")
        name = names[0][:LONGEST_NAME] if len(set(map(str.casefold, names))) == 1 else ""
        return f"{OPERATOR} {name}" if name.isdecimal() else name

    if not (column := values.columns.get("resource")):
        return
    for name, own in _shared_by_several(visits, who_works).items():
        if taken := [visit for visit in own if "needs" in visit.table]:
            account.assume(
                f"The time of {name} at {_names(taken)} is not counted, since a station can share only one thing.",
                why="The real output may be lower.",
            )
        if own := [visit for visit in own if "needs" not in visit.table]:
            what = f"{_names(own)} share {name}, who stays for the whole time of each part."
            yield _give(name, _most_machines(own), own, what, f"If not, add {column.flag(IGNORE)}.", account)


def _parts_of_an_operator(visits: list[Visit], values: StationValues, account: Account) -> Iterator[dict[str, Any]]:
    """Let the stations that have less than one operator each share as many as they have in all."""
    parts = {
        station.name: operators
        for station, table in visits
        if 0 < (operators := max(values.every(station.rows, "operators"), default=1)) < 1
        and not ("needs" in table or "machines" in table)
    }
    own, count = (
        [visit for visit in visits if visit.station.name in parts],
        math.ceil(add_up(parts.values()) - _ROUNDING),
    )
    column = values.columns.get("operators")
    if 0 < count < len(parts):
        what = (
            f"{_names(own)} share {count} {OPERATOR if count == 1 else 'operators'}, who cannot leave a part in work."
        )
        remedy = f"If the machines run unattended, add {column.flag(IGNORE)}." if column else ""
        yield _give(OPERATOR, count, own, what, remedy, account)
    elif parts:
        account.assume(
            f"The part of an operator at {_names(own)} is there whenever it is needed.",
            why="The sheet does not say who else has the rest.",
        )


def _shared_by_several(visits: list[Visit], name_of: Callable[[StationRows], str]) -> dict[str, list[Visit]]:
    """Group the visits by a name, in any letter case, and keep the groups that have several stations."""
    groups: dict[str, list[Visit]] = {}
    spelling: dict[str, str] = {}
    # A station needs the same for every product, so the first to name something decides.
    names = {visit.station.name: name for visit in reversed(visits) if (name := name_of(visit.station))}
    for visit in visits:
        if name := names.get(visit.station.name, ""):
            groups.setdefault(spelling.setdefault(name.casefold(), name), []).append(visit)
    return {name: own for name, own in groups.items() if len({visit.station.name for visit in own}) > 1}


def _give(name: str, count: int, visits: list[Visit], what: str, remedy: str, account: Account) -> dict[str, Any]:
    for visit in visits:
        visit.table["needs"] = name
    account.assume(what[0].upper() + what[1:], remedy=remedy, fields=[f"{name}.count"])
    return {"name": name, "count": count}


def _most_machines(visits: list[Visit]) -> int:
    return max(int(visit.table.get("machines", 1)) for visit in visits)


def _names(visits: list[Visit]) -> str:
    return listed(visit.station.name for visit in visits)
