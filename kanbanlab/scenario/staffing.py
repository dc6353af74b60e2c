"""When each station works, and which shared resources it needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from kanbanlab.errors import InputError, naming, pick
from kanbanlab.scenario import tables
from kanbanlab.scenario.fields import Setting
from kanbanlab.scenario.hours import ALWAYS, Hours, hours_of, shared_time
from kanbanlab.scenario.network import Network


class ResourcePlan(NamedTuple):
    name: str
    units: Setting
    hours: Hours


class Needs(NamedTuple):
    """The number of the resource for each activity, if it needs one. `setup` covers changeovers."""

    work: int | None = None
    setup: int | None = None
    repair: int | None = None


class Post(NamedTuple):
    """What a station has to do with resources and hours."""

    hours: Hours
    needs: Needs
    # Of machines that have waited equally long, that of the lowest place goes first.
    place: int

    @property
    def is_tended(self) -> bool:
        """Whether the station can be held up by its hours, or by a resource."""
        return self.hours != ALWAYS or self.needs != Needs()


@dataclass(frozen=True)
class Staffing:
    resources: tuple[ResourcePlan, ...]
    # One for each station.
    posts: tuple[Post, ...]

    @property
    def all_hours(self) -> list[Hours]:
        """Each pattern of hours that a station or a resource keeps, once."""
        kept = [*(post.hours for post in self.posts), *(resource.hours for resource in self.resources)]
        return [hours for hours in dict.fromkeys(kept) if hours != ALWAYS]

    def hours_for(self, station: int, resource: int | None) -> list[Hours]:
        """Return the hours that all have to hold, for a station to do something that needs this resource."""
        return [self.posts[station].hours, ALWAYS if resource is None else self.resources[resource].hours]

    def working_share(self, station: int) -> float:
        """Return the share of the time in which a station is on, and its resource for work is at work too."""
        return shared_time(*self.hours_for(station, self.posts[station].needs.work))


def staffing_of(
    stations: Sequence[tables.Station], resources: Sequence[tables.Resource], plant: Network, calendar: tables.Calendar
) -> Staffing:
    plans, posts, names = [], [], [resource.name for resource in resources]
    for resource in resources:
        with naming(f'resource "{resource.name}"'):
            plans.append(ResourcePlan(resource.name, resource.count, hours_of(resource.works, resource.days, calendar)))
    for station, place in zip(stations, _places(plant), strict=True):
        with naming(f'station "{station.name}"'):
            needs = Needs(*(None if name is None else _number_of(name, names) for _, name in station.needs))
            posts.append(Post(hours_of(station.works, station.days, calendar), needs, place))
    staffing = Staffing(tuple(plans), tuple(posts))
    _check_hours_meet(staffing, stations)
    _check_repairs(staffing)
    return staffing


def _number_of(name: str, names: list[str]) -> int:
    if not names:
        raise InputError(f'needs: "{name}" has to have a [[resource]] table with that name')
    with naming("needs"):
        return names.index(pick("resource", name, names))


def _places(plant: Network) -> list[int]:
    """Rank the stations, the nearest to the customer first. Of two that are equally near, the later in the file."""
    steps = [0] * len(plant.stations)
    for at, node in reversed(list(enumerate(plant.stations))):
        steps[at] = 0 if node.feeds is None else steps[node.feeds] + 1
    order = sorted(range(len(steps)), key=lambda at: (steps[at], -at))
    return [order.index(at) for at in range(len(steps))]


def _check_hours_meet(staffing: Staffing, stations: Sequence[tables.Station]) -> None:
    for at, post in enumerate(staffing.posts):
        for number in post.needs:
            if number is not None and not shared_time(*staffing.hours_for(at, number)):
                name = staffing.resources[number].name
                raise InputError(f'station "{stations[at].name}" needs "{name}", but their hours never meet')


def _check_repairs(staffing: Staffing) -> None:
    """Refuse resources that repair for each other. A failed machine keeps its unit, so both could wait for ever."""
    waits_for: TopologicalSorter[int] = TopologicalSorter()
    for work, _, repair in (post.needs for post in staffing.posts):
        if work is not None and repair is not None and work != repair:
            waits_for.add(work, repair)
    try:
        waits_for.prepare()
    except CycleError as error:
        names = " and ".join(f'"{staffing.resources[at].name}"' for at in sorted(set(error.args[1])))
        raise InputError(
            f"{names} repair each other's machines. A failed machine keeps its unit, so they could wait for each "
            "other for ever: give the repairs to another resource"
        ) from None
