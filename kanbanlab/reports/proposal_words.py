"""A proposal in the plant's own names and units: what to do, and what that gains."""

from rich.console import RenderableType

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.proposal import Change, Proposal
from kanbanlab.evaluation.result import Result
from kanbanlab.quantities.units import HOUR
from kanbanlab.reports.tables import table
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import METRICS
from kanbanlab.sentences import counted

# With more products than this, a column for each would not fit a screen.
_MOST_COLUMNS = 6


def what_to_do(proposal: Proposal) -> str:
    today = proposal.comparison.base
    if not proposal.changes:
        return "Change nothing: no better design than today's was found."
    knobs = {cards for _, _, cards in today.scenario.card_loops()}
    if not isinstance(today.scenario, Line):
        return f"Change {counted(len(proposal.changes), 'setting')}."
    before, after = (round(one.metrics["cards"].mean) for one in (today, proposal.comparison.other))
    others = [change for change in proposal.changes if change.knob not in knobs]
    steps = []
    if after < before:
        steps.append(f"take out {before - after:,} of {counted(before, 'card')}")
    elif after > before:
        steps.append(f"add {counted(after - before, 'card')} to today's {before:,}")
    elif len(others) < len(proposal.changes):
        steps.append(f"keep {counted(before, 'card')}, but move some")
    if len(others) == 1:
        steps.append(f"change {others[0].what} from {others[0].today:,} to {others[0].proposed:,}")
    elif others:
        steps.append(f"change {len(others)} {'other ' if steps else ''}settings")
    return figures.sentence(", and ".join(steps))


def what_it_gains(proposal: Proposal) -> str:
    today, proposed = proposal.comparison.base, proposal.comparison.other
    if today.jam or not proposal.changes:
        fault = f" Today {today.fault}." if today.jam else ""
        return f"That gives {figures.score_text(proposed)}. {figures.miss_text(proposed)}".strip() + fault
    sentences = [_objective(today, proposed)]
    for need in proposed.tightest_needs:
        before, after = (figures.against(need, one) for one in (today, proposed))
        moves = f"stays at {after}" if before == after else f"goes from {before} to {after}"
        sentences.append(f"{figures.label(need.metric)} {moves}{_unit(proposed, need.metric)}")
    if proposed.goal.require:
        met = "meets" if proposed.feasible else "still misses" if not today.feasible else "misses"
        last, *others = reversed(proposed.tightest_needs)
        bound = f" of {100 * last.bound:g}%" if METRICS[last.metric].unit == "share" and not others else ""
        sentences[-1] += f", which {met} the goal{bound}"
    return " ".join(map(figures.sentence, sentences))


def _objective(today: Result, proposed: Result) -> str:
    scenario, metric = proposed.scenario, proposed.goal.objective
    before, after = today.metrics[metric].mean, proposed.metrics[metric].mean
    was, will_be = (figures.rounded(scenario, metric, value) for value in (before, after))
    if was == will_be:
        return f"{figures.label(metric)} stays at {was}{_unit(proposed, metric)}"
    share = abs(after / before - 1) if before else 0
    by = f" by {share:.{0 if share >= 0.1 else 1}%}," if share >= 0.0005 else ""
    words = f"{figures.label(metric)} {'falls' if after < before else 'rises'}{by} from {was} to {will_be}"
    if metric == "stock" and isinstance(scenario, Line):
        return words + _as_cover(scenario, after)
    return words + _unit(proposed, metric)


def _unit(result: Result, metric: str) -> str:
    """Return words such as " roofs a day", which a rate or a cost needs after its last figure."""
    return figures.scale(result.scenario, metric, 0)[1] if METRICS[metric].unit in ("rate", "money") else ""


def _as_cover(line: Line, stock: float) -> str:
    """Word a stock as a time of demand, if each piece in it becomes one part for the customer."""
    plant = line.network
    is_one_for_one = all(one.pieces == 1 and one.raw <= 1 and len(one.inputs) <= 1 for one in plant.operations)
    if not line.orders or not is_one_for_one or any(loop.bought or loop.weight != 1 for loop in line.loops):
        return ""
    days = stock / line.usual_demand / line.calendar.day
    hours = days * line.calendar.day / HOUR
    return f" ({days:.1f} days of demand)" if days >= 1 else f" ({hours:.2g} working hours of demand)"


def changes_in_brief(proposal: Proposal) -> list[RenderableType]:
    """Return the changes as a table. With a few products, each has a column, and what they share comes after."""
    cells = _cells_by_product(proposal)
    if not cells:
        rows = [(change.what, f"{change.today:,}", f"{change.proposed:,}") for change in proposal.changes]
        return [table(("Change", "Today", "Proposed"), rows)]
    line = proposal.comparison.other.scenario
    assert isinstance(line, Line)
    products = range(len(line.products))
    grid = [
        (row, *(_from_to(cells[row, at]) if (row, at) in cells else "" for at in products))
        for row in dict.fromkeys(row for row, _ in cells)
    ]
    others = [f"{change.what} {_from_to(change)}" for change in proposal.changes if change not in cells.values()]
    made = table(("Today → proposed", *(product.name for product in line.products)), grid)
    return [made, *([f"Also: {', '.join(others)}."] if others else [])]


def _cells_by_product(proposal: Proposal) -> dict[tuple[str, int], Change]:
    """Return the changes that belong to one product at one station, by their row's name and their product."""
    line, changes = proposal.comparison.other.scenario, {change.knob: change for change in proposal.changes}
    if not isinstance(line, Line) or not 1 < len(line.products) <= _MOST_COLUMNS:
        return {}
    cells = {}
    for operation, loop in zip(line.network.operations, line.loops, strict=False):
        settings = {"cards": loop.cards, "size": loop.size, "trigger": operation.trigger, "lot": operation.lot}
        for what, knob in settings.items():
            if isinstance(knob, str) and knob in changes:
                cells[f"{operation.table.name} {what}", operation.product] = changes[knob]
    return cells


def _from_to(change: Change) -> str:
    return f"{change.today:,} → {change.proposed:,}"
