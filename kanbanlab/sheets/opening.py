"""Opens a scenario of any origin: a preset, a TOML file or a spreadsheet."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kanbanlab.errors import InputError, naming
from kanbanlab.scenario import loading
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.fields import fold_keys
from kanbanlab.scenario.reading import read_bytes, read_toml
from kanbanlab.sheets.files.grid import MOST_BYTES
from kanbanlab.sheets.inquiry import Inquiry
from kanbanlab.sheets.options import AS_IT_IS, SheetOptions

if TYPE_CHECKING:
    from kanbanlab.sheets.plant import SheetsPlant

# Shows a user how a sheet was read. It may ask its questions, and returns the inquiry with none open.
Consult = Callable[["Inquiry[SheetsPlant]"], "Inquiry[SheetsPlant]"]
_ENDINGS = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xltx", ".xlsb", ".xls", ".ods", ".numbers")


def is_sheet(path: Path) -> bool:
    """Tell a spreadsheet by its ending. A .txt is looked into, since Excel and Notepad both save with that ending."""
    if path.suffix.casefold() != ".txt" or not path.is_file():
        return path.suffix.casefold() in _ENDINGS
    data = read_bytes(path, MOST_BYTES).replace(b"\0", b"").lower()
    is_a_scenario = b"format" in data and b"kanbanlab p" not in data[:100]
    return not is_a_scenario and any(delimiter in data for delimiter in (b"\t", b";", b","))


def open_scenario(
    reference: str | Path,
    changes: Mapping[str, object] | None = None,
    options: SheetOptions = AS_IT_IS,
    consult: Consult = Inquiry.settled,
) -> Scenario:
    """Open a preset, a TOML file or a spreadsheet."""
    if not is_sheet(path := loading.find(reference)):
        check_not_needed(options, reference)
        document = read_toml(path)
        with naming(reference):
            return loading.build(with_sheets_read_in(document, path.parent), path.stem, changes)
    # Here, so that a preset does not wait for the reader to load.
    from kanbanlab.sheets.plant import read_plant

    plant = consult(read_plant(path, options)).found
    with naming(path):
        return loading.build(plant.document, path.stem, changes) if changes else plant.line


def with_sheets_read_in(document: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Return a scenario's tables, with the numbers of any sheet that its events name."""
    if "event" not in fold_keys(document):
        return document
    from kanbanlab.sheets.histories import with_histories

    return with_histories(document, folder)


def check_not_needed(options: SheetOptions, reference: object) -> None:
    """Refuse the flags for reading a spreadsheet, where `reference` is something else."""
    if options.given:
        raise InputError(f"{options.given[0]} is for a spreadsheet, and {reference} is not one")
