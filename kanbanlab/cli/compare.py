"""kanbanlab compare"""

import re
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kanbanlab import file_kinds, files
from kanbanlab.cli import arguments, output, sheet_flags
from kanbanlab.errors import InputError, printable
from kanbanlab.sheets.options import SheetOptions

if TYPE_CHECKING:
    from kanbanlab.evaluation.comparison import Comparison
    from kanbanlab.scenario.base import Scenario
    from kanbanlab.scenario.knobs import Design

_START = "start"
_HELP = (
    'Each is "start", another scenario, or changes such as K2=-1 or "K1=5, press.time=+10%". '
    "One is compared with the start; several, with the first of them."
)


@sheet_flags.reads_sheets
def compare(
    scenario: arguments.ScenarioName,
    settings: Annotated[list[str], typer.Argument(metavar="SETTING...", help=_HELP)],
    changes: arguments.Set = None,
    seed: arguments.Seed = None,
    replications: arguments.Replications = None,
    engine: arguments.EngineName = "auto",
    threads: arguments.Threads = None,
    report: arguments.Report = None,
    force: arguments.Force = False,
    as_json: arguments.Json = False,
    as_csv: arguments.Csv = False,
    *,
    reading: SheetOptions,
) -> None:
    """Run settings on the same luck, and say whether they differ."""
    from kanbanlab.evaluation import comparison
    from kanbanlab.evaluation.cautions import review
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.sheets.opening import is_sheet

    arguments.one_format(as_json, as_csv)
    arguments.check_report(report, force)

    def load(name: str) -> "Scenario":
        # The flags for a spreadsheet apply to each one among the files, of which there has to be one.
        sheets = [one for one in (scenario, *settings) if "=" not in one and is_sheet(Path(one))]
        own = reading if name in sheets or not sheets else SheetOptions()
        return arguments.load_scenario(name, own, changes, seed, replications, engine)

    loaded, labels = load(scenario), [_START, *settings] if len(settings) == 1 else settings
    sides = []
    for label in labels:
        if label.strip().casefold() == _START:
            sides.append((loaded, loaded.design()))
        else:
            sides.append(_changed(loaded, label) if "=" in label else (other := load(label), other.design()))
    labels = [printable(label) for label in labels]
    referee = partial(Referee, engine=arguments.engine_of(engine), threads=threads)
    with output.progress("Simulating"):
        comparisons = comparison.compare(sides, referee)
        results = [comparisons[0].base, *(one.other for one in comparisons)]
        own = [
            [result.fault] if result.jam else review(result, referee, of_the_goal=False).warnings for result in results
        ]
    shared = [text for text in own[0] if all(text in texts for texts in own)]
    warnings = shared + [
        f"{n}: {text}" for n, texts in zip(labels, own, strict=True) for text in texts if text not in shared
    ]
    warnings += [f"{name}: {one.caution}" for name, one in zip(labels[1:], comparisons, strict=True) if one.caution]
    if report:
        from kanbanlab.reports.manager_page import manager_page

        answers = [f"{label}: {one.summary}" for label, one in zip(labels[1:], comparisons, strict=True)]
        page = manager_page(answers, labels, comparisons, referee, warnings=warnings)
        files.write(report, file_kinds.REPORT, page, force)
    if as_json:
        others = [
            {"setting": label} | one.other.to_json() | one.to_json()
            for label, one in zip(labels[1:], comparisons, strict=True)
        ]
        output.show_json(
            {"base": {"setting": labels[0]} | results[0].to_json(), "others": others, "warnings": warnings}
        )
    else:
        (_show_csv if as_csv else _show)(labels, comparisons)
    output.warn(*warnings)


def split_setting(text: str) -> list[str]:
    """Split a setting into its NAME=VALUE parts, at the last comma or else the last space before each further name."""
    outside = re.sub(r"\{.*?\}|\[.*?\]", lambda found: "_" * len(found[0]), text)
    cuts = []
    for after, before in pairwise(found.start() for found in re.finditer("=", outside)):
        between = outside[after + 1 : before].rstrip()
        gaps = list(re.finditer(r",(?!\d)", between)) or list(re.finditer(r"\s", between))
        if not gaps:
            raise InputError(f'"{text}" needs a comma between its changes, as in "K1=5, B=2"')
        cuts.append(after + 1 + gaps[-1].start())
    return [text[start + 1 : end] for start, end in pairwise([-1, *cuts, len(text)])]


def _changed(scenario: "Scenario", text: str) -> tuple["Scenario", "Design"]:
    from kanbanlab.evaluation.variation import varied

    setting = arguments.field_changes(split_setting(text))
    if shared := {name.casefold() for name in setting} & {"run.seed", "run.replications", "run.rate_per"}:
        raise InputError(f"{shared.pop()} has to be the same in every setting: give it with --set")
    try:
        side = varied(scenario, setting)
    except InputError as error:
        raise InputError(f"{scenario.name}, with {text}: {error}") from None
    arguments.warn_of_change(scenario, setting)
    return side


def _show(labels: list[str], comparisons: list["Comparison"]) -> None:
    from kanbanlab.reports.answers import compare_answer
    from kanbanlab.reports.results import comparison_report

    if not output.details_are_wanted():
        return output.show(*compare_answer(labels, comparisons))
    for number, (label, one) in enumerate(zip(labels[1:], comparisons, strict=True)):
        output.show(*([""] if number else []), comparison_report(one, labels[0], label))


def _show_csv(labels: list[str], comparisons: list["Comparison"]) -> None:
    rows = []
    for label, one in zip(labels[1:], comparisons, strict=True):
        for metric, difference in one.differences.items():
            means = (result.figure_in(one.base.scenario, metric).mean for result in (one.base, one.other))
            rows.append((labels[0], label, metric, *means, difference.mean, difference.half_width, one.verdict(metric)))
    output.show_csv(("base", "setting", "metric", "base_mean", "mean", "difference", "half_width", "verdict"), rows)
