"""Figures and goals in words, the same on the screen and on the command line."""

import math
import re
from dataclasses import replace

from kanbanlab.evaluation.intervals import Estimate
from kanbanlab.evaluation.result import Result
from kanbanlab.quantities.calendar import Periods
from kanbanlab.quantities.units import HOUR, MINUTE, SECOND
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.goal import Requirement
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import METRICS, of_product, total_of

_NUMBER = re.compile(r"-?\d+(,\d{3})*(\.\d+)?")
_PER = {"ms": "a millisecond", "s": "a second", "min": "a minute", "h": "an hour"}
_PER |= {period: f"a {period}" for period in Periods._fields}


def label(metric: str) -> str:
    return METRICS[metric].label


def heading(scenario: Scenario, metric: str) -> str:
    """Return the label with its unit, for figures that are shown without one."""
    unit = scale(scenario, metric, 0)[1]
    return {"rate": unit.strip() + _of_whom(metric), "money": label(metric) + unit}.get(
        METRICS[metric].unit, label(metric)
    )


def _of_whom(metric: str) -> str:
    """Return words such as " of left", for one product's figure."""
    return label(metric).removeprefix(label(total_of(metric)))


def axis_name(scenario: Scenario, metric: str) -> str:
    if metric == "throughput" and isinstance(scenario, Line):
        return f"{scenario.part}/{scenario.run.rate_per}"
    return {"service_level": "service %", "wip": "WIP"}.get(metric, label(metric))


def axis_factor(metric: str) -> float:
    return 100 if METRICS[metric].unit == "share" else 1


def scale(scenario: Scenario, metric: str, typical: float) -> tuple[float, str]:
    """Return the factor and the unit with which a metric of about this size reads best."""
    kind = METRICS[metric].unit
    if kind == "share":
        return 100, "%"
    if not isinstance(scenario, Line):
        return 1, " a year" if kind == "money" else ""
    if kind == "time":
        length = abs(typical) * scenario.rate_unit
        unit, name = (HOUR, "h") if length >= 2 * HOUR else (MINUTE, "min") if length >= 2 * MINUTE else (SECOND, "s")
        return scenario.rate_unit / unit, f" {name}"
    return 1, {"rate": f" {scenario.part} {_PER[scenario.run.rate_per]}", "money": " an hour"}.get(kind, "")


def decimals(metric: str, value: float) -> int:
    kind = METRICS[metric].unit
    if kind == "money":
        return 2
    if kind == "count" and METRICS[metric].exact:
        return 0
    if kind == "share":
        return 2 if 0 < abs(value) < 1 else 1
    return min(6, max(0 if abs(value) >= 1000 else 1, 3 - math.floor(math.log10(abs(value))))) if value else 0


def figure(
    scenario: Scenario, metric: str, value: Estimate | float, unit: bool = True, like: float | None = None
) -> str:
    """Word a figure, such as "47.92 ± 0.10 roofs a day". `like` is the value whose unit and decimals to use."""
    mean, half_width = (value.mean, value.half_width) if isinstance(value, Estimate) else (value, None)
    typical = mean if like is None else like
    factor, name = scale(scenario, metric, typical)
    places = decimals(metric, typical * factor)
    # A real difference or shortfall must not be shown as 0.
    while like is not None and mean and not round(mean * factor, places) and places < 6:
        places += 1
    text = f"{mean * factor:,.{places}f}"
    if half_width and round(half_width * factor, places):
        text += f" ± {half_width * factor:,.{places}f}"
    return text + (name if unit or METRICS[metric].unit in ("share", "time") else "")


def rounded(scenario: Scenario, metric: str, value: float) -> str:
    """Round a figure for a sentence, where a table's last digits would only distract."""
    factor, name = scale(scenario, metric, value)
    kind, shown = METRICS[metric].unit, value * factor
    if kind == "share" or abs(shown) < 1 or (METRICS[metric].exact and kind == "count"):
        return figure(scenario, metric, value, unit=False)
    places = 0 if abs(shown) >= 1000 else 2 if kind == "money" else 1
    return f"{shown:,.{places}f}" + (name if kind == "time" else "")


def phrase(scenario: Scenario, metric: str, value: Estimate | float) -> str:
    """Return a figure that says what it is, such as "stock 39.25" or "43 cards"."""
    text = figure(scenario, metric, value)
    if METRICS[metric].unit == "rate":
        return text + _of_whom(metric)
    return {"cards": f"{text} cards", "wip": f"WIP {text}"}.get(metric, f"{label(metric)} {text}")


def goal_text(scenario: Scenario) -> str:
    goal = scenario.goal_in_force
    if goal.text:
        return goal.text
    least = "Fewest" if goal.objective == "cards" else "Least"
    needs, products = [], scenario.products if isinstance(scenario, Line) else ()
    for need in goal.require:
        what, total = label(need.metric), total_of(need.metric)
        for_each = {replace(need, metric=of_product(product.name, total)) for product in products}
        if need in for_each and len(for_each) > 1 and for_each <= set(goal.require):
            what = f"{label(total)} of each product"
        needs.append(f"{what} at {'least' if need.at_least else 'most'} {figure(scenario, total, need.bound)}")
    aim = f"{least if goal.minimize else 'Most'} {METRICS[goal.objective].label}"
    return f"{aim}, with {' and '.join(dict.fromkeys(needs))}." if needs else f"{aim}."


def score_text(result: Result, with_intervals: bool = True) -> str:
    """Return the figures that the goal asks about: requirements first, then the objective."""
    goal = result.goal
    names = dict.fromkeys(
        filter(None, [*(need.metric for need in result.tightest_needs), goal.minimize, goal.maximize])
    )
    bounds = {need.metric: need.bound for need in goal.require}
    bounds = {name: bound for name, bound in bounds.items() if not math.isclose(result.metrics[name].mean, bound)}
    values = {name: result.metrics[name] if with_intervals else result.metrics[name].mean for name in names}
    phrases = {name: phrase(result.scenario, name, value) for name, value in values.items()}
    return ", ".join(
        apart_from(bounds[name], result.scenario, name, result.metrics[name].mean, text) if name in bounds else text
        for name, text in phrases.items()
    )


def apart_from(bound: float, scenario: Scenario, metric: str, value: float, text: str) -> str:
    """Give the figure in `text` as many more decimals as it needs to differ from the bound."""
    factor = scale(scenario, metric, value)[0]
    written = next(match for match in _NUMBER.finditer(text) if _is_about(match[0], value * factor))
    places = len(written[0].partition(".")[2])
    while places < 6 and round(value * factor, places) == round(bound * factor, places):
        places += 1
    return f"{text[: written.start()]}{value * factor:,.{places}f}{text[written.end() :]}"


def against(need: Requirement, result: Result) -> str:
    """Word the figure that a requirement asks about, with the decimals that show on which side of the bound it is."""
    scenario, value = result.scenario, result.metrics[need.metric].mean
    text = figure(scenario, need.metric, value, unit=False)
    return text if math.isclose(value, need.bound) else apart_from(need.bound, scenario, need.metric, value, text)


def _is_about(written: str, value: float) -> bool:
    return written == f"{value:,.{len(written.partition('.')[2])}f}"


def miss_text(result: Result) -> str:
    """Say by how much the design misses the goal. Empty if it does not."""
    if result.jam:
        return sentence(result.fault)
    gaps = [
        f"{label(need.metric)} is {difference(result.scenario, need.metric, gap, need.bound)} "
        + ("short of the goal" if need.at_least else "over the limit")
        for need, gap in result.misses
    ]
    return sentence(" and ".join(gaps)) if gaps else ""


def difference(scenario: Scenario, metric: str, value: Estimate | float, like: float) -> str:
    """Word a difference between two values. One between shares is in points, not per cent."""
    return figure(scenario, metric, value, unit=False, like=like).replace("%", " points")


def signed(scenario: Scenario, metric: str, value: Estimate, like: float) -> str:
    return ("+" if value.mean > 0 else "") + difference(scenario, metric, value, like)


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."
