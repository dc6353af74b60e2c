"""The end of the line: whoever takes the finished parts, and the levelling box.

A book holds only its product's oldest open order, and a copy of the streams as they were just after that order. The
orders behind it are drawn again when their turn comes, so a queue of any length takes no memory.
"""

from kanbanlab.simulation.chance import choose, draw_quantity, draw_time
from kanbanlab.simulation.compiled.clock import NEVER, call_book, call_station, set_timer
from kanbanlab.simulation.compiled.hours import moment_of
from kanbanlab.simulation.compiled.jit import called, inlined
from kanbanlab.simulation.compiled.loop import free_cards
from kanbanlab.simulation.compiled.operation import hand_over, leave_line
from kanbanlab.simulation.compiled.records import (
    ALWAYS_ON,
    BOOK_STREAMS,
    GAPS,
    MIX,
    NONE,
    NOTICES,
    ORDERS,
    PICKUPS,
    QUANTITIES,
    VARIANT_BITS,
    Record,
    Shop,
)
from kanbanlab.simulation.compiled.resource import ring_bell
from kanbanlab.simulation.schedules import choose_at, gap_from, quantity_at


@inlined
def take(shop: Shop, book: Record, parts: int) -> None:
    line, last = shop.line[0], shop.operations[book.last]
    for _ in range(parts):
        born = hand_over(shop, last) >> VARIANT_BITS
        if line.measured:
            book.delivered += 1
            book.flow_time += line.now - born
        if last.counts:
            leave_line(shop, last, True)


@called
def draw_order(shop: Shop, book: Record) -> None:
    """Draw the next order for any product, or the next pickup."""
    line, first = shop.line[0], book.first_stream
    gaps, mix = shop.streams[first + GAPS], shop.streams[first + MIX]
    gap = draw_time(gaps, shop.readings)
    book.own_time += gap_from(gaps, shop.readings, book.own_time, gap) if gaps.steps else gap
    book.placed = (
        book.own_time if line.ordering_hours == ALWAYS_ON else moment_of(shop, line.ordering_hours, book.own_time)
    )
    if line.customer == ORDERS:
        book.quantity = draw_quantity(shop.streams[first + QUANTITIES], shop.readings)
        book.due = book.placed + (draw_time(shop.streams[first + NOTICES], shop.readings) if line.has_notices else 0)
        if gaps.steps:
            book.quantity = quantity_at(gaps, shop.readings, book.placed, book.quantity)
        if book.only_product != NONE:
            book.product = book.only_product
        elif mix.steps:
            book.product = choose_at(mix, shop.readings, book.placed, line.products)
        else:
            book.product = choose(mix, shop.product_thresholds, line.products)


@inlined
def place_order(shop: Shop, order: Record) -> None:
    book = shop.books[order.product]
    if not book.open:
        book.own_time, book.quantity, book.due = order.own_time, order.quantity, order.due
        for at in range(BOOK_STREAMS):
            own, latest = shop.streams[book.first_stream + at], shop.streams[order.first_stream + at]
            own.state, own.drawn = latest.state, latest.drawn
    book.open += 1
    call_book(shop, order.product)


@called
def settle(shop: Shop, product: int, on_time: int) -> None:
    """Settle the oldest open order, of which `on_time` parts came by its due date."""
    line, book = shop.line[0], shop.books[product]
    if line.warmup < book.due <= line.end:
        book.ordered += book.quantity
        book.on_time += on_time
    if not line.leaves:
        book.backlog += book.quantity * max(0, line.now - max(book.due, line.warmup))
    book.open -= 1
    while book.open:
        draw_order(shop, book)
        if book.product == product:
            break


@inlined
def serve_orders(shop: Shop, product: int) -> None:
    line, book = shop.line[0], shop.books[product]
    while book.open:
        gone = line.leaves != 0 and book.due < line.now
        served = not gone and shop.loops[book.store].available >= book.quantity
        if served:
            take(shop, book, book.quantity)
        elif not line.leaves or book.due > line.now:
            return
        settle(shop, product, book.quantity if served and line.now <= book.due else 0)


@inlined
def release_slot(shop: Shop) -> None:
    line = shop.line[0]
    number = shop.slots[line.next_slot]
    if shop.loops[number].boxed:
        shop.loops[number].boxed -= 1
        free_cards(shop, shop.loops[number], 1)
        call_station(shop, shop.operations[number].station)
    line.next_slot = (line.next_slot + 1) % line.slots
    line.next_release += line.pitch


@inlined
def next_called(shop: Shop) -> int:
    line = shop.line[0]
    line.book_calls -= 1
    product: int = shop.book_calls[line.book_calls]
    shop.books[product].called = 0
    return product


@inlined
def ship(shop: Shop) -> None:
    while shop.line[0].book_calls:
        book = shop.books[next_called(shop)]
        take(shop, book, shop.loops[book.store].available)


@called
def serve_customer(shop: Shop) -> None:
    """Do what the customer's timer is due for. Due dates, the levelling box and the shifts' bell share that timer."""
    line = shop.line[0]
    next_visit, are_patient = NEVER, line.leaves & line.has_notices
    for number in range(line.products, line.products + line.order_streams):
        coming = shop.books[number]
        if coming.placed == line.now:
            if line.customer == ORDERS:
                place_order(shop, coming)
            for product in range(line.products if line.customer == PICKUPS else 0):
                take(shop, shop.books[product], shop.loops[shop.books[product].store].available)
            draw_order(shop, coming)
        next_visit = min(next_visit, coming.placed)
    for product in range(line.products if are_patient else 0):
        if shop.books[product].open:
            call_book(shop, product)
    while line.book_calls:
        serve_orders(shop, next_called(shop))
    if line.next_release == line.now:
        release_slot(shop)
    if line.next_bell == line.now:
        ring_bell(shop)
    if line.customer_called or are_patient:
        line.customer_called = 0
        wakes = min(next_visit, line.next_release, line.next_bell)
        for product in range(line.products if are_patient else 0):
            wakes = min(wakes, shop.books[product].due if shop.books[product].open else NEVER)
        set_timer(shop, line.customer_timer, wakes)
