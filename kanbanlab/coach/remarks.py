"""What the coach says of a try, once it has measured one card more and one fewer in each loop."""

from collections.abc import Iterator

from kanbanlab.coach.advice import Advice, CardEffect
from kanbanlab.coach.diagnosis import beyond_cards
from kanbanlab.coach.reading import falls_short
from kanbanlab.coach.resizing import Resizing
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.line import Line


def needed(result: Result, advice: Advice | None) -> CardEffect | None:
    """Return the loop to give a card to, unless the design is better off with no more."""
    if not advice or not advice.best:
        return None
    if falls_short(result):
        return advice.best_buy
    return advice.best if advice.best.more_is_better else None


def spared(advice: Advice | None) -> CardEffect | None:
    """Return the loop where one card fewer does least harm, among those where that makes a better design."""
    if not advice:
        return None
    better = [(advice.sign * e.fewer.mean, at) for at, e in enumerate(advice.effects) if e.fewer and e.fewer_is_better]
    return advice.effects[min(better)[1]] if better else None


def remarks(result: Result, advice: Advice) -> Iterator[str]:
    """Yield the coach's sentences: where a card would help, and then what can be spared."""

    def effect(change: Estimate) -> str:
        size = figures.signed(result.scenario, advice.metric, Estimate(change.mean, None), advice.base)
        return f"{figures.label(advice.metric)} {size if change.mean else 'stays the same'}"

    # Where no card can do much, the card that does most would lead the player away from the cause.
    if isinstance(result.scenario, Line) and falls_short(result) and (cause := beyond_cards(result)):
        yield cause
    elif best := needed(result, advice):
        if best is advice.best:
            close = f", and {advice.rivals[0]} is close" if advice.rivals else ""
            yield f"One more card helps most in {best.loop} ({effect(best.more)}){close}."
        else:
            objective = result.goal.objective
            price = figures.signed(result.scenario, objective, Estimate(best.price, None), result.objective)
            yield f"The best buy is a card in {best.loop} ({effect(best.more)}, {figures.label(objective)} {price})."
        if reason := _other_product(result, advice, best.loop):
            yield reason
    elif falls_short(result):
        yield "One more card in a single loop does no clear good."
    if (spare := spared(advice)) and spare.fewer:
        holds = ", and the goal is met" if result.goal.require and spare.fewer_meets_goal else ""
        who = "The line" if spare.loop == "the whole line" else f"The {spare.loop} loop"
        yield f"{who} can spare a card ({effect(spare.fewer)}{holds})."
    elif advice.resizing:
        yield resizing_remark(result, advice.resizing)
    elif result.feasible:
        yield "One card fewer in a single loop would not give a better design."


def resizing_remark(result: Result, resizing: Resizing) -> str:
    line, (changes, metric, effect) = result.scenario, resizing
    size = figures.signed(line, metric, Estimate(effect.mean, None), result.metrics[metric].mean)
    settings = ", ".join(f"{line.knob_label(name)} {value}" for name, value in changes.items())
    return f"Another size does better: {settings} ({figures.label(metric)} {size})."


def _other_product(result: Result, advice: Advice, name: str) -> str:
    """Say why the figure is of one product, where the loop holds another."""
    line, measured = result.scenario, advice.metric.rpartition(".")[0]
    if not measured or not isinstance(line, Line):
        return ""
    held = next((loop.product for loop in line.loops if loop.name == name), None)
    if held is None or (own := line.network.products[held].name) == measured:
        return ""
    return f"That loop holds {own}, but it also helps {measured}, whose goal is the hardest to meet."
