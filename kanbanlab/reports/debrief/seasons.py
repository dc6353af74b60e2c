"""A class's season: its cash curves, and who decided what after each piece of news."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from kanbanlab.course.record import Decision
from kanbanlab.course.season import Season
from kanbanlab.game.seasons.money import money
from kanbanlab.game.seasons.times import span, when
from kanbanlab.plotting import XY
from kanbanlab.reports.html import Markup, table, tag
from kanbanlab.reports.svg_chart import Chart

# So many of the leaders are drawn in their colours, which the style sheet names "colour-0" and so on.
LEADERS, _COLOURS = 5, 8
_MOST_ORDERS_NAMED = 3


class Played(NamedTuple):
    # It keeps the play's colour the same while places change.
    number: int
    name: str
    # At the start, and at the end of each period so far.
    cash: Sequence[int]
    decisions: Sequence[Decision]

    @property
    def colour(self) -> str:
        return f"colour-{self.number % _COLOURS}"


def race(season: Season, plays: Sequence[Played], fixed: Sequence[int]) -> Markup:
    """Draw each play's cash less that of the best fixed design. The leader comes first in `plays`."""
    curves: list[list[XY]] = [
        [(at, (own - rivals) / 100) for at, (own, rivals) in enumerate(zip(one.cash, fixed, strict=False))]
        for one in plays
    ]
    corners: list[XY] = [(0, 0), (season.length // season.rules.period, season.rules.stars[0])]
    points = [*corners, *(point for curve in curves for point in curve)]
    chart = Chart(points, f"periods of {span(season, season.rules.period)}", "cash ahead of the fixed design, $")
    chart.level(0, "best fixed design")
    for at in reversed(range(len(plays))):
        chart.line(curves[at], f"lead {plays[at].colour}" if at < LEADERS else "student")
    return chart.figure("")


def standings(plays: Sequence[Played], fixed: Sequence[int], most: int | None = None) -> Markup:
    rows: list[list[object]] = [
        [
            tag("b", f"■ {place}", class_=one.colour) if place <= LEADERS else place,
            one.name,
            money(one.cash[-1]),
            money(one.cash[-1] - fixed[len(one.cash) - 1], signed=True),
        ]
        for place, one in enumerate(plays[:most], 1)
    ]
    return table(["", "", "Cash", "Lead"], rows)


def who_decided_what(season: Season, plays: Sequence[Played], fixed: Sequence[int]) -> Markup:
    """Return a table with a column for each piece of news: what each play ordered then, and what it gained."""
    period = season.rules.period
    titles = {0: "The start"} | {at // period: news.title for at, news in season.news_on(season.rules.seed)}

    def cell(one: Played, first: int, end: int) -> Markup:
        orders = [
            f"{season.line.knob_label(knob)} {value} ({when(season, at)})"
            for at, knob, value in one.decisions
            if first <= at // period < end
        ]
        more = f", and {len(orders) - _MOST_ORDERS_NAMED} more" if len(orders) > _MOST_ORDERS_NAMED else ""
        gain = one.cash[end] - one.cash[first] - fixed[end] + fixed[first]
        words = ", ".join(orders[:_MOST_ORDERS_NAMED]) + more
        return tag("span", tag("b", money(gain, signed=True)), " ", words or "no change")

    stretches = list(pairwise([*titles, len(fixed) - 1]))
    return table(["", *titles.values()], [[one.name, *(cell(one, *ends) for ends in stretches)] for one in plays])


def debrief(season: Season, plays: Sequence[Played], fixed: Sequence[int]) -> list[Markup]:
    """Return the debrief of finished plays."""
    if not plays:
        return []
    ranked = sorted(plays, key=lambda one: -one.cash[-1])
    said = "Each sum is what was gained on the best fixed design, from that news until the next."
    return [
        tag("div", race(season, ranked, fixed), standings(ranked, fixed, LEADERS), class_="charts"),
        tag("h3", "Who decided what"),
        tag("p", said),
        who_decided_what(season, ranked, fixed),
    ]
