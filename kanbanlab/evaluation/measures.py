"""From a line's tallies to its metrics. docs/reference/scenarios.md defines each."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kanbanlab.evaluation.intervals import Samples
from kanbanlab.scenario.fields import Setting
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.metrics import of_product
from kanbanlab.scenario.tables import Costs
from kanbanlab.simulation.tally import State, Tally


def loop_stock(line: Line, tally: Tally) -> Samples:
    """Return the mean parts (or packs) in each loop, with those that its station is working on."""
    stock: Samples = tally.held / (np.array([loop.pack for loop in line.loops]) * float(line.run.length))
    return stock


def waiting_stock(line: Line, tally: Tally) -> Samples:
    """Return `loop_stock`, less the parts that are on a machine."""
    stock: Samples = np.maximum(loop_stock(line, tally) - tally.loops["worked"] / line.run.length, 0.0)
    return stock


def queued_jobs(line: Line, tally: Tally) -> Samples:
    """Return, for each source, the mean jobs that have a CONWIP card and wait before their first station."""
    jobs: Samples = tally.queued / line.run.length
    return jobs


def _of_deliveries(line: Line, counts: NDArray[np.void]) -> dict[str, Samples]:
    """Work out the metrics of deliveries, from the counts of all products, or of one."""
    return {
        "throughput": counts["delivered"] * (line.rate_unit / line.run.length),
        "lead_time": counts["flow_time"] / np.maximum(1, counts["delivered"]) / line.rate_unit,
        "service_level": np.where(counts["ordered"], counts["on_time"] / np.maximum(1, counts["ordered"]), 1.0),
        "backlog": counts["backlog"] / line.run.length,
    }


def state_shares(tally: Tally) -> Samples:
    shares: Samples = tally.states / np.maximum(1, tally.states.sum(axis=-1, keepdims=True))
    return shares


def busy_shares(line: Line, design: Mapping[str, int], busy: NDArray[np.int64]) -> dict[str, Samples]:
    """Return the share of its own hours that each resource spent at machines, in each of one design's runs."""
    start, end = line.run.warmup, line.run.warmup + line.run.length
    return {
        name: busy[:, at] / max(1, value_of(count, design) * (hours.worked_by(end) - hours.worked_by(start)))
        for at, (name, count, hours) in enumerate(line.staffing.resources)
    }


def measure(line: Line, designs: NDArray[np.int64], tally: Tally) -> dict[str, Samples]:
    """Return each metric by design and replication, but for those of a period, which periods.py measures."""
    counts, length = tally.counts, line.run.length
    columns = dict(zip(line.knobs, designs.T[:, :, None], strict=True))
    zero = np.zeros(counts.shape)

    def values(setting: Setting | None) -> Any:
        return columns[setting] if isinstance(setting, str) else setting or 0

    # Loop by loop and not with a matrix product, whose rounding depends on the processor.
    stocks = list(zip(line.loops, np.moveaxis(loop_stock(line, tally), -1, 0), strict=True))
    heads = [line.stations[source.station] for source in line.network.sources]
    queues = list(zip(heads, np.moveaxis(queued_jobs(line, tally), -1, 0), strict=True))
    bins = [loop for loop in line.loops if loop.kind == "bin"]
    found = _of_deliveries(line, counts) | {
        "wip": sum((stock for loop, stock in stocks if not loop.bought), sum((jobs for _, jobs in queues), zero)),
        "supplies": sum((stock for loop, stock in stocks if loop.bought), zero),
        "stock": sum((stock * holder.weight for holder, stock in queues), zero),
        "cards": zero + sum(values(loop.cards) + values(loop.extra) for loop in line.loops) + values(line.conwip),
        "bin_capacity": zero + sum((values(b.cards) + values(b.extra)) * values(b.size) for b in bins),
        "spent": zero + sum(values(bought.level) * bought.price for bought in line.improvements),
        "tour_time": counts["tour_time"] / np.maximum(1, counts["tours"]) / line.rate_unit,
    }
    found["stock"] = sum((stock * loop.weight for loop, stock in stocks), found["stock"])
    for number, product in enumerate(line.products):
        own = _of_deliveries(line, tally.products[..., number])
        own["stock"] = sum((stock * loop.weight for loop, stock in stocks if loop.product == number), zero)
        found |= {of_product(product.name, metric): samples for metric, samples in own.items()}
    held_up = tally.states[..., State.NO_PARTS].sum(axis=-1) / length
    found["parts_shortage"] = held_up / sum(values(station.machines) for station in line.stations)
    if "cost" in line.metric_names:
        prices, waiting = line.costs or Costs(), waiting_stock(line, tally)
        holding = [0.0 if loop.bought else line.stations[loop.station].holding for loop in line.loops]
        costs = {
            "stock_cost": prices.bin_piece * found["bin_capacity"],
            "holding_cost": sum((price * waiting[..., at] for at, price in enumerate(holding) if price), zero),
            "spider_cost": zero + prices.spider * values(line.spiders.count if line.spiders else 0),
            "resource_cost": zero
            + sum(
                table.cost * plan.hours.share * values(plan.units)
                for table, plan in zip(line.resources, line.staffing.resources, strict=True)
            ),
            "backlog_cost": prices.backlog * (found["backlog"] + held_up),
        }
        found |= costs | {"cost": sum(costs.values(), zero)}
    return {name: found[name] for name in line.metric_names if name in found}
