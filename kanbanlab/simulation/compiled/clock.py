"""The next event, from a tournament tree with one leaf for each thing that can be due.

A key holds a time in its high bits and the timer's number in its low bits, so the smallest key is the
next event and ties go by number. Setting a timer costs the logarithm of their count, with no branch.
"""

from kanbanlab.simulation.compiled.jit import inlined
from kanbanlab.simulation.compiled.records import Shop

TIMER_BITS = 16
TIMER_MASK = 2**TIMER_BITS - 1
NEVER = 2**46
ROOT = 1
LEAST_LEVELS = 3


@inlined
def set_timer(shop: Shop, timer: int, time: int) -> None:
    key = (time << TIMER_BITS) | timer
    node = shop.line[0].timer_leaves + timer
    # The tree has at least eight leaves, and a loop of known length is unrolled.
    for _ in range(LEAST_LEVELS):
        shop.timers[node] = key
        key = min(key, shop.timers[node ^ 1])
        node >>= 1
    while node > ROOT:
        shop.timers[node] = key
        key = min(key, shop.timers[node ^ 1])
        node >>= 1
    shop.timers[ROOT] = key


@inlined
def move_to(shop: Shop, time: int) -> None:
    line = shop.line[0]
    line.now = time
    line.measured = max(0, time - line.warmup)


@inlined
def call_station(shop: Shop, number: int) -> None:
    """Note that a station may be able to start, once all that is due now has finished.

    Whether it is idle is a coin toss, and a wrongly guessed branch costs more than the rest of this.
    """
    line, station = shop.line[0], shop.stations[number]
    wanted = (station.called == 0) & ((station.idle > 0) | (station.outlet != number))
    shop.calls[line.calls] = number
    line.calls += wanted
    station.called += wanted
