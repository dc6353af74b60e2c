"""The event loop, run for many designs and replications in one call."""

from kanbanlab.simulation.compiled.bare import highest_bit, made_bare
from kanbanlab.simulation.compiled.claims import renew_claim
from kanbanlab.simulation.compiled.clock import (
    NEVER,
    ROOT,
    TIMER_BITS,
    TIMER_MASK,
    WORD_BITS,
    call_book,
    call_station,
    move_to,
    set_timer,
)
from kanbanlab.simulation.compiled.customer import draw_order, serve_customer, ship
from kanbanlab.simulation.compiled.jit import called, entry_point, inlined
from kanbanlab.simulation.compiled.loop import admit, end_delay, supplier_visits
from kanbanlab.simulation.compiled.operation import stock_up
from kanbanlab.simulation.compiled.records import NONE, SHIP_AT_ONCE, STARVED, STATES, Plans, Records, Results, Shop
from kanbanlab.simulation.compiled.spiders import depart, end_leg
from kanbanlab.simulation.compiled.station import dispatch, end_spell, hand_out_a_unit
from kanbanlab.simulation.compiled.tallying import close_books, write_loops, write_resources, write_stations
from kanbanlab.simulation.compiled.tapes import next_time, rewind

# A few milliseconds' work between looks at the stop flag.
INSTANTS_PER_LOOK = 50_000


@called
def copy_plan(shop: Shop, plans: Plans, design: int, replication_key: int) -> None:
    shop.line[0] = plans.line[design]
    line = shop.line[0]
    for number in range(line.stations):
        shop.stations[number] = plans.stations[design * line.stations + number]
    for number in range(line.operations):
        shop.operations[number] = plans.operations[design * line.operations + number]
    for number in range(line.loops + 1):
        shop.loops[number] = plans.loops[design * (line.loops + 1) + number]
    for number in range(line.rules):
        shop.rules[number] = plans.rules[design * line.rules + number]
    for number in range(line.sources):
        shop.sources[number] = plans.sources[design * line.sources + number]
    for number in range(line.products + line.order_streams):
        shop.books[number] = plans.books[design * (line.products + line.order_streams) + number]
    for number in range(line.resources):
        shop.resources[number] = plans.resources[design * line.resources + number]
    for number in range(line.hours):
        shop.hours[number] = plans.hours[design * line.hours + number]
    for number in range(line.streams):
        rewind(shop, number, plans.streams[design * line.streams + number], replication_key)
    for at in range(line.stations * STATES):
        shop.state_times[at] = 0
    for node in range(2 * line.timer_leaves):
        shop.timers[node] = NEVER << TIMER_BITS


@called
def open_shop(shop: Shop) -> None:
    line = shop.line[0]
    for number in range(line.stations):
        station = shop.stations[number]
        for place in range(station.machines):
            machine = shop.machines[station.first_machine + place]
            machine.station, machine.operation, machine.times_at = number, station.first_operation, number * STATES
            machine.idle, machine.state, machine.counted_until, machine.work_left = 1, STARVED, 0, 0
            machine.time_left, machine.tended, tending = 0, station.tended, shop.tendings[station.first_machine + place]
            tending.is_held_up, tending.holds, tending.also_holds, tending.wants = 0, NONE, NONE, NONE
            machine.first_load, machine.loaded = station.first_load + place * station.batch, 0
            machine.life = NEVER if station.uptimes == NONE else next_time(shop, station.uptimes)
        call_station(shop, number)
    for number in range(line.operations):
        loop = shop.loops[number]
        for card in range(loop.free if loop.date_mask else 0):
            shop.times[loop.first_date + card] = 0
        renew_claim(shop, number)
    for number in range(line.operations):
        stock_up(shop, number)
    for number in range(line.sources):
        admit(shop, shop.sources[number])
        if shop.sources[number].deliveries != NONE:
            supplier_visits(shop, number)
    for number in range(line.products, line.products + line.order_streams):
        draw_order(shop, shop.books[number])
    for product in range(line.products):
        call_book(shop, product)
    line.customer_called = 1
    for at in range(line.spiders * line.bins):
        shop.cargo[at].full = shop.cargo[at].empty = 0
    for number in range(line.spiders):
        depart(shop, number)


@inlined
def finish(shop: Shop, timer: int) -> None:
    line = shop.line[0]
    if timer < line.first_loop_timer:
        end_spell(shop, timer)
    elif timer < line.first_supplier_timer:
        end_delay(shop, timer - line.first_loop_timer)
    elif timer < line.first_spider_timer:
        supplier_visits(shop, timer - line.first_supplier_timer)
    elif timer < line.customer_timer:
        end_leg(shop, timer - line.first_spider_timer)
    else:
        line.customer_called = 1
        set_timer(shop, timer, NEVER)


@called
def last_word_called(shop: Shop) -> int:
    word: int = shop.line[0].call_words - 1
    while word and not shop.calls[word]:
        word -= 1
    return word


@inlined
def start_work(shop: Shop) -> None:
    """Look only at the stations that were called, and always at the last of them.

    The others have nothing new to choose from, so this ends where the SimPy engine's full pass does.
    """
    line = shop.line[0]
    if line.customer_called | line.book_calls:
        if line.customer == SHIP_AT_ONCE:
            ship(shop)
        if line.customer_called | line.book_calls:
            serve_customer(shop)
    while True:
        word = last_word_called(shop) if line.call_words > 1 else 0
        if not shop.calls[word]:
            if line.waiters and hand_out_a_unit(shop):
                continue
            return
        bit = highest_bit(shop.calls[word])
        shop.calls[word] ^= 1 << bit
        dispatch(shop, shop.stations[(word << WORD_BITS) + bit])


@called
def run_a_while(shop: Shop) -> bool:
    """Run for some events, and return True once the run has reached its end."""
    for _ in range(INSTANTS_PER_LOOK):
        start_work(shop)
        now = shop.timers[ROOT] >> TIMER_BITS
        if now > shop.line[0].end:
            return True
        move_to(shop, now)
        while True:
            finish(shop, shop.timers[ROOT] & TIMER_MASK)
            if shop.timers[ROOT] >> TIMER_BITS != now:
                break
    return False


@entry_point
def run_many(
    arrays: Shop,
    addresses: Records,
    plans: Plans,
    replication_keys: Records,
    turns: tuple[int, int],
    results: Results,
    stop: Records,
) -> None:
    """Do the runs in range(*turns), in which all designs have their turn at a replication before the next begins.

    `results` have a row for each run, by design and then replication.
    """
    shop = made_bare(arrays, addresses)
    designs = len(plans.line)
    for turn in range(turns[0], turns[1]):
        design, replication = turn % designs, turn // designs
        run = design * len(replication_keys) + replication
        copy_plan(shop, plans, design, replication_keys[replication])
        shop.counts[0] = results.counts[run]
        open_shop(shop)
        while not run_a_while(shop):
            if stop[0]:
                return
        move_to(shop, shop.line[0].end)
        loops, ends = results.loops[run], results.ends[run]
        write_loops(shop, results.queued[run], loops, ends)
        write_stations(shop, results.states[run], loops, ends)
        write_resources(shop, results.busy[run])
        for number in range(shop.line[0].loops):
            results.held[run, number] = shop.loops[number].area + ends[number].held * shop.line[0].measured
        close_books(shop, results.products[run], ends)
        results.counts[run] = shop.counts[0]
        if stop[0]:
            return
