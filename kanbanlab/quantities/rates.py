"""Rates as people write them, such as "120/h", "2400/2h" and "1.2 thousand a day"."""

import re
from typing import NamedTuple

from kanbanlab.errors import InputError
from kanbanlab.quantities.numbers import parse_amount
from kanbanlab.quantities.units import unit_name

_WITH_A_PERIOD = re.compile(r"(?i)(.+?)\s*(?:/|\sper\s)\s*(\d+(?:\.\d+)?)? ?([^\W\d]\w*)")


class Rate(NamedTuple):
    amount: float
    # A unit of time. It is empty if none is named.
    per: str

    def __str__(self) -> str:
        return f"{self.amount:.12g}/{self.per}"


def spell_out_per(text: str) -> str:
    """Turn "400 a day" into "400 per day"."""
    return re.sub(r"(?i)(?<!\S)an? (?=\w)", "per ", text)


def is_a_rate(value: object) -> bool:
    """Tell whether a value names a period, as "960/day" does."""
    return isinstance(value, str) and _WITH_A_PERIOD.fullmatch(spell_out_per(value.strip())) is not None


def parse_rate(text: str) -> Rate:
    with_period = _WITH_A_PERIOD.fullmatch(spell_out_per(text.strip()))
    if not with_period:
        return Rate(parse_amount(text), "")
    if not (periods := float(with_period[2] or 1)):
        raise InputError(f'needs a period above 0, not "{text}"')
    return Rate(parse_amount(with_period[1]) / periods, unit_name(with_period[3]))
