"""The one look of a table, in a shell and in the game."""

from collections.abc import Iterable

from rich import box
from rich.table import Table
from rich.text import Text

_UNDERLINED = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")


def table(headings: Iterable[str], rows: Iterable[Iterable[str]], left: int = 1) -> Table:
    """Make a table of text. The first `left` columns are aligned left, and the rest right."""
    made = Table(box=_UNDERLINED, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for at, heading in enumerate(headings):
        made.add_column(Text(heading), justify="left" if at < left else "right", overflow="fold")
    for row in rows:
        made.add_row(*map(Text, row))
    return made
