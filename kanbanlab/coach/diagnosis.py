"""The coach's first word after a run: what held the line back, and where stock sat idle."""

from functools import singledispatch

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.scoring import queue_names
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.capacity import LEVELLING_BOX, capacities
from kanbanlab.scenario.cost_model import CostModel
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.network import LoopPlan

_WORTH_A_MENTION = 0.005
_MUCH_CHANGING = 0.1
# A station or a resource that is busier than this leaves nothing for more cards to gain.
_FULLY_BUSY = 0.97
_WAITS = {"no_card": "for a free card", "starved": "for input", "no_parts": "for components"}


def diagnosis(result: Result) -> str:
    return "" if result.jam else _findings(result.scenario, result)


@singledispatch
def _findings(scenario: Scenario, result: Result) -> str:
    raise NotImplementedError


@_findings.register
def _flow(line: Line, result: Result) -> str:
    return " ".join(filter(None, (_worst_served(result), holdup(line, result), _idle_stock(line, result))))


@_findings.register
def _cost_balance(model: CostModel, result: Result) -> str:
    total = result.metrics["cost"].mean
    holding = result.metrics["holding_cost"].mean / total if total else 0
    # Holding grows with the lot and all the rest shrinks with it, so at the best lot size the two are equal.
    if not total or abs(holding - 0.5) < 0.02:
        return "Holding is half of the cost, so Q suits these counts."
    fault = "large" if holding > 0.5 else "small"
    return f"Holding is {holding:.0%} of the cost, and half is best: for these counts, Q is too {fault}."


def _worst_served(result: Result) -> str:
    levels = {name: own["service_level"].mean for name, own in result.products.items() if "service_level" in own}
    if not levels or max(levels.values()) - min(levels.values()) < 2 * _WORTH_A_MENTION:
        return ""
    worst = min(levels, key=levels.__getitem__)
    return f"{_capital(worst)} was served worst ({levels[worst]:.0%})."


def changeovers(result: Result) -> str:
    """Word the changeovers, if they take much of the busiest station's time."""
    name, own = _capital(result.busiest), result.stations[result.busiest]
    if own["changeover"].mean < _MUCH_CHANGING:
        return ""
    return f"{name} changed over {own['changeover'].mean:.0%} of the time, and worked {own['working'].mean:.0%}."


def needed_at(line: Line, station: str) -> str:
    """Return the names of the resources that a station's work and set-ups can be kept waiting for."""
    needs = next(
        post.needs for post, table in zip(line.staffing.posts, line.stations, strict=True) if table.name == station
    )
    return " or ".join(dict.fromkeys(line.resources[at].name for at in (needs.work, needs.setup) if at is not None))


def beyond_cards(result: Result) -> str:
    """Word a cause that more cards cannot cure: too little of a shared resource, or a day full of set-ups."""
    line = result.scenario
    assert isinstance(line, Line)
    if result.resources and line.orders:
        most, wanted = capacities(line, result.design), line.demand_at(0) * line.rate_unit
        name = min(most, key=most.__getitem__)
        if name not in result.stations and name != LEVELLING_BOX and most[name] < wanted:
            possible, asked = (figures.rounded(line, "throughput", rate) for rate in (most[name], wanted))
            unit = figures.heading(line, "throughput")
            return f"{_capital(name)} has time for only {possible} {unit}, and {asked} are ordered. Cards cannot help."
    station, own = result.busiest, result.stations[result.busiest]
    busy_station = 1 - result.share_waiting(station)
    busy, name = max(((one["busy"].mean, name) for name, one in result.resources.items()), default=(0.0, ""))
    if busy >= max(_FULLY_BUSY, busy_station + 1e-9):
        return f"The shared {name} was busy {busy:.0%} of the time, so more cards can hardly help."
    if busy_station >= _FULLY_BUSY and own["setup"].mean >= _MUCH_CHANGING:
        share = f"{own['setup'].mean:.0%} of its time"
        return f"{_capital(station)} hardly waited, but spent {share} on set-ups. Larger containers need fewer."
    return ""


def _late_feeder(line: Line, result: Result, station: str) -> str:
    """Return which of an assembly's inputs had run out most often."""
    plant = line.network
    own = [one for one in plant.operations if one.table.name == station and len(one.inputs) > 1]
    feeds = [plant.loops[plant.operations[giver].outlet].name for one in own for giver in one.inputs]
    empty, name = max(((result.loops[name]["empty"].mean, name) for name in feeds), default=(0, ""))
    return f" Of the inputs of {station}, {name} ran out most ({empty:.0%})." if empty >= _WORTH_A_MENTION else ""


def holdup(line: Line, result: Result) -> str:
    """Return what held the line back."""
    if found := beyond_cards(result) or changeovers(result):
        return found
    shares = {name: {state: s.mean for state, s in own.items()} for name, own in result.stations.items()}
    short = max(shares, key=lambda name: shares[name]["no_parts"])
    if shares[short]["no_parts"] >= _WORTH_A_MENTION / 5:
        share = shares[short]["no_parts"]
        return f"{_capital(short)} waited for components {share:.1%} of the time."
    # The station that waits least is the bottleneck, and only its waiting is output lost.
    busiest = result.busiest
    if result.share_waiting(busiest) < _WORTH_A_MENTION:
        return f"{_capital(busiest)} hardly waited: it sets the pace."
    if line.orders and result.metrics["service_level"].mean > 1 - _WORTH_A_MENTION:
        return "The line kept up: demand sets the pace."
    causes = _WAITS | {"no_resource": f"for the {needed_at(line, busiest)}"}
    waits = sorted(((shares[busiest][state], words) for state, words in causes.items()), reverse=True)
    (share, words), *others = [wait for wait in waits if wait[0] >= _WORTH_A_MENTION] or waits[:1]
    rest = "".join(f", {other_words} {other:.0%}" for other, other_words in others)
    joins = [station.name for station in line.network.stations if len(station.inputs) > 1]
    joint = max(joins, key=lambda name: shares[name]["starved"], default="")
    feeder = _late_feeder(line, result, joint)
    return f"{_capital(busiest)}, the busiest, waited {words} {share:.0%} of the time{rest}.{feeder}"


def place_of(loop: LoopPlan) -> str:
    """Return where a loop's stock lies, such as "after cut"."""
    places = {"production": f"after {loop.name}", "bin": f"in the {loop.name} bins"}
    return places.get(loop.kind, f"in the {loop.name} loop")


def _idle_stock(line: Line, result: Result) -> str:
    loop = max(line.loops, key=lambda loop: result.loops[loop.name]["waiting"].mean * loop.weight)
    idle = result.loops[loop.name]["waiting"].mean
    queued, where = max(((result.loops[name]["waiting"].mean, name) for name in queue_names(line)), default=(0, ""))
    if queued > max(idle, 0.05):
        return f"Most stock sat idle {where} ({queued:.1f})."
    how = "delayed or idle" if loop.delay and not loop.bought else "idle"
    return f"Most stock sat {how} {place_of(loop)} ({idle:.1f})." if idle >= 0.05 else "No stock sat idle."


def _capital(name: str) -> str:
    return name[:1].upper() + name[1:]
