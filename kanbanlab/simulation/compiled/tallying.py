"""Put what a run has measured into its place in the results, which start at zero."""

from kanbanlab.simulation.compiled.customer import settle
from kanbanlab.simulation.compiled.hours import worked_by
from kanbanlab.simulation.compiled.jit import called
from kanbanlab.simulation.compiled.operation import pieces_needed
from kanbanlab.simulation.compiled.records import NO_PARTS, NONE, READY, STATES, WORKING, Records, Shop
from kanbanlab.simulation.compiled.station import choice_of, enter


@called
def write_loops(shop: Shop, queued: Records, loops: Records, ends: Records) -> None:
    line = shop.line[0]
    for number in range(line.loops):
        loop, end = shop.loops[number], ends[number]
        loops[number].empty = loop.empty + (loop.available == 0) * line.measured
        loops[number].full = loop.full + (loop.away == 0) * line.measured
        end.available, end.loose, end.free, end.boxed = loop.available, loop.loose, loop.free, loop.boxed
        end.extra = 0 if loop.rule == NONE else shop.rules[loop.rule].extra_in
        end.pending = 0 if loop.bought else loop.newest_arrival - loop.oldest_arrival
        end.held = loop.available + end.pending * loop.size
    for number in range(line.operations):
        operation, end = shop.operations[number], ends[number]
        station = shop.stations[operation.station]
        loops[number].worked, end.room, end.filled = operation.worked, operation.room, operation.filled
        end.held += operation.filled
        end.attended = operation.lot_left
        shop.fullest[number] = max(shop.fullest[number], operation.fullest)
        for place in range(station.first_bin, station.first_bin + station.bins):
            ends[shop.bins[place]].needs = max(ends[shop.bins[place]].needs, pieces_needed(shop, operation, place))
    for number in range(line.sources):
        source = shop.sources[number]
        queued[number] = source.area + source.queued * line.measured
        if source.material != NONE:
            ends[source.material].held -= source.queued
            ends[source.material].pending = (source.cards - source.begun - source.queued) * shop.loops[
                source.material
            ].away


@called
def write_stations(shop: Shop, states: Records, loops: Records, ends: Records) -> None:
    for number in range(shop.line[0].stations):
        station = shop.stations[number]
        for timer in range(station.first_machine, station.first_machine + station.machines):
            machine = shop.machines[timer]
            enter(shop, machine, machine.state)
            loops[machine.operation].worked += machine.loaded * shop.line[0].measured
            ends[machine.operation].pending += machine.loaded
            ends[machine.operation].held += machine.loaded
            ends[machine.operation].attended += shop.operations[machine.operation].lot == 0
            # A machine that is off, or waits for a resource, is judged by what it will do afterwards.
            choice, reason = choice_of(shop, station, timer) if machine.idle else (0, WORKING)
            ends[choice].pending += reason == READY
            for place in range(station.first_bin, station.first_bin + station.bins):
                ends[shop.bins[place]].pending += reason == NO_PARTS
        for state in range(STATES):
            states[number * STATES + state] = shop.state_times[number * STATES + state]


@called
def write_resources(shop: Shop, busy: Records) -> None:
    for number in range(shop.line[0].resources):
        resource = shop.resources[number]
        busy[number] = resource.busy + (resource.count - resource.free) * worked_by(
            shop, resource.hours, shop.line[0].end
        )


@called
def close_books(shop: Shop, products: Records, ends: Records) -> None:
    line, total = shop.line[0], shop.counts[0]
    for number in range(line.products):
        book, own = shop.books[number], products[number]
        ends[book.store].needs = book.quantity if book.open and not line.leaves else 0
        while book.open:
            settle(shop, number, 0)
        own.delivered, own.flow_time = book.delivered, book.flow_time
        own.ordered, own.on_time, own.backlog = book.ordered, book.on_time, book.backlog
        total.delivered += book.delivered
        total.flow_time += book.flow_time
        total.ordered += book.ordered
        total.on_time += book.on_time
        total.backlog += book.backlog
