"""The names of the figures that a run reports, and that a goal may use."""

from typing import Literal, NamedTuple


class Metric(NamedTuple):
    label: str
    unit: Literal["rate", "count", "time", "share", "money"]
    # Follows from the design alone, so no luck is involved.
    exact: bool = False


def of_product(product: str, metric: str) -> str:
    """Return the name of one product's figure, such as "left.stock"."""
    return f"{product}.{metric}"


def total_of(metric: str) -> str:
    """Return the whole plant's figure of the same kind."""
    return metric.rpartition(".")[2]


class _Metrics(dict[str, Metric]):
    def __missing__(self, name: str) -> Metric:
        product, _, total = name.rpartition(".")
        if not product:
            raise KeyError(name)
        return self[total]._replace(label=f"{self[total].label} of {product}")


_TOTALS = {
    "throughput": Metric("throughput", "rate"),
    "wip": Metric("work in process", "count"),
    "supplies": Metric("supplies", "count"),
    "stock": Metric("stock", "count"),
    "lead_time": Metric("lead time", "time"),
    "cards": Metric("cards", "count", exact=True),
    "service_level": Metric("service level", "share"),
    "backlog": Metric("backlog", "count"),
    "parts_shortage": Metric("parts shortage", "share"),
    "bin_capacity": Metric("pieces in full bins", "count", exact=True),
    "tour_time": Metric("tour time", "time"),
    "spent": Metric("money spent", "count", exact=True),
    "cost": Metric("cost", "money"),
    "stock_cost": Metric("cost of bin stock", "money", exact=True),
    "holding_cost": Metric("holding cost", "money"),
    "spider_cost": Metric("cost of spiders", "money", exact=True),
    "resource_cost": Metric("cost of resources", "money", exact=True),
    "backlog_cost": Metric("cost of backlog", "money"),
    "setup_cost": Metric("set-up cost", "money", exact=True),
    "shipping_cost": Metric("shipping cost", "money", exact=True),
    "ordering_cost": Metric("ordering cost", "money", exact=True),
    "holding_for_rework": Metric("holding for rework", "money", exact=True),
    "holding_before_plants": Metric("holding before plants", "money", exact=True),
}
# It lists the totals, and also knows each product's figures when asked by name.
METRICS = _Metrics(_TOTALS)
