"""Settings such as demand=+20% and A.demand=300/day, on a line that may state its demand in any way."""

import re
from typing import Any

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError, pick
from kanbanlab.quantities.rates import is_a_rate
from kanbanlab.quantities.shares import parse_fraction
from kanbanlab.quantities.units import SECOND
from kanbanlab.scenario.fields import fold_keys, read_rate
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.relative import is_relative, scaled
from kanbanlab.scenario.visits import mean_demand

DEMAND = "demand"
_OF_PLAIN_ORDERS = re.compile(r"customer|(?P<owner>.+)\.(kind|share|every(\..*)?)")


def is_a_demand(field: str) -> bool:
    return field.strip().casefold().rpartition(".")[2] == DEMAND


def may_need_plain_orders(field: str) -> bool:
    """Tell whether a field may be one of orders that are given by `every` and by shares, and not by a stated demand."""
    return bool(_OF_PLAIN_ORDERS.fullmatch(field.strip().casefold()))


def needs_plain_orders(line: Line, field: str) -> bool:
    owners = {"customer", *(one.name.casefold() for one in (*line.products, line.customer) if one)}
    match = _OF_PLAIN_ORDERS.fullmatch(field.strip().casefold())
    return match is not None and (match["owner"] or "customer") in owners


def with_plain_orders(line: Line) -> dict[str, Any]:
    """Return the line's document with `every` and shares in place of a stated demand, and the same mean orders."""
    if not line.orders or line.orders.every or line.orders.at:
        return line.document
    gap, cv = line.orders.quantity.mean * line.ordering_hours.share / line.usual_demand, line.orders.cv
    every = f"{gap / SECOND:.9g} s"
    written = fold_keys(line.document.get("customer", {}))
    customer = {key: value for key, value in written.items() if key not in (DEMAND, "cv", "mix")}
    products = [{"name": one.name, "share": one.share} for one in line.network.products if one.name]
    customer["every"] = {"dist": "gamma", "mean": every, "cv": cv} if cv else every
    return line.document | {"customer": customer} | ({"product": products} if products else {})


def as_plain_changes(line: Line, field: str, value: object) -> dict[str, Any]:
    """Return the changes that give a line this demand. Its orders keep their spread."""
    owner, products = field.strip().rpartition(".")[0], line.network.products
    if not line.orders:
        raise InputError('the customer has kind = "pickups", and takes all that there is')
    names = [product.name for product in products]
    is_the_whole = not owner or (owner.casefold() in ("customer", line.orders.name.casefold()) and owner not in names)
    changed = names if is_the_whole else [pick("product", owner, filter(None, names))]
    usual = line.usual_demand * add_up(product.share for product in products if product.name in changed)
    factor = _factor(line, value, usual)
    if line.products and line.products[0].demand:
        written = [fold_keys(product)[DEMAND] for product in line.document["product"]]
        return {
            f"{name}.{DEMAND}": scaled(old, factor) for name, old in zip(names, written, strict=True) if name in changed
        }
    weights = {product.name: product.share * (factor if product.name in changed else 1) for product in products}
    whole = factor if changed == names else add_up(weights.values())
    shares = {} if changed == names else {f"{name}.share": weight / whole for name, weight in weights.items()}
    key = DEMAND if line.orders.demand else "quantity" if line.orders.at else "every"
    old = fold_keys(line.document["customer"]).get(key, 1)
    return shares | {f"customer.{key}": scaled(old, 1 / whole if key == "every" and not is_a_rate(old) else whole)}


def _factor(line: Line, value: object, usual: float) -> float:
    assert line.orders
    if not is_relative(value):
        return mean_demand(read_rate(value), line.orders, line.calendar) / usual
    if not str(value).strip().endswith("%") or (factor := 1 + parse_fraction("".join(str(value).split()))) <= 0:
        raise InputError('needs a rate such as "1200/day", or a change such as "+20%" that leaves some demand')
    return factor
