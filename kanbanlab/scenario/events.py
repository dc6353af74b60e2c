"""What changes in the course of a run. Each event is a factor over time on one or more named random streams."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple, Self

from pydantic import model_validator

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError, pick
from kanbanlab.quantities.numbers import parse_number
from kanbanlab.quantities.shares import parse_fraction
from kanbanlab.scenario import fields, tables
from kanbanlab.scenario.fields import Name, Table, Time
from kanbanlab.scenario.metrics import of_product
from kanbanlab.scenario.network import Network

MOST_EVENTS = 100
MOST_STEPS = 5000
MOST_FACTOR = 1000
RAMP_STEPS = 20
DEMAND = "demand"
# The streams that draw each order's product, and each part's variant.
PRODUCTS, VARIANTS = "/products", "/variants"


def _history(value: object) -> tuple[float, ...]:
    if isinstance(value, str):
        raise InputError("a sheet can be named only in a scenario's or season's own file. Here, list the numbers")
    if not isinstance(value, list | tuple) or not 0 < len(value) <= MOST_STEPS:
        raise InputError(f"needs a list of 1 to {MOST_STEPS:,} numbers, or the name of a sheet")
    if min(numbers := tuple(map(parse_number, value))) < 0:
        raise InputError("needs numbers of 0 or more")
    return numbers


_FACTOR = fields.Reading(parse_fraction, {"type": ["number", "string"], "minimum": 0})
_HISTORY = fields.Reading(_history, {"type": ["array", "string"], "items": {"type": "number", "minimum": 0}})


class Event(Table):
    """Its times count from the end of the warm-up."""

    name: Name | None = None
    changes: Name = DEMAND
    at: Time = 0
    factor: Annotated[float, _FACTOR] = 1.0
    over: Time = 0
    until: Time | None = None
    history: Annotated[tuple[float, ...], _HISTORY] = ()
    column: Name | None = None
    every: Time = 0

    @model_validator(mode="after")
    def _check_event(self) -> Self:
        if bool(self.history) == ("factor" in self.model_fields_set):
            raise InputError('needs either a "factor" or a "history"')
        if bool(self.history) != bool(self.every):
            raise InputError('"history" and "every", the time that each of its numbers covers, go together')
        if self.history and (self.over or self.until is not None):
            raise InputError('a history takes no "over" or "until"')
        if self.until is not None and self.until < self.at + max(1, self.over):
            raise InputError('"until" needs to be later than "at", and no earlier than the end of the ramp')
        return self

    def steps(self, usual_demand: float) -> "Steps":
        """Return the factors that the event sets over time.

        `usual_demand` is the parts that the [customer] table orders in a millisecond.
        """
        found = {0: 1.0}
        if self.history:
            usual = usual_demand * self.every if self.changes.casefold() == DEMAND else 1.0
            found |= {self.at + number * self.every: value / usual for number, value in enumerate(self.history)}
        else:
            found |= _ramp(self.at, self.over, 1.0, self.factor)
            found |= {} if self.until is None else _ramp(self.until, self.over, self.factor, 1.0)
        return Steps(tuple(found), tuple(found.values()))


class Period(NamedTuple):
    """The part of the measured run in which an event lasts."""

    name: str
    start: int
    end: int
    # Only a period with a name of its own can be named in a goal.
    is_named: bool

    @property
    def metric(self) -> str:
        return of_product(self.name, "service_level")


def periods_of(events: Sequence[Event], length: int) -> tuple[Period, ...]:
    """Return the period of each event that lasts for a part of the run. A history has no one period."""
    periods: dict[str, Period] = {}
    for number, event in enumerate(events, 1):
        name = event.name if event.name and event.name not in periods else f"event {number}"
        end = length if event.until is None else min(length, event.until + event.over)
        if not event.history and 0 < end - event.at < length:
            periods[name] = Period(name, event.at, end, name == event.name)
    return tuple(periods.values())


def _ramp(start: int, over: int, first: float, last: float) -> dict[int, float]:
    shares = [(start + over * step // RAMP_STEPS, (step + 0.5) / RAMP_STEPS) for step in range(RAMP_STEPS)]
    return {time: first + (last - first) * share for time, share in shares} | {start + over: last}


class Steps(NamedTuple):
    """A factor that holds from each time to the next. The first time is 0."""

    times: tuple[int, ...] = (0,)
    factors: tuple[float, ...] = (1.0,)

    def at(self, time: int) -> float:
        return self.factors[bisect_right(self.times, time) - 1]

    def spells(self, end: int) -> list[tuple[int, float]]:
        """Return how long each factor holds before `end`."""
        ends = [*self.times[1:], end]
        return [(min(to, end) - at, f) for at, to, f in zip(self.times, ends, self.factors, strict=True) if at < end]


def moments_of(several: Sequence[Steps]) -> tuple[int, ...]:
    return tuple(sorted({0, *(time for steps in several for time in steps.times)}))


class Changes(NamedTuple):
    """A line's events, put together."""

    demand: Steps | None
    # By the name of a stream of times.
    times: dict[str, Steps]
    # For PRODUCTS and VARIANTS: a factor on the share of each.
    mixes: dict[str, list[Steps]]

    @property
    def moments(self) -> tuple[int, ...]:
        mixes = [steps for mix in self.mixes.values() for steps in mix]
        return moments_of([self.demand or Steps(), *self.times.values(), *mixes])

    def shares(self, mix: str, usual: Sequence[float], time: int) -> list[float]:
        if mix not in self.mixes:
            return list(usual)
        weights = [share * steps.at(time) for share, steps in zip(usual, self.mixes[mix], strict=True)]
        return [weight / add_up(weights) for weight in weights]


def changes_of(
    events: Sequence[Event], plant: Network, variants: Sequence[tables.Variant], usual_demand: float
) -> Changes:
    """Gather what the events change. Events on one thing multiply."""
    targets: dict[str, list[str | tuple[str, int]]] = {DEMAND: [DEMAND]} if usual_demand else {}
    for field, stream in _times_in(plant):
        targets.setdefault(field, []).append(stream.casefold())
    mixes = {PRODUCTS: [one.name for one in plant.products if usual_demand], VARIANTS: [one.name for one in variants]}
    for mix, names in mixes.items():
        targets |= {f"{name}.share": [(mix, at)] for at, name in enumerate(names) if len(names) > 1}
    found: dict[str | tuple[str, int], list[Steps]] = {}
    for event in events:
        if event.changes.casefold() == DEMAND and not usual_demand:
            raise InputError('event: demand can change only where a [customer] has kind = "orders"')
        for target in dict.fromkeys(targets[pick("thing for an event to change:", event.changes, targets)]):
            found.setdefault(target, []).append(event.steps(usual_demand))
    if len(events) > MOST_EVENTS or len(moments_of([one for own in found.values() for one in own])) > MOST_STEPS:
        raise InputError(f"event: there may be {MOST_EVENTS} at most, with {MOST_STEPS:,} steps in all")
    joined = {target: _multiplied(own, 0 if target == DEMAND else 1 / MOST_FACTOR) for target, own in found.items()}
    changed = {target[0] for target in joined if isinstance(target, tuple)}
    return Changes(
        joined.pop(DEMAND, None),
        {target: steps for target, steps in joined.items() if isinstance(target, str)},
        {mix: [joined.get((mix, at), Steps()) for at in range(len(mixes[mix]))] for mix in changed},
    )


def _multiplied(several: list[Steps], least: float) -> Steps:
    times = moments_of(several)
    factors = tuple(math.prod(steps.at(time) for steps in several) for time in times)
    if wrong := [factor for factor in factors if not least <= factor <= MOST_FACTOR]:
        raise InputError(f"event: a factor comes to {wrong[0]:g}, and needs to be from {least:g} to {MOST_FACTOR:,}")
    return Steps(times, factors)


def _times_in(plant: Network) -> Iterator[tuple[str, str]]:
    """Yield each time that an event may change, by its dotted name, with a stream that draws it."""
    for one in plant.operations:
        table = one.table
        for key in ("time", "changeover", "delay"):
            if getattr(table, key):
                yield from ((f"{field}.{key}", f"{one.name}/{key}") for field in (table.name, one.field))
        for key in ("setup", "uptime", "repair"):
            if getattr(table, key):
                yield f"{table.name}.{key}", f"{table.name}/{key}"
    for loop in plant.loops:
        if loop.kind == "supplier" and loop.delay:
            yield f"{loop.name}.delay", f"{loop.name}/delay"
        if loop.kind == "bin":
            yield "spiders.bin_at_line", "/bin at line"
            yield "spiders.bin_in_supermarket", "/bin in supermarket"
