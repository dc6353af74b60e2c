"""Works out a sheet's demand or its takt time, and each product's part in it."""

from dataclasses import replace

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError, naming
from kanbanlab.plant.columns import DEMAND_FOR
from kanbanlab.quantities.rates import Rate
from kanbanlab.quantities.units import CLOCK_UNITS, SECOND
from kanbanlab.sentences import listed, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions, assuming
from kanbanlab.sheets.questions import MOST_OFFERED, Choice, Gap
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.stations.meanings import MEANINGS
from kanbanlab.sheets.stations.routes import Route
from kanbanlab.sheets.tables import cells
from kanbanlab.sheets.tables.column_types import ColumnType
from kanbanlab.sheets.tables.columns import IGNORE, Column
from kanbanlab.sheets.tables.figures import Figures
from kanbanlab.sheets.tables.working_time import WorkingTime

_PERIODS_ASKED = {"an hour": "h", "a shift": "shift", "a day": "day", "a week": "week", "a month": "month"}


def demand_figures(
    routes: list[Route], working_time: WorkingTime, unit_of_times: str, account: Account
) -> dict[str, str]:
    """Return the plant table's figures of demand. A bare takt time is in `unit_of_times`."""
    demand = _rate_or_takt(working_time, unit_of_times, account)
    if isinstance(demand, Rate) and len(routes) > 1:
        return {DEMAND_FOR + one.product: str(demand._replace(amount=demand.amount * one.share)) for one in routes}
    shares = {DEMAND_FOR + route.product: f"{100 * route.share:.12g}%" for route in routes if len(routes) > 1}
    if demand is None:
        return shares
    return {"demand": str(demand) if isinstance(demand, Rate) else f"every {demand / SECOND:.6g} s"} | shares


def _rate_or_takt(working_time: WorkingTime, unit_of_times: str, account: Account) -> Rate | float | None:
    """Return a rate, or else the milliseconds between orders. A takt is often rounded, so a demand goes first."""
    demand, takt = working_time.figures.get("demand"), working_time.figures.get("takt")
    # With no period of its own, a demand is for that of the working time.
    period = (demand.words.period or working_time.period_of_the_hours()) if demand else ""
    if takt:
        needs_no_assumption = bool(period) and period in ("s", "min", "h", working_time.period_of_the_hours())
        if not (demand and (demand.origin == "--assume" or needs_no_assumption)):
            written = working_time.time_as_written("takt", unit_of_times)
            with naming(quoted(takt.heading)):
                return working_time.milliseconds(written)
    if not demand:
        return None
    if not period:
        _ask_for_the_period(demand, account)
        working_time.used.add("demand")
        return None
    length, amount = working_time.length(period), working_time.number("demand")
    # A rate stays the same when the day grows.
    return Rate(amount, period) if period in CLOCK_UNITS or period in working_time.calendar else length / amount


def _ask_for_the_period(demand: Column, account: Account) -> None:
    amount = demand.filled[0]
    question = f"{demand.label} comes to {amount}. For what period is that?"
    periods = [Choice(words, assuming("demand", f"{amount}/{unit}")) for words, unit in _PERIODS_ASKED.items()]
    if demand.origin == "--assume":
        raise InputError(f"--assume: a demand needs a period, as in demand={amount}/day")
    if demand.by_the_user:
        raise Gap(question, *periods)
    account.doubt(
        f"{demand.label} names no period, so there is no customer.",
        question,
        Choice("none: run with no customer", AS_IT_IS),
        *periods,
        fields=["customer.demand"],
    )


def share_out(routes: list[Route], columns: StationColumns, account: Account) -> tuple[list[Route], Figures]:
    """Give each route its share of the orders. Return those with a share, and the total demand if there is one."""
    demand, mix = columns.remove("demand"), columns.remove("mix")
    if mix and mix.by_the_user and not (demand and demand.by_the_user):
        demand = None
    if not (column := demand or mix):
        alone = [route.product for route in routes[:MOST_OFFERED]]
        account.doubt(
            "The products have equal shares of the orders.",
            "Which products are made?",
            Choice("all, in equal shares", AS_IT_IS),
            *(
                one.choice("one product: these are its pieces", IGNORE)
                for one in columns.all_of("product")
                if not columns.table.is_unfolded
            ),
            *(Choice(f"only {name}", SheetOptions(product=name)) for name in alone),
            fields=[f"{route.product}.share" for route in routes],
        )
        return [replace(route, share=1 / len(routes)) for route in routes], {}
    column_type = ColumnType(column, MEANINGS[column.meaning], columns.table.delimiter, account)
    amounts = [_amount_of(route, column_type) for route in routes]
    if not any(amounts):
        raise InputError(f"{column.label} is 0 for every product")
    total = add_up(amounts)
    routes = [replace(route, share=amount / total) for route, amount in zip(routes, amounts, strict=True)]
    shares = listed(f"{route.product} {route.share:.1%}" for route in routes)
    account.take(column.label, f"each product's share: {shares}")
    if unwanted := [route.product for route in routes if not route.share]:
        account.assume(f"With nothing under {column.label}, {listed(unwanted)} will not be made.")
    return [route for route in routes if route.share], {"demand": _as_one_figure(demand, total)} if demand else {}


def _amount_of(route: Route, column_type: ColumnType) -> float:
    """Return a product's demand or its share of the mix, which any of its rows may give."""
    column = column_type.column
    written = [row.cell(column.at) for station in route.stations for row in station.rows]
    with naming(f'product "{route.product}", {column.label}'):
        amounts = {column_type.quantity(cell).value for cell in written if not cells.is_empty(cell)}
        if len(amounts) > 1 or min(amounts, default=0) < 0:
            raise InputError("needs one number from 0 up, the same in each of its rows")
    return max(amounts, default=0)


def _as_one_figure(demand: Column, total: float) -> Column:
    """Make the figure for the whole line's demand, for the one period that the column's cells are for."""
    periods = {cells.words_after_number(cell).period or demand.words.period for cell in demand.filled} - {""}
    if len(periods) > 1:
        raise InputError(f"{demand.label} is per {listed(sorted(periods))}. Give every product's for one period")
    # Three decimals could be read as thousands.
    cell = f"{total:.4f}".removesuffix(".0000")
    words = demand.words._replace(per=min(periods, default=demand.words.per), multiplier=1)
    return replace(demand, at=-1, filled=(cell,), words=words, origin="beside the table")
