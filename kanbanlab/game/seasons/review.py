"""Where a finished season's money was won and lost, measured against the best fixed design on the same luck."""

from itertools import pairwise
from typing import NamedTuple

from kanbanlab.game.seasons.managed import ManagedRun
from kanbanlab.game.seasons.money import Ledger


class Stretch(NamedTuple):
    """From one notice to the next, in whole periods."""

    title: str
    first: int
    last: int
    decisions: int
    # The player's figures less the fixed design's: money, parts delivered, and mean stock.
    gap: Ledger
    delivered: int
    stock: float


def stretches(played: ManagedRun, rival: ManagedRun) -> list[Stretch]:
    """Split a season at its news. Their gaps add up to the lead, to the cent."""
    period, own, fixed = played.season.rules.period, played.history, rival.history
    titles = {0: "The start"} | {at // period: news.title for at, news in played.season.news_on(played.line.seed)}
    found = []
    for first, end in pairwise([*titles, len(own) - 1]):
        gap = own[end].ledger.less(own[first].ledger).less(fixed[end].ledger.less(fixed[first].ledger))
        delivered = own[end].delivered - own[first].delivered - fixed[end].delivered + fixed[first].delivered
        stock = (own[end].stock - own[first].stock - fixed[end].stock + fixed[first].stock) / (end - first) / period
        decisions = sum(first <= decision.at // period < end for decision in played.decisions)
        found.append(Stretch(titles[first], first + 1, end, decisions, gap, delivered, stock))
    return found
