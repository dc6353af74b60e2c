"""For someone who watches a run: the time on the factory's wall, and how often there is something to see."""

from collections.abc import Mapping

from kanbanlab.quantities.times_of_day import time_of_day_text
from kanbanlab.quantities.units import DAY, MINUTE, SECOND
from kanbanlab.scenario.capacity import cycle_time
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.line import Line

_BEATS_PER_CONTAINER = 4


def beat(line: Line, design: Mapping[str, int]) -> float:
    """Return the time between the things worth watching: parts or, where containers are large, a share of one."""
    tables = [operation.table for operation in line.network.operations]
    per_part = 0.0
    for table in tables:
        machines, batch = value_of(table.machines, design), value_of(table.batch, design)
        per_part = max(per_part, cycle_time(table, batch) / machines / batch)
    if line.orders:
        per_part = max(per_part, 1 / line.usual_demand)
    return per_part * max(1, min(value_of(s.size, design) for s in tables) / _BEATS_PER_CONTAINER)


def clock_text(line: Line, moment: int, with_day: bool = True) -> str:
    """Return the time on the factory's wall. Closing time belongs to the day that it ends."""
    day = max(0, moment - 1) // line.calendar.day
    of_day = (line.calendar.opens + moment - day * line.calendar.day) % DAY
    text = time_of_day_text(of_day)
    if line.run.warmup + line.run.length <= line.calendar.day:
        return f"{text}:{of_day % MINUTE // SECOND:02}"
    return f"day {day + 1} {text}" if with_day else text
