"""A picture that a step shows in place of the floor, as it is written in a lesson's file."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from kanbanlab.errors import InputError, shown
from kanbanlab.scenario import fields
from kanbanlab.scenario.fields import Name, OneOrMore, Prose, Table

_KEYS_OF_EACH_KIND = {
    "text": ("text",),
    "bars": ("bars",),
    "shelf": (),
    "histogram": ("metrics",),
    "curve": ("knob", "values", "metrics"),
    "time": ("knob", "values", "station"),
}


def _drawing(value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"needs text in quotes, not {shown(value)}")
    # The dot keeps `tidy` from stripping the first row's indent.
    return fields.tidy(f".{value}")[1:]


class Picture(Table):
    kind: Annotated[str, fields.choice(*_KEYS_OF_EACH_KIND)]
    title: Prose = ""
    text: Annotated[str, fields.Reading(_drawing, fields.TEXT)] = ""
    # A formula for each label.
    bars: dict[Name, Name] = Field(default_factory=dict)
    metrics: OneOrMore[Name] = ()
    knob: Name = ""
    values: Annotated[tuple[Annotated[int, fields.whole(0, 10**9)], ...], Field(max_length=40)] = ()
    station: Name = ""

    @model_validator(mode="after")
    def _check_keys_of_kind(self) -> Self:
        needed = _KEYS_OF_EACH_KIND[self.kind]
        if missing := [key for key in needed if not getattr(self, key)]:
            raise InputError(f'a picture of kind "{self.kind}" needs "{missing[0]}"')
        if extra := sorted(self.model_fields_set - {"kind", "title", *needed}):
            raise InputError(f'a picture of kind "{self.kind}" takes no "{extra[0]}"')
        return self
