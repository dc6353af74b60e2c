"""Why a line stops for good, in words."""

import math
from collections.abc import Mapping

from kanbanlab.quantities.durations import format_time
from kanbanlab.scenario.capacity import cycle_time
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.simulation.delays import working_delay
from kanbanlab.simulation.tally import Cause, Jam

Words = tuple[str, str]


def explain(line: Line, design: Mapping[str, int], jam: Jam) -> Words:
    """Return what stops the line, in a few words; and the figures, with what would help."""
    loop = line.loops[jam.loop]
    name, cards = f'"{loop.name}"', value_of(loop.cards or 0, design)
    if loop.kind == "bin":
        return _of_bins(line, design, jam)
    if jam.cause == Cause.TRIGGER:
        free = f"its loop has only {cards}" if jam.reach == cards else f"only {jam.reach} come free"
        free += "" if jam.reach == cards else " while its taker waits for more parts"
        key = "lot" if value_of(line.network.operations[jam.loop].lot or 0, design) == jam.needs else "trigger"
        why = f"{name} waits for {jam.needs} free cards, but {free}, so lower its {key} or add cards"
        return f"a {key} that cannot be reached", why
    if jam.cause == Cause.BATCH:
        why = f"a batch of {name} is {jam.needs} parts, but its cards leave room for only {jam.reach}"
        return "a batch larger than its cards", f"{why}, so add cards or use larger containers there"
    if jam.cause == Cause.CONWIP_BATCH:
        why = f"a batch of {name} is {jam.needs} parts, but CONWIP allows only {jam.reach} on the line"
        return "a batch larger than its cards", why
    if jam.cause == Cause.PART_FILLED:
        return _of_a_standstill(line, design, jam)
    return _of_a_store(line, design, jam)


def _of_bins(line: Line, design: Mapping[str, int], jam: Jam) -> Words:
    loop = line.loops[jam.loop]
    size, name = value_of(loop.size, design), f'"{loop.name}"'
    taker = "a batch" if value_of(line.stations[loop.station].batch, design) > 1 else "a product"
    if jam.cause == Cause.CART and line.spiders:
        why = f"a bin of {name} holds {size} pieces, but the cart carries only {line.spiders.cart}"
        return "a bin too large for the cart", why
    if jam.reach != value_of(loop.cards or 1, design) * size:
        return "a part-used bin", f"the last bin of {name} is left with too few pieces for {taker}, so add a card"
    return "a lack of bins", f"{taker} takes {jam.needs} of {name}, but all its bins hold only {jam.reach}"


def _of_a_store(line: Line, design: Mapping[str, int], jam: Jam) -> Words:
    """Explain a jam in which someone takes more at once than a loop can hold."""
    loop = line.loops[jam.loop]
    name, what, takes = f'"{loop.name}"', "an order", f"an order for {jam.needs} is served whole, but"
    if loop.taker is not None:
        taker = line.stations[loop.taker]
        what = "a batch" if value_of(taker.batch, design) > 1 else "a set of pieces"
        takes = f'"{taker.name}" takes {jam.needs} from {name} at once, but'
    if jam.cause == Cause.SHARE:
        why = f"{takes} its product's share of CONWIP's cards puts only {jam.reach} after {name}, so add cards"
        return "too small a share of the cards", why
    if jam.cause == Cause.CONWIP:
        return f"{what} larger than the loop", f"{takes} CONWIP allows only {jam.reach} parts on the line"
    if not loop.cards:
        return f"{what} larger than the floor", f"{takes} the floor after {name} holds only {jam.reach} parts"
    opened = jam.reach != value_of(loop.cards, design) * value_of(loop.size, design) * loop.pack
    cover = f"the cards of {name} cover only {jam.reach} parts{' with one container opened' if opened else ''}"
    return f"{what} larger than the loop", f"{takes} {cover}, so add cards or use larger containers there"


def _of_a_standstill(line: Line, design: Mapping[str, int], jam: Jam) -> Words:
    plant, limit = line.network, value_of(line.conwip or 0, design)
    for one in sorted(plant.operations, key=lambda one: -value_of(one.table.size, design)):
        if (size := value_of(one.table.size, design)) > (let_in := limit * plant.stations[one.station].pieces):
            why = f'a container of "{one.name}" needs {size} parts, but CONWIP allows only {let_in} on the line'
            return "part-filled containers", why
    is_chain = len(plant.products) == len(plant.sources) == plant.stations[0].pieces == 1
    if not is_chain or line.control.has_loops or any(value_of(s.batch, design) > 1 for s in line.stations):
        why = f"the line's {limit} cards are tied up in parts that wait for others, to fill a container, a batch, an "
        return "too few cards for the whole line", f"{why}assembly or an order, so raise control.cards"
    why = f"{limit - jam.reach} of CONWIP's {limit} cards sit in containers that cannot be filled"
    why += f", and the other {jam.reach} are too few for an order of {jam.needs}" if jam.reach else ""
    return "part-filled containers", f"{why}, so add cards or use smaller containers"


def explain_standstill(line: Line, design: Mapping[str, int]) -> str:
    """Return why a run delivered nothing, though the line had not jammed."""
    length, day = format_time(line.run.length), line.calendar.day
    if line.customer and min(stream.gaps.mean for stream in line.order_streams) > line.run.length:
        return f"the customer does not come within the run's {length}: raise run.length"
    times = {}
    for operation in line.network.operations:
        table = operation.table
        size, batch = value_of(table.size, design), value_of(table.batch, design)
        times[operation.name] = cycle_time(table, batch) * math.ceil(size / batch) + working_delay(table.delay, day)
    causes = f'"{max(times, key=times.__getitem__)}" takes longest over a container'
    causes += ", the supplier may come too seldom" if line.supplier else ""
    causes += ", a station or a resource may be off" if line.staffing.all_hours else ""
    causes += ", the levelling's pitch may be too long" if line.levelling else ""
    causes += ", and orders may be too large or too urgent" if line.orders else ""
    return f"nothing reached the customer in the run's {length} ({causes}): raise run.length or check these"
