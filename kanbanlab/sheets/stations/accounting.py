"""Completes the account of a table of stations: what each remaining column and figure was used for, or why not."""

import re

from kanbanlab.sheets.account import Account, Assumption, listed, quoted
from kanbanlab.sheets.stations.columns import IN_AN_EFFECTIVE_TIME, StationColumns, is_effective_time
from kanbanlab.sheets.stations.evidence import may_count_parts
from kanbanlab.sheets.stations.meanings import MEANINGS
from kanbanlab.sheets.stations.values import StationValues
from kanbanlab.sheets.tables.columns import IGNORE, Column
from kanbanlab.sheets.tables.figures import as_written
from kanbanlab.sheets.tables.plant_figures import FIGURES
from kanbanlab.sheets.tables.working_time import WorkingTime


def account_for_remarks(columns: StationColumns, account: Account) -> None:
    """Say that remarks such as "(estimate)" were read, and change nothing."""
    for column in columns.with_a_meaning:
        if remarks := columns.table.remarks.get(column.at):
            account.assume(f"The remarks in {column.label} change no figure: {listed(map(quoted, remarks))}.")


def account_for_the_rest(values: StationValues, working_time: WorkingTime, account: Account) -> None:
    """Give every column and every figure its place in the account, once the stations have been built."""
    figures = working_time.figures
    for key, figure in figures.items():
        if figure.meaning in FIGURES and key not in working_time.used and not account.has_taken(quoted(figure.heading)):
            account.leave_out(quoted(figure.heading), "not needed to work out the demand")
    _account_for_columns(values, account)
    _warn_of_losses_counted_twice(values, account)
    for key, figure in figures.items():
        if key in values.figures_used:
            account.take(figure.label, f"{MEANINGS[key].use}: {as_written(figure, figure.words.unit)}")
        elif figure.meaning not in FIGURES:
            account.leave_out(figure.label, "no station needs it")


def _account_for_columns(values: StationValues, account: Account) -> None:
    columns = values.columns
    readings = sorted((one for one in values.used.values() if one.meaning == "reading"), key=lambda column: column.at)
    told = {what for what, _ in account.taken} | {what for things in account.left_out.values() for what in things}
    with_meanings = {column.at: column for column in (*columns.with_a_meaning, *columns.outranked)}
    for column in columns.every:
        used = values.used.get(column.at)
        if used in readings and len(readings) > 1:
            account.take(f"{readings[0].label} to {readings[-1].label}", values.describe(readings[0]))
        elif used:
            account.take(used.label, values.describe(used))
        elif column.label not in told and quoted(column.heading) not in told:
            _account_for_unused(with_meanings.get(column.at, column), columns, account)


def _account_for_unused(column: Column, columns: StationColumns, account: Account) -> None:
    """Name a column as left out. Where it might have mattered, say how to use it."""
    # Where a column of successors or predecessors could not be followed, flows.py has already said why.
    if column.meaning in ("feeds", "after") and any(column.label in sentence for sentence in account.assumed):
        return
    loss = next((idea for idea in ("rework", "scrap") if column.words.has(idea)), "")
    if assumption := _assumed_in_leaving_out(column, columns):
        account.assume(*assumption)
    elif column.words.has("stock") and column.is_numeric:
        account.leave_out(column.label, f"a count of stock is no limit on it. If it is, add {column.flag('buffer')}")
    elif loss and not column.meaning and may_count_parts(column):
        account.leave_out(column.label, f"it may count parts. If it is in per cent, add {column.flag(f'{loss} (%)')}")
    else:
        account.leave_out(column.label)


def _assumed_in_leaving_out(column: Column, columns: StationColumns) -> Assumption | None:
    """Return what is assumed in leaving out a column that could well lower the output, or None for any other."""
    if not column.is_numeric or column in columns.ignored:
        return None
    time, uptime = columns.get("time"), columns.get("uptime")
    if uptime and column.words.has("oee") and not columns.has("efficiency"):
        remedy = f"To count all that OEE loses, add {column.flag('uptime')}."
        return Assumption(f"The stops are those of {uptime.label}.", remedy=remedy)
    has_stops = columns.has("uptime", "downtime", "stopped", "mtbf", "failures")
    if column.words.has("downtime", "mtbf", "failure") and not has_stops:
        remedy = "Give it in %, or per shift."
        return Assumption(f"{column.label} could not be used, so its stops are not counted.", remedy=remedy)
    is_handling = column.words.has("manual") or re.match(r"(un)?load", column.heading.casefold())
    if time and is_handling and column.words.unit in ("s", "min", "h") and not time.words.has("cycle", "total"):
        remedy = f"If the station waits for it, add {time.flag('time')} {column.flag('time')}."
        return Assumption(f"{column.label} adds nothing to {time.label}.", remedy=remedy)
    return None


def _warn_of_losses_counted_twice(values: StationValues, account: Account) -> None:
    """Say so if an "effective" time was used beside a column of something that it may allow for already."""
    time = values.columns.get("time")
    loss = next((column for column in values.used.values() if column.meaning in IN_AN_EFFECTIVE_TIME), None)
    if time and loss and is_effective_time(time):
        account.assume(
            f"{time.label} does not allow for {loss.label} yet.", remedy=f"If it does, add {loss.flag(IGNORE)}."
        )
