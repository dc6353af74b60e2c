"""Loops of cards, and the sources at which material and CONWIP's jobs come in.

An area lacks its count times the measured time until the run ends, which saves keeping a date.
"""

from kanbanlab.simulation.compiled.claims import renew_claim
from kanbanlab.simulation.compiled.clock import NEVER, call_book, call_stations, set_timer
from kanbanlab.simulation.compiled.jit import called, inlined
from kanbanlab.simulation.compiled.records import NONE, Record, Shop
from kanbanlab.simulation.compiled.tapes import next_time
from kanbanlab.simulation.rules import adapt, ready_time


@inlined
def if_below(count: int, limit: int, value: int) -> int:
    """Return `value` if the count is below the limit, and else 0.

    Written as an `if`, it would be compiled as a branch.
    """
    return ((count - limit) >> 63) & value


@inlined
def hold(shop: Shop, loop: Record, parts: int) -> None:
    loop.area -= parts * shop.line[0].measured


@inlined
def free_cards(shop: Shop, loop: Record, cards: int) -> None:
    """Free one card or none. The ring has a spare place, so a date that is written for none does no harm."""
    if loop.date_mask:
        shop.times[loop.first_date + ((loop.claims + loop.free) & loop.date_mask)] = shop.line[0].now
    loop.free += cards
    if loop.ranked_maker != NONE:
        renew_claim(shop, loop.ranked_maker)


@called
def return_adaptively(shop: Shop, loop: Record) -> None:
    """Take back a card that has come free under adaptive kanban, and that is already counted as away."""
    rule = shop.rules[loop.rule]
    change = adapt((loop.available - loop.loose) // loop.size, rule.extra_in, rule.extra, rule.release, rule.capture)
    rule.extra_in += change
    loop.away += change
    loop.full -= if_below(loop.away, 1, shop.line[0].measured)
    for _ in range(1 + change):
        if loop.levelled:
            loop.boxed += 1
        else:
            free_cards(shop, loop, 1)
    if loop.ranked_maker != NONE:
        renew_claim(shop, loop.ranked_maker)


@inlined
def hand_out(shop: Shop, loop: Record, parts: int, cards: int) -> None:
    measured = shop.line[0].measured
    hold(shop, loop, -parts)
    loop.available -= parts
    loop.empty -= if_below(loop.available, 1, measured)
    loop.full += if_below(loop.away, cards, measured)
    loop.away += cards
    if not loop.tracks_cards:
        loop.free += cards
    elif loop.rule != NONE:
        if cards:
            return_adaptively(shop, loop)
    elif loop.levelled:
        loop.boxed += cards
    else:
        free_cards(shop, loop, cards)


@inlined
def take_one(shop: Shop, loop: Record) -> None:
    opens = loop.loose == 0
    loop.loose += opens * loop.size - 1
    hand_out(shop, loop, 1, int(loop.loose == 0 if loop.card_stays_on else opens))


@called
def admit(shop: Shop, source: Record) -> None:
    """Let in a job for each free CONWIP card, if there is material that no other job has a claim on."""
    jobs = source.cards - source.begun - source.queued if source.cards else 0
    if jobs and source.material != NONE:
        jobs = min(jobs, shop.loops[source.material].available - source.queued)
        hold(shop, shop.loops[source.material], -jobs)
    for place in range(source.queued, source.queued + jobs):
        shop.times[source.first_queued + ((source.oldest_queued + place) & source.queue_mask)] = shop.line[0].now
    source.queued += jobs
    source.area -= jobs * shop.line[0].measured
    call_stations(shop, source.first_taker, source.last_taker)


@called
def take_material(shop: Shop, source: Record, pieces: int) -> int:
    """Take raw material, and return the time from which these pieces have been in the line."""
    since: int = shop.line[0].now
    if source.cards:
        since = shop.times[source.first_queued + (source.oldest_queued & source.queue_mask)]
        source.oldest_queued += pieces
        source.queued -= pieces
        source.begun += pieces
        source.area += pieces * shop.line[0].measured
    if source.material != NONE:
        material = shop.loops[source.material]
        hold(shop, material, pieces if source.cards else 0)
        for _ in range(pieces):
            take_one(shop, material)
        if source.deliveries == NONE:
            replace_containers(shop, source)
    return since


@inlined
def arrive(shop: Shop, loop: Record) -> None:
    """Make a container available, and wake whoever takes from this loop."""
    measured = shop.line[0].measured
    loop.empty += if_below(loop.available, 1, measured)
    loop.available += loop.size
    loop.away -= 1
    loop.full -= if_below(loop.away, 1, measured)
    if loop.ranked_taker != NONE:
        renew_claim(shop, loop.ranked_taker)
    if loop.calls == NONE:
        call_book(shop, loop.product)
    else:
        # Whether the taker waits for this is a coin toss, and a wrongly guessed branch would be dear.
        shop.calls[shop.stations[loop.calls].word] |= shop.stations[loop.calls].on_input


@called
def send_with_delay(shop: Shop, number: int) -> None:
    line, loop = shop.line[0], shop.loops[number]
    loop.last_ready = max(loop.last_ready, ready_time(line.now, next_time(shop, loop.delays), line.day))
    if loop.oldest_arrival == loop.newest_arrival:
        set_timer(shop, line.first_loop_timer + number, loop.last_ready)
    shop.times[loop.first_arrival + (loop.newest_arrival & loop.arrival_mask)] = loop.last_ready
    loop.newest_arrival += 1


@called
def put_down(shop: Shop, loop: Record) -> None:
    """Do as `arrive` does, for a container that may be bought."""
    arrive(shop, loop)
    if loop.bought:
        hold(shop, loop, loop.size)
    if loop.source != NONE:
        admit(shop, shop.sources[loop.source])


@called
def end_delay(shop: Shop, number: int) -> None:
    loop = shop.loops[number]
    put_down(shop, loop)
    loop.oldest_arrival += 1
    following = NEVER
    if loop.oldest_arrival != loop.newest_arrival:
        following = shop.times[loop.first_arrival + (loop.oldest_arrival & loop.arrival_mask)]
    set_timer(shop, shop.line[0].first_loop_timer + number, following)


@called
def replace_containers(shop: Shop, source: Record) -> None:
    loop = shop.loops[source.material]
    while loop.free:
        loop.free -= 1
        if loop.delays == NONE:
            put_down(shop, loop)
        else:
            send_with_delay(shop, source.material)


@called
def supplier_visits(shop: Shop, number: int) -> None:
    line, source = shop.line[0], shop.sources[number]
    replace_containers(shop, source)
    set_timer(shop, line.first_supplier_timer + number, line.now + next_time(shop, source.deliveries))
