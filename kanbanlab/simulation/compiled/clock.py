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
# A word of `calls` has a bit for each of 2**6 stations.
WORD_BITS = 6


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
def start_timer(shop: Shop, timer: int, time: int) -> None:
    """Set a timer that stands at NEVER. Its key can only fall, so no level of the tree waits for the one below."""
    key = (time << TIMER_BITS) | timer
    node = shop.line[0].timer_leaves + timer
    shop.timers[ROOT] = min(key, shop.timers[ROOT])
    for _ in range(LEAST_LEVELS):
        shop.timers[node] = min(key, shop.timers[node])
        node >>= 1
    while node > ROOT:
        shop.timers[node] = min(key, shop.timers[node])
        node >>= 1


@inlined
def move_to(shop: Shop, time: int) -> None:
    line = shop.line[0]
    line.now = time
    line.measured = max(0, time - line.warmup)


@inlined
def call_station(shop: Shop, number: int) -> None:
    """Note that a station may be able to start, once all that is due now has finished."""
    shop.calls[shop.stations[number].word] |= shop.stations[number].bit


@inlined
def call_stations(shop: Shop, first: int, last: int) -> None:
    for number in range(first, last + 1):
        call_station(shop, number)


@inlined
def call_book(shop: Shop, product: int) -> None:
    """Note that the customer may be able to take some of a product."""
    line, book = shop.line[0], shop.books[product]
    shop.book_calls[line.book_calls] = product
    line.book_calls += 1 - book.called
    book.called = 1
