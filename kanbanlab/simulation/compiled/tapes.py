"""Times are drawn ahead, onto a tape for each stream.

All designs have the same luck in one replication, so the designs after the first only replay the tape.
"""

import math

from kanbanlab.simulation import chance, schedules
from kanbanlab.simulation.compiled.chance import scramble
from kanbanlab.simulation.compiled.jit import called, inlined
from kanbanlab.simulation.compiled.records import TAPE_BLOCK, Record, Shop


@inlined
def rewind(shop: Shop, number: int, planned: Record, replication_key: int) -> None:
    """Rewind a stream to the start of a run. A stream whose tape is replayed stays as it was at the tape's end."""
    tape = shop.tapes[number]
    is_the_same = tape.key == replication_key and shop.streams[number].scale == planned.scale
    if not (is_the_same and tape.whole and tape.end > tape.first):
        shop.streams[number] = planned
        shop.streams[number].state = scramble(planned.key ^ replication_key)
        tape.end, tape.whole, tape.key = tape.first, 1, replication_key
    tape.at = tape.first


@inlined
def draw_exponentials(shop: Shop, stream: Record, first: int) -> None:
    """Do as `draw_time` does for a whole block, in passes, so that no draw waits for the logarithm before it."""
    mean, plus, scale, logs = stream.a, stream.plus, stream.scale, shop.scratch
    for at in range(TAPE_BLOCK):
        logs[at] = chance.uniform(stream)
    for at in range(TAPE_BLOCK):
        logs[at] = math.log(logs[at])
    for at in range(TAPE_BLOCK):
        shop.taped[first + at] = max(1, int(min(-mean * logs[at] + plus, chance.LONGEST_DRAW) * scale + 0.5))


@called
def draw_ahead(shop: Shop, number: int) -> None:
    tape, stream = shop.tapes[number], shop.streams[number]
    if tape.end + TAPE_BLOCK > tape.beyond or not tape.whole:
        tape.at, tape.end, tape.whole = tape.first, tape.first, 0
    first = tape.end
    if stream.kind == chance.EXPONENTIAL:
        draw_exponentials(shop, stream, first)
    else:
        for at in range(first, first + TAPE_BLOCK):
            shop.taped[at] = chance.draw_time(stream, shop.readings)
    tape.end += TAPE_BLOCK


@inlined
def next_time(shop: Shop, number: int) -> int:
    tape = shop.tapes[number]
    if tape.at == tape.end:
        draw_ahead(shop, number)
    usual: int = shop.taped[tape.at]
    tape.at += 1
    if shop.streams[number].steps:
        return schedules.time_at(shop.streams[number], shop.readings, shop.line[0].now, usual)
    return usual
