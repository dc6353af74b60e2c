"""Whether work came after its due date. It is reported, and changes no mark."""

import math
from datetime import date, datetime, time

from kanbanlab.classroom.collecting import StudentWork
from kanbanlab.errors import InputError


def due_date(written: str, flag: str = "--due") -> datetime:
    """Read a date. A day with no time lasts to its end. With no offset, the time is this machine's."""
    text = written.strip()
    try:
        day_only = len(text) <= len("2026-12-01")
        due = datetime.combine(date.fromisoformat(text), time.max) if day_only else datetime.fromisoformat(text)
        return due.astimezone()
    except (ValueError, OverflowError, OSError):
        raise InputError(f'{flag} needs a date such as 2026-12-01 or "2026-12-01 17:00", not "{written}"') from None


def lateness(one: StudentWork, due: datetime | None) -> str:
    """Say how late the work was, and by whose clock. The answer is empty for work that was on time."""
    if due and one.when and one.when > due:
        minutes = math.ceil((one.when - due).total_seconds() / 60)
        parts = {"d": minutes // (24 * 60), "h": minutes // 60 % 24, "min": minutes % 60}
        length = " ".join(f"{count} {unit}" for unit, count in parts.items() if count)
        return f"{length} late, by the {'course site' if one.received else 'time in the file'}"
    # The teacher's own date decides, where the site has given its time.
    return "late, by the course site" if one.sender.late and not (due and one.received) else ""
