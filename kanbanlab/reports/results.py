"""Results as tables, the same on the command line and in the game."""

from collections.abc import Iterable, Mapping

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from kanbanlab.coach.advice import Advice
from kanbanlab.coach.diagnosis import diagnosis
from kanbanlab.coach.remarks import resizing_remark
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.comparison import Comparison
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.reports.tables import table
from kanbanlab.scenario.knobs import design_text
from kanbanlab.scenario.metrics import total_of


def result_report(result: Result) -> RenderableType:
    scenario = result.scenario
    parts: list[RenderableType] = [Text(scenario.title, "bold"), Text(design_text(result.design))]
    parts += ["", totals_table(result, result.totals)]
    if result.products:
        parts += ["", products_table(result)]
    if result.stations:
        parts += ["", _loops(result), "", _stations(result)]
    if result.resources:
        busy = [(name, f"{own['busy'].mean:.1%}") for name, own in result.resources.items()]
        parts += ["", table(("Resource", "Busy in its hours"), busy)]
    if result.jam and not scenario.goal_in_force.require:
        parts += ["", Text(figures.miss_text(result), "red")]
    if scenario.goal:
        met = Text(figures.miss_text(result), "red") if not result.feasible else Text("Met.", "green")
        parts += [
            "",
            Text.assemble(f"Goal: {figures.goal_text(scenario)} ", met if scenario.goal.require else ""),
        ]
    return Group(*parts)


def totals_table(result: Result, shown: Mapping[str, Estimate]) -> Table:
    rows = [(figures.label(name), figures.figure(result.scenario, name, value)) for name, value in shown.items()]
    heading = f"Mean of {result.replications} runs ± 95% interval" if result.stations else "Value"
    return table(("Metric", heading), rows, left=2)


def products_table(result: Result) -> Table:
    scenario, products = result.scenario, result.products
    metrics = [metric for metric in next(iter(products.values())) if metric != "backlog"]
    rows = [
        (name, *(figures.figure(scenario, m, own[m], unit=False, like=result.metrics[m].mean) for m in metrics))
        for name, own in products.items()
    ]
    return table(("Product", *(figures.label(metric).capitalize() for metric in metrics)), rows)


def _loops(result: Result) -> Table:
    rows = [
        (
            name,
            *(figures.figure(result.scenario, "stock", own[what], like=10) for what in ("stock", "waiting")),
            *(f"{own[what].mean:.1%}" if what in own else "" for what in ("empty", "full")),
        )
        for name, own in result.loops.items()
    ]
    return table(("Loop", "Stock", "Of which waiting", "Empty", "Full"), rows)


def _stations(result: Result) -> Table:
    shares = result.stations
    states = [state for state in next(iter(shares.values())) if any(own[state].mean for own in shares.values())]
    rows = [(name, *(f"{own[state].mean:.1%}" for state in states)) for name, own in shares.items()]
    return table(("Station", *(state.replace("_", " ").capitalize() for state in states)), rows)


def metrics_side_by_side(results: Mapping[str, Result], metrics: Iterable[str], intervals: bool = True) -> Table:
    def figure(result: Result, name: str) -> str:
        value = result.metrics[name]
        return figures.figure(result.scenario, name, value if intervals else value.mean, unit=False)

    scenario = next(iter(results.values())).scenario
    rows = [(figures.heading(scenario, name), *(figure(r, name) for r in results.values())) for name in metrics]
    return table(("Metric", *results), rows)


def side_by_side(results: Mapping[str, Result]) -> RenderableType:
    first, every = next(iter(results.values())), results.values()
    knobs = [
        (f"{name}  {first.scenario.knob_label(name)}", *(str(r.design[name]) for r in every)) for name in first.design
    ]
    return Group(metrics_side_by_side(results, first.metrics), "", table(("Knob", *results), knobs))


def worth_a_row(result: Result, metrics: Iterable[str]) -> list[str]:
    """Return the whole plant's metrics, less those that the stock and the service level already sum up."""
    summed_up = {"wip", "supplies", "backlog"} - set(result.goal.metrics)
    return [name for name in metrics if name == total_of(name) and name not in summed_up]


def difference_rows(comparison: Comparison, metrics: Iterable[str]) -> list[tuple[str, ...]]:
    """Return each metric's name, its two figures, their difference and its verdict."""
    base, other, rows = comparison.base, comparison.other, []
    for metric in metrics:
        difference = comparison.differences[metric]
        means = [result.figure_in(base.scenario, metric).mean for result in (base, other)]
        if any(means):
            like, verdict = means[0] or means[1], comparison.verdict(metric)
            shown = [figures.figure(base.scenario, metric, mean, False, like) for mean in means]
            change = "" if verdict == "same" else figures.signed(base.scenario, metric, difference, like)
            rows.append((figures.heading(base.scenario, metric), *shown, change, verdict))
    return rows


def comparison_report(comparison: Comparison, base_name: str, other_name: str) -> RenderableType:
    base, other = comparison.base, comparison.other
    how = f"Each ran {base.replications} times on the same luck. ± is the 95% interval of the difference."
    goals = [f"{name}: {figures.miss_text(r) or 'Met.'}" for name, r in zip("AB", (base, other), strict=True)]
    return Group(
        Text(base.scenario.title, "bold"),
        Text(f"A: {base_name}\nB: {other_name}\n"),
        table(("Metric", "A", "B", "B - A", "B is"), difference_rows(comparison, comparison.differences)),
        "",
        Text(comparison.summary, "bold"),
        *([Text(f"Goal. {' '.join(goals)}")] if base.goal.require else []),
        *([Text(how)] if base.stations else []),
    )


def advice_report(result: Result, advice: Advice | None) -> RenderableType:
    scenario, seen = result.scenario, Text(diagnosis(result) or figures.miss_text(result))
    if not advice:
        return Group(seen, "", "There is no loop of cards to try one more in.")

    def change(value: Estimate | None) -> str:
        return figures.signed(scenario, advice.metric, value, advice.base) if value else "-"

    what, spare = figures.heading(scenario, advice.metric), advice.spare
    if advice.best:
        first = f"One more card does most in {advice.best.loop}: {change(advice.best.more)} ({what})."
        first += f" The runs cannot tell that from {', '.join(advice.rivals)}." if advice.rivals else ""
    else:
        first = f"One more card does no clear good in any loop ({what})."
    second = f"One fewer is missed least in {spare.loop}: {change(spare.fewer)}." if spare else ""
    second += f" {resizing_remark(result, advice.resizing)}" if advice.resizing else ""
    rows = [(effect.loop, str(effect.cards), change(effect.more), change(effect.fewer)) for effect in advice.effects]
    method = f"Each is the change in {what}, ± its 95% interval, over {scenario.replications} runs on the same luck."
    return Group(
        seen,
        "",
        Text(first, "bold"),
        Text(second.strip()),
        "",
        table(("Loop", "Cards", "One more", "One fewer"), rows),
        "",
        Text(method),
    )
