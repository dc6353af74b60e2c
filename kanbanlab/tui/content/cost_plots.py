"""What a cost model's charts show."""

from typing import NamedTuple

from kanbanlab.costs.sawtooth import sawtooth
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.floor.stage import Stage
from kanbanlab.plotting import Plot, Series
from kanbanlab.scenario.knobs import Design
from kanbanlab.tui import look

_DAYS = 365
_POINTS = 60


class Stroke(NamedTuple):
    mark: str
    colour: str


PARTS = {
    "holding_cost": Stroke("•", look.WARN),
    "setup_cost": Stroke("x", look.OPTIMIZER),
    "shipping_cost": Stroke("+", look.GOOD),
    "ordering_cost": Stroke("o", "blue"),
}


def stock_plot(stage: Stage, knob: str | None) -> Plot:
    """Plot the stock over one cycle, at the product, station or plant that the knob acts on."""
    place, curves = sawtooth(stage.scenario, stage.design, knob or next(iter(stage.design)))
    series = [
        Series([(time * _DAYS, stock) for time, stock in curve], colour, "line", label, stroke)
        for (label, curve), colour, stroke in zip(curves.items(), (look.PLAYER, look.WARN), ("", "·"), strict=False)
    ]
    ends = [max(point[axis] for one in series for point in one.points) * 1.01 or 1 for axis in (0, 1)]
    return Plot("One cycle", series[::-1], (0, ends[0]), (0, ends[1]), x_name="days", y_name=f"stock, {place}")


def cost_curve(referee: Referee, design: Design, knob: str) -> Plot:
    """Plot the cost as one knob turns and the others stay.

    Each line is a rise over its own least, so all fit one scale.
    """
    scenario = referee.scenario
    every, now = scenario.knobs[knob].values, design[knob]
    near = range(every.start, min(every.stop, max(3 * now, every.start + 8 * every.step) + 1), every.step)
    values = sorted({*near[:: 1 + len(near) // _POINTS], now})
    samples = referee.sample(referee.rows([design | {knob: value} for value in values]), 0, range(1))
    possible = [at for at, value in enumerate(values) if samples["throughput"][at, 0]]
    costs = {name: [(values[at], float(samples[name][at, 0])) for at in possible] for name in samples}
    x_name, x_range = scenario.knob_label(knob) or knob, (values[0], max(values[-1], values[0] + 1))
    if not possible:
        return Plot("No value is possible", x_range=x_range, x_name=x_name, y_name="cost")
    least = {name: min(cost for _, cost in points) for name, points in costs.items()}
    rises = {name: [(x, cost - least[name]) for x, cost in points] for name, points in costs.items()}
    moving = [name for name in PARTS if name in rises and any(rise > 1e-9 * least["cost"] for _, rise in rises[name])]
    # What each part has risen by, laid on what does not change, adds up to the total.
    fixed = least["cost"] - min(sum(rises[name][at][1] for name in moving) for at in range(len(possible)))
    total = [(x, cost - fixed) for x, cost in costs["cost"]]
    here = [point for point in total if point[0] == now]
    lowest = min(cost for _, cost in total)
    top = max([2 * lowest, *(1.15 * cost for _, cost in here)]) if lowest else max(cost for _, cost in total)
    # The parts are named in the breakdown beside the chart. One that hardly moves would only underline it.
    seen = [name for name in moving if max(rise for _, rise in rises[name]) > top / 10]
    series = [Series(rises[name], PARTS[name].colour, stroke=PARTS[name].mark) for name in seen]
    series += [Series(total, look.PLAYER), Series(here, look.PLAYER, "█", "now")]
    return Plot("Cost by this knob", series, x_range, (0, top or 1), [], True, x_name, f"cost over {fixed:,.0f}")
