"""Stations and their machines."""

from kanbanlab.simulation.chance import uniform
from kanbanlab.simulation.compiled.claims import claim_of, free_since, renew_claim
from kanbanlab.simulation.compiled.clock import NEVER, call_station, call_stations, set_timer
from kanbanlab.simulation.compiled.jit import called, inlined
from kanbanlab.simulation.compiled.loop import hold, if_below
from kanbanlab.simulation.compiled.operation import (
    count_in_rota,
    lacks_components,
    obstacle,
    pack,
    part_at,
    scrap,
    take_input,
    withdraw,
)
from kanbanlab.simulation.compiled.records import (
    CHANGEOVER,
    DOWN,
    NO_CARD,
    NONE,
    PLACE_BITS,
    RANK_BITS,
    READY,
    SETUP,
    VARIANT_BITS,
    WORKING,
    Record,
    Shop,
)
from kanbanlab.simulation.compiled.tapes import next_time


@inlined
def enter(shop: Shop, machine: Record, state: int) -> None:
    measured = shop.line[0].measured
    shop.state_times[machine.times_at + machine.state] += measured - machine.counted_until
    machine.counted_until = measured
    machine.state = state


@inlined
def spend(shop: Shop, timer: int, state: int, time: int) -> None:
    enter(shop, shop.machines[timer], state)
    set_timer(shop, timer, shop.line[0].now + time)


@inlined
def operate(shop: Shop, timer: int) -> None:
    """Go on with the work that is left, until it is done or the machine fails."""
    machine = shop.machines[timer]
    if machine.life == 0:
        break_down(shop, timer)
    else:
        spell = min(machine.life, machine.work_left)
        machine.life -= spell
        machine.work_left -= spell
        spend(shop, timer, WORKING, spell)


@inlined
def begin_operation(shop: Shop, timer: int, operation: Record) -> None:
    shop.machines[timer].work_left = next_time(shop, operation.times)
    operate(shop, timer)


@called
def break_down(shop: Shop, timer: int) -> None:
    machine = shop.machines[timer]
    station = shop.stations[machine.station]
    machine.life = next_time(shop, station.uptimes)
    spend(shop, timer, DOWN, next_time(shop, station.repairs))


@called
def change_over(shop: Shop, timer: int) -> None:
    spend(shop, timer, CHANGEOVER, next_time(shop, shop.operations[shop.machines[timer].operation].changeovers))


@called
def go_on(shop: Shop, timer: int) -> None:
    """Go on with the work that a failure cut short, or the set-up, or else a new operation."""
    machine = shop.machines[timer]
    setups = shop.stations[machine.station].setups
    if machine.work_left:
        operate(shop, timer)
    elif machine.containers and setups != NONE:
        time = 0
        for _ in range(machine.containers):
            time += next_time(shop, setups)
        machine.containers = 0
        spend(shop, timer, SETUP, min(time, NEVER - shop.line[0].now))
    else:
        begin_operation(shop, timer, shop.operations[machine.operation])


@called
def best_claim(shop: Shop, station: Record, own: int) -> int:
    """Return the operation with the best claim to a machine that is set for the operation `own`."""
    best = claim_of(WORKING, 0, 0)
    for place in range(station.operations):
        number, rank, free_cards = station.first_operation + place, 0, 1
        operation = shop.operations[number]
        if station.cycles:
            rank = number - own + (number < own) * station.operations
            free_cards = operation.trigger if rank else 1
        elif shop.loops[number].date_mask:
            rank = free_since(shop, shop.loops[number])
        elif operation.giver != NONE:
            rank = part_at(shop, shop.operations[operation.giver], 0) >> VARIANT_BITS
        best = min(best, claim_of(obstacle(shop, number, free_cards), rank, place))
    return best


@inlined
def choose(shop: Shop, station: Record, machine: Record) -> tuple[int, int]:
    """Return what an idle machine is to make next, and READY or else why it has to wait."""
    own = machine.operation
    is_midway = shop.operations[own].room >= station.batch
    if station.operations == 1 or is_midway:
        return own, obstacle(shop, own, 1 - is_midway)
    if station.ranked:
        best = shop.claims[own]
        for number in range(station.first_operation, station.first_operation + station.operations):
            best = min(best, shop.claims[number])
    else:
        best = best_claim(shop, station, own)
    return station.first_operation + (best & (2**PLACE_BITS - 1)), READY - (best >> (RANK_BITS + PLACE_BITS))


@inlined
def wait(shop: Shop, station: Record, machine: Record, reason: int) -> None:
    enter(shop, machine, reason)
    station.on_card |= station.bit * ((reason == NO_CARD) | (station.operations > 1))
    station.on_input |= station.bit * ((reason != NO_CARD) | (station.operations > 1))


@called
def machine_for(shop: Shop, station: Record, number: int, otherwise: int) -> int:
    """Return an idle machine that is set for this product, which saves a changeover, or else `otherwise`."""
    for timer in range(station.first_machine, station.first_machine + station.machines):
        if shop.machines[timer].idle and shop.machines[timer].operation == number:
            return timer
    return otherwise


@inlined
def start(shop: Shop, station: Record, timer: int, number: int) -> None:
    """Claim the cards for a batch, and take all its pieces at once."""
    machine, operation, loop, batch = shop.machines[timer], shop.operations[number], shop.loops[number], station.batch
    changes_over = number != machine.operation
    containers = int(changes_over | (operation.room < batch))
    if batch > 1:
        containers = max(containers, (batch - operation.room + loop.size - 1) // loop.size)
    loop.free -= containers
    loop.claims += containers
    operation.room += containers * loop.size - batch
    operation.worked -= batch * shop.line[0].measured
    hold(shop, loop, batch)
    machine.idle, machine.operation, machine.containers, machine.loaded = 0, number, containers, batch
    for place in range(batch):
        shop.loads[machine.first_load + place] = take_input(shop, station, operation)
    if operation.ranked:
        renew_claim(shop, number)
    if operation.next_in_rota != NONE:
        count_in_rota(shop, number, batch)
    elif operation.first_rival != NONE:
        call_stations(shop, operation.first_rival, operation.last_rival)
    if operation.changeovers != NONE and changes_over:
        change_over(shop, timer)
    elif station.setups != NONE:
        go_on(shop, timer)
    else:
        begin_operation(shop, timer, operation)


@inlined
def dispatch_plain(shop: Shop, station: Record) -> None:
    """Take a short cut through `choose` and `start`, for the commonest kind of station."""
    machine = shop.machines[station.first_machine]
    operation, loop = shop.operations[station.first_operation], shop.loops[station.first_operation]
    places, parts = operation.room + loop.free, shop.loops[station.feed].available
    if not machine.idle:
        return
    if places * parts == 0 or (station.bins and lacks_components(shop, station, operation)):
        # The reasons are numbered in the order in which they are checked.
        enter(shop, machine, NO_CARD + if_below(0, places, 1 + if_below(0, parts, 1)))
        station.on_card = if_below(places, 1, station.bit)
        station.on_input = station.bit ^ station.on_card
        return
    new_container = operation.room == 0
    loop.free -= new_container
    operation.room += new_container * loop.size - 1
    operation.worked -= shop.line[0].measured
    hold(shop, loop, 1)
    machine.idle, machine.loaded = 0, 1
    shop.loads[machine.first_load] = take_input(shop, station, operation)
    begin_operation(shop, station.first_machine, operation)


@inlined
def dispatch(shop: Shop, station: Record) -> None:
    """Give work to each idle machine that can have some."""
    station.on_card = station.on_input = 0
    if station.plain:
        dispatch_plain(shop, station)
        return
    if station.withdraws:
        withdraw(shop, station)
        station.on_card = station.on_input = station.bit
    for timer in range(station.first_machine, station.first_machine + station.machines):
        while shop.machines[timer].idle:
            number, reason = choose(shop, station, shop.machines[timer])
            if reason != READY:
                wait(shop, station, shop.machines[timer], reason)
                break
            start(shop, station, machine_for(shop, station, number, timer) if station.machines > 1 else timer, number)


@called
def inspect(shop: Shop, machine: Record) -> None:
    """Pack or scrap each part, but for those that have to be worked again."""
    operation, measured, kept = shop.operations[machine.operation], shop.line[0].measured, 0
    for place in range(machine.loaded):
        part = shop.loads[machine.first_load + place]
        luck = uniform(shop.streams[operation.quality]) if operation.scrap_or_rework else 1.0
        if luck >= operation.scrap_or_rework:
            pack(shop, machine.operation, part)
        elif luck < operation.scrap:
            scrap(shop, machine.operation)
        else:
            shop.counts[0].reworked += measured > 0
            shop.loads[machine.first_load + kept] = part
            kept += 1
    operation.worked += (machine.loaded - kept) * measured
    machine.loaded = kept


@inlined
def is_good(shop: Shop, operation: Record) -> bool:
    """Tell whether a part is good, which is the commonest end of an operation.

    Any other is drawn again by `inspect`.
    """
    if not operation.scrap_or_rework:
        return True
    stream = shop.streams[operation.quality]
    state = stream.state
    if uniform(stream) >= operation.scrap_or_rework:
        return True
    stream.state = state
    return False


@inlined
def end_spell(shop: Shop, timer: int) -> None:
    """End a machine's spell of work, changeover, set-up or repair."""
    machine = shop.machines[timer]
    operation = shop.operations[machine.operation]
    if not machine.work_left and machine.state == WORKING:
        if machine.loaded == 1 and is_good(shop, operation):
            pack(shop, machine.operation, shop.loads[machine.first_load])
            operation.worked += shop.line[0].measured
            machine.loaded = 0
        else:
            inspect(shop, machine)
    if machine.loaded:
        go_on(shop, timer)
    else:
        # Its time is counted when the station is dispatched, which happens before the clock moves.
        machine.idle = 1
        call_station(shop, machine.station)
        set_timer(shop, timer, NEVER)
