"""kanbanlab cards"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab import file_kinds, files
from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.errors import InputError
from kanbanlab.sentences import counted
from kanbanlab.sheets.options import SheetOptions

if TYPE_CHECKING:
    from kanbanlab.reports.card_loops import CardLoop

_USUAL_FILE = Path("cards.html")


@sheet_flags.reads_sheets
def cards(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help="A line or a parts list.", autocompletion=arguments.preset_names)
    ],
    knobs: arguments.Knobs = None,
    to: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default, cards.html.")] = None,
    safety: Annotated[str | None, typer.Option(metavar="SHARE", help="For a parts list: as in size.")] = None,
    service: Annotated[str | None, typer.Option(metavar="SHARE", help="For a parts list: as in size.")] = None,
    changes: arguments.Set = None,
    force: arguments.Force = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the table of loops, and write no cards.")] = False,
    *,
    reading: SheetOptions,
) -> None:
    """Write kanban cards to print and cut."""
    from kanbanlab.reports.card_loops import HEADINGS
    from kanbanlab.reports.cards_page import cards_page

    if as_csv:
        arguments.no_effect("with --csv", output=to, force=force)
    else:
        files.check_free(to or _USUAL_FILE, file_kinds.CARDS, force)
    if (loops := _of_a_parts_list(source, reading, safety, service)) is not None:
        if knobs or changes:
            raise InputError("a parts list has no knobs and no fields. For a figure that it lacks, use --assume")
    else:
        arguments.no_effect("on a line", safety=safety, service=service)
        loops = _of_a_line(source, knobs, changes, reading)
    if as_csv:
        return output.show_csv(HEADINGS, loops)
    if not (count := sum(loop.cards for loop in loops)):
        raise InputError(f"{source} has no cards to print")
    with output.progress("Drawing"):
        files.write(to or _USUAL_FILE, file_kinds.CARDS, cards_page(Path(source).name, loops), force)
    what = f"{counted(count, 'card')} for {counted(len(loops), 'loop')}"
    output.show(f"Wrote {what} to {output.shell_word(to or _USUAL_FILE)}. Open it in a browser, and print it.")


def _of_a_parts_list(
    source: str, reading: SheetOptions, safety: str | None, service: str | None
) -> "list[CardLoop] | None":
    """Return the cards that `size` advises, or None if the source is no parts list."""
    from kanbanlab.cli.size import parts_list_in, sized
    from kanbanlab.reports.card_loops import loops_of_list
    from kanbanlab.sizing.one_loop import read_margins

    margins = read_margins(safety or "10%", service or "95%", prefix="--")
    listed = parts_list_in(source, reading, {"safety_time": margins.safety_time})
    return list(loops_of_list(sized(listed, margins))) if listed else None


def _of_a_line(
    source: str, knobs: list[str] | None, changes: list[str] | None, reading: SheetOptions
) -> "list[CardLoop]":
    from kanbanlab.evaluation.variation import varied
    from kanbanlab.reports.card_loops import loops_of_line
    from kanbanlab.scenario.line import Line
    from kanbanlab.simulation import jams
    from kanbanlab.simulation.jam_words import explain

    line, design = varied(arguments.load_scenario(source, reading, changes), arguments.field_changes(knobs))
    if not isinstance(line, Line):
        raise InputError(f"cards is for a line or a parts list, and {line.name} is a {line.kind}")
    if jam := jams.foresee(line, design):
        output.warn(f"with these cards the line cannot move: {explain(line, design, jam)[1]}.")
    return list(loops_of_line(line, design))
