"""Completes the account of a table of stations: what each remaining column and figure was used for, or why not."""

from kanbanlab.quantities.units import CLOCK_UNITS
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.account import Account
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
    if not (column.is_numeric and column not in columns.ignored and _doubt_leaving_out(column, columns, account)):
        is_stock = column.words.has("stock") and column.is_numeric
        reason = f"a count of stock is no limit on it. If it is, add {column.flag('buffer')}" if is_stock else ""
        account.leave_out(column.label, reason)


def _doubt_leaving_out(column: Column, columns: StationColumns, account: Account) -> bool:
    """Note it as a guess if a column could well lower the output, and tell whether it could."""
    words, has_stops = column.words, columns.has("uptime", "downtime", "stopped", "mtbf", "failures")
    loss = next((idea for idea in ("rework", "scrap") if words.has(idea)), "")
    if loss and not column.meaning and may_count_parts(column):
        key, answers = loss, {f"{loss} in per cent": f"{loss} (%)"}
    elif words.has("oee") and columns.has("uptime") and not columns.has("efficiency"):
        key, answers = "uptime", {"all that is lost, in place of the uptime": "uptime"}
    elif words.has("downtime", "mtbf", "failure") and not has_stops:
        key, unit = "uptime", words.unit if words.unit in CLOCK_UNITS else "min"
        answers = {f"the time stopped in a {period}": f"stopped ({unit} per {period})" for period in ("shift", "day")}
    else:
        return False
    account.doubt(
        f"{column.label} is not counted.",
        f"What is under {column.label} ({column.sample})?",
        column.choice("nothing that should count", IGNORE),
        *(column.choice(*answer) for answer in answers.items()),
        fields=[f"*.{key}"],
    )
    return True


def _warn_of_losses_counted_twice(values: StationValues, account: Account) -> None:
    """Ask, if an "effective" time was used beside a column of something that it may allow for already."""
    time = values.columns.get("time")
    loss = next((column for column in values.used.values() if column.meaning in IN_AN_EFFECTIVE_TIME), None)
    if time and loss and is_effective_time(time):
        account.doubt(
            f"{time.label} does not allow for {loss.label} yet.",
            f"Does {time.label} allow for {loss.label} already?",
            time.choice("no", "time"),
            loss.choice("yes", IGNORE),
            fields=["*.time"],
        )
