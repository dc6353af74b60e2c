"""A scenario's facts in plain words: what a player needs to reason about it, before any run."""

from collections.abc import Iterator, Sequence
from functools import singledispatch
from typing import NamedTuple

from kanbanlab.coach.spread import in_words
from kanbanlab.evaluation import figures
from kanbanlab.quantities.durations import format_time
from kanbanlab.quantities.times_of_day import WEEKDAYS, Span, span_text, time_of_day_text
from kanbanlab.quantities.units import DAY
from kanbanlab.scenario import tables
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.capacity import capacities, shared
from kanbanlab.scenario.cell import ReworkCell
from kanbanlab.scenario.chain import SupplyChain
from kanbanlab.scenario.distributions import Distribution
from kanbanlab.scenario.knobs import Design, value_of
from kanbanlab.scenario.line import WHOLE_PIECE, Line
from kanbanlab.scenario.network import Operation
from kanbanlab.scenario.overrides import CHANGED
from kanbanlab.simulation.rules import walking_time

CHANGE = "change"
_TASKS = {"work": "work", "setup": "set-ups", "repair": "repairs"}


class Paragraph(NamedTuple):
    subject: str
    text: str


@singledispatch
def data_sheet(scenario: Scenario, design: Design) -> list[Paragraph]:
    """Describe a scenario in paragraphs. The most important entries come first."""
    raise NotImplementedError


def assumptions(scenario: Scenario) -> list[str]:
    """Return why each thing was assumed, in the file's own words."""
    reasons = (reason for reason in scenario.source.assumed.values() if reason != CHANGED)
    return list(dict.fromkeys(" ".join(reason.split()) for reason in reasons))


def _changes(line: Line, design: Design) -> Iterator[Paragraph]:
    def into_the_run(time: int) -> str:
        days = time / line.calendar.day
        return f"{days:.4g} working days" if days > 1 else format_time(time)

    for loop in line.loops:
        if loop.adaptive:
            extra, release, capture = (value_of(setting, design) for _, setting in loop.adaptive)
            rule = f"go in while fewer than {release} containers are full, and come out at {capture} or more"
            yield Paragraph(f"{loop.name} cards", f"Up to {extra} extra cards {rule}.")
    for event in line.events:
        start = f"After {into_the_run(event.at)}" if event.at else "From the start"
        what = f"is multiplied by {event.factor:g}" + (f", over {into_the_run(event.over)}" if event.over else "")
        if event.history:
            what = f"follows a history of {len(event.history)} periods, from {min(event.history):g} to "
            what += f"{max(event.history):g} in each {into_the_run(event.every)}"
        end = "" if event.until is None else f" It goes back after {into_the_run(event.until)}."
        yield Paragraph(CHANGE, f"{start}, {event.changes} {what}.{end}")


@data_sheet.register
def _line(line: Line, design: Design) -> list[Paragraph]:
    most = capacities(line, design)
    slowest = [name for name, rate in most.items() if rate <= min(most.values()) * (1 + 1e-9)]
    who = "Each station" if len(slowest) == len(most) > 1 else f"The slowest station, {slowest[0]},"
    if all(station.name != slowest[0] for station in line.stations):
        who = f"With {slowest[0]}, the line"
    limit = f"{who} could make {_rate(line, min(most.values()))} if it never waited"
    limit += " or changed over." if any(o.table.changeover for o in line.network.operations) else "."
    entries = [Paragraph("capacity", limit), *_customer(line)]
    for node in line.network.stations:
        operations = [line.network.operations[at] for at in node.operations]
        sentences = [*_work(line, design, operations), f"It could make {_rate(line, most[node.name])}."]
        entries.append(Paragraph(node.name, " ".join(sentences)))
    for resource in line.resources:
        allows = f" That allows {_rate(line, most[name])}." if (name := shared(resource.name)) in most else ""
        cost = f" Each costs {resource.cost:g} an hour." if resource.cost else ""
        count = f"There {'is' if (units := value_of(resource.count, design)) == 1 else 'are'} {units}"
        entries.append(Paragraph(resource.name, f"{count}{_hours(resource.works, resource.days)}.{allows}{cost}"))
    entries += [Paragraph(supplier.name, _supplier(line, supplier, design)) for supplier in line.suppliers]
    return [*entries, *_feeding(line), *_rules(line, design), *_changes(line, design)]


def _rate(line: Line, rate: float) -> str:
    return figures.rounded(line, "throughput", rate) + figures.scale(line, "throughput", rate)[1]


def _count(value: float) -> str:
    return f"{round(value, 1):,g}"


def _work(line: Line, design: Design, operations: list[Operation]) -> Iterator[str]:
    plant, table, scales = line.network, operations[0].table, line.time_scales(design)
    batch, machines = value_of(table.batch, design), value_of(table.machines, design)

    def shortened(dist: Distribution, stream: str) -> str:
        return in_words(dist, lambda time: format_time(time * scales.get(stream.casefold(), 1.0)))

    def own(operation: Operation) -> Iterator[str]:
        table = operation.table
        yield f"{f'A batch of {batch}' if batch > 1 else 'A part'} takes {in_words(table.time)}."
        if (size := value_of(table.size, design)) > 1:
            yield f"A container holds {size}."
        if table.changeover and len(operations) > 1:
            yield f"A changeover takes {shortened(table.changeover, f'{operation.name}/changeover')}."
        if operation.lot:
            yield f"A run is {value_of(operation.lot, design)} containers."
        if table.scrap:
            yield f"{table.scrap * 100:.3g}% are scrapped."
        if table.rework:
            yield f"{table.rework * 100:.3g}% are worked again."

    by_product = {plant.products[operation.product].name: list(own(operation)) for operation in operations}
    shared = [one for one in next(iter(by_product.values())) if all(one in own for own in by_product.values())]
    yield from shared
    for product, sentences in by_product.items():
        yield from (f"For {product}, {one[:1].lower()}{one[1:]}" for one in sentences if one not in shared)
    if len(operations) < len(plant.products):
        yield f"Only {' and '.join(by_product)} come{'s' if len(by_product) == 1 else ''} here."
    node = plant.stations[operations[0].station]
    if sum(node.inputs.values()) > 1:
        pieces = (f"{count} from {plant.stations[giver].name}" for giver, count in node.inputs.items())
        yield f"Each part needs {' and '.join(pieces)}."
    if machines > 1:
        yield f"It has {machines} machines."
    if table.works or table.days:
        yield f"It works only{_hours(table.works, table.days)}."
    sets_up = table.setup or any(operation.table.changeover for operation in operations)
    needs = {task: name for task, name in table.needs if name and (sets_up or task != "setup")}
    for resource in dict.fromkeys(needs.values()):
        tasks = [_TASKS[task] for task, name in needs.items() if name == resource]
        yield f"It needs the {resource} for {' and '.join(tasks)}."
    if table.setup:
        yield f"The set-up for each container takes {shortened(table.setup, f'{table.name}/setup')}."
    if table.uptime and table.repair:
        repair = shortened(table.repair, f"{table.name}/repair")
        yield f"It breaks down after {format_time(table.uptime.mean)} of work on average. A repair takes {repair}."
    if table.delay:
        yield f"A full container is ready after {in_words(table.delay)}."
    if table.withdrawal:
        yield f"Fetching a container takes {in_words(table.withdrawal.travel)}."
    if table.holding:
        yield f"A part that waits after it costs {table.holding:g} an hour."


def _hours(works: Sequence[Span], days: Sequence[int]) -> str:
    """Return words such as " from 06:00-14:00 on Mon, Tue", or nothing for someone who is always there."""
    spans = " and ".join(f"from {span_text(span).replace('-', ' to ')}" for span in works)
    return (f" {spans}" if works else "") + (f" on {', '.join(WEEKDAYS[day][:3] for day in days)}" if days else "")


def _visits(line: Line, visitor: tables.Visitor) -> str:
    works = visitor.works if isinstance(visitor, tables.Customer) else ()
    if visitor.every:
        return f"every {in_words(visitor.every)}{_hours(works, visitor.days)}"
    times = ", ".join(time_of_day_text(line.calendar.opens + time) for time in visitor.at)
    return f"at {times}{_hours((), visitor.days)}" if visitor.days else f"each day at {times}"


def demand_rate(line: Line) -> str:
    """Word the customer's demand, or return an empty text if there are no orders."""
    return _rate(line, line.usual_demand * line.rate_unit) if line.orders else ""


def _orders(line: Line, customer: tables.Customer) -> str:
    if not line.stated_demands:
        return f"An order comes {_visits(line, customer)}."
    spread = f"unevenly, with a CV of {customer.cv:g}" if customer.cv else "evenly"
    if customer.at:
        return f"It is shared {spread} among visits {_visits(line, customer)}."
    gap = format_time(customer.quantity.mean * line.ordering_hours.share / line.usual_demand)
    return f"An order comes every {gap}, {spread}{_hours(customer.works, customer.days)}."


def _customer(line: Line) -> Iterator[Paragraph]:
    if not (customer := line.customer):
        yield Paragraph("demand", "All that is finished is sold at once.")
    elif not line.orders:
        yield Paragraph(customer.name, f"Comes {_visits(line, customer)}, and takes every full container.")
    else:
        text = f"Demand is {demand_rate(line)}. {_orders(line, customer)}"
        if customer.quantity.mean != 1:
            text += f" It is for {in_words(customer.quantity, _count)}, and is served only whole."
        due = f"within {in_words(customer.due)}" if customer.due and customer.due.mean else "at once"
        fate = "is lost" if customer.if_short == "leave" else "waits, and is late"
        yield Paragraph(customer.name, f"{text} If it cannot be served {due}, it {fate}.")
    if line.products:
        yield Paragraph("mix", ", ".join(f"{one.share:.0%} {one.name}" for one in line.network.products) + ".")


def _supplier(line: Line, supplier: tables.Supplier, design: Design) -> str:
    size, gaps = value_of(supplier.size, design), line.gaps_of(supplier)
    text = f"Sends a container for each free card, {_visits(line, supplier) if gaps else 'at once'}."
    text += f" It arrives after {in_words(supplier.delay)}." if supplier.delay else ""
    if supplier.pack > 1:
        return (
            f"{text} A container holds {size} pack{'s' if size > 1 else ''} of {supplier.pack}, and stock counts packs."
        )
    return f"{text} A container holds {size}."


def _feeding(line: Line) -> Iterator[Paragraph]:
    if not (spiders := line.spiders):
        return
    shares = [variant.share for variant in line.variants] or [1.0]
    uses = []
    for component in line.components:
        use = sum(share * own[component.name] for share, own in zip(shares, line.uses, strict=True)) / WHOLE_PIECE
        uses.append(f"{use:.3g} of {component.name}")
    yield Paragraph("bins", f"On average, a part uses {', '.join(uses)}.")
    walk = format_time(walking_time(spiders, len(line.stations)))
    handling = format_time(spiders.bin_at_line.mean + spiders.bin_in_supermarket.mean)
    tour = f"A tour is {walk} of walking, and about {handling} more for each bin."
    yield Paragraph("spiders", f"{tour} A cart holds {spiders.cart:,} pieces.")


def _rules(line: Line, design: Design) -> Iterator[Paragraph]:
    if line.control.kind == "push":
        yield Paragraph("control", "There are no cards: each station works whenever it has input.")
    elif line.conwip:
        yield Paragraph("control", f"At most {value_of(line.conwip, design)} jobs are in the line at once.")
    if line.levelling:
        yield Paragraph("levelling", f"The box releases one card every {format_time(line.levelling.pitch)}.")
    for one in line.improvements:
        what = {"setup": "set-up"}.get(one.shortens, one.shortens)
        yield Paragraph(
            one.name, f"Each level costs {one.price}, and takes {one.by:.0%} off {one.station}'s {what} time."
        )
    if costs := line.costs:
        prices = {
            "room for a piece in a bin": costs.bin_piece,
            "a spider": costs.spider,
            "a late part or a station with no component": costs.backlog,
        }
        if listed := [f"{price:g} for {what}" for what, price in prices.items() if price]:
            yield Paragraph("costs", f"Each hour: {', '.join(listed)}.")
    if line.run.start == "full" and line.control.kind != "push":
        yield Paragraph("start", "A run begins with the loops full.")
    if line.calendar.day < DAY:
        yield Paragraph("day", f"A working day has {format_time(line.calendar.day)}.")


@data_sheet.register
def _chain(chain: SupplyChain, design: Design) -> list[Paragraph]:
    raw = f"An order costs {chain.raw.ordering:,g}. Holding a unit for a year costs {chain.raw.holding:,g}."
    plants = [
        Paragraph(
            plant.name,
            f"It could make {plant.rate:,g} a year. A set-up costs {plant.setup:,g}, a shipment {plant.shipping:,g}, "
            f"and holding a unit for a year {plant.holding:,g}.",
        )
        for plant in chain.plants
    ]
    return [Paragraph("demand", f"{chain.demand:,} a year."), Paragraph("raw material", raw), *plants]


@data_sheet.register
def _cell(cell: ReworkCell, design: Design) -> list[Paragraph]:
    entries = []
    for product in cell.products:
        entries.append(Paragraph(product.name, f"Demand is {product.demand:,} a year."))
        for number, s in enumerate(product.stages, 1):
            text = (
                f"It could make {s.rate:,g} a year, of which {s.good:.0%} are good, and rework {s.rework_rate:,g}. "
                f"A set-up costs {s.setup:,g}, changing to rework and back {s.setup_to_rework + s.setup_from_rework:,g}"
                f", and a shipment {s.shipping:,g}. Holding a part for a year costs {s.holding:,g}, or "
                f"{s.rework_holding:,g} while it waits for rework."
            )
            entries.append(Paragraph(f"station {number}", text))
    return entries
