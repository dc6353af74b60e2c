"""Shared resources and working hours: what a machine holds, what it waits for, and the bell that ends a shift."""

from kanbanlab.simulation.compiled.clock import NEVER, call_station
from kanbanlab.simulation.compiled.hours import time_left, worked_by
from kanbanlab.simulation.compiled.jit import called, inlined
from kanbanlab.simulation.compiled.records import ALWAYS_ON, DOWN, NONE, WORKING, Record, Shop


@inlined
def count_units(shop: Shop, number: int, taken: int) -> None:
    """Take units or, with a minus sign, give them back. As with a loop's area, the last term is added at the end."""
    line, resource = shop.line[0], shop.resources[number]
    resource.free -= taken
    resource.busy -= taken * worked_by(shop, resource.hours, line.warmup + line.measured)


@inlined
def need_of(station: Record, task: int) -> int:
    need: int = station.for_work if task == WORKING else station.for_repair if task == DOWN else station.for_setup
    return need


@inlined
def take_a_unit(shop: Shop, timer: int, number: int) -> None:
    tending = shop.tendings[timer]
    count_units(shop, number, 1)
    tending.holds, tending.also_holds = number, max(tending.holds, tending.also_holds)


@called
def keep_only(shop: Shop, timer: int, one: int, other: int) -> None:
    tending = shop.tendings[timer]
    if tending.holds not in (NONE, one, other):
        count_units(shop, tending.holds, -1)
        tending.holds = NONE
    if tending.also_holds not in (NONE, one, other):
        count_units(shop, tending.also_holds, -1)
        tending.also_holds = NONE


@inlined
def want(shop: Shop, timer: int, number: int) -> None:
    """Let a machine wait for a resource, or for NONE."""
    tending = shop.tendings[timer]
    shop.line[0].waiters += (number != NONE) - (tending.wants != NONE)
    tending.wants = number


@inlined
def time_to_go_on(shop: Shop, timer: int, station: Record) -> int:
    """Return how long a machine's task can go on from now, which may be 0.

    The machine gives back the units that it cannot use now, and asks for the one that it lacks.
    """
    tending, left = shop.tendings[timer], time_left(shop, station.hours)
    needed = need_of(station, tending.task) if left else NONE
    is_here = NEVER if needed == NONE else time_left(shop, shop.resources[needed].hours)
    stays = left and tending.task == DOWN and station.for_work != needed
    keep_only(shop, timer, needed if is_here else NONE, station.for_work if stays else NONE)
    lacks = needed != NONE and needed not in (tending.holds, tending.also_holds)
    want(shop, timer, needed if lacks else NONE)
    return 0 if lacks else min(left, is_here)


@called
def next_to_serve(shop: Shop) -> int:
    """Return the machine that has waited longest for a unit that is free, or NONE."""
    line, found, earliest = shop.line[0], NONE, NEVER
    for place in range(line.tended):
        station = shop.stations[shop.tended[place]]
        for timer in range(station.first_machine, station.first_machine + station.machines):
            tending = shop.tendings[timer]
            if tending.wants != NONE and tending.asked_at < earliest:
                resource = shop.resources[tending.wants]
                if resource.free and time_left(shop, resource.hours):
                    found, earliest = timer, tending.asked_at
    return found


@called
def ring_bell(shop: Shop) -> None:
    """Call each tended station, since a shift begins or ends, and find the next such time."""
    line = shop.line[0]
    line.next_bell = NEVER
    for number in range(ALWAYS_ON + 1, line.hours):
        time_left(shop, number)
        line.next_bell = min(line.next_bell, shop.hours[number].next_mark)
    for place in range(line.tended):
        call_station(shop, shop.tended[place])
