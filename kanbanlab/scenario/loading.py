"""Find a scenario by its preset's name or its path, and build it."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kanbanlab.errors import InputError, naming, pick, unknown
from kanbanlab.resources import shipped
from kanbanlab.scenario import overrides
from kanbanlab.scenario.base import Scenario, check_format
from kanbanlab.scenario.cell import ReworkCell
from kanbanlab.scenario.chain import SupplyChain
from kanbanlab.scenario.cost_model import CostModel
from kanbanlab.scenario.demand_settings import (
    DEMAND,
    as_plain_changes,
    is_a_demand,
    may_need_plain_orders,
    needs_plain_orders,
    with_plain_orders,
)
from kanbanlab.scenario.fields import MOST_CARDS, Context, Table, fold_keys, tidy
from kanbanlab.scenario.knobs import usual_max
from kanbanlab.scenario.line import MOST_PARTS_IN_LOOP, Line
from kanbanlab.scenario.reading import read_toml
from kanbanlab.scenario.tables import Calendar, Product
from kanbanlab.scenario.validation import validate

COST_KINDS: dict[str, type[CostModel]] = {"rework-cell": ReworkCell, "supply-chain": SupplyChain}
_LUCK_ONLY = {"run.seed", "run.replications", "run.screening"}


class _Products(Table):
    """Read before the rest of a line, whose goal may name them."""

    product: tuple[Product, ...]


def preset_names() -> list[str]:
    return sorted(path.stem for path in shipped("scenarios").glob("*.toml"))


def find(reference: str | Path) -> Path:
    """Return the file of a preset's name, or of a path."""
    text = str(reference)
    if isinstance(reference, str) and text.casefold() in preset_names():
        return shipped("scenarios") / f"{text.casefold()}.toml"
    path = Path(text)
    if path.suffix or path.name != text or os.path.exists(text):  # noqa: PTH110 (never raises)
        return path
    raise InputError(f"{unknown('scenario', text, preset_names())} Or give the path of a file.")


def load(reference: str | Path, changes: Mapping[str, object] | None = None) -> Scenario:
    """Read a preset or a TOML file. `changes` replaces fields by their dotted names."""
    path = find(reference)
    document = read_toml(path)
    try:
        return build(document, path.stem, changes)
    except InputError as error:
        raise InputError(f"{reference}: {error}") from None


def build(document: dict[str, Any], name: str, changes: Mapping[str, object] | None = None) -> Scenario:
    document = _changed(fold_keys(document), changes or {})
    check_format(document)
    if changes and not changes.keys() <= _LUCK_ONLY:
        # The best design of the line as it was is no par for the line as it is.
        document.pop("best_known", None)
    if model := COST_KINDS.get(pick("kind", str(document.get("kind", "line")), ("line", *COST_KINDS))):
        data = validate(model, document | {"knobs": {}, "best_known": None})
        knobs = data.all_knobs(document.get("knobs", {}))
        return validate(model, document | {"knobs": knobs}).remember(name, document)
    line = _line(document)
    if not line.knobs:
        document = _with_card_knobs(document, line)
        line = _line(document)
    return line.remember(name, document)


def _changed(document: dict[str, Any], changes: Mapping[str, object]) -> dict[str, Any]:
    """Make the changes. Those to a line's demand come last, since they count from the line as the others leave it."""
    is_a_line = str(document.get("kind", "")).casefold() not in COST_KINDS
    demands = {field: value for field, value in changes.items() if is_a_line and is_a_demand(field)}
    if is_a_line and any(map(may_need_plain_orders, changes)) and _states_a_demand(document):
        line = _line(document).remember("", document)
        document = with_plain_orders(line) if any(needs_plain_orders(line, field) for field in changes) else document
    document = overrides.apply(document, {field: value for field, value in changes.items() if field not in demands})
    has_a_demand = bool(demands) and ("customer" in document or _states_a_demand(document))
    for field, value in demands.items():
        plain = {field if "." in field else f"customer.{DEMAND}": value}
        if has_a_demand:
            line = _line(document).remember("", document)
            with naming(f'cannot set "{field}"'):
                plain = as_plain_changes(line, field, value)
        document = overrides.apply(document, plain)
    return document


def _states_a_demand(document: dict[str, Any]) -> bool:
    return any(is_a_demand(field) for field, _ in overrides.leaves(document))


def vary(scenario: Scenario, changes: Mapping[str, object]) -> Scenario:
    """Return the scenario with some fields changed."""
    return build(scenario.document, scenario.name, changes)


def with_runs(scenario: Scenario, seed: int | None, replications: int | None) -> Scenario:
    """Return the scenario on another seed, or with other replications, which a search then gives each design too."""
    changes = {"run.seed": seed, "run.replications": replications, "run.screening": replications}
    given = {field: value for field, value in changes.items() if value is not None}
    return vary(scenario, given) if given and isinstance(scenario, Line) else scenario


def held_at_users_values(scenario: Scenario, held: Mapping[str, object]) -> Scenario:
    """Return the scenario with some knobs held at values that a user wrote, which are checked against their ranges."""
    if not held:
        return scenario
    scenario = widened(scenario, held)
    design = scenario.design(held)
    return held_at(scenario, {name: design[name] for name in (pick("knob", name, design) for name in held)})


def widened(scenario: Scenario, values: Mapping[str, object]) -> Scenario:
    """Return the scenario with each of these knobs that is open reaching up to its value, as far as the limits allow.

    Names and values may be as a user wrote them. A wrong one is left for `Scenario.design` to refuse.
    """
    knobs, names = scenario.knobs, {name.casefold(): name for name in scenario.knobs}
    given = {names.get(name.strip().casefold()): str(value).strip() for name, value in values.items()}
    whole = {name: int(text) for name, text in given.items() if name and re.fullmatch("[0-9]{1,9}", text)}
    wanted = {name: value for name, value in whole.items() if knobs[name].open and value > knobs[name].max}
    if not wanted or not isinstance(scenario, Line):
        return scenario
    return vary(
        scenario, {f"knobs.{name}.max": min(value, _most_cards(scenario, name)) for name, value in wanted.items()}
    )


def held_at(scenario: Scenario, design: Mapping[str, int]) -> Scenario:
    """Return the scenario with these knobs at one value each, which may be outside their ranges."""
    knobs = {name: knob.model_dump() for name, knob in scenario.knobs.items()}
    for name, value in design.items():
        knobs[name] |= {"start": value, "min": value, "max": value}
    return build(scenario.document | {"knobs": knobs, "best_known": None}, scenario.name)


def _most_cards(line: Line, knob: str) -> int:
    sizes = [line.most(loop.size) * loop.pack for loop in line.loops if loop.cards == knob]
    return min(MOST_CARDS, MOST_PARTS_IN_LOOP // max(sizes, default=1))


def _line(document: dict[str, Any]) -> Line:
    calendar = validate(Calendar, document.get("calendar", {}), at="calendar")
    products = validate(_Products, {"product": document.get("product", [])}).product
    knobs = tuple(document["knobs"]) if isinstance(document.get("knobs"), dict) else ()
    written = document["event"] if isinstance(document.get("event"), list) else []
    events = [fold_keys(event).get("name") for event in written if isinstance(event, dict)]
    names = tuple(product.name for product in products), tuple(tidy(name) for name in events if isinstance(name, str))
    return validate(Line, document, Context(calendar.periods, knobs, *names))


def _with_card_knobs(document: dict[str, Any], line: Line) -> dict[str, Any]:
    """Add a knob for each count of cards, each threshold and each lot, so that a file with no knobs can be tuned."""
    counts: list[tuple[str, int, int]] = [("control.cards", int(line.conwip), 1)] if line.conwip else []
    for loop in sorted(line.loops, key=lambda loop: (loop.kind == "bin", loop.station, not loop.bought)):
        if loop.cards:
            counts.append((loop.field, int(loop.cards), int(loop.size) * loop.pack))
    changes: dict[str, object] = {}
    for number, (path, cards, parts) in enumerate(counts, 1):
        most = min(usual_max(cards), MOST_PARTS_IN_LOOP // parts)
        changes |= {path: f"K{number}", f"knobs.K{number}": {"start": cards, "min": 1, "max": most, "open": True}}
    triggered = [operation for operation in line.network.operations if operation.trigger]
    for number, operation in enumerate(triggered, 1):
        trigger, cards = int(operation.table.trigger), int(operation.table.cards or 1)
        knob = {"start": trigger, "min": 1, "max": max(usual_max(cards), trigger)}
        changes |= {f"{operation.field}.trigger": f"T{number}", f"knobs.T{number}": knob}
        if operation.lot:
            knob = {"start": int(operation.lot), "min": 1, "max": max(usual_max(cards), int(operation.lot))}
            changes |= {f"{operation.field}.lot": f"L{number}", f"knobs.L{number}": knob}
    adapted = [(loop, loop.adaptive) for loop in line.loops if loop.adaptive]
    for number, (loop, rule) in enumerate(adapted, 1):
        for key, start in rule:
            name = f"{key[0].upper()}{number}"
            most = max(start, usual_max(start))
            changes[f"{loop.field.removesuffix('.cards')}.adaptive.{key}"] = name
            changes[f"knobs.{name}"] = {"start": start, "min": int(key != "extra"), "max": most}
    return overrides.apply(document, changes) | {"source": document.get("source", {})}
