"""The ways into the editor: from nothing, from a sheet, or from a saved scenario."""

from pathlib import Path

from kanbanlab.course.progress import Progress
from kanbanlab.errors import InputError
from kanbanlab.game.building.drafts import Draft
from kanbanlab.game.building.editing import SMALL_LINE, Editing
from kanbanlab.plant.from_scenario import table_of
from kanbanlab.plant.table import PlantTable
from kanbanlab.scenario.reading import read_toml
from kanbanlab.sheets.inquiry import Inquiry
from kanbanlab.sheets.opening import is_sheet
from kanbanlab.sheets.plant import SheetsPlant, read_plant, table_with_gaps
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.editor import EditorPage
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.questions import QuestionsPage


def for_a_new_line(options: Options, progress: Progress) -> Page:
    return _editor(options, progress, SMALL_LINE, None)


def for_a_sheet(options: Options, progress: Progress, inquiry: Inquiry[SheetsPlant]) -> Page:
    """Return the sheet's questions, with the editor to follow. A draft has the answers in it already."""

    def editor(answered: Inquiry[SheetsPlant]) -> Page:
        return _editor(options, progress, table_with_gaps(answered), inquiry.path, answered.options != inquiry.options)

    if inquiry.questions and not Draft(progress.path, inquiry.path).path.exists():
        return QuestionsPage(options, inquiry, editor)
    return editor(inquiry)


def for_a_file(options: Options, progress: Progress, path: Path) -> Page:
    if is_sheet(path):
        return for_a_sheet(options, progress, read_plant(path, options.reading))
    if not (table := table_of(read_toml(path))):
        raise InputError(f"{path.name} has more than the editor can show. Change the file itself, and play that.")
    return _editor(options, progress, table, path)


def _editor(
    options: Options, progress: Progress, table: PlantTable, origin: Path | None, is_unsaved: bool = False
) -> Page:
    return EditorPage(options, progress, Editing(table, Draft(progress.path, origin), origin, is_unsaved))
