"""What a scenario or a change says to no effect, or to another effect than its author may expect."""

from collections.abc import Iterator, Mapping

from kanbanlab.quantities.units import units_in
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.overrides import leaves
from kanbanlab.scenario.relative import is_relative, is_share
from kanbanlab.scenario.tables import Costs, Station

# In a run of so many days, one that is cut short changes no figure by more than 1%.
_ENOUGH_PERIODS = 100


def remarks_on(scenario: Scenario) -> list[str]:
    if not isinstance(scenario, Line):
        return []
    unused = [f"{_listed(fields)} no effect, {reason}." for fields, reason in _unused(scenario) if fields]
    return [*unused, *_assumed_periods(scenario), *_broken_periods(scenario)]


def unpriced_resources(scenario: Scenario) -> list[str]:
    """Warn of each resource that a search may add to, with nothing in the goal to hold it back."""
    is_charged = "cost" in scenario.goal_in_force.metrics
    return [
        f"the goal sets no price on {one.name}, so one more costs the search nothing. Hold {one.count} still, as in "
        f'{one.count}={scenario.knobs[str(one.count)].start}, or give the resource a "cost" and minimize that.'
        for one in (scenario.resources if isinstance(scenario, Line) else ())
        if one.count in scenario.free_knobs and not (is_charged and one.cost)
    ]


def _broken_periods(line: Line) -> Iterator[str]:
    period = max((hours.period for hours in line.staffing.all_hours), default=1)
    if line.run.length % period and line.run.length < _ENOUGH_PERIODS * period:
        unit = "days" if period == line.calendar.day else "weeks"
        yield f"run.length is not a whole number of {unit}, so some working hours count more often than others."


def _listed(fields: list[str]) -> str:
    more = f" and {len(fields) - 3} more" if len(fields) > 3 else ""
    return f"{', '.join(fields[:3])}{more} {'has' if len(fields) == 1 else 'have'}"


def _unused(line: Line) -> Iterator[tuple[list[str], str]]:
    """Yield the groups of fields that do nothing, each with the reason."""
    kind, costs = line.control.kind, line.costs or Costs()
    if not line.control.has_loops:
        own = [field for s in line.stations for field in _given(s, "cards", "release", "trigger", "lot", "adaptive")]
        own += [f"{s.name}.withdrawal.cards" for s in line.stations if s.withdrawal]
        yield own, f"since under {'CONWIP' if line.conwip else kind} the stations have no cards of their own"
    if line.control.cards and not line.conwip:
        yield ["control.cards"], f"since control.kind is {kind}, and not conwip or hybrid"
    late = [f"the event on {event.changes}" for event in line.events if event.at >= line.run.length]
    yield late, "since it begins after the run has ended"
    if line.run.start == "full" and kind == "push":
        yield ["run.start"], "since under push there are no loops to fill"
    needed = {number for post in line.staffing.posts for number in post.needs}
    yield (
        [f"the resource {one.name}" for at, one in enumerate(line.resources) if at not in needed],
        "since no station needs it",
    )
    yield [f"{s.name}.needs.repair" for s in line.stations if s.needs.repair and not s.repair], "since it never fails"
    yield from _unused_by_products(line)
    used = {setting for setting, _, _ in line.settings()} | {bought.level for bought in line.improvements}
    yield [f"the knob {name}" for name in line.knobs if name not in used], "since no field in use names it"
    if (line.run.screening or 0) > line.replications:
        yield ["run.screening"], f"since a search never runs a design more than run.replications ({line.replications})"
    if not line.spiders:
        yield [f"costs.{key}" for key in ("bin_piece", "spider") if getattr(costs, key)], "since there are no spiders"
        yield [f"the variant {variant.name}" for variant in line.variants], "since there are no components"
        if costs.backlog and not (line.orders and line.orders.if_short == "wait"):
            yield ["costs.backlog"], 'since no order waits (see customer.if_short = "wait")'
    idle = [c.name for c in line.components if not any(uses[c.name] for uses in line.uses)]
    yield [f"the component {name}" for name in idle], "since no variant uses it"


def _given(station: Station, *keys: str) -> list[str]:
    """Return those of these fields that the station, or a product at it, gives."""
    tables = {station.name: station, **{f"{station.name}.product.{name}": own for name, own in station.product.items()}}
    return [f"{path}.{key}" for path, table in tables.items() for key in keys if key in table.model_fields_set]


def _unused_by_products(line: Line) -> Iterator[tuple[list[str], str]]:
    network = line.network
    alone, untriggered, in_turn, skipped, replaced = [], [], [], [], []
    for station, node in zip(line.stations, network.stations, strict=True):
        operations = [network.operations[at] for at in node.operations]
        if len(operations) == 1:
            alone += _given(station, "changeover", "sequence", "trigger", "lot")
        elif not node.cycles and line.control.has_loops:
            untriggered += _given(station, "trigger", "lot")
        elif all(operation.rota is not None for operation in operations):
            in_turn += _given(station, "sequence")
        for name, own in station.product.items():
            skipped += [
                f"{station.name}.product.{name}.{k}" for k in sorted(own.model_fields_set - {"skip"}) if own.skip
            ]
        visiting = [own for own in station.product.values() if not own.skip]
        # The station's cards and trigger are where each product's knob starts, so they are never called unused.
        for key in ("time", "size", "scrap", "rework", "changeover") if len(visiting) == len(operations) else ():
            if key in station.model_fields_set and all(key in own.model_fields_set for own in visiting):
                replaced.append(f"{station.name}.{key}")
    yield alone, "since only one product is made there"
    yield untriggered, 'since a trigger or a lot needs sequence = "cycle"'
    yield in_turn, "since the products take turns there, by their shares"
    yield skipped, "since the product skips that station"
    yield replaced, "since each product gives its own"
    if line.levelling and not (line.orders or network.rotas):
        shares = [f"{product.name}.share" for product in line.products if product.share]
        yield shares, "since there are no orders, and the levelling pattern sets the mix"


def _assumed_periods(line: Line) -> Iterator[str]:
    written = " ".join(str(value) for _, value in leaves(line.document))
    named = {line.run.rate_per, *units_in(written)}
    calendar = line.calendar
    for unit in ("shift", "week", "month", "year"):
        if unit in named and not getattr(calendar, unit):
            yield f"a {unit} is taken as {calendar.periods.length_text(unit)}. If yours differs, set calendar.{unit}."


def remarks_on_change(before: Scenario, after: Scenario, changes: Mapping[str, object]) -> list[str]:
    varying = {path.casefold() for path, value in leaves(before.document) if isinstance(value, dict)}
    remarks = [text for text in remarks_on(after) if text not in remarks_on(before)]
    for field, value in changes.items():
        if field.casefold() in varying and not (
            isinstance(value, dict | list) or is_relative(value) or is_share(value)
        ):
            remarks.append(f"{field} varied, and is now constant. To keep its spread, change it as in {field}=+10%.")
    if isinstance(before, Line) and isinstance(after, Line):
        scaled = {field.casefold() for field, value in changes.items() if is_relative(value) and "%" in str(value)}
        for old, new in zip(before.stations, after.stations, strict=False):
            if f"{new.name}.uptime".casefold() in scaled:
                remarks.append(
                    f"a signed change to {new.name}.uptime changes the time between failures. The station is now up "
                    f"{1 - new.share_down:.1%} of the time, and was {1 - old.share_down:.1%}. "
                    f"To set that share itself, write it with no sign, as in {new.name}.uptime=90%."
                )
    return remarks
