"""The textbook formulas for the number of cards. Demand and times are in any one unit."""

import math
from statistics import NormalDist

# The safety factor that is usually quoted with Toyota's formula.
USUAL_SAFETY = 0.1


def whole_cards(exact: float) -> int:
    """Round cards up, but not for the last bit of a float: 10 × 1.1 is 11 cards."""
    return max(1, math.ceil(exact * (1 - 1e-12)))


def toyota(demand: float, lead_time: float, container: float, safety: float) -> float:
    return demand * lead_time * (1 + safety) / container


def safety_stock(demand: float, lead_time: float, service: float) -> float:
    """Return enough for `service` of all lead times, if the use in one is Poisson and so nearly normal."""
    return normal_safety_stock(math.sqrt(demand * lead_time), service)


def normal_safety_stock(sd: float, service: float) -> float:
    """Return the safety stock for normal use, whose standard deviation in one lead time is `sd`."""
    return max(0.0, NormalDist().inv_cdf(service)) * sd


def erlang_c(servers: int, load: float) -> float:
    """Return the chance that a request has to wait, where `load` is the arrival rate times the service time."""
    if load >= servers:
        return 1.0
    blocked = 1.0
    for count in range(1, servers + 1):
        blocked = load * blocked / (count + load * blocked)
    return blocked / (1 - load / servers * (1 - blocked))


def chance_of_waiting_longer(servers: int, load: float, service_time: float, limit: float) -> float:
    return erlang_c(servers, load) * math.exp(-max(0.0, servers - load) * limit / service_time)
