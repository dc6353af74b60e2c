"""Change fields of a document by their dotted names, as `--set weld.time="55 s"` does."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

from kanbanlab.errors import InputError, unknown
from kanbanlab.scenario.fields import fold_keys, tidy
from kanbanlab.scenario.reading import parse_toml
from kanbanlab.scenario.relative import changed_by, is_relative, is_share
from kanbanlab.scenario.tables import Calendar, Station
from kanbanlab.scenario.uptime import with_time_between_failures
from kanbanlab.scenario.validation import validate

# The mark on a field that a change has replaced.
CHANGED = "Changed for this run."
_TABLES = ("run", "calendar", "control", "levelling", "supplier", "customer", "spiders", "costs", "goal", "knobs")
# These tables have a name, though their heading may be in single brackets.
_SINGLES = ("supplier", "customer", "resource")
_OWNERS = {"share": "product", "demand": "product", "count": "resource", "cost": "resource"}
# Marks of origin and the stored par are no fields of the line itself.
_NOT_FIELDS = ("format", "kind", "title", "about", "part", "source", "best_known")


def parse_value(text: str) -> Any:
    """Return a TOML value if the text is one; else the text itself, as a shell takes the quotes away."""
    if is_relative(text):
        return text
    try:
        return parse_toml(f"value = {text}")["value"]
    except InputError:
        return text


def apply(document: dict[str, Any], changes: Mapping[str, object]) -> dict[str, Any]:
    """Return a copy of the document with the changes made, which no longer count as published."""
    if not changes:
        return dict(document)
    changed = copy.deepcopy(document)
    # A share of uptime counts from the repair time, so it waits for any change to that. And a change for one
    # product waits for any change to the whole station.
    for path, value in sorted(changes.items(), key=lambda one: (".product." in one[0].casefold(), is_share(one[1]))):
        owner, keys, label = _locate(changed, tidy(path))
        table = owner
        for key in keys[:-1]:
            table = table.setdefault(_spelling(table, key), {})
            if not isinstance(table, dict):
                raise InputError(f'cannot set "{path}": "{key}" is a plain value, so set it whole')
        key = _spelling(table, keys[-1])
        try:
            if label and len(keys) == 1:
                _set_for_every_product(changed, table, key, value)
            else:
                _inherit(owner, keys, table, key)
                _set(changed, table, key, value)
        except InputError as error:
            raise InputError(f'{_owner(changed, label)}cannot set "{path}": {error}') from None
        source = changed.setdefault("source", {})
        if isinstance(source, dict) and isinstance(source.get("assumed", {}), dict):
            source["assumed"] = {".".join([*label, *keys]): CHANGED} | source.get("assumed", {})
    _drop_knobs_out_of_use(document, changed)
    return changed


def _set_for_every_product(document: dict[str, Any], station: dict[str, Any], key: str, value: object) -> None:
    """Set a station's field.

    A change to a station's field also changes, or replaces, what its products give in its place.
    """
    products = station.get(_spelling(station, "product"))
    tables = products.values() if isinstance(products, dict) and key.casefold() != "product" else ()
    givers = [(own, _spelling(own, key)) for own in tables if isinstance(own, dict) and _spelling(own, key) in own]
    for own, spelled in givers:
        if is_relative(value):
            _set(document, own, spelled, value)
        else:
            del own[spelled]
    if key in station or not (givers and is_relative(value)):
        _set(document, station, key, value)


def _inherit(station: dict[str, Any], keys: list[str], table: dict[str, Any], key: str) -> None:
    """Give a product with no value of its own the station's, which "+10%" can then build on."""
    if keys[0].casefold() != "product":
        return
    if len(keys) == 3 and key not in table and _spelling(station, key) in station:
        table[key] = copy.deepcopy(station[_spelling(station, key)])
    elif len(keys) == 4 and keys[2].casefold() == "adaptive":
        rule = station.get(_spelling(station, "adaptive"))
        for own, value in rule.items() if isinstance(rule, dict) else ():
            table.setdefault(_spelling(table, own), value)


def _set(document: dict[str, Any], table: dict[str, Any], key: str, value: object) -> None:
    if is_relative(value):
        table[key] = changed_by(str(value), key, _held(document, table, key))
    elif key.casefold() == "uptime" and is_share(value):
        periods = validate(Calendar, document.get("calendar", {}), at="calendar").periods
        station = with_time_between_failures(fold_keys(table) | {"uptime": value}, periods, like=table.get(key, 0))
        table.clear()
        table.update(station)
    else:
        table[key] = copy.deepcopy(value)


def _owner(document: dict[str, Any], label: list[str]) -> str:
    """Name a table as in 'plant "press": ', which is how other errors begin."""
    for kind, entries in document.items():
        for entry in entries if isinstance(entries, list) else ():
            if isinstance(entry, dict) and [tidy(str(entry.get(_spelling(entry, "name"))))] == label:
                return f'{kind} "{label[0]}": '
    return ""


def _held(document: dict[str, Any], table: dict[str, Any], key: str) -> Any:
    """Return what a field holds. One that a knob sets holds the knob's start."""
    value, knobs = (
        table.get(key, 1 if key in ("size", "machines", "batch", "trigger", "count") else None),
        document.get("knobs"),
    )
    knob = knobs.get(_spelling(knobs, value)) if isinstance(value, str) and isinstance(knobs, dict) else None
    return knob.get(_spelling(knob, "start")) if isinstance(knob, dict) else value


def _drop_knobs_out_of_use(before: dict[str, Any], after: dict[str, Any]) -> None:
    """Remove the knobs that no field uses any more.

    Left in, a knob whose field has been given a number would be shown and searched, and do nothing.
    """
    was, still = ({v.strip().casefold() for _, v in leaves(one) if isinstance(v, str)} for one in (before, after))
    if isinstance(knobs := after.get("knobs"), dict):
        after["knobs"] = {name: knob for name, knob in knobs.items() if name.casefold() not in was - still}


def leaves(document: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield every field with its dotted name. A distribution counts as one field."""
    for key, value in document.items():
        if key in _NOT_FIELDS:
            continue
        if isinstance(value, list) and all(isinstance(entry, dict) for entry in value):
            for entry in value:
                yield from _leaves(str(entry.get(_spelling(entry, "name"), key)), entry)
        else:
            yield from _leaves(key, value)


def _leaves(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict) and _spelling(value, "dist") not in value:
        for key, inner in value.items():
            if key.casefold() not in ("name", "label", "text"):
                yield from _leaves(f"{path}.{key}", inner)
    else:
        yield path, value


def _spelling(table: dict[str, Any], key: str) -> str:
    return next((written for written in table if written.casefold() == key.casefold()), key)


def _name_of(entry: dict[str, Any], usual: str = "") -> str:
    return tidy(str(entry.get(_spelling(entry, "name"), usual))).replace("\n", " ")


def _split(document: dict[str, Any], path: str) -> list[str]:
    """Split a dotted name into keys. The name of a product or of an input may itself hold a dot."""
    first, _, rest = path.partition(".")
    if rest and first.casefold() == "inputs":
        return [first, rest]
    products = document.get("product") if first.casefold() == "product" else None
    names = [_name_of(entry) for entry in products if isinstance(entry, dict)] if isinstance(products, list) else []
    for name in sorted(names, key=len, reverse=True):
        if f"{rest}.".casefold().startswith(f"{name}.".casefold()):
            return [first, name, *filter(None, rest[len(name) :].split("."))]
    return path.split(".")


def _locate(document: dict[str, Any], path: str) -> tuple[dict[str, Any], list[str], list[str]]:
    """Return the table that a path starts in, the keys that remain, and that table's name if it has one."""
    kinds = [kind for kind, value in document.items() if isinstance(value, list) or kind in _SINGLES]
    # A product or a resource may have a station's name. Only the keys that no station has are then its own.
    owner = _OWNERS.get(path.casefold().rpartition(".")[2], "station")
    kinds.sort(key=lambda kind: kind == owner if kind in _OWNERS.values() else owner == "station")
    named = {
        name: entry
        for kind in kinds
        for entry in (document[kind] if isinstance(document[kind], list) else [document[kind]])
        if isinstance(entry, dict) and (name := _name_of(entry, "supplier" if kind == "supplier" else ""))
    }
    # Longest first, since a name may itself hold a dot.
    for name in sorted(named, key=len, reverse=True):
        if path[: len(name) + 1].casefold() == f"{name}.".casefold():
            keys = _split(document, path[len(name) + 1 :])
            # A station may be called "run", and run.length is then still the run's.
            if name.casefold() not in _TABLES or keys[0].casefold() in Station.model_fields:
                return named[name], keys, [name]
    keys = path.split(".")
    if len(keys) == 1 or keys[0].casefold() in _TABLES or isinstance(document.get(keys[0].casefold()), dict):
        return document, keys, []
    raise InputError(f'cannot set "{path}": {unknown("station or table", keys[0], [*named, *_TABLES])}')
