"""How long a shell waits for an answer, with a warm cache."""

import signal
import statistics
import subprocess
import sys
import time

from benchmarks.tools import PRESETS, table, timed
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from tests.support.lines import exponential, line_of
from tests.support.terminals import KANBANLAB


def seconds(command):
    runs = [timed(lambda: subprocess.run(command, check=True, capture_output=True))[0] for _ in range(6)]
    return statistics.median(runs[1:])


def cost_of_a_line(stations):
    line = line_of(*[{"time": exponential("1 min"), "cards": 3}] * stations, length="2000 h", replications=4)
    referee = Referee(line, "compiled", threads=1)
    return min(timed(referee.score)[0] for _ in range(3))


def seconds_to_interrupt():
    words = ["run", "auto-supplier", "--set", "run.length=26000 days", "--replications", "3000"]
    with subprocess.Popen([*KANBANLAB, *words]) as process:
        time.sleep(3)
        process.send_signal(signal.SIGINT)
        return timed(process.wait)[0]


def main():
    peer = seconds([sys.executable, "-c", "import numpy, numba, pydantic, rich.table, simpy, typer"])
    commands = [["--help"], ["sweep", "sunroof", "K2", "K3"]]
    for name in (*PRESETS, "rework-cell"):
        commands += [["run", name], ["compare", name, f"{load(name).free_knobs[-1]}=+1"]]
    rows = [(f"`{' '.join(words)}`", seconds([*KANBANLAB, *words])) for words in commands]
    rows += [("Ctrl+C in a compiled run", seconds_to_interrupt()), ("Peer: importing the libraries alone", peer)]
    table(("Command", "Seconds", "× peer"), [(what, f"{took:.2f}", f"{took / peer:.1f}") for what, took in rows])
    print(f"60 stations cost {cost_of_a_line(60) / cost_of_a_line(6):.1f} times as much as 6.")
