"""What the coach has to say of one try: what limits the goal, and what can be spared."""

import math
from collections.abc import Iterator

from kanbanlab.coach.advice import Advice, CardEffect
from kanbanlab.coach.diagnosis import Remark, diagnosis, holdup
from kanbanlab.coach.resizing import Resizing
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line

WHY = "why"
_OFTEN_FULL, _BOTH_OFTEN = 0.3, 0.01
_SAVED_BY_FEWER_CARDS = ("cards", "stock", "wip", "supplies", "lead_time", "bin_capacity")


def needed(result: Result, advice: Advice | None) -> CardEffect | None:
    """Return the loop to give a card to, unless the design is better off with no more."""
    if not advice or not advice.best:
        return None
    if _falls_short(result):
        return advice.best_buy
    return advice.best if advice.best.more_is_better else None


def spared(advice: Advice | None) -> CardEffect | None:
    """Return the loop where one card fewer does least harm, among those where that makes a better design."""
    if not advice:
        return None
    better = [(advice.sign * e.fewer.mean, at) for at, e in enumerate(advice.effects) if e.fewer and e.fewer_is_better]
    return advice.effects[min(better)[1]] if better else None


def remarks(result: Result, advice: Advice | None) -> list[Remark]:
    """Return what the coach can say, the most useful first. With no advice, it rests on the try's own runs alone."""
    line = result.scenario
    if result.jam:
        return []
    if not isinstance(line, Line):
        return [Remark(("balance",), diagnosis(result), diagnosis(result))]
    measured = list(_measured(result, advice)) if advice else []
    limits, slack = list(_limits(line, result)), list(_slack(line, result, guess=not advice))
    if _falls_short(result):
        return [*_large_orders(line, result), *(measured or _tight_loop(line, result)), *limits]
    return [*measured, *(slack + limits if result.goal.require else limits + slack)]


def _falls_short(result: Result) -> bool:
    """Tell whether it misses the goal, and not only by having too much of what cards bring."""
    return any(need.at_least or need.metric not in (*_SAVED_BY_FEWER_CARDS, "spent") for need, _ in result.misses)


def _measured(result: Result, advice: Advice) -> Iterator[Remark]:
    def effect(change: Estimate) -> str:
        size = figures.signed(result.scenario, advice.metric, Estimate(change.mean, None), advice.base)
        return f"{figures.label(advice.metric)} {size if change.mean else 'stays the same'}"

    if best := needed(result, advice):
        if best is advice.best:
            close = f", and {advice.rivals[0]} is close" if advice.rivals else ""
            where = f"in {best.loop} ({effect(best.more)}){close}."
            yield Remark(("more", best.loop), f"One more card helps most {where}", f"A card still helps most {where}")
        else:
            objective = result.goal.objective
            price = figures.signed(result.scenario, objective, Estimate(best.price, None), result.objective)
            where = f"a card in {best.loop} ({effect(best.more)}, {figures.label(objective)} {price})."
            yield Remark(("more", best.loop), f"The best buy is {where}", f"The best buy is still {where}")
        if reason := _other_product(result, advice, best.loop) or why_a_card_helps(result, best.loop):
            yield Remark((WHY, best.loop), reason)
    elif _falls_short(result):
        yield Remark(("no more",), "One more card in a single loop does no clear good.")
    if (spare := spared(advice)) and spare.fewer:
        holds = ", and the goal is met" if result.goal.require and spare.fewer_meets_goal else ""
        who, what = (
            "The line" if spare.loop == "the whole line" else f"The {spare.loop} loop",
            f"spare a card ({effect(spare.fewer)}{holds}).",
        )
        yield Remark(("fewer", spare.loop), f"{who} can {what}", f"{who} can still {what}")
    elif advice.resizing:
        yield resizing_remark(result, advice.resizing)
    elif result.feasible and result.goal.minimize:
        yield Remark(("no fewer",), "One card fewer in a single loop would not give a better design.")


def resizing_remark(result: Result, resizing: Resizing) -> Remark:
    line, (changes, metric, effect) = result.scenario, resizing
    size = figures.signed(line, metric, Estimate(effect.mean, None), result.metrics[metric].mean)
    settings = ", ".join(f"{line.knob_label(name)} {value}" for name, value in changes.items())
    return Remark(("resize", *changes), f"Another size does better: {settings} ({figures.label(metric)} {size}).")


def _other_product(result: Result, advice: Advice, name: str) -> str:
    """Say why the figure is of one product, where the loop holds another."""
    line, measured = result.scenario, advice.metric.rpartition(".")[0]
    if not measured or not isinstance(line, Line):
        return ""
    held = next((loop.product for loop in line.loops if loop.name == name), None)
    if held is None or (own := line.network.products[held].name) == measured:
        return ""
    return f"That loop holds {own}, but it also helps {measured}, whose goal is the hardest to meet."


def why_a_card_helps(result: Result, name: str) -> str:
    """Return what the try's own figures show of a loop that is too small. Empty if they do not show it."""
    line = result.scenario
    if not isinstance(line, Line) or not (loop := next((one for one in line.loops if one.name == name), None)):
        return ""
    empty, full = (result.loops[name][what].mean for what in ("empty", "full"))
    maker, taker = line.stations[loop.station].name, None if loop.taker is None else line.stations[loop.taker].name
    if loop.kind == "bin":
        stops = min(empty, result.stations[maker]["no_parts"].mean) >= _BOTH_OFTEN
        return f"Its bins ran empty {empty:.0%} of the time, and {maker} cannot work without them." if stops else ""
    # A station's shares of time speak of one loop only if it fills no other.
    if loop.kind == "production" and len(line.network.products) == 1:
        blocked, after = result.stations[maker]["no_card"].mean, ""
        if taker:
            starved = result.stations[taker]["starved"].mean
            after = f"yet {taker} starved {starved:.0%}" if min(starved, empty) >= _BOTH_OFTEN else ""
        elif line.orders:
            missed = 1 - result.metrics["service_level"].mean
            after = f"yet {missed:.0%} of the demand was not met on time" if missed >= _BOTH_OFTEN else ""
        elif line.customer:
            after = "yet each pickup takes all that is ready"
        if after and blocked >= _BOTH_OFTEN:
            return figures.sentence(f"{maker} had no card {blocked:.0%} of the time, {after}")
    if min(empty, full) >= _BOTH_OFTEN:
        return f"That loop both ran empty ({empty:.0%}) and sat full ({full:.0%})."
    return ""


def _large_orders(line: Line, result: Result) -> Iterator[Remark]:
    if not line.orders or not math.isfinite(largest := line.orders.quantity.bounds[1]):
        return
    for store in (line.loops[product.store] for product in line.network.products):
        if store.cards:
            size = value_of(store.size, result.design)
            left_in_an_open_container = size - 1 if store.release == "opened" else 0
            most = value_of(store.cards, result.design) * size + left_in_an_open_container
            if most + 1 <= largest:
                text = f"Orders run up to {largest:g}, but the {store.name} loop can hold only {most}."
                yield Remark(("large orders", store.name), text, f"The {store.name} loop still holds too few ({most}).")


def _tight_loop(line: Line, result: Result) -> Iterator[Remark]:
    """Remark on loops that seem too small.

    A loop that is mostly empty, or mostly full, only follows a slow neighbour. One that is both may be small.
    """
    shares = {
        loop.name: (result.loops[loop.name]["empty"].mean, result.loops[loop.name]["full"].mean)
        for loop in line.loops
        if loop.cards in line.free_knobs
    }
    name = max(shares, key=lambda name: math.prod(shares[name]), default=None)
    if name and min(shares[name]) >= _BOTH_OFTEN:
        empty, full = shares[name]
        both = f"ran empty ({empty:.0%}) and sat full ({full:.0%}), so it may be too small."
        yield Remark(("tight", name), f"A guess: the {name} loop both {both}", f"A guess: the {name} loop again {both}")


def _limits(line: Line, result: Result) -> Iterator[Remark]:
    bins = {loop.name: result.loops[loop.name]["empty"].mean for loop in line.loops if loop.kind == "bin"}
    if bins and (share := max(bins.values())) >= 0.001:
        name = max(bins, key=bins.__getitem__)
        yield Remark(("empty", name), f"Of the bins, {name} ran empty most: {share:.1%} of the time.")
    yield holdup(line, result)


def _slack(line: Line, result: Result, guess: bool) -> Iterator[Remark]:
    """Remark on spare cards. What can be spared is only guessed where it has not been measured."""
    own = [loop for loop in line.loops if loop.cards in line.free_knobs and value_of(loop.cards, result.design) > 1]
    never_empty = [loop.name for loop in own if not result.loops[loop.name]["empty"].mean]
    if never_empty and guess:
        name = max(never_empty, key=lambda name: result.loops[name]["waiting"].mean)
        yield Remark(("never empty", name), f"The {name} loop never ran empty, so it may have cards to spare.")
    for share, name in sorted(((result.loops[loop.name]["full"].mean, loop.name) for loop in own), reverse=True)[:2]:
        if share >= _OFTEN_FULL:
            yield Remark(("full", name), f"The {name} loop sat full {share:.0%} of the time.")
