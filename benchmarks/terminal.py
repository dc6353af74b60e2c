"""The game on a pseudo-terminal of 80x24: bytes, processor, waiting and memory. Linux only."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.tools import table, timed
from kanbanlab.scenario.line import Line
from kanbanlab.scenario.loading import load
from kanbanlab.simulation import warmup
from tests.support.terminals import Terminal

# Within the part of a run that plays at a pace to watch.
WATCHED = 6
# The three real lines, the plant with branches, and a cost model.
PRESETS = ("sunroof", "auto-supplier", "gas-assembly", "assembly", "supply-chain")


def cpu_seconds(game):
    fields = Path(f"/proc/{game.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def megabytes(game, kind="VmHWM"):
    return int(Path(f"/proc/{game.process.pid}/status").read_text().split(f"{kind}:")[1].split()[0]) / 1024


def animation(game, key):
    """kB/s, and the share of one core. A cost model moves only on a key, so it is given two a second."""
    game.press(key)
    game.listen(1)
    before, sent = cpu_seconds(game), 0
    for _ in range(2 * WATCHED):
        game.press("" if key == "r" else key)
        sent += game.listen(0.5)
    return sent / WATCHED / 1000, (cpu_seconds(game) - before) / WATCHED


def answers(game, count=8):
    """Seconds until help is on the screen: a whole new page, and so the slowest key there is."""
    waits = []
    for _ in range(count):
        waits.append(timed(lambda: game.press("?", "choose a setting"))[0])
        game.press("q")
        game.listen(0.2)
    return waits


def typing(game, count=8):
    """Seconds until a typed digit is at its knob. On a line, the run is still playing."""
    waits = []
    for number in range(count):
        digits = str(number + 1)
        waits.append(timed(lambda digits=digits: game.press(f"\x7f{digits}", f"{digits}_"))[0])
    game.press("\x7f")
    return waits


def replay(game):
    """kB/s of the worst stretch."""
    game.press("e", "enter")
    game.listen(0.5)
    game.press("w", "rewind")
    game.listen(1)
    rate = game.listen(4) / 4 / 1000
    game.press("q", "o optimizer")
    return f"{rate:.1f}"


def measure(words, key="r", **program):
    with tempfile.TemporaryDirectory() as home:
        began = time.perf_counter()
        with Terminal(*words, KANBANLAB_HOME=home, **program) as game:
            game.wait_for("r run" if program else "enter try it")
            first = time.perf_counter() - began
            game.listen(3)
            idle = game.listen(2)
            rate, core = animation(game, key)
            typed = "-" if program else milliseconds(typing(game))
            replayed = replay(game) if key == "r" and not program else "-"
            if not program:
                game.press("m", "cancel")
            waits = answers(game)
            game.listen(4)
            memory = megabytes(game)
        low = large = "-"
        if not program:
            with Terminal(*words, "--low-motion", KANBANLAB_HOME=home) as game:
                game.wait_for("enter try it")
                game.listen(2)
                low = f"{animation(game, key)[0]:.1f}"
            with Terminal(*words, size=(200, 50), KANBANLAB_HOME=home) as game:
                game.wait_for("enter try it")
                game.listen(2)
                large = f"{animation(game, key)[0]:.1f}"
    return (
        f"{rate:.1f}",
        large,
        replayed,
        low,
        f"{core:.1%}",
        idle,
        f"{first:.2f}",
        typed,
        milliseconds(waits),
        f"{memory:.0f}",
    )


def milliseconds(waits):
    return f"{statistics.median(waits) * 1000:.0f}, {max(waits) * 1000:.0f}"


def main():
    warmup.wait()
    rows = [(n, *measure(["play", n], "r" if isinstance(load(n), Line) else "\x1b[C")) for n in PRESETS]
    rows.append(("Peer: a plain Textual app", *measure([], program=[sys.executable, "-m", "benchmarks.plain_app"])))
    headings = ("kB/s", "At 200x50", "Replay", "Low motion", "Core", "Idle bytes", "First screen, s")
    headings += ("Key at the bench, ms: median, most", "Key in a race, ms", "MB")
    table(("Preset", *headings), rows)
