"""The account of how a spreadsheet was read, as a shell prints it."""

import textwrap

from rich.cells import cell_len

from kanbanlab.errors import printable
from kanbanlab.sheets.account import ON_FLAGS, Account

_MARGIN, _MOST_HEADING = 12, 32
_LEAST_WIDTH, _MOST_WIDTH, _UNWRAPPED = 40, 110, 10_000


def account_lines(file_name: str, account: Account, terminal_width: int | None) -> list[str]:
    """Return the lines to print. With no terminal, they are not wrapped."""
    width = _UNWRAPPED if terminal_width is None else min(max(_LEAST_WIDTH, terminal_width), _MOST_WIDTH)
    widest = min(_MOST_HEADING, max((cell_len(what) for what, _ in account.taken), default=0))
    taken = [f"{what}{' ' * (widest - cell_len(what))}  {use}" for what, use in account.taken]
    lines = [f"How {printable(file_name)} was read:"]
    for heading, entries in (("Taken", taken), ("Assumed", account.assumed), ("Left out", account.omissions)):
        for at, entry in enumerate(entries):
            margin = f"  {'' if at else heading}".ljust(_MARGIN)
            lines += textwrap.wrap(
                entry, width, initial_indent=margin, subsequent_indent=" " * (_MARGIN + 2), break_on_hyphens=False
            )
    if account.names_flags:
        lines += textwrap.wrap(ON_FLAGS, width, initial_indent="  ", subsequent_indent="  ")
    return lines
