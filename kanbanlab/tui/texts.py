"""The pages that the reader shows."""

from collections.abc import Iterable

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.provenance import facts
from kanbanlab.tui import look

_KEYS = (
    ("↑ ↓ tab", "choose a setting"),
    ("← → 0-9", "change it, or type a number (page up and down go by ten)"),
    ("r", "run: watch the line, then get the score"),
    ("enter", "get the score without watching"),
    ("space  .", "pause; go on by one event"),
    ("+ -  e", "faster, slower; skip to the end"),
    ("o  m", "let the optimizer try to beat you; race all its methods"),
    ("d  c", "every figure of this design; switch the chart"),
    ("i  [ ]", "which numbers are published; scroll a long line"),
)
_STATES = (
    ("STARVED", "nothing to work on: the loop before it has no full container"),
    ("NO CARD", "no free card, so no permission to make more"),
    ("NO PART", "a component's bins are empty"),
    ("DOWN", "broken, and being repaired"),
)
_REFEREE = (
    "One referee scores you and the optimizer: the mean of several runs on fixed random numbers, ± its 95% "
    "interval. You watch the first of those runs. Par is the best design known, and earns three stars."
)


def two_columns(rows: Iterable[tuple[str, str]], style: str) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(style=style, no_wrap=True)
    table.add_column()
    for term, meaning in rows:
        table.add_row(Text(term), Text(meaning))
    return table


def help_page() -> RenderableType:
    return Group(two_columns(_KEYS, look.KEY), "", two_columns(_STATES, look.WARN), "", Text(_REFEREE))


def facts_page(scenario: Scenario) -> RenderableType:
    """Published values first, then the assumed ones grouped under their reason."""
    groups: dict[tuple[bool, str], list[tuple[str, str]]] = {}
    for fact in sorted(facts(scenario), key=lambda fact: not fact.published):
        groups.setdefault((fact.published, fact.reason), []).append((f"  {fact.field}", fact.value))
    parts: list[RenderableType] = [Text(scenario.source.study or "This scenario is from no published study.")]
    for (published, reason), rows in groups.items():
        mark = ("Published", f"bold {look.GOOD}") if published else ("Assumed", f"bold {look.WARN}")
        parts += ["", Text.assemble(mark, f"  {reason}"), two_columns(rows, look.FAINT)]
    return Group(*parts)
