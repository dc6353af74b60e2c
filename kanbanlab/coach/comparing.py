"""What sets the optimizer's design apart from the player's, in one sentence of measured figures."""

from kanbanlab.coach.diagnosis import place_of
from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.scenario.cost_model import COST_PARTS
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.network import LoopPlan

# A smaller change of stock would be written as 0.0.
_LEAST_STOCK = 0.05
_MOST_SETTINGS, _OFTEN = 2, 0.01


def what_it_saw(player: Result, optimizer: Result) -> str:
    """Say where the optimizer's design saves, and where it spends more. The answer may be empty."""
    if player.jam or optimizer.jam:
        return ""
    line = player.scenario
    return _of_stock(line, player, optimizer) if isinstance(line, Line) else _of_costs(player, optimizer)


def _of_costs(player: Result, optimizer: Result) -> str:
    parts = [name for name in COST_PARTS if name in player.metrics]
    changes = sorted((optimizer.metrics[name].mean - player.metrics[name].mean, name) for name in parts)
    (saved, less), (spent, more) = changes[0], changes[-1]
    if saved > -0.5:
        return ""
    price = f", and pays {spent:,.0f} more in {figures.label(more)}" if spent >= 0.5 else ""
    return f"It saves {-saved:,.0f} a year in {figures.label(less)}{price}."


def _room(loop: LoopPlan, result: Result) -> int:
    return value_of(loop.cards or 0, result.design) * value_of(loop.size, result.design)


def _of_stock(line: Line, player: Result, optimizer: Result) -> str:
    changed = [name for name in line.free_knobs if player.design[name] != optimizer.design[name]]
    of_one_loop = {loop.cards for loop in line.loops} | {loop.size for loop in line.loops if loop.kind == "bin"}
    settings = [
        f"{line.knob_label(name) or name} {optimizer.design[name]} (yours: {player.design[name]})"
        for name in changed
        if name not in of_one_loop
    ][:_MOST_SETTINGS]
    gains = {
        loop: optimizer.loops[loop.name]["stock"].mean - player.loops[loop.name]["stock"].mean
        for loop in line.loops
        if loop.cards in changed or loop.size in changed
    }
    rooms = {loop: _room(loop, optimizer) - _room(loop, player) for loop in gains}
    clauses, counts_cards = [], player.goal.objective == "cards"
    for word, way in (("less", -1), ("more", 1)):
        # A loop's stock also moves with its neighbours, so only one whose own room changed that way is named.
        own = [loop for loop in gains if way * rooms[loop] > 0]
        loop = max(own, key=lambda loop: way * (rooms if counts_cards else gains)[loop], default=None)
        if loop and way * gains[loop] >= _LEAST_STOCK:
            clauses.append(_of_a_loop(loop, word, player, optimizer))
    said = [f"chose {' and '.join(settings)}"] if settings else []
    said += [f"keeps {', and '.join(clauses[: 1 if settings else 2])}"] if clauses else []
    return f"It {', and '.join(said)}." if said else ""


def _of_a_loop(loop: LoopPlan, more_or_less: str, player: Result, optimizer: Result) -> str:
    """Say how much more or less the optimizer keeps in a loop, and what the player's own pile there showed."""
    own, its = player.loops[loop.name], optimizer.loops[loop.name]
    amount = f"{abs(its['stock'].mean - own['stock'].mean):.1f} {more_or_less} stock"
    cards = abs(value_of(loop.cards or 0, optimizer.design) - value_of(loop.cards or 0, player.design))
    if cards and player.goal.objective == "cards":
        amount = f"{cards} {'more' if more_or_less == 'more' else 'fewer'} {'card' if cards == 1 else 'cards'}"
    empty, reason = own["empty"].mean, ""
    if more_or_less == "more" and empty >= _OFTEN:
        reason = f", where you ran out {empty:.0%} of the time"
    elif more_or_less == "less" and empty < _OFTEN:
        reason = f", where you {'hardly' if empty else 'never'} ran out"
    elif more_or_less == "less" and (idle := own["waiting"].mean) >= 1:
        reason = f", where {idle:.1f} of your parts stood waiting"
    return f"{amount} {place_of(loop)}{reason}"
