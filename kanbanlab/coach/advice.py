"""The coach's measurement: what one card more or fewer in each loop would do."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kanbanlab.coach.resizing import Resizing, better_size
from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.paired import paired_difference
from kanbanlab.evaluation.referee import Referee
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design, value_of
from kanbanlab.scenario.loading import vary
from kanbanlab.scenario.metrics import total_of


@dataclass(frozen=True)
class CardEffect:
    """The change in the advice's metric. `fewer` is None for a loop that has only one card."""

    loop: str
    cards: int
    more: Estimate
    fewer: Estimate | None
    # Whether the referee would rank the design higher with that change, and what becomes of the goal.
    more_is_better: bool = False
    fewer_is_better: bool = False
    fewer_meets_goal: bool = False
    # What one card more adds to an objective that is to be least. 0 for any other goal.
    price: float = 0.0


@dataclass(frozen=True)
class Advice:
    metric: str
    base: float
    effects: list[CardEffect]
    # The loop where one more card does most good, or None if it does no clear good anywhere.
    best: CardEffect | None
    # The loops that the measurement cannot tell from the best.
    rivals: list[str]
    # Times a change in the metric, this is negative for a change for the better.
    sign: int
    # Looked for only where no single card makes a better design.
    resizing: Resizing | None = None

    @property
    def best_buy(self) -> CardEffect | None:
        """The loop that gains most for the price of a card, among those where a card does clear good."""

        def worth(effect: CardEffect) -> tuple[float, float]:
            gain = -self.sign * effect.more.mean
            return gain / effect.price if effect.price > 0 else math.inf, gain

        helpful = [one for one in self.effects if self.sign * one.more.mean < 0 and one.more.differs_from_zero]
        return max(helpful, key=worth) if self.best else None

    @property
    def spare(self) -> CardEffect | None:
        """The loop where one card fewer does least harm."""
        harms = [(self.sign * effect.fewer.mean, at) for at, effect in enumerate(self.effects) if effect.fewer]
        return self.effects[min(harms)[1]] if harms else None

    def to_json(self) -> dict[str, Any]:
        loops = {
            e.loop: {"cards": e.cards, "one_more": e.more.to_json(), "one_fewer": e.fewer and e.fewer.to_json()}
            for e in self.effects
        }
        return {
            "metric": self.metric,
            "best_loop": self.best and self.best.loop,
            "as_good": self.rivals,
            "loops": loops,
            "resizing": self.resizing and self.resizing._asdict() | {"effect": self.resizing.effect.to_json()},
        }


def advise(result: Result, referee: Callable[[Scenario], Referee] = Referee) -> Advice | None:
    """Try one card more and one fewer in each loop, on the referee's random numbers. None with no cards."""
    line = result.scenario
    if not (loops := loops_to_try(line, result.design)):
        return None
    goal = result.goal
    metric, sign = goal.tradeoff or (goal.objective, goal.sign)
    # Where products have requirements of their own, the advice is for the one that is hardest to meet.
    metric = next((need.metric for need in result.tightest_needs if total_of(need.metric) == metric), metric)
    if total_of(metric) in ("cards", "stock", "wip", "spent", "bin_capacity"):
        metric, sign = (goal.objective, goal.sign) if goal.maximize else ("throughput", -1)
    judge = referee(with_a_knob_for_each(line, result.design, loops))
    designs = [
        {},
        *({knob: cards + by} for knob, (_, _, cards) in loops.items() for by in (1, -1) if cards + by),
    ]
    judge.check_workload(len(designs) * line.replications, "run.replications")
    base, *others = judge.score_all(designs, brief=True)
    runs = {next(iter(design.items())): run for design, run in zip(designs[1:], others, strict=True)}
    effects, with_one_more = [], {}
    for knob, (name, _, cards) in loops.items():
        with_one_more[name] = runs[knob, cards + 1]
        more, fewer = with_one_more[name], runs.get((knob, cards - 1))
        changes = paired_difference(base, more, metric), paired_difference(base, fewer, metric) if fewer else None
        with_fewer = (fewer.rank < base.rank, fewer.feasible) if fewer else (False, False)
        price = more.objective - base.objective if goal.minimize and metric != goal.objective else 0.0
        effects.append(CardEffect(name, cards, *changes, more.rank < base.rank, *with_fewer, price))
    best = min(effects, key=lambda effect: sign * effect.more.mean)
    does_good = sign * best.more.mean < 0 and best.more.differs_from_zero
    cards_will_do = (does_good and best.more_is_better) or any(effect.fewer_is_better for effect in effects)
    resizing = None if cards_will_do else better_size(result, referee(line), metric)
    if not does_good:
        return Advice(metric, base.metrics[metric].mean, effects, None, [], sign, resizing)
    rivals = [
        name
        for name, run in with_one_more.items()
        if name != best.loop and not paired_difference(with_one_more[best.loop], run, metric).differs_from_zero
    ]
    return Advice(metric, base.metrics[metric].mean, effects, best, rivals, sign, resizing)


def loops_to_try(line: Scenario, design: Design) -> dict[str, tuple[str, str, int]]:
    """Return each loop's name, the field that holds its cards, and their count, by the name of a new knob for it."""
    found = line.card_loops()
    # Advice on a loop that the player cannot change would only distract.
    found = [loop for loop in found if loop[2] in line.free_knobs] or found
    return {
        f"coach_{number}": (name, field, value_of(cards, design)) for number, (name, field, cards) in enumerate(found)
    }


def with_a_knob_for_each(line: Scenario, design: Design, loops: dict[str, tuple[str, str, int]]) -> Scenario:
    """Return the line held at a design, but with each loop's cards on a knob of their own."""
    knobs = {name: {"start": value, "min": value, "max": value} for name, value in design.items()}
    knobs |= {knob: {"start": cards, "min": 1, "max": cards + 1} for knob, (_, _, cards) in loops.items()}
    return vary(line, {"knobs": knobs} | {field: knob for knob, (_, field, _) in loops.items()})
