"""What `run`, `compare` and `optimize` print without --details: the answer, what to do, and what it rests on."""

from collections.abc import Mapping, Sequence

from rich.console import RenderableType
from rich.text import Text

from kanbanlab.coach.diagnosis import diagnosis
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.comparison import Comparison
from kanbanlab.evaluation.doubts import Finding
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.proposal import Proposal
from kanbanlab.evaluation.result import Result
from kanbanlab.reports.grounds import rests_on
from kanbanlab.reports.proposal_words import changes_in_brief, what_it_gains, what_to_do
from kanbanlab.reports.results import difference_rows, products_table, totals_table, worth_a_row
from kanbanlab.reports.tables import table
from kanbanlab.scenario.events import Period
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import total_of

_MOST_PRODUCTS_SHOWN = 4
_FOR_MORE = "All figures: --details"
Levels = Mapping[Period, Estimate]


def run_answer(result: Result, by_period: Levels) -> list[RenderableType]:
    shown = {name: result.metrics[name] for name in worth_a_row(result, result.metrics)}
    parts: list[RenderableType] = [Text(verdict(result), "bold"), *filter(None, [diagnosis(result)])]
    parts += [*period_lines(result, by_period), "", totals_table(result, shown)]
    if 0 < len(result.products) <= _MOST_PRODUCTS_SHOWN:
        parts += ["", products_table(result)]
    return [*parts, "", _small_print(result)]


def verdict(result: Result, design: str = "This design") -> str:
    """Say in a sentence how a design does."""
    scenario = result.scenario
    if result.jam:
        return figures.miss_text(result)
    if result.goal.require:
        met = "meets" if result.feasible else "misses"
        return f"{design} {met} the goal: {figures.score_text(result)}. {figures.miss_text(result)}".strip()
    names = [name for name in ("throughput", "service_level") if isinstance(scenario, Line) and name in result.metrics]
    means = {name: result.metrics[name].mean for name in (*names, result.goal.objective)}
    return f"{design} gives {', '.join(figures.phrase(scenario, name, mean) for name, mean in means.items())}."


def compare_answer(labels: Sequence[str], comparisons: Sequence[Comparison]) -> list[RenderableType]:
    """Return each setting against the first. `labels` has their names, the first's too."""
    parts: list[RenderableType] = []
    labels = ["today's design" if label == "start" else label for label in labels]
    for label, one in zip(labels[1:], comparisons, strict=True):
        parts += [Text(f"{label}, against {labels[0]}:", "bold"), Text(one.summary, "bold")]
        parts += [_goal_in_both(labels[0], one)] if one.base.goal.require else []
        metrics = worth_a_row(one.base, one.differences)
        if len(comparisons) == 1:
            parts += ["", table(("Metric", "Before", "After", "Change", ""), difference_rows(one, metrics))]
        parts.append("")
    return [*parts, _small_print(comparisons[0].base)]


def _goal_in_both(base_name: str, comparison: Comparison) -> str:
    was_met, other = comparison.base.feasible, comparison.other
    if other.feasible:
        return "Both meet the goal." if was_met else f"It meets the goal, which {base_name} misses."
    return f"{f'It misses the goal, which {base_name} meets' if was_met else 'Both miss the goal'}."


def headline(proposal: Proposal) -> str:
    return f"{what_to_do(proposal)} {what_it_gains(proposal)}"


def optimize_answer(proposal: Proposal, findings: Sequence[Finding], by_period: Levels) -> list[RenderableType]:
    proposed = proposal.comparison.other
    parts: list[RenderableType] = [Text(headline(proposal), "bold")]
    parts += period_lines(proposed, by_period)
    if proposal.changes:
        parts += ["", *changes_in_brief(proposal)]
    return [*parts, _small_print(proposed, findings)]


def period_lines(result: Result, by_period: Levels, with_advice: bool = True) -> list[str]:
    """Word the service in each event's period, and how to ask for it where it falls short of the goal."""
    needs = {need.metric: need.bound for need in result.goal.require if total_of(need.metric) == "service_level"}
    lines = []
    for period, level in by_period.items():
        line = f"During {period.name}, the service level is {figures.figure(result.scenario, 'service_level', level)}."
        falls_short = period.metric not in needs and level.mean < min(needs.values(), default=0)
        if with_advice and period.is_named and falls_short:
            line += f' To ask for more, add "{period.metric} >= {100 * min(needs.values()):g}%" to goal.require.'
        lines.append(line)
    return lines


def _small_print(result: Result, findings: Sequence[Finding] = ()) -> Text:
    grounds = rests_on(result.scenario, findings)
    return Text(f"This rests on: {'; '.join(grounds)}. {_FOR_MORE}" if grounds else _FOR_MORE)
