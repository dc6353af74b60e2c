"""What the contest's two charts show."""

from kanbanlab.evaluation.figures import axis_factor, axis_name
from kanbanlab.evaluation.result import Result
from kanbanlab.game.tries import Tries
from kanbanlab.plotting import XY, Plot, Range, Series, padded, stairs
from kanbanlab.scenario.base import Scenario
from kanbanlab.search.contest.lineup import Lineup
from kanbanlab.search.method_run import Sighting
from kanbanlab.search.outcome import Outcome
from kanbanlab.tui import look
from kanbanlab.tui.content.bench_plots import requirement_levels

COLOURS = (look.OPTIMIZER, "yellow", "green", "blue", "red", "white")
# In a race, each method's line is drawn with its own mark.
STROKES = "*ox+=#"
_NEWEST, _MOST_DOTS = 12, 200
_STRIP = 0.2


def _bulk(values: list[float], must_show: list[float]) -> Range:
    """Return the range of most of the values, so that a few wild designs do not squash the rest."""
    ordered = sorted(values)
    trim = len(ordered) // 12
    bulk = ordered[trim : len(ordered) - trim]
    if must_show and max(must_show) > 0:
        bulk = [value for value in bulk if value <= 1.6 * max(must_show)]
    return padded([*bulk, *must_show])


def candidates_plot(scenario: Scenario, lineup: Lineup, tries: Tries, outcome: Outcome | None) -> Plot | None:
    """Plot the two sides of the goal, where it has two. The newest designs stand out, so the search is seen to move."""
    goal, sightings = scenario.goal_in_force, [seen for _, seen in list(lineup.sightings)]
    if not goal.tradeoff:
        return None
    metric = goal.tradeoff[0]
    across, up = axis_factor(goal.objective), axis_factor(metric)

    def place(result: Result) -> XY:
        return result.objective * across, result.metrics[metric].mean * up

    def places(seen: list[Sighting]) -> list[XY]:
        return [(one.objective * across, one.tradeoff * up) for one in seen]

    cloud, refereed = places(sightings), places(list(lineup.on_the_referee))
    own, won = [place(tries.entry)] if tries.entry else [], [place(outcome.winner)] if outcome else []
    levels = requirement_levels(scenario, metric)
    series = [
        Series(_thinned(cloud), look.FAINT, "·", "" if outcome else "earlier"),
        Series([] if refereed or outcome else cloud[-_NEWEST:], look.OPTIMIZER, "•", "newest"),
        Series([place(result) for result in outcome.front or ()] if outcome else [], look.OPTIMIZER, "•", "front"),
        Series(refereed, look.WARN, "+", "scored tries"),
        Series(own, look.PLAYER, "Y", "you"),
        Series(won, look.OPTIMIZER, "O", "its best"),
    ]
    x_range = _bulk([x for x, _ in cloud], [x for x, _ in own + won])
    y_range = _bulk([y for _, y in cloud], [*(y for _, y in own + won), *(level[0] for level in levels)])
    names = axis_name(scenario, goal.objective), axis_name(scenario, metric)
    return Plot("Designs tried", series, x_range, y_range, levels, goal.objective == "cards", *names)


def progress_plot(scenario: Scenario, lineup: Lineup, player: Result | None) -> Plot:
    """Plot each method's best so far, by its own measure, and then its tries on the referee, by the player's line."""
    goal = scenario.goal_in_force
    scale = axis_factor(goal.objective)
    series: list[Series] = []
    for entrant, colour, stroke in zip(lineup.entrants, COLOURS, STROKES, strict=False):
        records = [(spent, objective * scale) for spent, objective in list(entrant.history)]
        label, stroke = ("its best", "") if len(lineup.entrants) == 1 else ("", stroke)
        series.insert(0, Series(stairs(records, entrant.search.evaluations), colour, "line", label, stroke))
    levels = [(player.objective * scale, look.PLAYER, "you" if player.feasible else "you (missed)")] if player else []
    spent = max(1, *(entrant.search.evaluations for entrant in lineup.entrants))
    tried = [seen.objective * scale for seen in list(lineup.on_the_referee) if seen.feasible]
    # They take a strip at the right, in their order.
    refereed = [(spent * (1 + _STRIP * (at + 1) / len(tried)), value) for at, value in enumerate(tried)]
    heights = [*(y for one in series for _, y in one.points), *(level[0] for level in levels)]
    series.append(Series(refereed, look.WARN, "+", "scored tries"))
    x_range = (0, spent * (1.02 + (_STRIP if tried else 0)))
    y_name = axis_name(scenario, goal.objective)
    return Plot("Best so far", series, x_range, padded(heights), levels, True, "practice tries", y_name)


def _thinned(points: list[XY]) -> list[XY]:
    """Thin out points. A few hundred dots show where a search has been. Thousands are a wall."""
    return points[:: 1 + len(points) // _MOST_DOTS]
