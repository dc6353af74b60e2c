"""A season's times in words."""

from kanbanlab.course.season import Season
from kanbanlab.evaluation.watching import clock_text
from kanbanlab.quantities.durations import format_time


def is_daily(season: Season) -> bool:
    return season.rules.period % season.line.calendar.day == 0


def span(season: Season, time: int) -> str:
    days = time / season.line.calendar.day
    return f"{days:g} day{'s' if days != 1 else ''}" if is_daily(season) and days >= 1 else format_time(time)


def when(season: Season, time: int) -> str:
    line = season.line
    if is_daily(season):
        return f"day {min(time, season.length - 1) // line.calendar.day + 1}"
    text = clock_text(line, line.run.warmup + time)
    return text if text.startswith("day") else text[:5]
