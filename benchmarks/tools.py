"""Timing, and Markdown tables."""

import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
PRESETS = ("sunroof", "auto-supplier", "gas-assembly")


def timed(work, clock=time.perf_counter):
    start = clock()
    value = work()
    return clock() - start, value


def table(headings, rows):
    print(f"| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
