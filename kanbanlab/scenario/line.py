"""A production line: its tables put together and checked against each other."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, Self

from pydantic import Field, model_validator

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError, naming, pick
from kanbanlab.quantities.calendar import unit_length
from kanbanlab.quantities.durations import format_time
from kanbanlab.scenario import fields, tables, visits
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.distributions import Distribution
from kanbanlab.scenario.events import Changes, Event, Period, changes_of, periods_of
from kanbanlab.scenario.fields import Name, OneOrMore, Setting
from kanbanlab.scenario.hours import Hours
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.metrics import of_product
from kanbanlab.scenario.network import LoopPlan, Network
from kanbanlab.scenario.staffing import Staffing, staffing_of
from kanbanlab.scenario.wiring import Wiring

MOST_STATIONS = 200
MOST_PRODUCTS = 200
MOST_COMPONENTS = 200
MOST_VARIANTS = 50
MOST_RESOURCES = 200
MOST_PARTS_IN_LOOP = 1_000_000
# A use of 0.5 is counted in whole thousandths, so that both engines round it alike.
WHOLE_PIECE = 1000


class Line(Scenario):
    part: Name = "parts"
    run: tables.Run
    calendar: tables.Calendar = tables.Calendar()
    control: tables.Control = tables.Control()
    levelling: tables.Levelling | None = None
    products: tuple[tables.Product, ...] = Field((), alias="product")
    suppliers: OneOrMore[tables.Supplier] = Field((), alias="supplier")
    resources: OneOrMore[tables.Resource] = Field((), alias="resource")
    stations: tuple[tables.Station, ...] = Field(alias="station")
    customer: tables.Customer | None = None
    components: tuple[tables.Component, ...] = Field((), alias="component")
    variants: tuple[tables.Variant, ...] = Field((), alias="variant")
    spiders: tables.Spiders | None = None
    improvements: tuple[tables.Improvement, ...] = Field((), alias="improvement")
    costs: tables.Costs | None = None
    events: tuple[Event, ...] = Field((), alias="event")

    @property
    def is_simulated(self) -> bool:
        return True

    @property
    def run_name(self) -> str:
        periods = self.calendar.periods._asdict()
        return next((name for name, length in periods.items() if length == self.run.length), "run")

    def card_loops(self) -> list[tuple[str, str, Setting]]:
        found = [(loop.name, loop.field, loop.cards) for loop in self.loops if loop.cards]
        return found + ([("the whole line", "control.cards", self.conwip)] if self.conwip else [])

    @property
    def replications(self) -> int:
        return self.run.replications

    @property
    def seed(self) -> int:
        return self.run.seed

    @property
    def rate_unit(self) -> int:
        return unit_length(self.run.rate_per, self.calendar.periods)

    @property
    def orders(self) -> tables.Customer | None:
        return self.customer if self.customer and self.customer.kind == "orders" else None

    @property
    def supplier(self) -> tables.Supplier | None:
        """The first, if there are several."""
        return self.suppliers[0] if self.suppliers else None

    @property
    def visitors(self) -> list[tables.Visitor]:
        return [*self.suppliers, *([self.customer] if self.customer else [])]

    @property
    def conwip(self) -> Setting | None:
        """The cards for the whole line, under CONWIP or hybrid control."""
        return self.control.cards if self.control.kind in ("conwip", "hybrid") else None

    @property
    def product_metrics(self) -> list[str]:
        """The metrics that each product has too."""
        return ["throughput", "stock", "lead_time", *(["service_level", "backlog"] if self.orders else [])]

    @property
    def metric_names(self) -> list[str]:
        names = ["throughput", "wip", "supplies", "stock", "lead_time", "cards"]
        if self.orders:
            names += ["service_level", "backlog"]
        if self.spiders:
            names += ["parts_shortage", "bin_capacity", "tour_time"]
        if self.improvements:
            names += ["spent"]
        if self.costs or any(station.holding for station in self.stations) or any(one.cost for one in self.resources):
            names += ["cost", "holding_cost", "backlog_cost"]
            names += ["stock_cost", "spider_cost"] if self.spiders else []
            names += ["resource_cost"] if self.resources else []
        names += [of_product(product.name, metric) for product in self.products for metric in self.product_metrics]
        return names + [period.metric for period in self.periods_in_goal]

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        """The periods of the events, each of which has a service level of its own."""
        return periods_of(self.events, self.run.length) if self.orders else ()

    @property
    def periods_in_goal(self) -> list[Period]:
        """The periods that the goal asks about. Only these are metrics, since each takes runs of its own."""
        asked, products = self.goal.metrics if self.goal else (), [product.name for product in self.products]
        return [period for period in self.periods if period.metric in asked and period.name not in products]

    @cached_property
    def network(self) -> Network:
        tables = (self.stations, self.products, self.suppliers, self.components, self.control, self.levelling)
        return Wiring(*tables, has_orders=bool(self.orders), demands=self.stated_demands).network()

    @cached_property
    def staffing(self) -> Staffing:
        return staffing_of(self.stations, self.resources, self.network, self.calendar)

    def gaps_of(self, visitor: tables.Visitor) -> Distribution | None:
        return visits.gaps_of(visitor, self.calendar)

    @cached_property
    def ordering_hours(self) -> Hours:
        return visits.ordering_hours(self.customer, self.calendar)

    @property
    def stated_demands(self) -> list[float]:
        """Each product's parts in a millisecond. Empty unless the file states a demand."""
        return visits.stated_demands(self.customer, self.products, self.calendar)

    @cached_property
    def order_streams(self) -> tuple[visits.OrderStream, ...]:
        """The customer's orders or pickups."""
        if not self.customer:
            return ()
        return visits.order_streams(self.customer, self.network.products, self.stated_demands, self.calendar)

    def orders_for(self, product: int) -> visits.OrderStream:
        """Return the stream that a product's orders come from."""
        return self.order_streams[min(product, len(self.order_streams) - 1)]

    @property
    def usual_demand(self) -> float:
        """The parts that are ordered in a millisecond, before any event."""
        rates = (stream.quantity.mean / stream.gaps.mean for stream in self.order_streams if self.orders)
        return add_up(rates) * self.ordering_hours.share

    def demand_at(self, moment: int) -> float:
        """Return the parts that are ordered in a millisecond, so long after the warm-up."""
        return self.usual_demand * (self.changes.demand.at(moment) if self.changes.demand else 1.0)

    @cached_property
    def changes(self) -> Changes:
        if not self.events:
            return Changes(None, {}, {})
        return changes_of(self.events, self.network, self.variants, self.usual_demand)

    @property
    def demand_factors(self) -> list[float]:
        """Each that holds at some time in the run."""
        return [factor for _, factor in self.changes.demand.spells(self.run.length)] if self.changes.demand else [1.0]

    @property
    def loops(self) -> tuple[LoopPlan, ...]:
        return self.network.loops

    @cached_property
    def uses(self) -> tuple[dict[str, int], ...]:
        """The thousandths of a piece that each variant takes of each component."""
        names = [component.name for component in self.components]
        if not self.variants:
            return (dict.fromkeys(names, WHOLE_PIECE),)
        return tuple(
            dict.fromkeys(names, 0)
            | {
                pick(f'component in variant "{variant.name}":', name, names): round(pieces * WHOLE_PIECE)
                for name, pieces in variant.uses.items()
            }
            for variant in self.variants
        )

    def settings(self) -> Iterator[tuple[Setting, str, int]]:
        """Yield each number that a knob may set, with what it is and the most that it may be."""
        for loop in self.loops:
            if loop.cards:
                yield loop.cards, f"{loop.name} cards", fields.MOST_CARDS
            if loop.adaptive:
                yield loop.adaptive.extra, f"{loop.name} extra cards", fields.MOST_CARDS
                yield loop.adaptive.release, f"{loop.name} release threshold", fields.MOST_CARDS
                yield loop.adaptive.capture, f"{loop.name} capture threshold", fields.MOST_CARDS
            if loop.kind != "withdrawal":
                yield loop.size, f"{loop.name} size", fields.MOST_SIZE
        for station in self.stations:
            yield station.machines, f"{station.name} machines", tables.MOST_MACHINES
            yield station.batch, f"{station.name} batch", tables.MOST_BATCH
        for operation in self.network.operations:
            if operation.trigger:
                yield operation.trigger, f"{operation.name} trigger", fields.MOST_CARDS
            if operation.lot:
                yield operation.lot, f"{operation.name} lot", fields.MOST_CARDS
        for resource in self.resources:
            yield resource.count, f"{resource.name} count", tables.MOST_UNITS
        if self.spiders:
            yield self.spiders.count, "water spiders", tables.MOST_SPIDERS
        if self.conwip:
            yield self.conwip, "line cards", fields.MOST_CARDS

    def time_scales(self, design: Mapping[str, int]) -> dict[str, float]:
        """Return what the improvements leave of each time that they shorten, by the name of its random stream."""
        scales: dict[str, float] = {}
        for improvement in self.improvements:
            left = [1 - improvement.by] * value_of(improvement.level, design)
            for stream in self._shortened_by(improvement):
                scales[stream] = math.prod(left, start=scales.get(stream, 1.0))
        return scales

    def _shortened_by(self, improvement: tables.Improvement) -> set[str]:
        """Return the random streams that an improvement shortens.

        Each product has a stream of its own for changeovers, and shares the station's others.
        """
        what = improvement.shortens
        return {
            f"{operation.name if what == 'changeover' else operation.table.name}/{what}".casefold()
            for operation in self.network.operations
            if operation.table.name.casefold() == improvement.station.casefold() and getattr(operation.table, what)
        }

    def most(self, setting: Setting) -> int:
        return self.knobs[setting].max if isinstance(setting, str) else setting

    def set_by(self, knob: str) -> list[str]:
        """Return the words for each thing that a knob sets."""
        settings = [what for setting, what, _ in self.settings() if setting == knob]
        return settings + [improvement.name for improvement in self.improvements if improvement.level == knob]

    def knob_label(self, name: str) -> str:
        set_here = self.set_by(name)
        if len(set_here) > 1:
            set_here = [f"{set_here[0].split()[-1]} in each loop"]
        return self.knobs[name].label or (set_here[0] if set_here else "not used")

    @model_validator(mode="before")
    @classmethod
    def _with_a_customer(cls, written: Any) -> Any:
        """Add the customer that products' demands imply."""
        products = written.get("product") if isinstance(written, dict) else None
        tables = (
            [fields.fold_keys(one) for one in products if isinstance(one, dict)] if isinstance(products, list) else []
        )
        return {"customer": {}} | written if any("demand" in table for table in tables) else written

    @model_validator(mode="after")
    def _check_tables(self) -> Self:
        for key, count, least, most in (
            ("station", len(self.stations), 1, MOST_STATIONS),
            ("product", len(self.products), 0, MOST_PRODUCTS),
            ("component", len(self.components), 0, MOST_COMPONENTS),
            ("resource", len(self.resources), 0, MOST_RESOURCES),
            ("variant", len(self.variants), 0, MOST_VARIANTS),
        ):
            if not least <= count <= most:
                raise InputError(f"needs {least} to {most} [[{key}]] tables, not {count}")
        _check_unique([station.name for station in self.stations], "station and bin")
        _check_unique([product.name for product in self.products], "product")
        _check_unique([resource.name for resource in self.resources], "resource")
        visits.check_demand(self.customer, self.products)
        shares = [product.share for product in self.products if product.share]
        if shares and (len(shares) < len(self.products) or abs(add_up(shares) - 1) > 0.011):
            raise InputError("product: each needs a share, and they need to add up to 1. For equal shares, give none")
        for visitor in self.visitors:
            key, day = type(visitor).__name__.lower(), format_time(self.calendar.day)
            if max(visitor.at, default=0) > self.calendar.day:
                raise InputError(f"{key}, at: times count from the opening, so none may be past {day}")
            with naming(key):
                self.gaps_of(visitor)
        with naming("customer"):
            assert self.ordering_hours
        if bool(self.components) != bool(self.spiders):
            raise InputError("[[component]] bins and [spiders] go together: give both or neither")
        if self.variants and abs(add_up(variant.share for variant in self.variants) - 1) > 0.011:
            raise InputError("variant: the shares need to add up to 1")
        if any(use > fields.MOST_SIZE * WHOLE_PIECE for uses in self.uses for use in uses.values()):
            raise InputError(f"variant, uses: a product may take at most {fields.MOST_SIZE:,} of a component")
        return self

    @model_validator(mode="after")
    def _check_loops(self) -> Self:
        _check_unique([loop.name for loop in self.loops], "station and bin")
        uses = Counter(setting for setting, _, _ in self.settings())
        needs_one = uses - Counter(loop.extra for loop in self.loops)
        for setting, what, most in self.settings():
            if self.most(setting) > most:
                raise InputError(f"knob {setting} sets {what}, so its max may be {most:,} at most")
            if isinstance(setting, str) and setting in needs_one and not self.knobs[setting].min:
                raise InputError(f"knob {setting} sets {what}, so its min needs to be at least 1")
        for loop in self.loops:
            if (self.most(loop.cards or 1) + self.most(loop.extra)) * self.most(
                loop.size
            ) * loop.pack > MOST_PARTS_IN_LOOP:
                limit = f"{MOST_PARTS_IN_LOOP:,}"
                raise InputError(f'"{loop.name}" could hold over {limit} parts: lower its cards or size')
        for node in self.network.stations:
            if self.most(self.conwip or 1) * node.pieces > MOST_PARTS_IN_LOOP:
                raise InputError(f'control.cards would let in over {MOST_PARTS_IN_LOOP:,} pieces at "{node.name}"')
        return self

    @model_validator(mode="after")
    def _check_what_follows(self) -> Self:
        """Work out what follows from the tables, so that a fault in it is found at once."""
        _ = self.order_streams, self.changes, self.staffing
        return self

    @model_validator(mode="after")
    def _check_improvements(self) -> Self:
        stations = {station.name: station for station in self.stations}
        for improvement in self.improvements:
            where = f'improvement "{improvement.name}":'
            station = stations[pick(f"station for {where}", improvement.station, stations)]
            if not self._shortened_by(improvement):
                raise InputError(f'{where} station "{station.name}" has no {improvement.shortens} to shorten')
            if self.most(improvement.level) > tables.MOST_LEVEL:
                raise InputError(f"{where} its level may be {tables.MOST_LEVEL} at most")
        return self


def _check_unique(names: list[str], what: str) -> None:
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise InputError(f'the name "{name}" is used twice: give each {what} its own')
        seen.add(name.casefold())
