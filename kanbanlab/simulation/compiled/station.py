"""Stations and their machines."""

from kanbanlab.simulation.chance import uniform
from kanbanlab.simulation.compiled.claims import claim_of, free_since, renew_claim
from kanbanlab.simulation.compiled.clock import NEVER, call_station, call_stations, set_timer, start_timer
from kanbanlab.simulation.compiled.hours import time_left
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
    NO_RESOURCE,
    NONE,
    OFF,
    PLACE_BITS,
    RANK_BITS,
    READY,
    SETUP,
    VARIANT_BITS,
    WORKING,
    Record,
    Shop,
)
from kanbanlab.simulation.compiled.resource import keep_only, need_of, next_to_serve, take_a_unit, time_to_go_on, want
from kanbanlab.simulation.compiled.tapes import next_time


@inlined
def enter(shop: Shop, machine: Record, state: int) -> None:
    measured = shop.line[0].measured
    shop.state_times[machine.times_at + machine.state] += measured - machine.counted_until
    machine.counted_until = measured
    machine.state = state


@called
def carry_on(shop: Shop, timer: int) -> None:
    """Do a tended machine's task for as long as its station is on and its resource is here, or else hold it up."""
    machine, tending = shop.machines[timer], shop.tendings[timer]
    stretch = min(machine.time_left, time_to_go_on(shop, timer, shop.stations[machine.station]))
    machine.time_left -= stretch
    tending.is_held_up = stretch == 0
    if stretch:
        enter(shop, machine, tending.task)
    else:
        enter(shop, machine, OFF if tending.wants == NONE else DOWN if tending.task == DOWN else NO_RESOURCE)
    set_timer(shop, timer, shop.line[0].now + stretch if stretch else NEVER)


@inlined
def spend(shop: Shop, timer: int, state: int, time: int) -> None:
    machine = shop.machines[timer]
    if machine.tended:
        machine.time_left, shop.tendings[timer].task, shop.tendings[timer].asked_at = time, state, shop.line[0].now
        carry_on(shop, timer)
    else:
        enter(shop, machine, state)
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
    """Go on with what the end of a shift or a failure cut short, or the set-up, or else a new operation."""
    machine = shop.machines[timer]
    setups = shop.stations[machine.station].setups
    if machine.time_left:
        carry_on(shop, timer)
    elif machine.work_left:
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
    reason = obstacle(shop, own, 1) if shop.operations[own].lot_left else NO_CARD
    if reason != NO_CARD:
        return claim_of(reason, 0, shop.operations[own].place)
    best, first = claim_of(WORKING, 0, 0), own + (shop.operations[own].lot > 0)
    for place in range(station.operations):
        number, rank, free_cards = station.first_operation + place, 0, 1
        operation = shop.operations[number]
        if station.cycles:
            rank = number - first + (number < first) * station.operations
            free_cards = 1 if operation.lot_left or (number == own and not operation.lot) else operation.trigger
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
    if operation.lot and containers:
        operation.lot_left = max(0, (operation.lot_left if operation.lot_left else operation.lot) - containers)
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
    work = next_time(shop, operation.times)
    if work <= machine.life:
        machine.life -= work
        enter(shop, machine, WORKING)
        start_timer(shop, station.first_machine, shop.line[0].now + work)
    else:
        machine.work_left = work
        go_on(shop, station.first_machine)


@called
def choice_of(shop: Shop, station: Record, timer: int) -> tuple[int, int]:
    """Do as `choose` does, off the hot path."""
    return choose(shop, station, shop.machines[timer])


@called
def start_tended(shop: Shop, station: Record, timer: int, number: int) -> None:
    want(shop, timer, NONE)
    start(shop, station, timer, number)


@inlined
def first_need(shop: Shop, station: Record, timer: int, number: int) -> int:
    """Return the resource that a machine needs in order to start an operation, or NONE."""
    operation, changes_over = shop.operations[number], number != shop.machines[timer].operation
    sets_up = station.setups != NONE and (changes_over or operation.room < station.batch)
    return need_of(station, SETUP if sets_up or (changes_over and operation.changeovers != NONE) else WORKING)


@called
def dispatch_tended(shop: Shop, station: Record) -> None:
    """Dispatch a station that may be off, or whose machines may have to ask for a resource."""
    station.on_card = station.on_input = station.bit
    is_on = time_left(shop, station.hours) > 0
    for timer in range(station.first_machine, station.first_machine + station.machines):
        machine, tending = shop.machines[timer], shop.tendings[timer]
        if tending.is_held_up:
            carry_on(shop, timer)
        elif machine.idle:
            keep_only(shop, timer, NONE, NONE)
    for timer in range(station.first_machine, station.first_machine + station.machines):
        machine, tending = shop.machines[timer], shop.tendings[timer]
        while machine.idle:
            number, reason = choice_of(shop, station, timer) if is_on else (0, OFF)
            doer = machine_for(shop, station, number, timer) if station.machines > 1 else timer
            needed = first_need(shop, station, doer, number) if reason == READY else NONE
            if reason == READY and needed == NONE:
                start_tended(shop, station, doer, number)
                continue
            if tending.wants == NONE:
                tending.asked_at = shop.line[0].now
            want(shop, timer, needed)
            enter(shop, machine, NO_RESOURCE if reason == READY else reason)
            break


@called
def hand_out_a_unit(shop: Shop) -> bool:
    """Serve the machine that has the best claim to a free unit. False if there is none."""
    timer = next_to_serve(shop)
    if timer == NONE:
        return False
    station, wanted = shop.stations[shop.machines[timer].station], shop.tendings[timer].wants
    if shop.tendings[timer].is_held_up:
        take_a_unit(shop, timer, wanted)
        carry_on(shop, timer)
    else:
        number = choice_of(shop, station, timer)[0]
        doer = machine_for(shop, station, number, timer)
        take_a_unit(shop, doer, wanted)
        start_tended(shop, station, doer, number)
        if station.machines > 1 or station.withdraws:
            call_station(shop, shop.machines[timer].station)
    return True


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
    if station.tended:
        dispatch_tended(shop, station)
        return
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
    if not (machine.work_left | machine.time_left) and machine.state == WORKING:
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
