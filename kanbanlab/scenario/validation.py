"""Check a document against its model, and word the first fault for its author."""

from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from kanbanlab.errors import InputError, shown
from kanbanlab.scenario.fields import Context

Model = TypeVar("Model", bound=BaseModel)

_NEEDS = {
    "tuple_type": "a list (for tables, write the heading in double brackets)",
    "dict_type": "a table",
    "model_type": "a table",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
}


def validate(model: type[Model], document: Any, context: Context | None = None, at: str = "") -> Model:
    try:
        return model.model_validate(document, context=context)
    except ValidationError as errors:
        fault = errors.errors()[0]
    location = list(fault["loc"])
    if fault["type"] == "missing":
        message = f'needs the key "{location.pop()}"'
    elif fault["type"] in _NEEDS:
        message = f"needs {_NEEDS[fault['type']]}, not {shown(fault['input'])}"
    else:
        message = fault["msg"].removeprefix("Value error, ")
    place = ", ".join(filter(None, [at, *_describe(location, document)]))
    raise InputError(f"{place}: {message}" if place else message)


def _describe(location: list[int | str], value: Any) -> list[str]:
    """Return words for a place in the document, with a station called by its name rather than its number."""
    words: list[str] = []
    for step in location:
        if isinstance(step, int):
            if not isinstance(value, list):
                continue
            value = value[step] if step < len(value) else None
            name = _entry(value, "name")
            words[-1] += f' "{name}"' if isinstance(name, str) and name.strip() else f" {step + 1}"
        elif "[" not in step:  # pydantic's own labels for the branches of a union
            value = _entry(value, step)
            words.append(step)
    return words


def _entry(table: Any, key: str) -> Any:
    entries = table.items() if isinstance(table, dict) else ()
    return next((value for name, value in entries if name.casefold() == key.casefold()), None)
