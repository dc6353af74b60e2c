"""The text of a new scenario file, with comments for someone who will edit it."""

import json
import re
import textwrap
from typing import Any

from kanbanlab.scenario.base import FORMAT

TEMPLATE: dict[str, Any] = {
    "format": FORMAT,
    "title": "My line",
    "run": {"length": "80 h", "warmup": "8 h", "replications": 20, "screening": 4, "start": "full"},
    "station": [
        {"name": "cut", "time": "45 s", "cards": 4, "size": 5},
        {
            "name": "press",
            "time": {"dist": "triangular", "min": "40 s", "mode": "50 s", "max": "70 s"},
            "cards": 4,
            "size": 5,
            "uptime": {"dist": "exponential", "mean": "4 h"},
            "repair": {"dist": "exponential", "mean": "15 min"},
        },
        {"name": "pack", "time": {"dist": "gamma", "mean": "55 s", "cv": 0.3}, "cards": 2, "scrap": "2%"},
    ],
}
_TABLES = ("run", "calendar", "control", "levelling", "product", "supplier", "resource", "station", "customer", "goal")
_COMMENTS = {
    "length": "the time measured",
    "warmup": "run first, and not measured",
    "replications": "runs of each design; more give narrower intervals",
    "screening": "runs of each design in a search",
    "start": 'the loops begin "full" or "empty"',
    "opens": "the time of day at which the working day begins",
    "count": "how many there are for the stations that need it",
    "needs": "a resource that it shares with other stations",
    "works": "it is off at other times",
    "delay": "until a full container can be used",
    "time": "for one part",
    "cards": "containers allowed after this station",
    "size": "parts in a container",
    "uptime": "working time between failures",
    "setup": "for each container",
    "share": "of the orders",
    "changeover": "when a machine turns to another product",
    "sequence": '"oldest" card first, or a "cycle" through the products',
    "trigger": "free cards that are worth a changeover",
    "product": "what differs for this product",
    "inputs": "pieces for one part; {} begins a branch",
    "batch": "parts that are done together, in one time",
}
_ON_TIMES = """
# A time can vary: time = { dist = "gamma", mean = "50 s", cv = 0.3 }, or stopwatch readings, ["48 s", "55 s"].
# Each count of cards becomes a knob, K1, K2 and so on, unless you write a [knobs] table."""
_ON_CUSTOMERS = """
# With no customer, all that is made is shipped at once. For orders:
# [customer]
# demand = "30/h"
# cv = 1  # orders come at random; with 0 they come evenly"""
_ON_GOALS = """
# With no goal, the optimizer looks for the least stock that keeps 99% of today's output. Or choose:
# [goal]
# minimize = "stock"
# require = ["throughput >= 50"]"""


def commented(document: dict[str, Any]) -> str:
    """Write a scenario as TOML with comments. Each key is explained where it first appears."""
    lines = [f"format = {document['format']}", f"title = {_toml(document['title'])}"]
    comments = dict(_COMMENTS)
    for kind in filter(document.__contains__, _TABLES):
        several = isinstance(document[kind], list)
        for table in document[kind] if several else [document[kind]]:
            lines += ["", f"[[{kind}]]" if several else f"[{kind}]"]
            for key, value in table.items():
                written = [f"{key} = {_toml(value)}"]
                if key == "product" and value:
                    written = [f"product.{_key(name)} = {_toml(own)}" for name, own in value.items()]
                lines += [written[0] + (f"  # {comments.pop(key)}" if key in comments else ""), *written[1:]]
    lines += [_ON_TIMES, *([_ON_CUSTOMERS] if "customer" not in document else [])]
    lines += [_ON_GOALS] if "goal" not in document else []
    if source := document.get("source"):
        lines += ["", "[source]", f"sheet = {_toml(source['sheet'])}"]
        lines += [
            "",
            "# What was assumed. When you put in a true figure, take out its line.",
            "[source.assumed]",
        ]
        lines += [f"{_toml(fields)} = {_toml(reason)}" for fields, reason in source["assumed"].items()]
    return "\n".join(lines) + "\n"


def starting_full(document: dict[str, Any]) -> dict[str, Any]:
    """Return a new scenario with its loops full at the start, since a large one can take days to fill."""
    return document | {"run": document["run"] | {"start": "full"}}


def own_copy(text: str, study: str) -> str:
    """Return a preset's text without its par and its marks of what is published, which an edit would make false."""
    kept = re.sub(r"(?ms)^(#[^\n]*\n)*\[(best_known|source)\b.*?(?=^\[|\Z)", "", text)
    origin = f"Copied from a preset, in which some numbers are assumed and some are from: {study}"
    return textwrap.fill(origin, 110, initial_indent="# ", subsequent_indent="# ") + f"\n{kept.rstrip()}\n"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _toml(name)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return (
            "{ " + ", ".join(f"{_key(key)} = {_toml(inner)}" for key, inner in value.items()) + " }" if value else "{}"
        )
    # JSON's strings and numbers are also TOML's, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
