"""What the bench's charts show."""

from kanbanlab.evaluation.figures import axis_factor, axis_name
from kanbanlab.evaluation.limits import best_and_worst
from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.playback import Playback
from kanbanlab.game.knob_cursor import knob_words
from kanbanlab.game.tries import Tries
from kanbanlab.plotting import XY, Plot, Series, dashed, padded
from kanbanlab.quantities.units import HOUR, MINUTE
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import METRICS
from kanbanlab.search.outcome import Outcome
from kanbanlab.tui import look


def requirement_levels(scenario: Scenario, metric: str) -> list[tuple[float, str, str]]:
    needs = [need for need in scenario.goal_in_force.require if need.metric == metric]
    return [(need.bound * axis_factor(metric), look.GOOD, "goal") for need in needs]


def live_plot(playback: Playback) -> Plot:
    clock, day = playback.run.clock, playback.line.calendar.day
    # The warm-up flies past, and would squeeze what is being watched into a corner.
    since = clock.warmup if clock.time > clock.warmup else 0
    now = clock.time - since
    unit, name = (day, "days") if now > 3 * day else (HOUR, "hours") if now > 3 * HOUR else (MINUTE, "minutes")
    points = [((time - since) / unit, stock) for time, stock in playback.curve if time >= since]
    top = max((stock for _, stock in points), default=0) * 1.1 or 1
    series = [Series(points, look.PLAYER)]
    return Plot("Stock in this run", series, (0, max(now / unit, 1)), (0, top), x_name=name, y_name="stock")


def tries_plot(
    scenario: Scenario, tries: Tries, rival: Outcome | None = None, limits_of: Line | None = None, with_par: bool = True
) -> Plot:
    """Plot the tries against the only free knob, or else as a trade-off, or else by the number of the try."""
    goal, knobs = scenario.goal_in_force, scenario.free_knobs
    y_metric = goal.tradeoff[0] if goal.tradeoff else goal.objective
    x_metric = goal.objective if goal.tradeoff else None
    if x_metric and METRICS[y_metric].exact:
        # A budget: every good try spends all of it.
        y_metric = x_metric
        x_metric = None

    def place(result: Result, number: int) -> XY:
        y = result.metrics[y_metric].mean * axis_factor(y_metric)
        if len(knobs) == 1:
            return result.design[knobs[0]], y
        return (result.metrics[x_metric].mean * axis_factor(x_metric) if x_metric else number), y

    own = [place(result, tries.number(result)) for result in tries.results]
    theirs = [place(rival.winner, len(tries.history) + 1)] if rival else []
    front = [place(result, 0) for result in rival.front or ()] if rival and x_metric else []
    series = [
        Series(front, look.OPTIMIZER, "·", "front"),
        Series(theirs, look.OPTIMIZER, "o", "optimizer"),
        Series(own[:-1], look.PLAYER, "•", "tries"),
        Series(own[-1:], look.WARN, "x", "last"),
    ]
    levels = requirement_levels(scenario, y_metric)
    if with_par and tries.par and y_metric == goal.objective:
        levels.append((tries.par.objective * axis_factor(y_metric), look.GOOD, "best known"))
    if len(knobs) == 1:
        knob = scenario.knobs[knobs[0]]
        x_name, x_range = knob_words(scenario, knobs[0]), padded([knob.min, knob.max], 0.02)
    elif x_metric:
        par = [place(tries.par, 0)] if with_par and tries.par else []
        across = [x for x, _ in own + theirs + par]
        # A first try that lies right beside par would otherwise blow up their small difference.
        x_name, x_range = axis_name(scenario, x_metric), padded([*across, 0.9 * max(across, default=0)])
    else:
        x_name, x_range = "try", (0.5, max(5, len(tries.history) + 1) + 0.5)
    if limits_of:
        best, worst = best_and_worst(limits_of, limits_of.design(), x_range)
        series = [Series(dashed(worst), look.BAD, "-", "worst"), Series(dashed(best), "blue", "-", "best"), *series]
    whole_x = len(knobs) == 1 or x_metric in (None, "cards")
    low, high = padded([*(y for one in series for _, y in one.points), *(level for level, _, _ in levels)])
    y_range = low, min(high, 100) if METRICS[y_metric].unit == "share" else high
    return Plot("Your tries", series, x_range, y_range, levels, whole_x, x_name, axis_name(scenario, y_metric))
