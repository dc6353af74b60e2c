"""Holds what a sheet says of its own output against what its times allow."""

import math
from typing import NamedTuple

from kanbanlab.plant.assumptions import WHERE
from kanbanlab.plant.output import output_of
from kanbanlab.quantities.calendar import unit_length
from kanbanlab.quantities.units import CLOCK_UNITS, HOUR, PERIODS, TIME_UNITS
from kanbanlab.scenario.line import Line
from kanbanlab.sentences import amount_text
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import Row
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.meanings import guesses
from kanbanlab.sheets.stations.routes import Route
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.columns import Column
from kanbanlab.sheets.tables.figures import figures_in_row

_ROUNDING = 0.05
# The hours that a period may have, where the sheet does not say.
_USUAL_HOURS = {"shift": (6, 12), "day": (6, 24)}


class Stated(NamedTuple):
    column: Column
    amount: float
    # It is empty for the whole line.
    station: str = ""


def stated_outputs(routes: list[Route], columns: StationColumns, around: list[Row]) -> list[Stated]:
    figures = (figure for row in around for figure in figures_in_row(row, guesses))
    found = [(figure, figure.filled[0], "") for figure in figures if _is_an_output(figure)]
    # A plain "rate per hour" may be money.
    rates = [one for one in columns.all_of("rate") if columns.has("time") and one.words.ideas != {"rate"}]
    for station in routes[0].stations if len(routes) == 1 else ():
        if station.rows_are == "one":
            found += [(column, station.rows[0].cell(column.at), station.name) for column in rates]
    amounts = ((column, cells.plain_decimal(cells.split_quantity(cell)[0]), name) for column, cell, name in found)
    return [Stated(column, amount, name) for column, amount, name in amounts if amount]


def _is_an_output(figure: Column) -> bool:
    words = figure.words
    is_named_so = words.has("capacity") or (words.has("rate") and (words.per in TIME_UNITS or "put" in figure.heading))
    return is_named_so and not (words.unit or words.unknown or words.has("demand", "required", "ideal", "other"))


def check_stated_outputs(stated: list[Stated], line: Line, account: Account) -> None:
    output = output_of(line)
    for column, amount, name in stated:
        ours = [output.capacities[name] if name else output.most]
        for station in (station for station in line.stations if station.name == name and station.time.mean):
            # It may be stated before any losses, and for one machine or for all.
            of_one = HOUR / station.time.mean * int(station.batch)
            ours += [of_one, of_one * int(station.machines), ours[0] / int(station.machines)]
        if any(_agrees(amount, an_hour, column.words.per, line) for an_hour in ours):
            continue
        if name:
            account.assume(f"{column.label} is not what the times allow at {WHERE}.", fields=[f"{name}.machines"])
        else:
            ours_in_words = f"{amount_text(output.most)} an hour"
            account.assume(f"The sheet has {amount:g} for {column.label}, but its times allow {ours_in_words}.")


def _agrees(amount: float, an_hour: float, period: str, line: Line) -> bool:
    if period in CLOCK_UNITS or (period in PERIODS and period in line.calendar.model_fields_set):
        return math.isclose(amount, an_hour * unit_length(period, line.calendar.periods) / HOUR, rel_tol=_ROUNDING)
    if period in _USUAL_HOURS:
        return _USUAL_HOURS[period][0] <= amount / an_hour <= _USUAL_HOURS[period][1] * (1 + _ROUNDING)
    return bool(period) or any(_agrees(amount, an_hour, usual, line) for usual in ("h", "day"))
