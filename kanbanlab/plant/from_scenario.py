"""Finds the plant table of a scenario, so that a saved line can be edited again."""

from contextlib import suppress
from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.plant.building import line_of, scenario_of
from kanbanlab.plant.columns import COLUMNS, COUNT_OF, DEMAND_FOR, figure_named
from kanbanlab.plant.forms import write_inputs
from kanbanlab.plant.table import PlantTable, Record, row_of
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.shares import parse_fraction
from kanbanlab.scenario.fields import fold_keys
from kanbanlab.scenario.provenance import facts

# These do not describe the plant.
_NOT_COMPARED = {"run", "source", "title", "about", "part"}
_AS_A_SETUP = (
    "A scenario has only each container's share of a changeover, so the batch is shown as one container. "
    "For another batch, type the whole changeover too."
)


def table_of(document: dict[str, Any]) -> PlantTable | None:
    """Return the table that builds this scenario, or None if the scenario has more than a table can hold."""
    # Cards that were only assumed are left empty again, unless the user has changed them since.
    for assumed_cards_count in (False, True):
        # A scenario may write a value in a way that no cell has, such as a knob's name for a count.
        with suppress(InputError, AssertionError, AttributeError, KeyError, TypeError, ValueError):
            document = fold_keys(document)
            given = line_of(document, "")
            assumed = set() if assumed_cards_count else {fact.field for fact in facts(given) if fact.reason}
            table = PlantTable(tuple(_rows(document, assumed)), _figures(document))
            rebuilt = line_of(scenario_of(table).document, "")
            if all(value == getattr(rebuilt, key) for key, value in given if key not in _NOT_COMPARED):
                return table
    return None


def _rows(document: dict[str, Any], assumed: set[str]) -> list[Record]:
    products, rows = [product["name"] for product in document.get("product", [])], []
    for station in map(fold_keys, document["station"]):
        for product in products or [""]:
            own = station | station.get("product", {}).get(product, {})
            if assumed & {f"{own['name']}.cards", f"{own['name']}.product.{product}.cards"}:
                del own["cards"]
            if not own.get("skip"):
                row = row_of(_values(own) | {"product": product})
                rows.append(row.with_cell("run", row["run"], _AS_A_SETUP) if "setup" in own else row)
    return rows


def _values(station: dict[str, Any]) -> dict[str, Any]:
    values, size = {key: value for key, value in station.items() if key in COLUMNS}, station.get("size", 1)
    if "setup" in station:
        values |= {"changeover": station["setup"], "run": size}
    if "trigger" in station:
        values |= {"run": station["trigger"] * size, "size": size}
    if "inputs" in station:
        values["inputs"] = write_inputs(station["inputs"])
    if "delay" in station and station["time"] == "0 s":
        del values["time"]
    for key in ("uptime", "repair"):
        if isinstance(time := station.get(key), dict) and time["dist"] == "exponential":
            values[key] = time["mean"]
        elif time and not isinstance(time, dict | list) and not time.endswith("%"):
            values[key] = {"dist": "constant", "value": time}
    if all(isinstance(values.get(key), str) for key in ("uptime", "repair")) and "%" not in values["uptime"]:
        between, repair = parse_time(values["uptime"]), parse_time(values["repair"])
        per_cent = 100 * between / (between + repair)
        if abs(per_cent - round(per_cent)) < 1e-5 and values["uptime"].endswith("min"):
            values["uptime"] = f"{round(per_cent)}%"
    return values


def _figures(document: dict[str, Any]) -> Record:
    customer = fold_keys(document.get("customer", {}))
    every = customer.get("every")
    if isinstance(every, dict):
        every, customer = every["mean"], {"cv": every["cv"]}
    figures = {"demand": f"every {every}" if every else customer.get("demand"), "cv": customer.get("cv")}
    for product in document.get("product", []):
        share = f"{100 * parse_fraction(product['share']):.12g}%" if "share" in product else None
        figures[DEMAND_FOR + product["name"]] = product.get("demand", share)
    figures |= {COUNT_OF + resource["name"]: resource.get("count") for resource in document.get("resource", [])}
    for limit in document.get("goal", {}).get("require", [])[:1]:
        metric, _, bound = limit.partition(" >= ")
        figures["goal"] = f"{bound}/h" if metric == "throughput" else f"{100 * parse_fraction(bound):.12g}%"
    figures |= document.get("calendar", {}) | {"title": document.get("title")}
    return Record({key: figure_named(key).form.write(value) for key, value in figures.items() if value})
