"""What a cost model's charts show."""

import numpy as np

from kanbanlab.costs.sawtooth import sawtooth
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.floor.stage import Stage
from kanbanlab.plotting import Plot, Series, padded
from kanbanlab.scenario.knobs import Design
from kanbanlab.tui import look

_DAYS = 365
_POINTS, _MOMENTS = 60, 200
# The colour and the character of each kind of stock, from the top down.
_LAYERS = ((look.PLAYER, "█"), (look.WARN, "▒"))


def stock_plot(stage: Stage, knob: str | None) -> Plot:
    """Plot the stock over one cycle, where the knob acts. Its kinds are stacked, so each area is what is held."""
    place, curves = sawtooth(stage.scenario, stage.design, knob or next(iter(stage.design)))
    cycle = max(time for curve in curves.values() for time, _ in curve) or 1
    moments, heights, series = np.linspace(0, cycle, _MOMENTS), np.zeros(_MOMENTS), list[Series]()
    for (label, curve), (colour, stroke) in reversed(list(zip(curves.items(), _LAYERS, strict=False))):
        times, stocks = zip(*curve, strict=True)
        heights = heights + np.interp(moments, times, stocks, right=0)
        points = list(zip((moments * _DAYS).tolist(), heights.tolist(), strict=True))
        series.insert(0, Series(points, colour, "area", label, stroke))
    ranges = (0, cycle * _DAYS), (0, float(heights.max()) * 1.01 or 1)
    return Plot("One cycle", series, *ranges, x_name="days", y_name=f"stock, {place}")


def cost_curve(referee: Referee, design: Design, knob: str) -> Plot:
    """Plot the cost as one knob turns and the others stay."""
    scenario = referee.scenario
    every, now = scenario.knobs[knob].values, design[knob]
    near = range(every.start, min(every.stop, max(3 * now, every.start + 8 * every.step) + 1), every.step)
    values = sorted({*near[:: 1 + len(near) // _POINTS], now})
    samples = referee.sample(referee.rows([design | {knob: value} for value in values]), 0, range(1))
    total = [(value, float(samples["cost"][at, 0])) for at, value in enumerate(values) if samples["throughput"][at, 0]]
    x_name, x_range = scenario.knob_label(knob) or knob, (values[0], max(values[-1], values[0] + 1))
    if not total:
        return Plot("No value is possible", x_range=x_range, x_name=x_name, y_name="cost")
    here, costs = [point for point in total if point[0] == now], sorted(cost for _, cost in total)
    # The steep end of the curve is cut off, or it would flatten the valley that the player looks for.
    heights = padded([costs[0], costs[len(costs) * 7 // 8], *(cost for _, cost in here)])
    series = [Series(total, look.PLAYER), Series(here, look.WARN, "█", "now")]
    return Plot("", series, x_range, heights, [], True, x_name, "cost a year")
