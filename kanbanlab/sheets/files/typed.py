"""A workbook's typed cells as text: in the form that the sheet shows, but with every digit."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

# Stands for a formula that no spreadsheet program has worked out yet.
NO_VALUE = "#NO VALUE SAVED"
NO_SAVED_RESULT = "holds a formula with no saved result. Open the workbook and save it again."


def text_of(value: object, number_format: str = "") -> str:
    """Write a cell's stored value as a CSV file would have it. `number_format` is Excel's, such as "0.0%"."""
    codes = _format_codes(number_format)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return _duration(value.total_seconds(), shows_seconds="s" in codes or "h" not in codes)
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in codes:
            return f"{value * 100:.13g}%"
        if re.fullmatch("00+", number_format) and value == int(value):
            # As a part's number may be shown.
            return f"{int(value):0{len(number_format)}}"
        return f"{value:.15g}" + _unit_shown(number_format)
    return "" if value is None else str(value)


@lru_cache(maxsize=1000)
def _format_codes(number_format: str) -> str:
    """Return a format without the text that it only shows, so that an escaped % does not multiply by 100."""
    return re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^]]*\]|_.', "", number_format).casefold()


def _duration(seconds: float, shows_seconds: bool) -> str:
    """Write a duration as h:mm:ss, or as h:mm if its cell does.

    A spreadsheet stores a typed 1:30 as an hour and a half, whatever was meant. So that stays "1:30" here, and the
    heading's unit settles it.
    """
    minutes, rest = divmod(round(abs(seconds), 3), 60)
    sign = "-" if seconds < 0 else ""
    text = f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}"
    return f"{text}:{rest:06.3f}".removesuffix(".000") if shows_seconds or rest else text


@lru_cache(maxsize=1000)
def _unit_shown(number_format: str) -> str:
    """Return the unit in a format such as 0.0 "s" or [Blue]General" min"."""
    # Colours, conditions and padding show no text.
    shown = re.sub(r'("[^"]*"|\\.)|\[[^]]*\]|[_*].', lambda part: part[1] or "", number_format.split(";")[0]).strip()
    ending = re.fullmatch(r'(?:[#0?,.]+|General)((?:"[^"]*"|\\.| )+)', shown, re.IGNORECASE)
    unit = re.sub(r'["\\]', "", ending[1]).strip() if ending else ""
    return unit if unit in ("", "%") else f" {unit}"
