"""The tables of a line's file, each checked on its own. docs/reference/scenarios.md defines every key."""

import re
from typing import Annotated, Any, Self

from pydantic import ValidationInfo, model_validator

from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.calendar import Periods
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.numbers import parse_number
from kanbanlab.quantities.times_of_day import parse_time_of_day
from kanbanlab.quantities.units import DAY, LONGEST_TIME, MINUTE, unit_name
from kanbanlab.scenario import fields
from kanbanlab.scenario.distributions import constant
from kanbanlab.scenario.fields import (
    Amount,
    Cards,
    Days,
    Delay,
    Demand,
    Gaps,
    Name,
    OneOrMore,
    Quantity,
    Release,
    Setting,
    Share,
    Size,
    Spread,
    Table,
    Time,
    VaryingTime,
    Works,
)
from kanbanlab.scenario.uptime import with_time_between_failures

MOST_MACHINES = 100
MOST_BATCH = 10_000
MOST_PIECES = 1000
MOST_SPIDERS = 50
MOST_UNITS = 1000
MOST_LEVEL = 100
MOST_REPLICATIONS = 10_000
MOST_SEED = 2**32 - 1


class Run(Table):
    length: Time
    warmup: Time = 0
    replications: Annotated[int, fields.whole(1, MOST_REPLICATIONS)] = 10
    screening: Annotated[int | None, fields.whole(1, MOST_REPLICATIONS)] = None
    rate_per: Annotated[str, fields.Reading(lambda value: unit_name(str(value)), fields.TEXT)] = "h"
    seed: Annotated[int, fields.whole(0, MOST_SEED)] = 1
    start: Annotated[str, fields.choice("empty", "full")] = "empty"

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        if not 0 < self.length <= LONGEST_TIME - self.warmup:
            raise InputError("length needs to be above 0 and, with the warmup, at most 100 years")
        return self


ClockTime = Annotated[int, fields.Reading(lambda value: round(parse_time(value)), fields.TIME)]


def _days(most: int) -> fields.Reading:
    def read(value: object) -> float:
        days = parse_number(re.sub(r"\s*d(ays?)?\s*$", "", str(value), flags=re.IGNORECASE))
        if not 1 <= days <= most:
            raise InputError(f"needs a number of working days from 1 to {most}, not {shown(value)}")
        return days

    return fields.Reading(read, {"type": ["number", "string"], "minimum": 1, "maximum": most})


class Calendar(Table):
    day: ClockTime = DAY
    shift: ClockTime = 0
    week: Annotated[float, _days(7)] = 0
    month: Annotated[float, _days(31)] = 0
    year: Annotated[float, _days(366)] = 0
    opens: Annotated[int, fields.Reading(parse_time_of_day, fields.TEXT)] = 0

    @model_validator(mode="after")
    def _check_day(self) -> Self:
        if not MINUTE <= self.day <= DAY:
            raise InputError("day needs to be from 1 min to 24 h")
        if self.shift > self.day:
            raise InputError("a shift cannot be longer than the day")
        return self

    @property
    def periods(self) -> Periods:
        return Periods.of(self.day, self.shift, self.week, self.month, self.year)


class Control(Table):
    kind: Annotated[str, fields.choice("kanban", "conwip", "hybrid", "push")] = "kanban"
    cards: Cards | None = None

    @model_validator(mode="after")
    def _check_cards(self) -> Self:
        if self.kind in ("conwip", "hybrid") and self.cards is None:
            raise InputError(f'{self.kind} needs "cards", the most parts allowed on the line')
        return self

    @property
    def has_loops(self) -> bool:
        """Whether each station has cards of its own."""
        return self.kind in ("kanban", "hybrid")


class Levelling(Table):
    """A heijunka box. At each pitch it releases one card, of the next product in the pattern."""

    pitch: Time
    pattern: OneOrMore[Name] = ()

    @model_validator(mode="after")
    def _check_pitch(self) -> Self:
        if not self.pitch:
            raise InputError("pitch needs to be above 0")
        return self


class Product(Table):
    name: Name
    share: Share | None = None
    demand: Demand | None = None

    @model_validator(mode="after")
    def _check_share(self) -> Self:
        if self.share is not None and self.share < 1e-9:
            raise InputError("share needs to be above 0: leave out a product that is never made")
        return self


class Adaptive(Table):
    """Adaptive kanban (Tardif and Maaseidvaag, 2001). The thresholds count the loop's full containers."""

    extra: Annotated[Setting, fields.setting(fields.MOST_CARDS, least=0)]
    release: Cards
    capture: Cards


class Withdrawal(Table):
    cards: Cards
    travel: VaryingTime


class WithdrawalCards(Table):
    cards: Cards


class ForProduct(Table):
    """What differs for one product at a station."""

    time: VaryingTime | None = None
    cards: Cards | None = None
    size: Size | None = None
    scrap: Share | None = None
    rework: Share | None = None
    changeover: VaryingTime | None = None
    trigger: Cards | None = None
    lot: Cards | None = None
    withdrawal: WithdrawalCards | None = None
    adaptive: Adaptive | None = None
    skip: bool = False


class Resource(Table):
    """Something that stations share, such as an operator."""

    name: Name
    count: Annotated[Setting, fields.setting(MOST_UNITS)] = 1
    works: Works = ()
    days: Days = ()
    # Of one unit, for each of its working hours.
    cost: Amount = 0.0


class Needs(Table):
    """The resource for each of a station's activities. `setup` covers changeovers."""

    work: Name | None = None
    setup: Name | None = None
    repair: Name | None = None


class Station(Table):
    name: Name
    # May be left out only if each product gives its own.
    time: VaryingTime = constant(0)
    cards: Cards | None = None
    size: Size = 1
    release: Release = "opened"
    delay: Delay = None
    scrap: Share = 0.0
    rework: Share = 0.0
    uptime: VaryingTime | None = None
    repair: VaryingTime | None = None
    machines: Annotated[Setting, fields.setting(MOST_MACHINES)] = 1
    setup: VaryingTime | None = None
    withdrawal: Withdrawal | None = None
    adaptive: Adaptive | None = None
    weight: Amount = 1.0
    holding: Amount = 0.0
    batch: Annotated[Setting, fields.setting(MOST_BATCH)] = 1
    inputs: dict[Name, Annotated[int, fields.whole(1, MOST_PIECES)]] | None = None
    changeover: VaryingTime | None = None
    sequence: Annotated[str, fields.choice("oldest", "cycle")] = "oldest"
    trigger: Cards = 1
    lot: Cards | None = None
    needs: Annotated[Needs, fields.OneName("work", "setup")] = Needs()
    works: Works = ()
    days: Days = ()
    product: dict[Name, ForProduct] = {}  # noqa: RUF012 (pydantic copies defaults)

    @property
    def good_share(self) -> float:
        """The share of the parts that it begins which end up good, after any rework."""
        return 1 - self.scrap / (1 - self.rework)

    @property
    def share_down(self) -> float:
        """The share of its time that a machine which always had work would spend in repair."""
        return self.repair.mean / (self.uptime.mean + self.repair.mean) if self.uptime and self.repair else 0.0

    def seen_by(self, product: ForProduct) -> Self | None:
        """Return the table with a product's own values put in, or None if the product skips the station."""
        own = {key: getattr(product, key) for key in product.model_fields_set - {"skip", "withdrawal"}}
        if product.withdrawal and self.withdrawal:
            own["withdrawal"] = self.withdrawal.model_copy(update={"cards": product.withdrawal.cards})
        return None if product.skip else self.model_copy(update=own)

    @model_validator(mode="before")
    @classmethod
    def _from_a_share_of_uptime(cls, written: Any, info: ValidationInfo) -> Any:
        if not isinstance(written, dict):
            return written
        return with_time_between_failures(fields.fold_keys(written), fields.context_of(info).periods)

    @model_validator(mode="after")
    def _check_station(self) -> Self:
        if "time" not in self.model_fields_set and not self.product:
            raise InputError('needs the key "time"')
        for name, own in [("part", ForProduct()), *((f'"{name}"', own) for name, own in self.product.items())]:
            if (seen := self.seen_by(own)) and seen.scrap + seen.rework >= 1:
                raise InputError(f"no {name} would ever be good: scrap and rework need to add up to less than 1")
            if own.withdrawal and not self.withdrawal:
                raise InputError(f'the withdrawal cards of {name} need the station\'s own "withdrawal" table')
        if (self.uptime is None) != (self.repair is None):
            raise InputError('"uptime" and "repair" go together: give both or neither')
        if self.uptime and self.uptime.mean < 1:
            raise InputError("uptime needs to be above 0, or the station never works")
        return self


class Visitor(Table):
    """Someone who comes `every` so often, or `at` fixed times after each day's opening."""

    every: Gaps | None = None
    at: OneOrMore[Time] = ()
    days: Days = ()

    @model_validator(mode="after")
    def _check_visits(self) -> Self:
        if self.every and self.at:
            raise InputError('give "every" or "at", not both')
        if self.every and self.every.mean < 1:
            raise InputError("every needs to be above 0")
        return self


class Supplier(Visitor):
    name: Name = "supplier"
    station: Name | None = None
    cards: Cards
    size: Size = 1
    pack: Annotated[int, fields.whole(1, fields.MOST_SIZE)] = 1
    release: Release = "opened"
    delay: Delay = None
    weight: Amount = 1.0
    adaptive: Adaptive | None = None

    @model_validator(mode="after")
    def _check_deliveries(self) -> Self:
        if not (self.every or self.at or self.delay):
            raise InputError('needs "every", "at" or "delay", to say when it delivers')
        if self.days and not self.at:
            raise InputError('"days" needs "at", the times at which it comes on those days')
        return self


class Customer(Visitor):
    name: Name = "customer"
    kind: Annotated[str, fields.choice("orders", "pickups")] = "orders"
    demand: Demand | None = None
    cv: Spread = 0.0
    mix: Annotated[str, fields.choice("even", "random")] = "even"
    works: Works = ()
    quantity: Quantity = constant(1)
    due: VaryingTime | None = None
    if_short: Annotated[str, fields.choice("leave", "wait")] = "leave"

    @model_validator(mode="after")
    def _check_orders(self) -> Self:
        if self.works and self.at:
            raise InputError('give "works" or "at", not both')
        for key in ("quantity", "due", "if_short"):
            if self.kind == "pickups" and key in self.model_fields_set:
                raise InputError(f'a pickup takes every full container, so "{key}" needs kind = "orders"')
        return self


class Component(Table):
    name: Name
    station: Name
    cards: Cards
    size: Size = 1
    release: Release = "emptied"
    adaptive: Adaptive | None = None
    weight: Amount = 1.0


class Variant(Table):
    name: Name
    share: Share
    uses: dict[Name, Amount] = {}  # noqa: RUF012


class Spiders(Table):
    count: Annotated[Setting, fields.setting(MOST_SPIDERS)]
    cart: Annotated[int, fields.whole(1, 10**9)]
    walk_to_line: Time
    walk_per_station: Time
    walk_back: Time
    walk_in_supermarket: Time
    bin_at_line: VaryingTime
    bin_in_supermarket: VaryingTime
    interval: Time | None = None


class Improvement(Table):
    """Each level takes a share off what is left of a station's repair, set-up or changeover time, at a price."""

    name: Name
    station: Name
    shortens: Annotated[str, fields.choice("repair", "setup", "changeover")]
    by: Share
    level: Annotated[Setting, fields.setting(MOST_LEVEL, least=0)]
    price: Annotated[int, fields.whole(0, 10**9)] = 1


class Costs(Table):
    """Each an hour."""

    bin_piece: Amount = 0.0
    spider: Amount = 0.0
    backlog: Amount = 0.0
