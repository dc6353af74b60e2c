"""kanbanlab new, and kanbanlab schema"""

from pathlib import Path
from typing import Annotated

import typer

from kanbanlab import file_kinds, files
from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.errors import InputError, printable
from kanbanlab.sheets.options import SheetOptions


@sheet_flags.reads_sheets
def new(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="The .toml file to write, or a spreadsheet to read.")
    ] = None,
    origin: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="PRESET|SHEET", help="What to start from.", autocompletion=arguments.preset_names
        ),
    ] = None,
    force: arguments.Force = False,
    *,
    reading: SheetOptions,
) -> None:
    """Write a scenario from a template, a preset or a spreadsheet."""
    from kanbanlab.scenario import loading, writing
    from kanbanlab.scenario.reading import read_text
    from kanbanlab.sheets.opening import check_not_needed, is_sheet, open_sheet

    if file and is_sheet(file):
        if origin:
            raise InputError(f"{file}: a scenario is written to a .toml file. Name the spreadsheet after --from.")
        origin, file = str(file), file.with_suffix(".toml")
    source = loading.find(origin) if origin else None
    target = file or Path(f"{source.stem if source else 'my-line'}.toml")
    if not target.suffix and target.name and not target.is_dir():
        target = target.with_suffix(".toml")
    files.check_free(target, file_kinds.SCENARIO, force)
    if source and is_sheet(source):
        document = open_sheet(source, None, reading, sheet_flags.tell)[1]
        text = writing.commented(document | {"run": document["run"] | {"start": "full"}})
        output.show(f"Read {len(document['station'])} stations from {printable(str(source))}.")
    elif origin and origin.casefold() not in loading.preset_names():
        raise InputError(f"{origin}: --from needs a preset's name, or a spreadsheet (.csv, .xlsx, .xls or .ods)")
    else:
        check_not_needed(reading, origin or "the template")
        text = writing.commented(writing.TEMPLATE)
        if origin and source:
            text = writing.own_copy(read_text(source), loading.load(origin).source.study)
    files.write(target, file_kinds.SCENARIO, text, force)
    name = output.shell_word(target)
    output.show(f"Wrote {name}. Next: kanbanlab play {name}")


def schema() -> None:
    """Print the JSON Schema of a scenario file, for editors."""
    from kanbanlab.scenario.schema import scenario_schema

    output.show_json(scenario_schema())
