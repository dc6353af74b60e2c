"""Where a loop's cards were on average in a try. The referee counts parts, so the containers follow by Little's law."""

from kanbanlab.coach.states import apportion
from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.view import Cards
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.network import LoopPlan
from kanbanlab.simulation.delays import working_delay
from kanbanlab.sizing.line import parts_used


def mean_cards(line: Line, result: Result, loop: LoopPlan, cards: int) -> Cards:
    """Return the mean places of a loop's cards, as whole numbers that add up to `cards`.

    That may be other than in the try, if the knob has been turned since. It is 0 for a loop that has no cards.
    """
    places = _mean_containers(line, result, loop)
    if not cards:
        return Cards(**{place: round(count) for place, count in places.items()})
    # Which of the rest is with a spider is not measured. A bin is far longer on a cart than it waits for one.
    rest = "away" if loop.kind == "bin" else "boxed" if loop.levelled else "free"
    places[rest] = places.get(rest, 0) + max(0.0, cards - sum(places.values()))
    return Cards(**apportion(places, cards))


def _mean_containers(line: Line, result: Result, loop: LoopPlan) -> dict[str, float]:
    figures, size = result.loops[loop.name], value_of(loop.size, result.design) * loop.pack
    parts, has_parts = figures["waiting"].mean * loop.pack, 1 - figures["empty"].mean
    away, filling = _parts_away(line, result, loop) / size, _containers_being_filled(line, result, loop, size)
    if not loop.bought:
        # Its stock includes the parts on the road, and those in a container that is half filled.
        parts -= away * size + min(filling, 1) * (size - 1) / 2
    is_taken_whole = loop.taker is None and not line.orders
    loose = 0.0 if is_taken_whole else has_parts * (size - 1) / 2
    opened = has_parts * (size - 1) / size if loop.release == "emptied" and not is_taken_whole else 0.0
    return {"filling": filling, "away": away, "full": max(0.0, parts - loose) / size, "opened": opened}


def _parts_away(line: Line, result: Result, loop: LoopPlan) -> float:
    if not loop.delay:
        return 0.0
    visits = next((supplier.at for supplier in line.suppliers if supplier.name == loop.name), ())
    finished_in_a_millisecond = result.metrics["throughput"].mean / line.rate_unit
    delay = working_delay(loop.delay, line.calendar.day, visits)
    return parts_used(line, loop, finished_in_a_millisecond) * delay


def _containers_being_filled(line: Line, result: Result, loop: LoopPlan, size: int) -> float:
    if loop.kind != "production":
        return 0.0
    figures = result.loops[loop.name]
    on_machines = figures["stock"].mean - figures["waiting"].mean
    if size == 1 or len(line.network.products) > 1:
        return on_machines if size == 1 else min(1.0, on_machines)
    # A machine that is starved in the middle of a container keeps its card.
    shares = result.stations[line.stations[loop.station].name]
    with_no_card = shares["no_card"].mean + (shares["starved"].mean + shares["no_resource"].mean) / size
    # A shift may end in any state, so the time off is like the rest.
    return max(on_machines / size, 1 - with_no_card / (1 - shares["off"].mean or 1))
