"""How a spreadsheet was understood, as a shell prints it: in brief, or as the whole account."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len, set_cell_size

from kanbanlab.errors import printable
from kanbanlab.plant.columns import COLUMNS, COUNT_OF, FIGURES
from kanbanlab.plant.glance import GUESSED, bar, capacity_cells, station_cell
from kanbanlab.plant.output import Output
from kanbanlab.plant.table import PlantTable
from kanbanlab.scenario.capacity import shared
from kanbanlab.sentences import amount_text, listed, quoted
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.parts.reading import PartsList
from kanbanlab.sheets.plant import SheetsPlant

_MARGIN, _MOST_HEADING = 12, 32
_LEAST_WIDTH, _MOST_WIDTH, _UNWRAPPED = 40, 110, 10_000
_LONGEST_NAME, _LONGEST_CELL, _BAR, _SHORT_BAR = 24, 14, 12, 4
_PARTS_SHOWN = 5
# The columns that decide what a station can make. If they do not all fit, the last give way.
_DECISIVE = (
    *("time", "machines", "batch", "changeover", "run", "uptime", "scrap", "rework"),
    *("needs", "works", "days", "delay", "cards"),
)


def width_for(terminal_width: int | None) -> int:
    """Return the width to wrap at. With no terminal, nothing is wrapped."""
    return _UNWRAPPED if terminal_width is None else min(max(_LEAST_WIDTH, terminal_width), _MOST_WIDTH)


def plant_lines(file_name: str, plant: SheetsPlant, width: int) -> list[str]:
    """Return the plant as it was understood: a row for each station, and then the guesses."""
    table = plant.table
    cells = {key: [station_cell(table, name, key) for name in table.stations] for key in _DECISIVE}
    keys = [key for key, own in cells.items() if any(own)]
    for bar_width, count in [(_BAR, len(keys)), *((_SHORT_BAR, count) for count in range(len(keys), 0, -1))]:
        names, amounts, bars = zip(*_capacity_rows(table, plant.output, bar_width), strict=True)
        columns = [
            [COLUMNS[key].heading.lower(), *(_cut(own, _LONGEST_CELL) for own in cells[key])] for key in keys[:count]
        ]
        lines = _aligned([["", *(_cut(name, _LONGEST_NAME) for name in names)], *columns, ["an hour", *amounts]], bars)
        if max(map(cell_len, lines)) <= width:
            break
    products = f", with the products {listed(table.products)}" if len(table.products) > 1 else ""
    title = f"{_source(file_name, plant.account)}, as understood{products}:"
    return [*_wrapped([title], width), *lines, *_marked(table.guesses, width)]


def _capacity_rows(table: PlantTable, output: Output, width: int) -> Iterator[tuple[str, str, str]]:
    """Yield a name, an amount and a bar: for each station, for each thing that is shared, and for the customer."""
    for number, name in enumerate(table.stations, 1):
        yield f"{number} {name}", *capacity_cells(table, output, name, width)
    for name in (name for name in table.resources if shared(name) in output.capacities):
        count = table.figures[COUNT_OF + name]
        yield f"  {count and f'{count} × '}{name}, shared", *capacity_cells(table, output, shared(name), width)
    if output.wanted:
        mark = GUESSED if table.figures.guesses.keys() & FIGURES.keys() else ""
        yield (
            "  wanted",
            f"{mark} {amount_text(output.wanted)}".strip(),
            bar(output.wanted, output.most, width),
        )


def parts_lines(file_name: str, parts: PartsList, width: int) -> list[str]:
    """Return the first parts of a list as they were understood, and then the guesses."""
    first = parts.parts[:_PARTS_SHOWN]
    columns = [
        ["", *(_cut(part.name, _LONGEST_NAME) for part in first)],
        [
            "use",
            *(f"{amount_text(part.use / part.lead_time.length)}/{part.lead_time.unit or 'period'}" for part in first),
        ],
        ["lead time", *(part.lead_time_given for part in first)],
        ["used in that", *(amount_text(part.use) for part in first)],
        ["container", *(amount_text(part.container) for part in first)],
    ]
    more = f" (the first {len(first)} of {len(parts.parts):,} parts)" if len(parts.parts) > len(first) else ""
    title = _wrapped([f"{_source(file_name, parts.account)}, as understood{more}:"], width)
    return [*title, *_aligned(columns, []), *_marked(parts.guesses, width)]


def _source(file_name: str, account: Account) -> str:
    return f"{file_name}, sheet {listed(map(quoted, account.sheets))}" if account.sheets else file_name


def _cut(text: str, width: int) -> str:
    text = printable(text)
    return text if cell_len(text) <= width else set_cell_size(text, width - 1) + "…"


def _aligned(columns: Sequence[Sequence[str]], remarks: Sequence[str]) -> list[str]:
    """Set the first column to the left, and the others to the right. Each row under the headings has a remark."""
    widths, lines = [max(map(cell_len, column)) for column in columns], []
    for at in range(len(columns[0])):
        first, *others = (column[at] if at < len(column) else "" for column in columns)
        cells = [set_cell_size(first, widths[0])]
        cells += [" " * (width - cell_len(text)) + text for text, width in zip(others, widths[1:], strict=True)]
        lines.append(f"  {'  '.join(cells)} {remarks[at - 1] if at and remarks else ''}".rstrip())
    return lines


def _wrapped(entries: Iterable[str], width: int, first: str = "", others: str = "  ") -> Iterator[str]:
    for entry in entries:
        text = printable(entry)
        yield from textwrap.wrap(text, width, initial_indent=first, subsequent_indent=others, break_on_hyphens=False)


def _marked(guesses: Iterable[str], width: int) -> Iterator[str]:
    return _wrapped(guesses, width, f"  {GUESSED} ", "    ")


def closing_lines(account: Account, to_correct_it: str, width: int) -> list[str]:
    unused = [thing for things in account.left_out.values() for thing in things]
    sentences = [f"Read: {', '.join(account.main_columns)}."] if account.main_columns else []
    sentences = [" ".join([*sentences, f"Not used: {listed(unused, 8)}."])] if unused else sentences
    return list(_wrapped([*sentences, f"For more, add --details. To correct it: {to_correct_it}"], width, "  ", "    "))


def account_lines(file_name: str, account: Account, width: int) -> list[str]:
    """Return the whole account: what each column was taken for, what was assumed, and what was left out."""
    widest = min(_MOST_HEADING, max((cell_len(what) for what, _ in account.taken), default=0))
    taken = [f"{what}{' ' * (widest - cell_len(what))}  {use}" for what, use in account.taken]
    lines = [f"How {printable(file_name)} was read:"]
    for heading, entries in (("Taken", taken), ("Assumed", account.assumed), ("Left out", account.omissions)):
        for at, entry in enumerate(entries):
            lines += _wrapped([entry], width, f"  {'' if at else heading}".ljust(_MARGIN), " " * (_MARGIN + 2))
    return lines
