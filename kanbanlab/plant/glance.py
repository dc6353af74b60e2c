"""A plant table's cells in brief, as a shell and the editor show them."""

from contextlib import suppress

from kanbanlab.errors import InputError
from kanbanlab.plant import forms
from kanbanlab.plant.columns import COLUMNS, number_and_unit
from kanbanlab.plant.output import Output
from kanbanlab.plant.stations import mean_of
from kanbanlab.plant.table import PlantTable
from kanbanlab.quantities.calendar import NONSTOP
from kanbanlab.quantities.durations import format_time
from kanbanlab.sentences import amount_text

GUESSED = "?"
# A bar is full at this many times the slowest station's output.
_FULL_BAR = 2


def brief(key: str, cell: str) -> str:
    """Return a cell with its number rounded. A time that varies is shown by its mean, as in "~45 s"."""
    with suppress(InputError, ValueError):
        if "(" in cell and COLUMNS[key].form in (forms.TIME, forms.UPTIME):
            return f"~{format_time(mean_of(forms.TIME.read(cell), NONSTOP))}"
        number, unit = number_and_unit(cell)
        if unit and COLUMNS[key].holds_numbers:
            return cell.replace(number, amount_text(float(number)), 1)
    return cell


def station_cell(table: PlantTable, station: str, key: str) -> str:
    """Return what a station's rows have in a column, with a mark on a guess. Products that differ show the extremes."""
    rows = [row for row in table.rows if row["name"].casefold() == station.casefold()]
    cells = list(dict.fromkeys(brief(key, row[key]) for row in rows if row[key]))
    if len(cells) > 1:
        numbers, units = zip(*(number_and_unit(cell.replace(",", "").lstrip("~")) for cell in cells), strict=True)
        with suppress(ValueError):
            if len(set(units)) == 1:
                least, *_, most = sorted(numbers, key=float)
                cells = [f"{least}-{most} {units[0]}".replace(" %", "%").strip()]
    text = "/".join(cells)
    return f"{GUESSED} {text}".strip() if any(key in row.guesses for row in rows) else text


def capacity_cells(table: PlantTable, output: Output, name: str, width: int) -> tuple[str, str]:
    """Return what a station or a resource can make in an hour, and its bar. Work done outside has no limit."""
    rows = [row for row in table.rows if row["name"].casefold() == name.casefold()]
    if rows and not any(row["time"] for row in rows):
        return "any", ""
    amount = output.capacities[name]
    return amount_text(amount), bar(amount, output.most, width) + " slowest" * output.is_slowest(name)


def bar(amount: float, slowest: float, width: int) -> str:
    """Draw what a station can make. The slowest has half the width, so that its near rivals can be told apart."""
    return "█" * max(1, round(width * min(1, amount / slowest / _FULL_BAR)))
