"""What a plant can make in an hour, station by station, beside what its customer wants."""

from typing import NamedTuple

from kanbanlab.quantities.units import HOUR
from kanbanlab.scenario.capacity import capacities
from kanbanlab.scenario.line import Line


class Output(NamedTuple):
    # By the name of a station or of what is shared: the finished parts that it allows.
    capacities: dict[str, float]
    # 0 with no customer.
    wanted: float

    @property
    def most(self) -> float:
        return min(self.capacities.values())

    def is_slowest(self, name: str) -> bool:
        return self.capacities[name] <= self.most * (1 + 1e-6)


def output_of(line: Line) -> Output:
    an_hour = {name: rate * HOUR / line.rate_unit for name, rate in capacities(line, line.design()).items()}
    return Output(an_hour, line.usual_demand * HOUR if line.orders else 0)
