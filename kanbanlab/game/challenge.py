"""A new line from any word. One word gives one line, so friends can play the same."""

import math
from collections.abc import Callable
from random import Random
from typing import Any

from kanbanlab.errors import InputError, printable
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.loading import build
from kanbanlab.search.contest.par import find_par

_STATIONS = ("saw", "press", "lathe", "drill", "mill", "weld", "grind", "wash", "paint", "test", "pack")
_PARTS = ("hinges", "valves", "pedals", "gears", "pumps", "lamps", "clamps", "wheels")
_TROUBLES = {"breaks": "breaks down", "setup": "has a set-up", "rework": "reworks parts", "delay": "has to cool"}
# The goal is this share of what the flooded start makes, so some design always meets it.
_SHARE_OF_START = 0.93


def spelled(word: str) -> str:
    plain = printable(" ".join(word.casefold().split()))
    if not 0 < len(plain) <= 40:
        raise InputError("a challenge needs a word or a number, of up to 40 characters")
    return plain


def draft(word: str) -> dict[str, Any]:
    """Return the line, with no goal yet."""
    rng = Random(word)

    def draw(low: int, high: int) -> int:
        # Only `random` is promised to stay the same in every Python.
        return low + int(rng.random() * (high - low + 1))

    names = sorted(sorted(_STATIONS, key=lambda _: rng.random())[: draw(4, 5)], key=_STATIONS.index)
    troubles = dict(
        zip(sorted(names, key=lambda _: rng.random()), sorted(_TROUBLES, key=lambda _: rng.random())[:3], strict=False)
    )
    knobs = {f"K{number}": {"start": 12, "min": 1, "max": 15} for number in range(1, len(names))}
    stations = []
    for number, name in enumerate(names, 1):
        time = {"dist": "gamma", "mean": f"{draw(38, 60)} s", "cv": draw(2, 9) / 10}
        uptime, repair = ({"dist": "gamma", "mean": f"{mean} min", "cv": 0.5} for mean in (draw(40, 90), draw(5, 12)))
        extras: dict[str, dict[str, Any]] = {
            "breaks": {"uptime": uptime, "repair": repair},
            "setup": {"setup": f"{draw(30, 90)} s"},
            "rework": {"rework": draw(8, 20) / 100},
            "delay": {"delay": f"{draw(3, 8)} min"},
        }
        cards = f"K{number}" if number < len(names) else 15
        stations.append(
            {"name": name, "time": time, "cards": cards, "size": "B"} | extras.get(troubles.get(name, ""), {})
        )
    told = "; ".join(f"{name} {_TROUBLES[troubles[name]]}" for name in names if name in troubles)
    return {
        "format": 1,
        "title": f"Challenge: {word}",
        "about": f"A line that nobody has tuned: {told}.",
        "part": _PARTS[draw(0, len(_PARTS) - 1)],
        "run": {"length": "24 h", "warmup": "3 h", "replications": 30, "screening": 6, "seed": draw(1, 10**9)},
        "knobs": knobs | {"B": {"start": 6, "min": 1, "max": 10, "label": "container size"}},
        "station": stations,
        "source": {"assumed": {"*": "Drawn at random from the challenge's word."}},
    }


def challenge(word: str, referee: Callable[[Scenario], Referee] = Referee) -> Scenario:
    name, document = f"challenge {spelled(word)}", draft(spelled(word))
    needed = math.floor(referee(build(document, name)).score().metrics["throughput"].mean * _SHARE_OF_START)
    text = f"Ship at least {needed} {document['part']} an hour on the least stock."
    document["goal"] = {"minimize": "stock", "require": [f"throughput >= {needed}"], "text": text}
    return build(document | {"best_known": find_par(referee(build(document, name))).design}, name)
