"""Whether the engine and `optimize` have become slower. The peer is the last release, taken from git."""

import io
import json
import statistics
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.engines import LINE
from benchmarks.tools import PRESETS, ROOT, table

LAST_RELEASE = "f9f10da"
ROUNDS = 11
PLANTS = ("startup", "pumps", "triggers")
# Run by either release, in a process of its own. It prints the seconds and the figure of each job.
WORKER = """
import json, sys, time, warnings
import kanbanlab
warnings.simplefilter("ignore")
kanbanlab.optimize("sunroof", budget=5)
print("ready", flush=True)
for job in sys.stdin:
    kind, line, seed = json.loads(job)
    began = time.perf_counter()
    if kind == "optimize":
        figure = kanbanlab.optimize(line, seed=seed).winner.objective
    else:
        figure = kanbanlab.simulate(line, seed=seed, replications=40, threads=1).metrics["throughput"].mean
    print(json.dumps([time.perf_counter() - began, figure]), flush=True)
"""


def released():
    """A folder with the last release. Always the same one, so that its engine is compiled only once."""
    folder = Path(tempfile.gettempdir(), f"kanbanlab-{LAST_RELEASE}")
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", LAST_RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder


def do(worker, *job):
    print(json.dumps(job), file=worker.stdin, flush=True)
    return json.loads(worker.stdout.readline())


def row(ours, theirs, kind, line, turns=ROUNDS):
    """The two releases take turns, since the machine's speed drifts."""
    rounds = [(do(ours, kind, line, seed), do(theirs, kind, line, seed)) for seed in range(1, turns + 1)]
    ratio = statistics.median(now[0] / before[0] for now, before in rounds)
    same = sum(now[1] == before[1] for now, before in rounds)
    now, before = (statistics.median(turn[side][1] for turn in rounds) for side in (0, 1))
    figures = f"the same in {same} of {turns}" if same else f"{now:,.0f} against {before:,.0f}"
    return f"{kind} {Path(line).stem}", f"{ratio:.2f}", figures


def main():
    jobs = [("simulate", str(LINE)), ("simulate", "auto-supplier"), *(("optimize", name) for name in PRESETS)]
    jobs += [("optimize", str(ROOT / f"tests/cases/lines/{name}.toml"), 3) for name in PLANTS]
    start = partial(
        subprocess.Popen, [sys.executable, "-c", WORKER], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    with start(cwd=ROOT) as ours, start(cwd=released()) as theirs:
        for worker in (ours, theirs):
            worker.stdout.readline()
        table(("Job", "× the last release's time", "Figures"), [row(ours, theirs, *job) for job in jobs])
