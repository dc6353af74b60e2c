"""Exact long-run figures for a small line with exponential times, from its Markov chain.

It follows the rules in docs/background/model.md, and shares no code with kanbanlab. Rates are per minute.
To solve a file: python -m tests.support.markov LINE.toml
"""

import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Station(NamedTuple):
    """Its times are held as rates. A key that is not here is refused, and so is never ignored."""

    name: str
    time: float
    cards: int
    size: int = 1
    scrap: float = 0
    rework: float = 0
    uptime: float = 0
    repair: float = 0


class Place(NamedTuple):
    """What one station is doing, and what its loop holds. A state of the line has one for each station."""

    busy: bool = False
    down: bool = False
    # Parts in the container being filled, full containers, and parts left in the container last opened.
    filled: int = 0
    full: int = 0
    loose: int = 0


def rate(time):
    minutes, unit = time["mean"].split()
    assert time.keys() == {"dist", "mean"} and (time["dist"], unit) == ("exponential", "min"), time
    return 1 / float(minutes)


def read(path):
    """The stations, and the rate of orders, which is 0 with no customer."""
    line = tomllib.loads(Path(path).read_text("utf-8"))
    assert line.keys() <= {"format", "title", "run", "station", "customer"} and line["run"]["rate_per"] == "min"
    stations = [
        Station(**{key: rate(value) if isinstance(value, dict) else value for key, value in table.items()})
        for table in line["station"]
    ]
    if customer := line.get("customer"):
        assert customer == {"kind": "orders", "every": customer["every"], "if_short": "leave"}, customer
    return stations, rate(customer["every"]) if customer else 0


def changed(state, at, **fields):
    return (*state[:at], state[at]._replace(**fields), *state[at + 1 :])


def take_part(stations, state, at):
    """The state after a part is taken from a loop, or None if it has none. Opening a container frees its card."""
    place = state[at]
    if place.loose:
        return changed(state, at, loose=place.loose - 1)
    return changed(state, at, full=place.full - 1, loose=stations[at].size - 1) if place.full else None


def start_work(stations, state):
    """Each idle station starts if it has a card and a part. The last goes first, since it may free a card upstream."""
    for at in reversed(range(len(stations))):
        has_card = state[at].full < stations[at].cards
        if has_card and not state[at].busy and (fed := take_part(stations, state, at - 1) if at else state):
            state = changed(fed, at, busy=True)
    return state


def events(stations, orders, state):
    """All that can happen next: its rate, the state that it leaves, and the parts that it delivers."""
    for at, (station, place) in enumerate(zip(stations, state, strict=True)):
        if place.down:
            yield station.repair, changed(state, at, down=False), 0
        elif place.busy:
            yield station.uptime, changed(state, at, down=True), 0
            yield station.time * station.scrap, changed(state, at, busy=False), 0
            # A part that is worked again leaves the state as it was, so rework needs no event.
            good = station.time * (1 - station.scrap - station.rework)
            if place.filled + 1 < station.size:
                yield good, changed(state, at, busy=False, filled=place.filled + 1), 0
            elif at == len(stations) - 1 and not orders:
                yield good, changed(state, at, busy=False, filled=0), station.size
            else:
                yield good, changed(state, at, busy=False, filled=0, full=place.full + 1), 0
    if served := take_part(stations, state, len(stations) - 1):
        yield orders, served, 1


def chain(stations, orders):
    """Every state that the empty line can reach, and the moves: from, to, rate, and parts delivered."""
    states = [start_work(stations, (Place(),) * len(stations))]
    numbers, moves = {states[0]: 0}, []
    # The list grows as new states are found.
    for source, state in enumerate(states):
        for speed, left, delivered in events(stations, orders, state):
            if speed:
                target = start_work(stations, left)
                if target not in numbers:
                    numbers[target] = len(states)
                    states.append(target)
                moves.append((source, numbers[target], speed, delivered))
    return states, moves


def long_run_shares(sources, targets, rates):
    """The share of time in each state. Probability flows in small steps until each state gains what it loses."""
    leaving = np.bincount(sources, rates)
    shares, step = np.full(len(leaving), 1 / len(leaving)), 0.9 / leaving.max()
    for _ in range(100_000):
        gain = np.bincount(targets, shares[sources] * rates, len(shares)) - shares * leaving
        if np.abs(gain).sum() < 1e-11:
            return shares
        shares += step * gain
    raise ArithmeticError("the chain did not settle")


def solve(path):
    stations, orders = read(path)
    states, moves = chain(stations, orders)
    sources, targets, rates, delivered = map(np.array, zip(*moves, strict=True))
    shares = long_run_shares(sources, targets, rates)
    parts = [
        sum(p.busy + p.filled + p.full * station.size + p.loose for station, p in zip(stations, state, strict=True))
        for state in states
    ]
    figures = {"throughput": float(shares[sources] @ (rates * delivered)), "wip": float(shares @ parts)}
    return figures | ({"service_level": figures["throughput"] / orders} if orders else {})


if __name__ == "__main__":
    print(solve(sys.argv[1]))
