"""When a station, a resource or a customer is at work. All times are on the plant's clock, which skips its nights."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from kanbanlab.arithmetic import add_up
from kanbanlab.errors import InputError
from kanbanlab.quantities.times_of_day import WEEKDAYS, Span, span_text
from kanbanlab.quantities.units import DAY
from kanbanlab.scenario.tables import Calendar


@dataclass(frozen=True)
class Hours:
    """A pattern that repeats each day or each week. Its `marks` are the times at which work begins and ends in turn."""

    period: int
    marks: tuple[int, ...]

    @cached_property
    def spells(self) -> tuple[tuple[int, int], ...]:
        return tuple(zip(self.marks[::2], self.marks[1::2], strict=True))

    @cached_property
    def in_a_period(self) -> int:
        return sum(end - start for start, end in self.spells)

    @property
    def share(self) -> float:
        """The share of the plant's time that is worked."""
        return self.in_a_period / self.period

    def time_left(self, now: int) -> int:
        """Return how long work goes on from now. That is 0 outside the hours."""
        passed = bisect_right(self.marks, now % self.period)
        return self.marks[passed] - now % self.period if passed % 2 else 0

    def next_mark(self, now: int) -> int:
        """Return the next time at which work begins or ends."""
        passed = bisect_right(self.marks, now % self.period)
        mark = self.marks[passed] if passed < len(self.marks) else self.period + self.marks[0]
        return now - now % self.period + mark

    def worked_by(self, now: int) -> int:
        """Return the time that has been worked since the run began."""
        periods, rest = divmod(now, self.period)
        return periods * self.in_a_period + sum(max(0, min(end, rest) - start) for start, end in self.spells)

    def moment_of(self, worked: int) -> int:
        """Return the first moment by which so much time has been worked."""
        periods, left = divmod(worked - 1, self.in_a_period)
        for start, end in self.spells:
            if left < end - start:
                return periods * self.period + start + left + 1
            left -= end - start
        raise AssertionError("the spells add up to a period's work")

    def longest_break(self) -> int:
        following = [*self.marks[2::2], self.period + self.marks[0]]
        return max(start - end for end, start in zip(self.marks[1::2], following, strict=True))


# Its period is longer than any run.
ALWAYS = Hours(2**46, (0, 2**46))


def hours_of(works: Sequence[Span], days: Sequence[int], calendar: Calendar) -> Hours:
    """Return the hours for some spans on some days of the week. A span belongs to the day on which it begins."""
    day = calendar.day
    spells = [_in_the_day(span, calendar) for span in works] or [(0, day)]
    period = day * days_in_the_week(days, calendar) if days else day
    pieces = []
    for start, end in ((number * day + start, number * day + end) for number in days or [0] for start, end in spells):
        pieces += [(start, min(end, period)), *([(0, end - period)] if end > period else [])]
    marks: list[int] = []
    for start, end in sorted(pieces):
        if marks and start <= marks[-1]:
            marks[-1] = max(marks[-1], end)
        else:
            marks += [start, end]
    return ALWAYS if marks == [0, period] else Hours(period, tuple(marks))


def _in_the_day(span: Span, calendar: Calendar) -> tuple[int, int]:
    start = (span[0] - calendar.opens) % DAY
    if start + span[1] > calendar.day < DAY:
        raise InputError(
            f"works: {span_text(span)} is not within the working day, {span_text((calendar.opens, calendar.day))}. "
            "Change it, or set calendar.opens and calendar.day"
        )
    return start, start + span[1]


def days_in_the_week(days: Sequence[int], calendar: Calendar) -> int:
    """Return the working days of a week that has to hold these days. A run begins on a Monday."""
    week = calendar.periods.week / calendar.day
    if week != int(week):
        raise InputError(f"days: needs a week of whole days, but calendar.week is {week:.4g}")
    if max(days) >= week:
        raise InputError(f"days: a week of {week:g} days has no {WEEKDAYS[max(days)]}. Raise calendar.week")
    return int(week)


def stretches(several: Sequence[Hours]) -> Iterator[tuple[float, list[bool]]]:
    """Yield each stretch in which nobody begins or ends work: its share of the time, and who is at work in it."""
    changing = [hours for hours in several if hours != ALWAYS]
    period = max((hours.period for hours in changing), default=1)
    marks = {start + mark for hours in changing for start in range(0, period, hours.period) for mark in hours.marks}
    for start, end in pairwise(sorted({0, period, *marks})):
        yield (end - start) / period, [hours.time_left(start) > 0 for hours in several]


def shared_time(*several: Hours) -> float:
    """Return the share of the time in which all are at work."""
    return add_up(share for share, at_work in stretches(several) if all(at_work))
