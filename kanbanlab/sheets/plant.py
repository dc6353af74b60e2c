"""Reads any sheet of stations into a plant table, and that into a scenario."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from kanbanlab.errors import printable
from kanbanlab.plant.assumed_cards import NeedsBatch
from kanbanlab.plant.building import line_of, scenario_of
from kanbanlab.plant.gaps import blank_where_unlike
from kanbanlab.plant.marks import with_guesses
from kanbanlab.plant.output import Output, output_of
from kanbanlab.plant.table import Place, PlantTable
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.reading import read_bytes
from kanbanlab.sentences import amount_text
from kanbanlab.sheets import tidy
from kanbanlab.sheets.account import Account
from kanbanlab.sheets.files.grid import MOST_BYTES
from kanbanlab.sheets.inquiry import Inquiry, inquire
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions
from kanbanlab.sheets.questions import Gap
from kanbanlab.sheets.stations.building import BATCH
from kanbanlab.sheets.stations.reading import read_stations
from kanbanlab.sheets.stations.stated import check_stated_outputs
from kanbanlab.sheets.tables.finding import asking_which_sheet

_LONGEST_TITLE = 100


@dataclass(frozen=True)
class SheetsPlant:
    """A sheet's plant, as it was understood."""

    table: PlantTable
    document: dict[str, Any]
    line: Line
    output: Output
    # The reader's guesses, and after them what the scenario assumes.
    account: Account

    @property
    def figures(self) -> list[float]:
        return [self.output.most, self.output.wanted]

    @property
    def outcome(self) -> str:
        wanted = f", and {amount_text(self.output.wanted)} are wanted" if self.output.wanted else ""
        return f"makes {amount_text(self.output.most)} an hour{wanted}"


def read_plant(path: Path, options: SheetOptions = AS_IT_IS) -> Inquiry[SheetsPlant]:
    data = read_bytes(path, MOST_BYTES)
    return inquire(path, partial(asking_which_sheet, partial(_read, path, data), data), options)


def _read(path: Path, data: bytes, options: SheetOptions, account: Account) -> SheetsPlant:
    tidy_table = tidy.plant_table(data, options, account)
    table, stated = (tidy_table, []) if tidy_table else read_stations(data, options, account)
    title = printable((table.figures["title"] or path.stem).strip()[:_LONGEST_TITLE].strip() or "My line")
    table = table.with_cell(Place(None, "title"), title)
    try:
        document, assumed = scenario_of(table)
    except NeedsBatch as error:
        if tidy_table:
            raise
        raise Gap(f"The {error}. How many parts are made between two changeovers?", typed=BATCH) from None
    line = line_of(document, path.stem)
    check_stated_outputs(stated, line, account)
    table = with_guesses(table, account)
    account.add(assumed)
    reasons = account.for_a_scenario(f"Left out: {omission}" for omission in account.omissions)
    document["source"] = {"sheet": printable(path.name), "assumed": reasons}
    return SheetsPlant(table, document, line_of(document, path.stem), output_of(line), account)


def table_with_gaps(inquiry: Inquiry[SheetsPlant]) -> PlantTable:
    """Return the plant table, less the cells that rest on a made-up answer to an open question."""
    table = inquiry.found.table
    rows = blank_where_unlike(table.rows, [other.table.rows for other in inquiry.with_other_answers()])
    return replace(table, rows=rows, notes=(*inquiry.unanswered, *table.notes))
