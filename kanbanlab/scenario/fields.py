"""The kinds of value that a file may hold, as pydantic types."""

import copy
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from kanbanlab.errors import InputError, pick, printable, shown, unknown
from kanbanlab.quantities.calendar import NONSTOP, Periods, unit_length
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.numbers import parse_number, parse_whole
from kanbanlab.quantities.rates import Rate, is_a_rate, parse_rate
from kanbanlab.quantities.shares import parse_share
from kanbanlab.quantities.times_of_day import Span, parse_spans, parse_weekdays
from kanbanlab.scenario.distributions import PARAMETERS, Distribution, constant, parse_cv, parse_distribution

MOST_CARDS = 10_000
MOST_SIZE = 100_000
MOST_AMOUNT = 1e12


@dataclass(frozen=True)
class Context:
    """What one part of a file needs to know of the rest."""

    periods: Periods = NONSTOP
    knobs: tuple[str, ...] = ()
    products: tuple[str, ...] = ()
    events: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Reading:
    """How a value is read, and what the JSON Schema says that it may look like."""

    read: Callable[..., Any]
    looks: dict[str, Any]

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return PlainValidator(self.read).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, *_: Any) -> dict[str, Any]:
        return copy.deepcopy(self.looks)


TEXT = {"type": "string"}
_NUMBER = {"type": ["number", "string"], "minimum": 0}
TIME = {"anyOf": [TEXT, {"const": 0}], "description": 'A time with its unit, such as "90 s"'}


def _varying(one: dict[str, Any]) -> dict[str, Any]:
    several = {"type": "array", "items": one}
    keys = dict.fromkeys(("value", "mean", "sd", "min", "mode", "max", "plus"), one)
    keys |= {"dist": {"enum": list(PARAMETERS)}, "cv": _NUMBER, "values": several}
    table = {"type": "object", "properties": keys, "required": ["dist"], "additionalProperties": False}
    return {"anyOf": [one, several, table]}


VARYING_TIME = _varying(TIME)


class Table(BaseModel):
    """A frozen TOML table whose keys may be in any letter case, and where an unknown key is an error."""

    model_config = ConfigDict(frozen=True, defer_build=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            return written
        allowed = [field.alias or name for name, field in cls.model_fields.items()]
        table = fold_keys(written)
        for key in table:
            if key not in allowed:
                raise InputError(unknown("key", key, allowed))
        return table


def fold_keys(table: dict[str, Any]) -> dict[str, Any]:
    folded: dict[str, Any] = {}
    for key, value in table.items():
        if (plain := key.strip().casefold()) in folded:
            raise InputError(f'the key "{plain}" is given twice')
        folded[plain] = value
    return folded


def context_of(info: ValidationInfo) -> Context:
    return info.context if isinstance(info.context, Context) else Context()


def tidy(text: str) -> str:
    return printable(unicodedata.normalize("NFC", text).replace("\t", " ").strip())


def _prose(value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"needs text in quotes, not {shown(value)}")
    return tidy(value)


def _name(value: object) -> str:
    name = _prose(str(value) if type(value) is int else value).replace("\n", " ")
    if not 0 < len(name) <= 200:
        raise InputError("needs a name of 1 to 200 characters")
    return name


def _amount(value: object) -> float:
    if not 0 <= (number := parse_number(value)) <= MOST_AMOUNT:
        raise InputError(f"needs a number from 0 to {MOST_AMOUNT:g}, not {shown(value)}")
    return number


def _working_time(value: object, info: ValidationInfo) -> int:
    return round(parse_time(value, context_of(info).periods))


def _varying_time(value: object, info: ValidationInfo) -> Distribution:
    return parse_distribution(value, lambda part: parse_time(part, context_of(info).periods))


def read_rate(value: object) -> Rate:
    if not is_a_rate(value) or not 0 < (rate := parse_rate(str(value))).amount <= MOST_AMOUNT:
        raise InputError(f'needs a number above 0 and a period, as in "960/day", not {shown(value)}')
    return rate


def _gaps(value: object, info: ValidationInfo) -> Distribution:
    """Read the time between visits, or else the visits in a period."""
    if not is_a_rate(value):
        return _varying_time(value, info)
    visits = read_rate(value)
    return constant(unit_length(visits.per, context_of(info).periods) / visits.amount)


def _delay(value: object, info: ValidationInfo) -> Distribution | None:
    delay = parse_distribution(value, lambda part: parse_time(part, context_of(info).periods.on_the_clock()))
    return delay if delay.mean else None


def _quantity(value: object) -> Distribution:
    quantity = parse_distribution(value, _amount)
    if not 1 <= quantity.mean <= MOST_SIZE:
        raise InputError(f"needs a mean from 1 to {MOST_SIZE:,} parts, not {quantity.mean:g}")
    return quantity


def whole(least: int, most: int) -> Reading:
    return Reading(
        lambda value: parse_whole(value, least, most), {"type": "integer", "minimum": least, "maximum": most}
    )


def setting(most: int, least: int = 1) -> Reading:
    """Read a whole number from `least` to `most`, or the name of the knob that sets it."""

    def read(value: object, info: ValidationInfo) -> int | str:
        if isinstance(value, str) and value.strip()[:1].isalpha():
            return pick("knob", value, context_of(info).knobs)
        return parse_whole(value, least, most)

    return Reading(
        read, whole(least, most).looks | {"type": ["integer", "string"], "description": "A count, or a knob"}
    )


def choice(*allowed: str) -> Reading:
    return Reading(lambda value: pick("choice", str(value), allowed), {"enum": list(allowed)})


Item = TypeVar("Item")

Setting = int | str
Name = Annotated[str, Reading(_name, {"type": ["string", "integer"]})]
Prose = Annotated[str, Reading(_prose, TEXT)]
Amount = Annotated[float, Reading(_amount, _NUMBER)]
Share = Annotated[float, Reading(parse_share, _NUMBER | {"maximum": 1})]
Time = Annotated[int, Reading(_working_time, TIME)]
VaryingTime = Annotated[Distribution, Reading(_varying_time, VARYING_TIME)]
# A delay runs on through the night, so its "day" is 24 hours whatever the working day.
Delay = Annotated[Distribution | None, Reading(_delay, VARYING_TIME)]
Quantity = Annotated[Distribution, Reading(_quantity, _varying(_NUMBER))]
Gaps = Annotated[Distribution, Reading(_gaps, VARYING_TIME)]
Demand = Annotated[Rate, Reading(read_rate, TEXT | {"description": 'Parts in a period, such as "960/day"'})]
Spread = Annotated[float, Reading(parse_cv, _NUMBER)]
_TEXTS = {"anyOf": [TEXT, {"type": "array", "items": TEXT}]}
Works = Annotated[tuple[Span, ...], Reading(parse_spans, _TEXTS)]
Days = Annotated[tuple[int, ...], Reading(parse_weekdays, _TEXTS)]
Cards = Annotated[Setting, setting(MOST_CARDS)]
Size = Annotated[Setting, setting(MOST_SIZE)]
Release = Annotated[str, choice("opened", "emptied")]


class OneName:
    """Lets a table be written as one name, which then holds for each of these keys."""

    def __init__(self, *keys: str) -> None:
        self._keys = keys

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        as_table = BeforeValidator(lambda value: value if isinstance(value, dict) else dict.fromkeys(self._keys, value))
        return as_table.__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [TEXT, handler(schema)]}


class _OneOrMore:
    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        as_list = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
        return as_list.__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        several = handler(schema)
        return {"anyOf": [several["items"], several]}


OneOrMore = Annotated[tuple[Item, ...], _OneOrMore()]
