"""The studies' full workloads, each in a process of its own so that its peak memory is its own."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.tools import table, timed


def sample_designs(name, designs, replications, changes=None):
    """Random designs from the upper two thirds of each range, so that every line runs at nearly full pace."""
    from kanbanlab.evaluation.referee import Referee
    from kanbanlab.scenario.loading import load

    referee, rng = Referee(load(name, changes), "compiled", 2), np.random.default_rng(1)
    columns = [rng.choice(knob.values[len(knob.values) // 3 :], designs) for knob in referee.scenario.knobs.values()]
    rows = np.stack(columns, axis=1)
    referee.sample(rows[:1], 1, range(1))
    return timed(
        lambda: [referee.sample(rows[at : at + 40], 1, range(replications)) and 0 for at in range(0, designs, 40)]
    )[0]


def search(name, method, budget):
    from kanbanlab.scenario.loading import load
    from kanbanlab.search.advice.optimizing import optimize

    return timed(lambda: optimize(load(name), method, budget, threads=2))[0]


JOBS = {
    "auto-supplier: 1,550 designs × 8 replications × one year": lambda: sample_designs("auto-supplier", 1550, 8),
    "auto-supplier: `scatter`, budget 1,550": lambda: search("auto-supplier", "scatter", 1550),
    "gas-assembly: 40 × 150 designs × 40 replications": lambda: sample_designs("gas-assembly", 6000, 40),
    "gas-assembly: `pso`, all 150 iterations": lambda: search("gas-assembly", "pso", 7500),
    "auto-supplier: 16 runs of 100 years": lambda: sample_designs("auto-supplier", 2, 8, {"run.length": "26000 d"}),
    "auto-supplier: 16 runs of 10 years": lambda: sample_designs("auto-supplier", 2, 8, {"run.length": "2600 d"}),
}


def main():
    def measure(job):
        done = subprocess.run([sys.executable, "-m", __name__, job], capture_output=True, text=True, check=True)
        seconds, megabytes = json.loads(done.stdout)
        return job, f"{seconds:.2f}", f"{megabytes:.0f}"

    table(("Workload", "Seconds", "Peak MB"), map(measure, JOBS))


if __name__ == "__main__":
    seconds = JOBS[sys.argv[1]]()
    # Linux carries ru_maxrss over from the parent process; VmHWM is this program's alone.
    status = Path("/proc/self/status").read_text()
    print(json.dumps([seconds, int(status.split("VmHWM:")[1].split()[0]) / 1024]))
