"""Gives its own hours to each station that works fewer shifts, hours or days than the others."""

from statistics import fmean
from typing import NamedTuple

from kanbanlab.errors import InputError, naming
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.times_of_day import WEEKDAYS, span_text, time_of_day_text
from kanbanlab.quantities.units import HOUR, MINUTE
from kanbanlab.sentences import quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.line_figures import figure_from
from kanbanlab.sheets.stations.meanings import MEANINGS, OF_WORKING_TIME
from kanbanlab.sheets.stations.routes import Route
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.column_types import ColumnType
from kanbanlab.sheets.tables.figures import Figures, key_of
from kanbanlab.sheets.tables.rules import Meaning
from kanbanlab.sheets.tables.working_time import WorkingTime

_OPENS = 6 * HOUR


class UnequalHours(NamedTuple):
    """Working times that differ from station to station."""

    # The longest of each, which stands for the whole line.
    longest: Figures
    # By the place of each row: the share of the longest day that it works, and its days in a week if those differ.
    shares: dict[str, float]
    weekdays: dict[str, int]


def unequal_hours(columns: StationColumns, rows: list[Row], account: Account) -> UnequalHours:
    """Take out each column in which the stations have different shifts, hours or days."""
    found = UnequalHours({}, {row.place: 1.0 for row in rows}, {})
    for meaning in OF_WORKING_TIME:
        if not (column := columns.get(meaning)):
            continue
        written = {row.place: row.cell(column.at) for row in rows if not cells.is_empty(row.cell(column.at))}
        if len(set(written.values())) < 2:
            continue
        # Only their ratios matter here, and a working time in seconds is in the thousands.
        column_type = ColumnType(column, Meaning("amount", ""), columns.table.delimiter, account)
        amounts = {place: _amount_of_time(place, cell, column_type) for place, cell in written.items()}
        place_of_longest = max(amounts, key=amounts.__getitem__)
        longest, are_weekdays = amounts[place_of_longest], meaning == "days" and set(amounts.values()) <= set(range(8))
        for place, amount in amounts.items():
            if not are_weekdays:
                found.shares[place] *= amount / longest
            elif amount < longest:
                found.weekdays[place] = int(amount)
        figure = figure_from(column, written[place_of_longest])
        found.longest[key_of(figure)] = figure
        columns.remove(meaning)
        account.take(column.label, f"{MEANINGS[meaning].use}, for each station")
    return found


def _amount_of_time(place: str, cell: str, column_type: ColumnType) -> float:
    """Read one station's working time. Either all in its column are bare numbers, or all have units."""
    column = column_type.column
    with naming(f"{place}, {column.label}"):
        amount = column_type.notation.read(cell) if cells.is_number(cell) else parse_time(cell)
        if amount <= 0 or cells.is_number(cell) != cells.is_number(column.filled[0]):
            raise InputError(f"needs a figure above 0, written like the others, not {quoted(cell)}")
    return amount


def add_hours(routes: list[Route], hours: UnequalHours, working_time: WorkingTime, account: Account) -> None:
    """Put `works` and `days` into the values of the stations that are sometimes off."""
    places: dict[str, list[str]] = {}
    for station in (station for route in routes for station in route.stations):
        places.setdefault(station.name, []).extend(row.place for row in station.rows)
    for values in (values for route in routes for values in route.values):
        name = values["name"]
        if (share := fmean(hours.shares[place] for place in places[name])) < 1:
            length = max(MINUTE, round(share * working_time.length("day") / MINUTE) * MINUTE)
            values["works"], working_time.calendar["opens"] = span_text((_OPENS, length)), time_of_day_text(_OPENS)
        if days := max(hours.weekdays.get(place, 0) for place in places[name]):
            working_time.length("day")
            values["days"] = "-".join(WEEKDAYS[day][:3] for day in sorted({0, days - 1}))
            working_time.calendar["week"] = working_time.days_in("week")
        if own := [key for key in ("works", "days") if key in values]:
            account.assume(
                f"The station {name} works only {', '.join(values[key] for key in own)}.",
                why="All stations are taken to begin together.",
                fields=[f"{name}.{key}" for key in own],
            )
