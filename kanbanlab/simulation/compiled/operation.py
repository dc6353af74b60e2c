"""One product's work at one station: what it needs to start, and the containers that it fills."""

import math

from kanbanlab.scenario.line import WHOLE_PIECE
from kanbanlab.simulation.chance import choose
from kanbanlab.simulation.compiled.claims import renew_claim, usual_obstacle
from kanbanlab.simulation.compiled.clock import call_station, call_stations
from kanbanlab.simulation.compiled.jit import called, inlined
from kanbanlab.simulation.compiled.loop import admit, arrive, hand_out, hold, send_with_delay, take_material, take_one
from kanbanlab.simulation.compiled.records import (
    NO_CARD,
    NO_PARTS,
    NONE,
    READY,
    STARVED,
    VARIANT_BITS,
    VARIANT_MASK,
    Record,
    Shop,
)
from kanbanlab.simulation.rules import luck_at_the_start
from kanbanlab.simulation.schedules import choose_at


@inlined
def part_at(shop: Shop, operation: Record, place: int) -> int:
    """Return where one of an operation's good parts is, counted from the oldest."""
    part: int = shop.parts[operation.first_part + ((operation.oldest_part + place) & operation.part_mask)]
    return part


@inlined
def draw_variant(shop: Shop, operation: Record) -> int:
    stream = shop.streams[operation.variants]
    if stream.steps:
        return choose_at(stream, shop.readings, stream.drawn_at, shop.line[0].variants)
    return choose(stream, shop.variant_thresholds, shop.line[0].variants)


@called
def date_variants(shop: Shop, stream: Record, batch: int) -> None:
    """Date the stream of variants.

    A batch's variants are known ahead, so they follow the mix of the moment when the batch before it began.
    """
    stream.drawn += 1
    if stream.drawn % batch == 0:
        stream.drawn_at = shop.line[0].now


@called
def pieces_needed(shop: Shop, operation: Record, place: int) -> int:
    """Return the pieces of the component at a place in `bins`, for the next batch as far as it has been made."""
    batch, uses = shop.stations[operation.station].batch, place * shop.line[0].variants
    used: int = shop.loops[shop.bins[place]].owed
    if operation.giver == NONE:
        # A look ahead in the stream, which is then wound back.
        stream = shop.streams[operation.variants]
        state = stream.state
        for _ in range(batch):
            used += shop.uses[uses + draw_variant(shop, operation)]
        stream.state = state
    else:
        giver, at = shop.operations[operation.giver], 0
        while at < min(giver.newest_part - giver.oldest_part, operation.needs):
            used += shop.uses[uses + (part_at(shop, giver, at) & VARIANT_MASK)]
            at += giver.pieces
    return used // WHOLE_PIECE


@inlined
def lacks_components(shop: Shop, station: Record, operation: Record) -> bool:
    for place in range(station.first_bin, station.first_bin + station.bins):
        bins = shop.loops[shop.bins[place]]
        if bins.available < bins.plenty * station.batch and bins.available < pieces_needed(shop, operation, place):
            return True
    return False


@called
def unusual_obstacle(shop: Shop, number: int, so_far: int) -> int:
    """Add what a batch, CONWIP, an assembly or components ask for."""
    operation, loop = shop.operations[number], shop.loops[number]
    station = shop.stations[operation.station]
    if operation.room + loop.free * loop.size < station.batch:
        return NO_CARD
    if operation.source != NONE and 0 < shop.sources[operation.source].cards < (
        shop.sources[operation.source].begun + operation.needs
    ):
        return NO_CARD
    if so_far != READY:
        return so_far
    giver = operation.giver if operation.assembles else NONE
    while giver != NONE:
        if shop.loops[shop.operations[giver].outlet].available < station.batch * shop.operations[giver].pieces:
            return STARVED
        giver = shop.operations[giver].next_giver
    return NO_PARTS if lacks_components(shop, station, operation) else READY


@inlined
def obstacle(shop: Shop, number: int, free_cards: int) -> int:
    """Return why an operation cannot start, or READY. A machine that only goes on with a container needs no card."""
    reason = usual_obstacle(shop, number, free_cards)
    return unusual_obstacle(shop, number, reason) if shop.operations[number].unusual else reason


@inlined
def hand_over(shop: Shop, operation: Record) -> int:
    part = part_at(shop, operation, 0)
    operation.oldest_part += 1
    take_one(shop, shop.loops[operation.outlet])
    shop.calls[shop.stations[operation.station].word] |= shop.stations[operation.station].on_card
    return part


@called
def assemble(shop: Shop, operation: Record) -> int:
    earliest = first = part_at(shop, shop.operations[operation.giver], 0)
    giver = operation.giver
    while giver != NONE:
        for _ in range(shop.operations[giver].pieces):
            earliest = min(earliest, hand_over(shop, shop.operations[giver]))
        giver = shop.operations[giver].next_giver
    part: int = (earliest & ~VARIANT_MASK) | (first & VARIANT_MASK)
    return part


@inlined
def use_components(shop: Shop, station: Record, variant: int) -> None:
    for place in range(station.first_bin, station.first_bin + station.bins):
        loop = shop.loops[shop.bins[place]]
        loop.owed += shop.uses[place * shop.line[0].variants + variant]
        while loop.owed >= WHOLE_PIECE:
            loop.owed -= WHOLE_PIECE
            take_one(shop, loop)


@inlined
def take_input(shop: Shop, station: Record, operation: Record) -> int:
    line = shop.line[0]
    if operation.giver != NONE:
        part = assemble(shop, operation) if operation.assembles else hand_over(shop, shop.operations[operation.giver])
    else:
        source, born = shop.sources[operation.source], line.now
        if source.cards or source.material != NONE:
            born = take_material(shop, source, operation.raw)
        part = (born << VARIANT_BITS) | draw_variant(shop, operation)
        if shop.streams[operation.variants].steps:
            date_variants(shop, shop.streams[operation.variants], station.batch)
        shop.counts[0].started += line.measured > 0
    if station.bins:
        use_components(shop, station, part & VARIANT_MASK)
    return part


@called
def count_in_rota(shop: Shop, number: int, parts: int) -> None:
    """Give the turn to the operation that is now furthest behind, or of several such to the first."""
    shop.operations[number].parts_in_rota += parts
    turn, before, least, other = number, number, math.inf, number
    while True:
        operation = shop.operations[other]
        due = (operation.parts_in_rota + 0.5) * operation.step
        turn += (other - turn) * ((due < least) | ((due == least) & (other < turn)))
        before += (other - before) * (1 - operation.barred)
        least, other = min(due, least), operation.next_in_rota
        if other == number:
            break
    shop.operations[before].barred, shop.operations[turn].barred = 1, 0
    for changed in (before, turn):
        if shop.operations[changed].ranked:
            renew_claim(shop, changed)
    call_stations(shop, operation.first_rival, operation.last_rival)


@called
def leave_line(shop: Shop, operation: Record, sold: bool) -> None:
    """Take a part out of the line.

    A part's CONWIP cards come free. If it is to be replaced, it no longer counts against its product's turn.
    """
    for at in range(operation.first_count, operation.first_count + operation.counts):
        first, parts = shop.operations[shop.counted[at].operation], shop.counted[at].parts
        if shop.line[0].capped:
            shop.sources[first.source].begun -= parts * first.raw
            admit(shop, shop.sources[first.source])
        if first.next_in_rota != NONE and (first.replaces_sales or not sold):
            count_in_rota(shop, shop.counted[at].operation, -parts)


@called
def stock_up(shop: Shop, number: int) -> None:
    """Put parts into the containers that are full as the run begins."""
    operation = shop.operations[number]
    parts = shop.loops[number].available + (operation.outlet != number) * shop.loops[operation.outlet].available
    for place in range(parts):
        variant = 0
        while luck_at_the_start(place) >= shop.variant_thresholds[variant]:
            variant += 1
        shop.parts[operation.first_part + (place & operation.part_mask)] = variant
    operation.newest_part = operation.fullest = parts
    for at in range(operation.first_count, operation.first_count + (operation.counts if parts else 0)):
        first, each = shop.operations[shop.counted[at].operation], shop.counted[at].parts
        if shop.line[0].capped:
            shop.sources[first.source].begun += parts * each * first.raw
        if first.next_in_rota != NONE and first.replaces_sales:
            count_in_rota(shop, shop.counted[at].operation, parts * each)


@inlined
def pack(shop: Shop, number: int, part: int) -> None:
    operation, loop = shop.operations[number], shop.loops[number]
    shop.parts[operation.first_part + (operation.newest_part & operation.part_mask)] = part
    operation.newest_part += 1
    operation.fullest = max(operation.fullest, operation.newest_part - operation.oldest_part)
    operation.filled += 1
    if operation.filled == loop.size:
        operation.filled = 0
        if loop.delays == NONE:
            arrive(shop, loop)
        else:
            send_with_delay(shop, number)


@called
def scrap(shop: Shop, number: int) -> None:
    shop.operations[number].room += 1
    hold(shop, shop.loops[number], -1)
    shop.counts[0].scrapped += shop.line[0].measured > 0
    leave_line(shop, shop.operations[number], False)
    call_station(shop, shop.operations[number].station)


@called
def withdraw(shop: Shop, station: Record) -> None:
    for number in range(station.first_operation, station.first_operation + station.operations):
        loop, outlet = shop.loops[number], shop.loops[shop.operations[number].outlet]
        while outlet.free and loop.available:
            hand_out(shop, loop, loop.size, 1)
            outlet.free -= 1
            hold(shop, outlet, loop.size)
            send_with_delay(shop, shop.operations[number].outlet)
