"""kanbanlab new, and kanbanlab schema"""

from pathlib import Path
from typing import Annotated

import typer

from kanbanlab import files
from kanbanlab.cli import arguments, output
from kanbanlab.errors import InputError, printable


def new(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="The .toml file to write, or a .csv to build one from.")
    ] = None,
    origin: Annotated[
        str | None,
        typer.Option("--from", metavar="PRESET|CSV", help="What to start from.", autocompletion=arguments.preset_names),
    ] = None,
    force: arguments.Force = False,
) -> None:
    """Write a scenario from a template, a preset or a CSV."""
    from kanbanlab.scenario import loading, writing
    from kanbanlab.scenario.from_sheet import read_sheet
    from kanbanlab.scenario.reading import read_text

    if file and loading.is_sheet(file):
        if origin:
            raise InputError(f"{file}: a scenario is written to a .toml file. Name the spreadsheet after --from.")
        origin, file = str(file), file.with_suffix(".toml")
    source = loading.find(origin) if origin else None
    target = file or Path(f"{source.stem if source else 'my-line'}.toml")
    if not target.suffix and target.name and not target.is_dir():
        target = target.with_suffix(".toml")
    files.check_free(target, force)
    if not source or not origin:
        text = writing.commented(writing.TEMPLATE)
    elif loading.is_sheet(source):
        scenario = loading.load(source, warn=output.warn)
        text = writing.commented(read_sheet(source)[0])
        output.show(f"Read {len(scenario.document['station'])} stations from {printable(str(source))}.")
    elif origin.casefold() in loading.preset_names():
        text = writing.own_copy(read_text(source), loading.load(origin).source.study)
    else:
        raise InputError(f"{origin}: --from needs a preset's name, or a file that ends in .csv or .tsv")
    files.write(target, text, force)
    name = output.shell_word(target)
    output.show(f"Wrote {name}. Next: kanbanlab play {name}")


def schema() -> None:
    """Print the JSON Schema of a scenario file, for editors."""
    from kanbanlab.scenario.schema import scenario_schema

    output.show_json(scenario_schema())
