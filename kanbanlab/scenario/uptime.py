"""A station's uptime given as a share, such as "90%", and the time between failures that it stands for."""

from typing import Any

from kanbanlab.errors import InputError
from kanbanlab.quantities.calendar import Periods
from kanbanlab.quantities.durations import parse_time
from kanbanlab.quantities.shares import parse_share
from kanbanlab.quantities.units import MINUTE
from kanbanlab.scenario.distributions import parse_distribution
from kanbanlab.scenario.relative import is_share, scaled


def with_time_between_failures(station: dict[str, Any], periods: Periods, like: Any = 0) -> dict[str, Any]:
    """Return the station's table with a time in place of a share.

    That time varies as `like` does, or else exponentially.
    """

    def mean(time: Any) -> float:
        return parse_distribution(time, lambda part: parse_time(part, periods)).mean

    if not is_share(written := station.get("uptime")):
        return station
    try:
        if (share := parse_share(written)) == 1:
            return {key: value for key, value in station.items() if key not in ("uptime", "repair")}
        if not (repair := mean(station.get("repair", 0))):
            raise InputError(f'{written} needs a "repair" time too, since a few long stops differ from many short ones')
        between = repair * share / (1 - share)
        if not is_share(like) and mean(like):
            return station | {"uptime": scaled(like, between / mean(like))}
    except InputError as error:
        raise InputError(f"uptime: {error}") from None
    return station | {"uptime": {"dist": "exponential", "mean": f"{between / MINUTE:.6g} min"}}
