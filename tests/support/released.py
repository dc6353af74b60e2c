"""The figures that later releases have to keep.

reference/released.json is what this printed on the first release (commit 3335be6), where `classroom` was still
part of `course`.
"""

import json

import kanbanlab
from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.course.lesson import read_lesson
from kanbanlab.game.exercises import scenario_of
from tests.support.places import TESTS

STORED = TESTS / "stored" / "format-1"
PRESETS = (
    "auto-supplier",
    "gas-assembly",
    "rework-cell",
    "rework-cheap-shipping",
    "sunroof",
    "sunroof-demand",
    "supply-chain",
)


def cases():
    """By name: a scenario and a design."""
    scenarios = {name: kanbanlab.load(name) for name in PRESETS}
    scenarios["stored line"] = kanbanlab.load(STORED / "line.toml")
    scenarios["stored lesson"] = read_lesson(STORED / "lesson.toml").played_scenario
    for name, playable in read_assignment(STORED / "assignment.json").playables.items():
        scenarios[f"assigned {name}"] = scenario_of(playable)
    found = {f"{name}, start": (scenario, {}) for name, scenario in scenarios.items()}
    return found | {f"{name}, best known": (s, s.best_known) for name, s in scenarios.items() if s.best_known}


def figures(scenario, design):
    result = kanbanlab.simulate(scenario, design)
    found = {name: [value.mean, value.half_width] for name, value in result.metrics.items()}
    found["loops"] = [own[what].mean for own in result.loops.values() for what in ("stock", "waiting")]
    found["working"] = [own["working"].mean for own in result.stations.values()]
    return found | {"feasible": result.feasible, "jam": result.jam}


if __name__ == "__main__":
    lines = [f" {json.dumps(name)}: {json.dumps(figures(*case))}" for name, case in cases().items()]
    print("{\n" + ",\n".join(lines) + "\n}")
