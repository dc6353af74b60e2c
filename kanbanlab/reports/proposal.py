"""The report of `optimize`: today against the proposal, and then the winner and how it was found."""

from rich.console import RenderableType
from rich.text import Text

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.proposal import Proposal
from kanbanlab.reports.results import result_report
from kanbanlab.reports.tables import table
from kanbanlab.scenario.knobs import design_text
from kanbanlab.scenario.provenance import facts
from kanbanlab.search.outcome import Outcome

_ALSO_SHOWN = ("throughput", "stock", "lead_time", "cards")


def proposal_report(proposal: Proposal) -> list[RenderableType]:
    today, proposed = proposal.comparison.base, proposal.comparison.other
    scenario = proposed.scenario
    parts: list[RenderableType] = [Text(f"{scenario.title}: today against the proposal", "bold")]
    if scenario.source.sheet and any(fact.reason and fact.field.endswith(".cards") for fact in facts(scenario)):
        parts.append("The sheet leaves out some cards, so today's are assumed, and so is what the proposal gains.")
    if not proposal.changes:
        return [*parts, "Change nothing: no better design than today's was found.", ""]
    parts += ["", _changes(proposal), ""]
    if today.jam:
        return [*parts, Text(f"Today {today.fault}."), ""]
    rows = []
    for metric in dict.fromkeys([*proposed.goal.metrics, *(name for name in _ALSO_SHOWN if name in today.metrics)]):
        before, after = (result.metrics[metric].mean for result in (today, proposed))
        difference, like = proposal.comparison.differences[metric], before or after
        shown = [figures.figure(scenario, metric, mean, False, like) for mean in (before, after)]
        rows.append((figures.heading(scenario, metric), *shown, figures.signed(scenario, metric, difference, like)))
    parts.append(table(("All together", "Today", "Proposal", "Change"), rows))
    if today.stations:
        parts.append(f"± is the 95% interval of a change, over {today.replications} runs on the same luck.")
    return [*parts, *([] if today.feasible else [Text(f"Today: {figures.miss_text(today)}")]), ""]


def _changes(proposal: Proposal) -> RenderableType:
    today = proposal.comparison.base
    scenario = today.scenario
    metrics = today.goal.metrics[:2] if any(change.alone for change in proposal.changes) else []
    rows = [
        (
            f"{change.what} ({change.knob})",
            str(change.today),
            str(change.proposed),
            *(
                figures.signed(scenario, name, change.alone[name], today.metrics[name].mean)
                if change.alone
                else "stops"
                for name in metrics
            ),
        )
        for change in proposal.changes
    ]
    return table(("Change", "Today", "Proposal", *(f"Alone: {figures.label(name)}" for name in metrics)), rows)


def front_report(outcome: Outcome) -> list[RenderableType]:
    scenario, goal = outcome.winner.scenario, outcome.winner.goal
    if not outcome.front or not goal.tradeoff:
        return []
    metrics, rows = (goal.objective, goal.tradeoff[0]), []
    for result in outcome.front:
        means = (figures.figure(scenario, metric, result.metrics[metric].mean, unit=False) for metric in metrics)
        rows.append((design_text(result.design), *means))
    return [table(("The front", *map(figures.label, metrics)), rows), ""]


def outcome_report(outcome: Outcome) -> list[RenderableType]:
    parts = [result_report(outcome.winner), "", *front_report(outcome)]
    for metric, fits in outcome.notes.get("r_squared", {}).items():
        parts.append(f"R² for {metric}: " + ", ".join(f"{kind} {value:.3f}" for kind, value in fits.items()))
    return [*parts, outcome.summary]
