"""A finished season's most costly mistake, found by playing it again with one thing done differently."""

import threading
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from kanbanlab.course.record import Decision
from kanbanlab.course.season import Season
from kanbanlab.errors import Cancelled, InputError
from kanbanlab.game.seasons.managed import replay
from kanbanlab.game.seasons.play import SeasonPlay

# Each replay takes up to a second, so of very many orders only an even sample is tried.
_MOST_ORDERS_TRIED = 16


class Mistake(NamedTuple):
    # In cents. It is 0 if no replay made more money.
    cost: int
    # The order that was a mistake or, with the title of some news, the answer that should have been given to it.
    decisions: tuple[Decision, ...] = ()
    news: str = ""


# A mistake, and the decisions of a play without it.
OtherPlay = tuple[Mistake, list[Decision]]


def dearest_mistake(play: SeasonPlay, cancel: threading.Event | None = None) -> Mistake:
    """Replay the season without each order in turn, and with its own answer to each piece of news."""
    season, seed, decisions, cash = play.season, play.seed, play.own.decisions, play.own.ledger.cash
    others = [*_without_an_order(decisions)]
    # In an assignment, the answers would be copied in the next play.
    if not (play.slot and play.slot.assigned):
        others += _with_an_answer(season, seed, decisions)
    dearest = Mistake(0)
    for mistake, instead in others:
        if cancel and cancel.is_set():
            raise Cancelled
        try:
            gain = replay(season, seed, instead).ledger.cash - cash
        except InputError:
            # For example, the answer would sell back an improvement that the player had bought.
            continue
        # Less than a dollar is not worth a word.
        if gain > max(dearest.cost, 99):
            dearest = mistake._replace(cost=gain)
    return dearest


def _without_an_order(decisions: Sequence[Decision]) -> Iterator[OtherPlay]:
    orders = [tuple(order) for _, order in groupby(decisions, key=lambda decision: decision.at)]
    for order in orders[:: 1 + len(orders) // (_MOST_ORDERS_TRIED + 1)]:
        yield Mistake(0, order), [decision for decision in decisions if decision not in order]


def _with_an_answer(season: Season, seed: int, decisions: Sequence[Decision]) -> Iterator[OtherPlay]:
    dated = season.news_on(seed)
    for (at, news), until in zip(dated, [*(at for at, _ in dated[1:]), season.length], strict=False):
        answer = [Decision(at + one.after, *setting) for one in news.answer for setting in one.set.items()]
        knobs = {decision.knob for decision in answer}
        kept = [one for one in decisions if not (at <= one.at < until and one.knob in knobs)]
        if answer:
            first = tuple(one for one in answer if one.at == answer[0].at)
            yield Mistake(0, first, news.title), sorted([*kept, *answer], key=lambda decision: decision.at)
