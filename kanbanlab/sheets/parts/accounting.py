"""Completes the account of a parts list: what each remaining column and figure was used for, or why not."""

import re

from kanbanlab.sheets.account import Account
from kanbanlab.sheets.parts.columns import MARGINS, PartColumns
from kanbanlab.sheets.parts.meanings import guesses
from kanbanlab.sheets.parts.values import PartValues
from kanbanlab.sheets.questions import Choice
from kanbanlab.sheets.tables.columns import IGNORE, Column
from kanbanlab.sheets.tables.figures import Figures


def account_for_the_rest(
    columns: PartColumns, values: PartValues, told: list[Column], for_every_part: Figures, account: Account
) -> None:
    """Give every column and figure its place in the account. Those in `told` have theirs already."""
    for column in sorted((one for one in values.used if one.origin == "table"), key=lambda column: column.at):
        account.take(column.label, values.used[column])
    for figure in for_every_part.values():
        if figure in values.used:
            account.take(figure.label, f"{values.used[figure]}: {figure.filled[0]}")
        else:
            account.leave_out(figure.label, "no part needs it")
    used = {column.at for column in (*told, *values.used)}
    columns.used |= used
    for column in columns.every:
        if column.at not in used and not account.has_taken(column.label):
            _account_for_unused(column, columns, account)


def _account_for_unused(column: Column, columns: PartColumns, account: Account) -> None:
    """Name a column as left out. If it might call for more cards, make that an assumption."""
    lead_time = columns.get("lead_time")
    if column in columns.ignored:
        account.leave_out(column.label)
    elif lead_time and _might_add_to(lead_time, column):
        account.doubt(
            f"{column.label} adds nothing to {lead_time.label}.",
            f"Does a refill take {column.label} on top of {lead_time.label}?",
            column.choice("no", IGNORE),
            Choice("yes", lead_time.flag("lead_time") | column.flag("lead_time")),
            fields=["lead_time"],
        )
    elif column.is_numeric and column.words.ideas == {"least", "stock"} and not columns.has(*MARGINS):
        account.doubt(
            f"{column.label} is no safety stock.",
            f"Is {column.label} ({column.sample}) the safety stock?",
            column.choice("no", IGNORE),
            column.choice("yes", "safety_stock"),
        )
    elif column.is_numeric and _might_call_for_more_cards(column, columns):
        account.assume(
            f"{column.label} is not used.", why="If the other figures do not allow for it, more cards are needed."
        )
    else:
        account.leave_out(column.label)


def _might_add_to(lead_time: Column, column: Column) -> bool:
    """Tell whether a column is a further time, such as transport, where neither is called a total."""
    is_a_time = any(guess.meaning in ("leg", "lead_time") for guess in guesses(column.heading))
    return is_a_time and not (lead_time.words.has("total") or column.words.has("total"))


def _might_call_for_more_cards(column: Column, columns: PartColumns) -> bool:
    """Tell whether a column is such as scrap, the days between orders, or the pieces in one product."""
    words = column.words
    is_per_product = words.ideas == {"count"} and re.search(r"(?i)(\bper|/)[ _]?(unit|ass\w+)?$", column.heading)
    is_an_unread_margin = words.has("safety") and not columns.has(*MARGINS)
    return bool(is_per_product) or is_an_unread_margin or words.has("scrap", "often")
