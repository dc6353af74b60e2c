"""From a line's tables to its network."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError, pick
from kanbanlab.scenario import routes, tables
from kanbanlab.scenario.network import LoopPlan, Network, Node, Operation, Product, Rota, Source

MOST_OPERATIONS = 2000
MOST_PIECES_IN_ALL = 100_000


@dataclass
class Wiring:
    stations: Sequence[tables.Station]
    products: Sequence[tables.Product]
    suppliers: Sequence[tables.Supplier]
    components: Sequence[tables.Component]
    control: tables.Control
    levelling: tables.Levelling | None
    has_orders: bool
    # Each product's demand, if the file states one. The shares then follow from these.
    demands: Sequence[float]

    def network(self) -> Network:
        self._names = [station.name for station in self.stations]
        self._product_names = [product.name for product in self.products]
        self._tree = routes.tree_of(self.stations)
        self._heads = [at for at, inputs in enumerate(self._tree) if not inputs]
        self._pieces = self._pieces_by_station()
        self._operations = self._lay_operations()
        loops = self._made_loops()
        sources = self._sources(loops)
        loops += self._bins()
        given = self.demands or [product.share or 1.0 for product in self.products] or [1.0]
        lasts = {operation.product: at for at, operation in enumerate(self._operations)}
        products = [
            Product(name, given[at] / add_up(given), lasts[at], self._operations[lasts[at]].outlet)
            for at, name in enumerate(self._product_names or [""])
        ]
        rotas, nodes = self._rotas(products), tuple(self._nodes(loops))
        self._add_rules(nodes, sources, rotas)
        return Network(nodes, tuple(self._operations), tuple(loops), sources, tuple(products), rotas, self._pattern())

    def _pieces_by_station(self) -> list[int]:
        found = [1] * len(self._tree)
        for at, inputs in reversed(list(enumerate(self._tree))):
            for giver, pieces in inputs.items():
                found[giver] = found[at] * pieces
                if found[giver] > MOST_PIECES_IN_ALL:
                    raise InputError(f'one part would take over {MOST_PIECES_IN_ALL:,} from "{self._names[giver]}"')
        return found

    def _lay_operations(self) -> list[Operation]:
        seen = [routes.tables_by_product(station, self._product_names) for station in self.stations]
        visits = [(at, product, own) for at, row in enumerate(seen) for product, own in enumerate(row) if own]
        if len(visits) > MOST_OPERATIONS:
            raise InputError(
                f"the products visit {len(visits):,} stations in all, and the limit is {MOST_OPERATIONS:,}"
            )
        ways = [
            routes.route_of(name, [bool(row[product]) for row in seen], self._tree, self._names)
            for product, name in enumerate(self._product_names or [""])
        ]
        numbers = {(at, product): number for number, (at, product, _) in enumerate(visits)}
        takers = {
            numbers[giver, product]: (numbers[at, product], pieces)
            for at, product in numbers
            for giver, pieces in ways[product][at].items()
        }
        operations, withdrawals = [], 0
        for number, (at, product, table) in enumerate(visits):
            name = self._product_names[product] if self.products else ""
            self._check_keys(table, name)
            inputs, head = tuple(numbers[giver, product] for giver in ways[product][at]), self._head_above(at)
            taker, pieces = takers.get(number, (None, 1))
            operations.append(
                Operation(
                    name=f"{table.name} {name}" if name else table.name,
                    station=at,
                    product=product,
                    table=table,
                    field=f"{table.name}.product.{name}" if name else table.name,
                    outlet=len(visits) + withdrawals if table.withdrawal else number,
                    taker=taker,
                    pieces=pieces,
                    inputs=inputs,
                    source=None if inputs else self._heads.index(head),
                    raw=0 if inputs else self._pieces[head] // self._pieces[at],
                    trigger=None,
                    lot=None,
                    rota=None,
                    counted_at=(),
                    rivals=range(0),
                )
            )
            withdrawals += bool(table.withdrawal)
        return operations

    def _check_keys(self, table: tables.Station, product: str) -> None:
        where = f'station "{table.name}"' + (f', product "{product}"' if product else "")
        if "time" not in table.model_fields_set:
            raise InputError(f'{where}: needs the key "time", or skip = true')
        if table.cards is None and self.control.has_loops:
            raise InputError(f'{where}: needs the key "cards"')

    def _head_above(self, station: int) -> int:
        while self._tree[station]:
            station = min(self._tree[station])
        return station

    def _made_loops(self) -> list[LoopPlan]:
        loops, withdrawals, pulled = [], [], self.control.has_loops
        for operation in self._operations:
            s, name, field = operation.table, operation.name, operation.field
            taker = None if operation.taker is None else self._operations[operation.taker].station
            place, cards = (operation.station, taker, operation.product), s.cards if pulled else None
            own = LoopPlan(name, "production", *place, f"{field}.cards", cards, s.size, s.release, s.weight, s.delay)
            levelled = bool(self.levelling) and taker is None
            loops.append(replace(own, levelled=levelled, adaptive=s.adaptive if pulled else None))
            if move := s.withdrawal:
                moved = replace(own, name=f"{name} withdrawal", kind="withdrawal", field=f"{field}.withdrawal.cards")
                withdrawals.append(replace(moved, cards=move.cards if pulled else None, delay=move.travel))
        return loops + withdrawals

    def _sources(self, loops: list[LoopPlan]) -> tuple[Source, ...]:
        """Add the suppliers' loops to `loops`."""
        supplied: dict[int, tuple[tables.Supplier, int]] = {}
        for b in self.suppliers:
            where = f'supplier "{b.name}"'
            at = self._names.index(pick(f"station for {where}:", b.station, self._names)) if b.station else 0
            if at not in self._heads:
                raise InputError(f'{where}: "{self._names[at]}" takes from a station, so it takes no raw material')
            if at in supplied:
                raise InputError(f'{where}: "{self._names[at]}" has a supplier already. Name another "station"')
            supplied[at] = b, len(loops)
            keys = (b.cards, b.size, b.release, b.weight, b.delay, b.pack)
            loops.append(LoopPlan(b.name, "supplier", at, at, None, f"{b.name}.cards", *keys, adaptive=b.adaptive))
        return tuple(
            Source(at, _span([o.station for o in self._operations if o.source == n]), *supplied.get(at, (None, None)))
            for n, at in enumerate(self._heads)
        )

    def _bins(self) -> Iterator[LoopPlan]:
        for c in self.components:
            at = self._names.index(pick(f'station for component "{c.name}":', c.station, self._names))
            keys = (c.cards, c.size, c.release, c.weight)
            yield LoopPlan(c.name, "bin", at, at, None, f"{c.name}.cards", *keys, adaptive=c.adaptive)

    def _nodes(self, loops: list[LoopPlan]) -> Iterator[Node]:
        feeds = {giver: at for at, inputs in enumerate(self._tree) for giver in inputs}
        operations: list[list[int]] = [[] for _ in self.stations]
        bins: list[list[int]] = [[] for _ in self.stations]
        for number, loop in enumerate(loops):
            if loop.kind in ("production", "bin"):
                (bins if loop.bought else operations)[loop.station].append(number)
        for at, station in enumerate(self.stations):
            own, cycles = _span(operations[at]), station.sequence == "cycle" and len(operations[at]) > 1
            yield Node(station.name, self._tree[at], feeds.get(at), self._pieces[at], own, tuple(bins[at]), cycles)

    def _rotas(self, products: list[Product]) -> tuple[Rota, ...]:
        """Return the rotas.

        Under kanban the last station keeps to the shares. Under other control, they decide what is let in.
        """
        kind, operations = self.control.kind, self._operations
        if len(products) == 1 or (self.has_orders and self.control.has_loops) or (self.levelling and kind == "kanban"):
            return ()
        if kind == "kanban":
            return (Rota(tuple(p.last for p in products), tuple(1 / p.share for p in products), False),)
        rotas = []
        for source in range(len(self._heads)):
            own = {at: operation for at, operation in enumerate(operations) if operation.source == source}
            steps = tuple(1 / (products[o.product].share * self._pieces[o.station]) for o in own.values())
            rotas += [Rota(tuple(own), steps, kind == "conwip" and self.has_orders)] if len(own) > 1 else []
        return tuple(rotas)

    def _add_rules(self, nodes: Sequence[Node], sources: Sequence[Source], rotas: Sequence[Rota]) -> None:
        operations, capped = self._operations, self.control.kind in ("conwip", "hybrid")
        rota_of = {member: at for at, rota in enumerate(rotas) for member in rota.operations}
        for number, operation in enumerate(operations):
            node, rota = nodes[operation.station], rota_of.get(number)
            counted_at = [(number, 1)] if rota is not None or (capped and not operation.inputs) else []
            for giver in (operations[at] for at in operation.inputs):
                counted_at += [(at, parts * giver.pieces) for at, parts in giver.counted_at]
            rivals = [] if rota is None else [operations[at].station for at in rotas[rota].operations]
            if operation.source is not None and len(takers := sources[operation.source].takers) > 1:
                rivals += takers
            if len(node.operations) > 1 and operation.table.machines != 1:
                rivals.append(operation.station)
            trigger = operation.table.trigger if node.cycles and self.control.has_loops else None
            lot = operation.table.lot if trigger else None
            operations[number] = replace(
                operation, trigger=trigger, lot=lot, rota=rota, counted_at=tuple(counted_at), rivals=_span(rivals)
            )

    def _pattern(self) -> tuple[int, ...]:
        if not self.levelling:
            return ()
        names = self._product_names
        pattern = [pick("product in levelling, pattern:", name, names) for name in self.levelling.pattern]
        if len(names) > 1 and (missing := [name for name in names if name not in pattern]):
            raise InputError(f'levelling: "pattern" needs a slot for each product, and has none for "{missing[0]}"')
        return tuple(map(names.index, pattern)) or (0,)


def _span(numbers: Collection[int]) -> range:
    return range(min(numbers), max(numbers) + 1) if numbers else range(0)
