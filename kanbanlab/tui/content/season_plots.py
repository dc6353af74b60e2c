"""A season's history, as charts."""

from itertools import pairwise
from typing import NamedTuple

from kanbanlab.game.seasons.managed import ManagedRun
from kanbanlab.game.seasons.play import SeasonPlay
from kanbanlab.game.seasons.times import is_daily
from kanbanlab.plotting import XY, Plot, Series, padded
from kanbanlab.quantities.units import HOUR
from kanbanlab.simulation.tally import State
from kanbanlab.tui import look


class Trend(NamedTuple):
    """A value for each period so far."""

    label: str
    values: list[float]
    colour: str
    is_share: bool = False


def cash_plot(play: SeasonPlay, as_a_lead: bool, with_marks: bool) -> Plot:
    """Plot the cash. Three curves of cash lie close together, so their distance from the fixed design's shows more."""
    season = play.season
    unit = season.line.calendar.day if is_daily(season) else HOUR

    def cash_of(run: ManagedRun) -> list[int]:
        return [
            at.ledger.cash + (play.not_yet_due(run, at.time) if at.time and run is not play.own else 0)
            for at in run.history
        ]

    def curve(run: ManagedRun) -> list[XY]:
        base = cash_of(play.fixed) if as_a_lead else [0] * len(run.history)
        return [
            (at.time / unit, (own - less) / 100) for at, own, less in zip(run.history, cash_of(run), base, strict=True)
        ]

    own = curve(play.own)
    series = [
        Series(curve(play.fixed), look.FAINT, label="fixed", stroke="─" if as_a_lead else "·"),
        Series(curve(play.adaptive), look.OPTIMIZER, label="adaptive", stroke="·"),
        Series(own, look.PLAYER, label="you"),
    ]
    if with_marks:
        last = len(own) - 1
        changes = [own[min(last, decision.at // season.rules.period)] for decision in play.own.decisions]
        series.append(Series(changes, look.WARN, "O", "your changes"))
    heights = padded([*(y for one in series for _, y in one.points), season.rules.stars[0]])
    x_name = ("days" if is_daily(season) else "hours") * with_marks
    name = ("cash above the fixed design" if with_marks else "ahead") if as_a_lead else "cash"
    return Plot("", series, (0, season.length / unit), heights, x_name=x_name, y_name=f"{name}, $")


def trends(play: SeasonPlay) -> list[Trend]:
    """Return the trends to show. Those that matter most come first. Some follow the chosen lever."""
    line, own, period = play.season.line, play.own, play.season.rules.period
    pairs, lever = list(pairwise(own.history)), play.season.levers[play.chosen]

    def state(label: str, what: State, stations: list[int]) -> Trend:
        return Trend(label, [max(own.share_in(what, at, a, b) for at in stations) for a, b in pairs], look.BAD, True)

    if line.orders:
        found = [
            Trend("ordered", [b.ordered - a.ordered for a, b in pairs], ""),
            Trend("missed", [b.missed - a.missed for a, b in pairs], look.BAD),
        ]
    elif line.spiders:
        found = [state("lacked parts", State.NO_PARTS, list(range(len(line.stations))))]
    else:
        found = [Trend("made", [b.delivered - a.delivered for a, b in pairs], look.GOOD)]
    found.append(Trend("stock", [(b.stock - a.stock) / period for a, b in pairs], look.PLAYER))
    if lever.kind == "cards":
        name = line.loops[lever.loops[0]].name if len(lever.loops) == 1 else "a loop"
        empty = [max(b.empty[at] - a.empty[at] for at in lever.loops) / period for a, b in pairs]
        found.append(Trend(f"{name} empty", empty, look.WARN, True))
        found.append(Trend("  fewest left", [min(b.fewest[at] for at in lever.loops) for _, b in pairs], look.WARN))
    elif lever.kind == "size":
        found.append(state("in set-up", State.SETUP, list(range(len(line.stations)))))
    down = [(own.history[-1].states[at][State.DOWN], at) for at, table in enumerate(line.stations) if table.uptime]
    return found + [state(f"{line.stations[at].name} down", State.DOWN, [at]) for _, at in sorted(down, reverse=True)]
