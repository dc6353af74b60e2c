"""What programs may rely on: flags, the Python API, and the keys and figures of JSON and CSV.

reference/contract.json is what `python -m tests.support.contract` printed on the release at commit f9f10da.
"""

import inspect
import json
import os
import tempfile
from pathlib import Path

import typer

import kanbanlab
from kanbanlab.cli import main
from tests.support.commands import command
from tests.support.places import SHEETS, STORED

SHORT = "--replications 3"
COMMANDS = [
    "list --json",
    *(f"run {name} {SHORT} --json" for name in ("sunroof-demand", "press", "assembly", "rework-cheap-shipping")),
    f"run sunroof {SHORT} --coach --timeline --json",
    *(f"run SHEETS/{name}.csv {SHORT} --json" for name in ("value-stream", "routing", "feeds", "oven", "stopwatch")),
    f"compare sunroof K2=-1 {SHORT} --json",
    f"sweep sunroof K2=2,4 {SHORT} --json",
    f"sweep sunroof K2=2,4 {SHORT} --csv",
    "optimize sunroof --budget 60 --json",
    "optimize sunroof --method scatter --budget 60 --front --json",
    "optimize supply-chain --json",
    "size --demand 120/h --lead-time 45min --container 10 --service 99% --json",
    f"size gas-assembly {SHORT} --json",
    *(f"size SHEETS/parts-{name}.csv --json" for name in ("list", "history")),
    "size SHEETS/parts-list.csv --csv",
    "check STORED/format-1/line.toml --json",
    "reproduce supply-chain --quick --json",
    "grade STORED/format-2/course/key.json STORED/format-2/course --json",
]
# These differ from run to run.
_NOT_FIGURES = ("seconds",)


def flags():
    commands = typer.main.get_command(main.app).commands
    return {name: sorted(flag for one in own.params for flag in [*one.opts, *one.secondary_opts] if flag[0] == "-")
            for name, own in commands.items()}  # fmt: skip


def signatures():
    functions = {name: getattr(kanbanlab, name) for name in ("load", "simulate", "compare", "optimize", "size")}
    return {
        name: [[one.name, one.kind.name, repr(one.default)] for one in inspect.signature(own).parameters.values()]
        for name, own in functions.items()
    }


def without_wording(value):
    """Each text becomes an empty one, and a list of texts an empty list. Keys and figures stay."""
    if isinstance(value, dict):
        if "seconds taken" in str(value.get("what")):
            return dict.fromkeys(value)
        return {key: None if key in _NOT_FIGURES else without_wording(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [without_wording(inner) for inner in value if not isinstance(inner, str)]
    return "" if isinstance(value, str) else value


def answer_to(line):
    answer = command(*(word.replace("SHEETS", str(SHEETS)).replace("STORED", str(STORED)) for word in line.split()))
    assert answer.code == 0, (line, answer.err)
    if line.endswith("--csv"):
        return dict.fromkeys(answer.out.splitlines()[0].split(","))
    return without_wording(json.loads(answer.out))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["KANBANLAB_HOME"] = str(Path(folder, "home"))
        found = {"flags": flags(), "signatures": signatures()} | {line: answer_to(line) for line in COMMANDS}
    print("{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in found.items()) + "\n}")
