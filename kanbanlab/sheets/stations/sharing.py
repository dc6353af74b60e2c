"""Finds what a sheet's stations share: a machine that is visited twice, a named operator, or part of an operator."""

import math
from collections.abc import Callable
from typing import NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.plant.assumptions import WHERE
from kanbanlab.plant.columns import COUNT_OF
from kanbanlab.plant.forms import as_a_name
from kanbanlab.sentences import listed
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.stations.gathering import StationRows
from kanbanlab.sheets.stations.routes import Route, Values
from kanbanlab.sheets.stations.values import StationValues
from kanbanlab.sheets.tables.columns import IGNORE, Column

OPERATOR = "operator"
# Three times 0.34 of an operator is one.
_ROUNDING = 0.03


class Visit(NamedTuple):
    station: StationRows
    values: Values


def share_resources(routes: list[Route], values: StationValues, account: Account) -> dict[str, str]:
    """Give each station that shares something its `needs`, and return the figures that count what is shared."""
    visits = [Visit(*pair) for route in routes for pair in zip(route.stations, route.values, strict=True)]
    visits = [visit for visit in visits if "delay" not in visit.values]
    _machines(visits, account)
    _named_operators(visits, values, account)
    return _parts_of_an_operator(visits, values, account)


def _machines(visits: list[Visit], account: Account) -> None:
    for name, own in _shared_by_several(visits, lambda station: station.place or station.name).items():
        what = f"The stations {WHERE} take turns with {name}."
        account.assume(what, remedy="If each has its own, name those apart.", fields=_give(name, own))


def _named_operators(visits: list[Visit], values: StationValues, account: Account) -> None:
    def who_works(station: StationRows) -> str:
        """Return the name in all of a station's rows. Several observers of one station are no operator of it."""
        names = values.every(station.rows, "resource")
        name = as_a_name(names[0]) if len(set(map(str.casefold, names))) == 1 else ""
        return f"{OPERATOR} {name}" if name.isdecimal() else name

    if not (column := values.columns.get("resource")):
        return
    for name, own in _shared_by_several(visits, who_works).items():
        if taken := [visit for visit in own if "needs" in visit.values]:
            account.assume(
                f"The time of {name} at {_names(taken)} is not counted, since a station can share only one thing.",
                why="The real output may be lower.",
            )
        if own := [visit for visit in own if "needs" not in visit.values]:
            what = f"Each person under {column.label} is shared by their stations, and stays for a part's whole time."
            _doubt(what, f"Does whoever {column.label} names stay with each part?", column, _give(name, own), account)


def _parts_of_an_operator(visits: list[Visit], values: StationValues, account: Account) -> dict[str, str]:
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
        what = f"The stations {WHERE} share {count} {OPERATOR}{'s' * (count > 1)}, who cannot leave a part in work."
        _doubt(what, "Does an operator stay with each part?", column, _give(OPERATOR, own), account)
        return {COUNT_OF + OPERATOR: str(count)}
    if parts:
        account.assume(
            f"The part of an operator at {_names(own)} is there whenever it is needed.",
            why="The sheet does not say who else has the rest.",
        )
    return {}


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


def _give(name: str, visits: list[Visit]) -> list[str]:
    """Let these stations share something, and return the fields that say so."""
    for visit in visits:
        visit.values["needs"] = name
    return [f"{visit.station.name}.needs" for visit in visits]


def _doubt(what: str, question: str, column: Column | None, fields: list[str], account: Account) -> None:
    if column and not column.by_the_user:
        no = column.choice("no, the stations can work at the same time", IGNORE)
        account.doubt(what, question, column.choice("yes", column.meaning), no, fields=fields)
    else:
        account.assume(what, fields=fields)


def _names(visits: list[Visit]) -> str:
    return listed(visit.station.name for visit in visits)
