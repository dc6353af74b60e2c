"""When the customer and the suppliers come, and how a stated demand becomes orders."""

from collections.abc import Sequence
from typing import NamedTuple

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError
from kanbanlab.quantities.calendar import unit_length
from kanbanlab.quantities.rates import Rate
from kanbanlab.quantities.units import CLOCK_UNITS
from kanbanlab.scenario import tables
from kanbanlab.scenario.distributions import Distribution, constant, timetable, with_spread
from kanbanlab.scenario.fields import MOST_SIZE
from kanbanlab.scenario.hours import ALWAYS, Hours, days_in_the_week, hours_of
from kanbanlab.scenario.network import Product


class OrderStream(NamedTuple):
    """Visits of the customer, one after another."""

    # It ends the names of its random streams.
    suffix: str
    # In the customer's own working time.
    gaps: Distribution
    quantity: Distribution
    # None if each order's product is drawn by the shares.
    product: int | None


def gaps_of(visitor: tables.Visitor, calendar: tables.Calendar) -> Distribution | None:
    """Return the time between visits, or None for someone who keeps no times."""
    if not visitor.at:
        return visitor.every
    if not visitor.days:
        return timetable(visitor.at, calendar.day)
    times = tuple(day * calendar.day + time for day in visitor.days for time in visitor.at)
    return timetable(times, days_in_the_week(visitor.days, calendar) * calendar.day)


def ordering_hours(customer: tables.Customer | None, calendar: tables.Calendar) -> Hours:
    """Return the hours in which the time between orders runs. A timetable has its days in it already."""
    return hours_of(customer.works, customer.days, calendar) if customer and not customer.at else ALWAYS


def mean_demand(demand: Rate, customer: tables.Customer, calendar: tables.Calendar) -> float:
    """Return the parts in a millisecond of the plant's time. An hour, a shift and a day are the customer's own."""
    rate = demand.amount / unit_length(demand.per, calendar.periods)
    if demand.per in (*CLOCK_UNITS, "shift"):
        return rate * hours_of(customer.works, customer.days, calendar).share
    return rate * hours_of((), customer.days, calendar).share if demand.per == "day" else rate


def stated_demands(
    customer: tables.Customer | None, products: Sequence[tables.Product], calendar: tables.Calendar
) -> list[float]:
    """Return each product's `mean_demand`, or nothing if the file states no demand."""
    if customer and customer.demand:
        shares = [product.share or 1.0 for product in products] or [1.0]
        return [mean_demand(customer.demand, customer, calendar) * share / add_up(shares) for share in shares]
    return [mean_demand(product.demand, customer, calendar) for product in products if product.demand and customer]


def order_streams(
    customer: tables.Customer, products: Sequence[Product], demands: Sequence[float], calendar: tables.Calendar
) -> tuple[OrderStream, ...]:
    """Return one stream for all products or, where a stated demand has an even mix, one for each."""
    gaps, streams = gaps_of(customer, calendar), []
    if not demands:
        assert gaps
        return (OrderStream("", gaps, customer.quantity, None),)
    for at, demand in [(None, add_up(demands))] if customer.mix == "random" else enumerate(demands):
        suffix = f" {products[at].name}" if at is not None and products[at].name else ""
        if gaps:
            # A visit asks for at least one part if its quantity varies, so a small one cannot.
            parts = demand * gaps.mean
            stream = OrderStream(suffix, gaps, with_spread(parts, customer.cv) if parts >= 1 else constant(parts), at)
        else:
            gap = customer.quantity.mean * ordering_hours(customer, calendar).share / demand
            stream = OrderStream(suffix, with_spread(gap, customer.cv), customer.quantity, at)
        if stream.gaps.mean < 1 or stream.quantity.mean > MOST_SIZE:
            raise InputError(f"demand: is too high. Orders may be 1 ms apart, and for {MOST_SIZE:,} parts, at most")
        streams.append(stream)
    return tuple(streams)


def check_demand(customer: tables.Customer | None, products: Sequence[tables.Product]) -> None:
    """Check that the file says in just one way how much the customer wants."""
    with_a_demand = sum(bool(product.demand) for product in products)
    if with_a_demand and (with_a_demand < len(products) or any(product.share for product in products)):
        raise InputError('product: if one has a "demand", each needs one, and none a "share"')
    if not customer:
        return
    is_stated = bool(customer.demand or with_a_demand)
    if customer.demand and with_a_demand:
        raise InputError('customer: give a "demand" here or for each product, not both')
    if not (is_stated or customer.every or customer.at):
        raise InputError('customer: needs "every" or "at", to say when it comes, or a "demand" such as "960/day"')
    if is_stated and customer.every:
        raise InputError('customer: give "every" or a "demand", not both. To change a demand, write demand=+20%')
    if is_stated and customer.kind == "pickups":
        raise InputError('customer: a pickup takes every full container, so a "demand" needs kind = "orders"')
    if is_stated and customer.at and "quantity" in customer.model_fields_set:
        raise InputError('customer: with "at", the demand sets the quantity of each visit. Leave out "quantity"')
    if not is_stated and (keys := sorted(customer.model_fields_set & {"cv", "mix"})):
        raise InputError(f'customer: "{keys[0]}" says how a "demand" varies, and there is none')
