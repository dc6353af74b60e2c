"""The pages that the reader shows."""

from collections.abc import Iterable

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from kanbanlab.coach.data_sheet import assumptions, data_sheet
from kanbanlab.course.glossary import TERMS, terms_in
from kanbanlab.evaluation import figures
from kanbanlab.game.stars import MEDAL, TRIES_FOR_A_MEDAL, star_text
from kanbanlab.game.tries import Tries
from kanbanlab.reports.tables import table
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design, design_text
from kanbanlab.scenario.provenance import facts
from kanbanlab.tui import keys, look

_ON_THE_FLOOR = (
    ("□", "a free card: the machine under it may fill one container"),
    ("■", "a container of parts, which carries a card"),
    ("@", "a person, such as an operator whom several machines share"),
    ("no card", "blue: the machine waits, since all of its cards are on containers"),
    ("no part", "yellow: the machine waits, since the pile before it is empty"),
)
_SCORES = (
    "After a try, the piles have their average height, and a machine's colours show where its time went. "
    "Your score is the average of several runs, which are the same for you and for the optimizer. The best known "
    f"design earns three stars. Three stars within {TRIES_FOR_A_MEDAL} tries, with no advice, earn a medal: {MEDAL}"
)


def two_columns(rows: Iterable[tuple[str, str]], style: str) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(style=style, no_wrap=True)
    table.add_column()
    for term, meaning in rows:
        table.add_row(Text(term), Text(meaning))
    return table


def help_page(with_glossary: bool) -> RenderableType:
    half = -(-len(keys.IN_HELP) // 2)
    columns = Table.grid(padding=(0, 2))
    sides = (keys.IN_HELP[:half], keys.IN_HELP[half:])
    columns.add_row(*(two_columns(((key.shown, key.help) for key in side), look.KEY) for side in sides))
    parts: list[RenderableType] = [columns, "", two_columns(_ON_THE_FLOOR, "bold"), "", Text(_SCORES)]
    if with_glossary:
        parts += ["", Text("Glossary", "bold"), glossary_page("")]
    return Group(*parts)


def glossary_page(words: str) -> RenderableType:
    """List the terms that the words use, and then the rest."""
    used = terms_in(words)
    parts: list[RenderableType] = []
    for heading, terms in (("In this lesson", used), ("All the others", [t for t in TERMS if t not in used])):
        parts += [Text(heading, "bold")] if used else []
        parts += [two_columns(((term, TERMS[term]) for term in terms), f"bold {look.WARN}"), ""] if terms else []
    return Group(*parts[:-1])


def tries_page(scenario: Scenario, tries: Tries) -> RenderableType:
    """List the tries, the newest first."""
    metrics, rows = scenario.goal_in_force.metrics, []
    for number, design in enumerate(tries.history, 1):
        cells = [""] * len(metrics) + ["not scored"]
        if result := tries.find(design):
            cells = [figures.figure(scenario, name, result.metrics[name].mean, unit=False) for name in metrics]
            met = star_text(tries.worth(result)) if tries.par else "met"
            cells.append(("best " if result is tries.best else "") + (met if result.feasible else "missed"))
        rows.append((str(number), design_text({name: design[name] for name in scenario.free_knobs}), *cells))
    return table(("Try", "Design", *(figures.heading(scenario, name) for name in metrics), "Goal"), rows[::-1], 2)


def data_page(scenario: Scenario, design: Design) -> RenderableType:
    """Return the data sheet. For a user's own sheet, what was assumed comes first."""
    sheet, reasons = two_columns(data_sheet(scenario, design), "bold"), assumptions(scenario)
    if not reasons:
        return sheet
    if not scenario.source.sheet:
        note = f"Some or all of these numbers are assumed. Press {keys.FACTS.shown} to see which, and why."
        return Group(sheet, "", Text(note, look.WARN))
    heading = Text.assemble(("Assumed", f"bold {look.WARN}"), (f"  {keys.FACTS.shown} lists the values", look.FAINT))
    return Group(heading, two_columns((("-", reason) for reason in reasons), look.FAINT), "", sheet)


def facts_page(scenario: Scenario) -> RenderableType:
    """List published values first, then the assumed ones grouped under their reason."""
    groups: dict[tuple[bool, str], list[tuple[str, str]]] = {}
    for fact in sorted(facts(scenario), key=lambda fact: not fact.published):
        groups.setdefault((fact.published, fact.reason), []).append((f"  {fact.field}", fact.value))
    sheet = scenario.source.sheet
    origin = f"This line was read from {sheet}." if sheet else "This scenario is from no published study."
    parts: list[RenderableType] = [Text(scenario.source.study or origin)]
    for (published, reason), rows in sorted(groups.items(), key=lambda group: bool(sheet) and not group[0][1]):
        mark = ("Published", f"bold {look.GOOD}") if published else ("Assumed", f"bold {look.WARN}")
        mark = ("From the sheet, or worked out from it", "bold") if sheet and not (published or reason) else mark
        parts += ["", Text.assemble(mark, f"  {reason}"), two_columns(rows, look.FAINT)]
    return Group(*parts)
