"""What held a line back, and what one card more or less would do. All of it measured."""

from collections.abc import Callable
from dataclasses import dataclass

from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.paired import paired_difference
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design, value_of
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import vary

_WORTH_A_MENTION = 0.005
_WAITS = {"no_card": "for a free card", "starved": "for input", "no_parts": "for components"}


def diagnosis(result: Result) -> str:
    line = result.scenario
    if result.jam:
        return ""
    if not isinstance(line, Line):
        return _cost_balance(result)
    return f"{_holdup(line, result)} {_idle_stock(line, result)}".strip()


def _cost_balance(result: Result) -> str:
    total = result.metrics["cost"].mean
    holding = result.metrics["holding_cost"].mean / total if total else 0
    # Holding grows with the lot and all the rest shrinks with it, so at the best lot size the two are equal.
    if not total or abs(holding - 0.5) < 0.02:
        return "Holding is half of the cost, so Q suits these counts."
    fault = "large" if holding > 0.5 else "small"
    return f"Holding is {holding:.0%} of the cost, and half is best: for these counts, Q is too {fault}."


def _holdup(line: Line, result: Result) -> str:
    shares = {name: {state: s.mean for state, s in own.items()} for name, own in result.stations.items()}
    waiting = {name: sum(own[state] for state in _WAITS) for name, own in shares.items()}
    short = max(shares, key=lambda name: shares[name]["no_parts"])
    if shares[short]["no_parts"] >= _WORTH_A_MENTION / 5:
        return f"{_capital(short)} waited for components {shares[short]['no_parts']:.1%} of the time."
    # The station that waits least is the bottleneck, and only its waiting is output lost.
    busiest = min(waiting, key=waiting.__getitem__)
    if waiting[busiest] < _WORTH_A_MENTION:
        return f"{_capital(busiest)} hardly waited: it sets the pace."
    if line.orders and result.metrics["service_level"].mean > 1 - _WORTH_A_MENTION:
        return "The line kept up: demand sets the pace."
    waits = sorted(((shares[busiest][state], words) for state, words in _WAITS.items()), reverse=True)
    (share, words), *others = [wait for wait in waits if wait[0] >= _WORTH_A_MENTION] or waits[:1]
    rest = "".join(f", {other_words} {other:.0%}" for other, other_words in others)
    return f"{_capital(busiest)}, the busiest, waited {words} {share:.0%} of the time{rest}."


def _idle_stock(line: Line, result: Result) -> str:
    loop = max(line.loops, key=lambda loop: result.loops[loop.name]["waiting"].mean * loop.weight)
    idle = result.loops[loop.name]["waiting"].mean
    place = {"production": f"after {loop.name}", "bin": f"in the {loop.name} bins"}.get(
        loop.kind, f"in the {loop.name} loop"
    )
    return f"Most stock sat idle {place} ({idle:.1f})." if idle >= 0.05 else "No stock sat idle."


def _capital(name: str) -> str:
    return name[:1].upper() + name[1:]


@dataclass(frozen=True)
class CardEffect:
    """The change in the advice's metric. `fewer` is None for a loop that has only one card."""

    loop: str
    cards: int
    more: Estimate
    fewer: Estimate | None


@dataclass(frozen=True)
class Advice:
    metric: str
    base: float
    effects: list[CardEffect]
    # The loop where one more card does most good, or None if it does no clear good anywhere.
    best: CardEffect | None
    # The loops that the measurement cannot tell from the best.
    rivals: list[str]


def advise(result: Result, referee: Callable[[Scenario], Referee] = Referee) -> Advice | None:
    """Try one card more and one fewer in each loop, on the referee's random numbers. None with no cards."""
    line = result.scenario
    if not isinstance(line, Line) or not (loops := card_loops(line, result.design)):
        return None
    goal = result.goal
    metric, sign = goal.tradeoff or (goal.objective, goal.sign)
    if metric in ("cards", "stock", "wip"):
        metric, sign = (goal.objective, goal.sign) if goal.maximize else ("throughput", -1)
    judge = referee(with_a_knob_for_each(line, result.design, loops))
    designs = [
        {},
        *({knob: cards + by} for knob, (_, _, cards) in loops.items() for by in (1, -1) if cards + by),
    ]
    base, *others = judge.score_all(designs)
    runs = {next(iter(design.items())): run for design, run in zip(designs[1:], others, strict=True)}
    effects, with_one_more = [], {}
    for knob, (name, _, cards) in loops.items():
        with_one_more[name] = runs[knob, cards + 1]
        fewer = paired_difference(base, runs[knob, cards - 1], metric) if cards > 1 else None
        effects.append(CardEffect(name, cards, paired_difference(base, with_one_more[name], metric), fewer))
    best = min(effects, key=lambda effect: sign * effect.more.mean)
    if sign * best.more.mean >= 0 or not best.more.differs_from_zero:
        return Advice(metric, base.metrics[metric].mean, effects, None, [])
    rivals = [
        name
        for name, run in with_one_more.items()
        if name != best.loop and not paired_difference(with_one_more[best.loop], run, metric).differs_from_zero
    ]
    return Advice(metric, base.metrics[metric].mean, effects, best, rivals)


def card_loops(line: Line, design: Design) -> dict[str, tuple[str, str, int]]:
    """By a new knob's name: each loop's name, the field that holds its cards, and their count."""
    found = [(loop.name, line.cards_field(loop), loop.cards) for loop in line.loops if loop.cards]
    found += [("the whole line", "control.cards", line.conwip)] if line.conwip else []
    return {
        f"coach_{number}": (name, field, value_of(cards, design)) for number, (name, field, cards) in enumerate(found)
    }


def with_a_knob_for_each(line: Line, design: Design, loops: dict[str, tuple[str, str, int]]) -> Scenario:
    """The line held at a design, but with each loop's cards on a knob of their own."""
    knobs = {name: {"start": value, "min": value, "max": value} for name, value in design.items()}
    knobs |= {knob: {"start": cards, "min": 1, "max": cards + 1} for knob, (_, _, cards) in loops.items()}
    return vary(line, {"knobs": knobs} | {field: knob for knob, (_, field, _) in loops.items()})
