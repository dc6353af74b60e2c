"""One page for a manager, which needs no other file: the answer, the plant, the trade-off and the assumptions."""

from collections.abc import Callable, Iterator, Sequence

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.comparison import Comparison
from kanbanlab.evaluation.doubts import Finding
from kanbanlab.evaluation.ranges import card_knobs, with_cards_scaled
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.file_kinds import REPORT_START
from kanbanlab.plotting import XY
from kanbanlab.reports import value_stream
from kanbanlab.reports.grounds import cards_that_would_hold, rests_on
from kanbanlab.reports.html import PAGE_STYLE, Markup, document, table, tag
from kanbanlab.reports.results import difference_rows, worth_a_row
from kanbanlab.reports.svg_chart import Chart
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import total_of
from kanbanlab.scenario.provenance import facts
from kanbanlab.sentences import listed

_STYLE = """
@page { margin: 12mm; } h2 { break-after: avoid; margin-top: 1.4rem; } tr { break-inside: avoid; }
.changes { columns: 3; padding: 0; list-style: none; font-size: .85em; }
"""
_SCALES = (0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.15, 1.3, 1.5, 1.75, 2)
_MOST_FIELDS_NAMED = 6


def manager_page(
    answers: Sequence[str],
    names: Sequence[str],
    comparisons: Sequence[Comparison],
    referee: Callable[[Scenario], Referee],
    findings: Sequence[Finding] = (),
    warnings: Sequence[str] = (),
) -> str:
    """Return the page. Each comparison has an answer, and `names` has those of the first side and of the others."""
    scenario = comparisons[0].base.scenario
    title = scenario.title if "title" in scenario.model_fields_set else scenario.name
    parts = [tag("title", title), tag("h1", title)]
    for answer, name, comparison in zip(answers, names[1:], comparisons, strict=True):
        parts += [tag("p", tag("b", answer)), *_sections(comparison, (names[0], name), referee)]
    points = [*_assumptions(comparisons[-1].other.scenario, findings), *warnings]
    parts += [tag("h2", "What this rests on"), tag("ul", *(tag("li", _as_a_sentence(point)) for point in points))]
    return document(REPORT_START, PAGE_STYLE + value_stream.STYLE + _STYLE, parts)


def _as_a_sentence(text: str) -> str:
    return figures.sentence(text.rstrip("."))


def _sections(
    comparison: Comparison, names: tuple[str, str], referee: Callable[[Scenario], Referee]
) -> Iterator[Markup]:
    before, after = comparison.base, comparison.other
    rows = difference_rows(comparison, worth_a_row(before, comparison.differences))
    yield table(["", *names, "Change"], [list(row[:4]) for row in rows])
    if isinstance(after.scenario, Line):
        yield tag("h2", "The plant")
        yield value_stream.value_stream_map(before, after)
    changes = [
        tag("li", f"{after.scenario.knob_label(knob)}: {before.design[knob]:,} → {value:,}")
        for knob, value in after.design.items()
        if before.design.get(knob, value) != value
    ]
    if isinstance(after.scenario, Line) and card_knobs(after.scenario) and not after.jam:
        yield _curve(before, after, names, referee)
    if changes:
        yield from (tag("h2", "What changes"), tag("ul", *changes, class_="changes"))


def _curve(before: Result, after: Result, names: tuple[str, str], referee: Callable[[Scenario], Referee]) -> Markup:
    """Draw the stock against the service, or against the output if there are no orders, with fewer and more cards."""
    line = after.scenario
    metric = "service_level" if "service_level" in after.metrics and "service_level" in before.metrics else "throughput"
    factor = figures.axis_factor(metric)

    def place(result: Result) -> XY:
        return result.metrics["stock"].mean, factor * result.metrics[metric].mean

    roomy, designs = with_cards_scaled(line, after.design, _SCALES)
    curve = sorted(place(one) for one in referee(roomy).score_all(designs, brief=True) if not one.jam)
    bounds = [factor * need.bound for need in after.goal.require if total_of(need.metric) == metric]
    corners = [*curve, place(before), place(after), *((place(after)[0], bound) for bound in bounds[:1])]
    chart = Chart(corners, "mean stock, in parts", figures.axis_name(line, metric))
    chart.line(curve, "front")
    if bounds:
        chart.level(bounds[0], "goal")
    chart.dots([place(before), place(after)], "met")
    for result, name in zip((before, after), names, strict=True):
        chart.ring(place(result), name)
    caption = f"The curve is simulated with half to twice the cards of “{names[1]}” in every loop."
    return tag("section", tag("h2", f"Stock against {figures.label(metric)}"), chart.figure(caption))


def _assumptions(scenario: Scenario, findings: Sequence[Finding]) -> Iterator[str]:
    if scenario.goal:
        yield f"The goal: {figures.goal_text(scenario)}"
    yield from rests_on(scenario, findings)
    yield from cards_that_would_hold(findings)
    assumed = [fact for fact in facts(scenario) if fact.reason]
    for reason in dict.fromkeys(fact.reason for fact in assumed):
        fields = listed((fact.field for fact in assumed if fact.reason == reason), _MOST_FIELDS_NAMED)
        yield f"{reason.rstrip('.')} ({fields})"
    if isinstance(scenario, Line):
        yield f"The figures are means of {scenario.replications} simulated runs on the same luck. ± is a 95% interval"
