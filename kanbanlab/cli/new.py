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
    target: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The file to write: .toml, or .xlsx for a tidy workbook."),
    ] = None,
    force: arguments.Force = False,
    *,
    reading: SheetOptions,
) -> None:
    """Write a scenario or a tidy workbook: blank, or from a spreadsheet or a preset."""
    from kanbanlab.scenario import loading
    from kanbanlab.sheets.opening import check_not_needed, is_sheet

    if file and is_sheet(file):
        if origin:
            raise InputError(f"{file}: a scenario is written to a .toml file, and a workbook to the file after -o.")
        origin, file = str(file), file.with_suffix(".toml")
    elif file and target:
        raise InputError(f"{file} is no spreadsheet to read. Name the file to write once, with or without -o.")
    source = loading.find(origin) if origin else None
    sheet = source if source and is_sheet(source) else None
    if origin and not sheet and origin.casefold() not in loading.preset_names():
        raise InputError(f"{origin}: --from needs a preset's name, or a spreadsheet (.csv, .xlsx, .xls or .ods)")
    if not sheet:
        check_not_needed(reading, origin or "the template")
    target = target or file or Path(f"{source.stem if source else 'my-line'}.toml")
    if not target.suffix and target.name and not target.is_dir():
        target = target.with_suffix(".toml")
    if target.suffix.casefold() == file_kinds.WORKBOOK.ending:
        if source and not sheet:
            raise InputError(f"{origin}: a preset has more than a workbook can hold. Write it to a .toml file.")
        _write_workbook(target, sheet, reading, force)
    elif is_sheet(target):
        raise InputError(f"{target}: -o writes a scenario (.toml) or a workbook (.xlsx)")
    else:
        _write_scenario(target, sheet, origin, reading, force)


def _write_scenario(target: Path, sheet: Path | None, origin: str | None, reading: SheetOptions, force: bool) -> None:
    from kanbanlab.scenario import loading, writing
    from kanbanlab.scenario.reading import read_text
    from kanbanlab.sheets.plant import read_plant

    files.check_free(target, file_kinds.SCENARIO, force)
    if sheet:
        document = sheet_flags.consult(read_plant(sheet, reading)).found.document
        text = writing.commented(writing.starting_full(document))
        output.show(f"Read {len(document['station'])} stations from {printable(str(sheet))}.")
    elif origin:
        text = writing.own_copy(read_text(loading.find(origin)), loading.load(origin).source.study)
    else:
        text = writing.commented(writing.TEMPLATE)
    files.write(target, file_kinds.SCENARIO, text, force)
    name = output.shell_word(target)
    output.show(f"Wrote {name}. Next: kanbanlab play {name}")


def _write_workbook(target: Path, sheet: Path | None, reading: SheetOptions, force: bool) -> None:
    """Write a sheet's table, with its open questions as gaps. With no sheet, write both kinds of table blank."""
    from kanbanlab.plant.table import PlantTable
    from kanbanlab.reports.tidy_workbook import workbook
    from kanbanlab.sheets import plant
    from kanbanlab.sheets.parts import reading as parts
    from kanbanlab.sheets.parts.tidy import PartsTable

    files.check_free(target, file_kinds.WORKBOOK, force)
    if sheet and sheet.exists() and target.exists() and sheet.samefile(target):
        raise InputError(f"{target} is left as it is: it is the sheet that is read. Choose another name.")
    if not sheet:
        data, command = workbook(PlantTable(), PartsTable()), "run"
    elif listed := parts.read_parts(sheet, reading, unless_a_line=True):
        listed = sheet_flags.ask_if_possible(listed, may_stay_open=True)
        sheet_flags.warn_of_doubts(listed)
        data, command = workbook(None, parts.table_with_gaps(listed)), "size"
    else:
        inquiry = sheet_flags.ask_if_possible(plant.read_plant(sheet, reading), may_stay_open=True)
        sheet_flags.warn_of_doubts(inquiry)
        data, command = workbook(plant.table_with_gaps(inquiry), None), "run"
    files.write(target, file_kinds.WORKBOOK, data, force)
    name, task = output.shell_word(target), "Check its coloured cells" if sheet else "Fill it in"
    output.show(f"Wrote {name}. {task}, and then: kanbanlab {command} {name}")


def schema() -> None:
    """Print the JSON Schema of a scenario file, for editors."""
    from kanbanlab.scenario.schema import scenario_schema

    output.show_json(scenario_schema())
