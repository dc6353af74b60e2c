"""Times on the wall's clock as people write them: "08:00", "06:00-14:00" and "Mon-Fri"."""

import re

from kanbanlab.errors import InputError, shown
from kanbanlab.quantities.units import DAY, HOUR, MINUTE

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_TO = r"\s*(?:-|–|—|\bto\b)\s*"

# When something begins, counted from midnight, and how long it lasts.
Span = tuple[int, int]


def parse_time_of_day(value: object) -> int:
    clock = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(:00)?", str(value).strip())
    if not clock:
        raise InputError(f'needs a time of day such as "08:00", not {shown(value)}')
    return int(clock[1]) * HOUR + int(clock[2]) * MINUTE


def time_of_day_text(time: int) -> str:
    return f"{time % DAY // HOUR:02}:{time % HOUR // MINUTE:02}"


def parse_spans(value: object) -> tuple[Span, ...]:
    """Read one or more spans such as "22:00-06:00". A span that ends when it begins is a whole day."""
    spans = []
    for entry in _entries(value):
        ends = re.split(_TO, entry.replace("24:00", "00:00"))
        if len(ends) != 2:
            raise InputError(f'needs a start and an end such as "06:00-14:00", not {shown(entry)}')
        start, end = map(parse_time_of_day, ends)
        spans.append((start, (end - start) % DAY or DAY))
    return tuple(spans)


def span_text(span: Span) -> str:
    return f"{time_of_day_text(span[0])}-{time_of_day_text(sum(span))}"


def parse_weekdays(value: object) -> tuple[int, ...]:
    """Read days such as "Tue, Thu" or "Mon-Fri", and return their numbers. Monday is 0."""
    days: set[int] = set()
    for entry in _entries(value):
        first, *rest = map(_weekday, re.split(_TO, entry, maxsplit=1))
        count = ((rest[0] if rest else first) - first) % len(WEEKDAYS) + 1
        days.update((first + later) % len(WEEKDAYS) for later in range(count))
    return tuple(sorted(days))


def _weekday(word: str) -> int:
    spelled = word.casefold().rstrip(".")
    for number, name in enumerate(WEEKDAYS):
        if len(spelled) > 1 and name.casefold().startswith(spelled):
            return number
    raise InputError(f'needs days such as "Tue" or "Mon-Fri", not {shown(word)}')


def _entries(value: object) -> list[str]:
    """Return the entries of a list, or of a text with commas between them."""
    written = value if isinstance(value, list | tuple) else [value]
    entries = [entry.strip() for text in written for entry in re.split("[,;]", str(text)) if entry.strip()]
    if not entries:
        raise InputError("needs at least one entry")
    return entries
