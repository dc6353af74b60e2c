"""Which station feeds which, and the way that each product takes. What is not a tree is refused by name."""

from collections.abc import Sequence

from kanbanlab.errors import InputError, pick
from kanbanlab.scenario.tables import ForProduct, Station

# By the number of a station that gives them: the pieces for one part.
Pieces = dict[int, int]


def tree_of(stations: Sequence[Station]) -> list[Pieces]:
    """Return each station's inputs."""
    names = [station.name for station in stations]
    tree: list[Pieces] = []
    feeds: dict[int, int] = {}
    for at, station in enumerate(stations):
        where = f'station "{station.name}"'
        tree.append({at - 1: 1} if at and station.inputs is None else {})
        for name, pieces in (station.inputs or {}).items():
            giver = names.index(pick(f"station in the inputs of {where}:", name, names))
            if giver >= at:
                whom = "itself" if giver == at else f'"{names[giver]}", which comes later in the file'
                raise InputError(f"{where} takes from {whom}. A part cannot go back: put each station after its inputs")
            if giver in tree[at]:
                raise InputError(f'{where}, inputs: "{names[giver]}" is given twice')
            tree[at][giver] = pieces
        for giver in tree[at]:
            if feeds.setdefault(giver, at) != at:
                raise InputError(
                    f'station "{names[giver]}" feeds both "{names[feeds[giver]]}" and "{station.name}". A station can '
                    "feed only one other, so a route cannot split. For two routes, let a product skip a station"
                )
    for at, name in enumerate(names[:-1]):
        if at not in feeds:
            raise InputError(f'station "{name}" feeds no other station: name it in the "inputs" of a later one')
    return tree


def tables_by_product(station: Station, products: Sequence[str]) -> list[Station | None]:
    """Return the station's table as each product sees it, or None for a product that skips it."""
    where = f'station "{station.name}"'
    if station.product and not products:
        raise InputError(f'{where}: "product" needs a [[product]] table for each product')
    own = {pick(f"product at {where}:", name, products): keys for name, keys in station.product.items()}
    if len(own) < len(station.product):
        raise InputError(f"{where}: a product is given twice")
    tables = [station.seen_by(own.get(name, ForProduct())) for name in products] or [station]
    if not any(tables):
        raise InputError(f"{where}: every product skips it")
    return tables


def route_of(product: str, visits: Sequence[bool], tree: Sequence[Pieces], names: Sequence[str]) -> dict[int, Pieces]:
    """Return the inputs of each station that a product visits.

    What would go to a skipped station goes on to the next.
    """
    route: dict[int, Pieces] = {}
    passed_on: list[Pieces] = []
    for at, inputs in enumerate(tree):
        arriving = {
            maker: count * pieces for giver, pieces in inputs.items() for maker, count in passed_on[giver].items()
        }
        if visits[at]:
            route[at] = dict(sorted(arriving.items()))
        passed_on.append({at: 1} if visits[at] else arriving)
    if not route:
        raise InputError(f'product "{product}" skips every station')
    if len(passed_on[-1]) > 1:
        one, other, *_ = (names[at] for at in sorted(passed_on[-1]))
        raise InputError(f'product "{product}" skips the station that joins its pieces from "{one}" and "{other}"')
    return route
