"""Many games on one host, and marking a large class. Linux only.

`python -m benchmarks.classroom 30` measures only the games, and only that many.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from random import Random

from benchmarks.terminal import cpu_seconds, megabytes
from benchmarks.tools import PRESETS, table, timed
from kanbanlab.classroom.assignment import read_assignment
from kanbanlab.game.exercises import scenario_of
from kanbanlab.simulation import warmup
from tests.support.terminals import KANBANLAB, Terminal

SETS = {
    "Five lessons": ("variability", "number-and-size", "fewest-cards", "bins-and-spiders", "hidden-stock"),
    "The five studies' presets": (*PRESETS, "rework-cell", "supply-chain"),
}


def proportional_megabytes(game):
    """Memory that games share, such as the libraries' code, is divided among them."""
    return int(Path(f"/proc/{game.process.pid}/smaps_rollup").read_text().split("Pss:")[1].split()[0]) / 1024


def games_at_once(count):
    """The answers to a key while all animate, and then while all search."""
    arrived = [[] for _ in range(5)]

    def together(game, stage):
        """Each game's output is still read while it waits, or the game would stop."""
        arrived[stage].append(game)
        deadline = time.monotonic() + 120
        while len(arrived[stage]) < count:
            assert time.monotonic() < deadline, "another game has failed"
            game.listen(0.1)

    def student(game):
        game.wait_for("enter try it")
        together(game, 0)
        # Until it has loaded its engine.
        spent = -1
        while cpu_seconds(game) - spent > 0.01:
            spent = cpu_seconds(game)
            game.listen(1)
        together(game, 1)
        game.press("r", "is the first of")
        # Pausing takes the run out of its hurry, so that it is still playing at the end.
        game.press(" ", "paused")
        together(game, 2)
        game.press(" ")
        rng, waits = Random(game.process.pid), []
        before, began = cpu_seconds(game), time.perf_counter()
        for _ in range(6):
            game.listen(rng.uniform(1, 3))
            waits.append(timed(lambda: game.press(" ", "paused"))[0])
            game.press(" ")
        share = (cpu_seconds(game) - before) / (time.perf_counter() - began)
        together(game, 3)
        opening, searching = timed(lambda: game.press("o", "cancel"))[0], []
        for _ in range(3):
            game.listen(rng.uniform(0.5, 1.5))
            searching.append(timed(lambda: game.press("?", "choose a setting"))[0])
            game.press("q")
        together(game, 4)
        assert game.process.poll() is None, f"a game has ended: {game.received[-6000:].decode(errors='replace')}"
        return waits, [opening], searching, share, megabytes(game), proportional_megabytes(game)

    with ExitStack() as stack, ThreadPoolExecutor(count) as pool:
        settings = {"KANBANLAB_HOME": stack.enter_context(tempfile.TemporaryDirectory()), "KANBANLAB_THREADS": "1"}
        games = [
            stack.enter_context(Terminal("play", PRESETS[n % 3], "--profile", f"s{n}", **settings))
            for n in range(count)
        ]
        *timings, shares, peaks, proportional = zip(*pool.map(student, games), strict=True)
    waits = [sorted(1000 * wait for own in timing for wait in own) for timing in timings]
    figures = [f"{statistics.median(own):.0f}, {own[len(own) * 95 // 100]:.0f}" for own in waits]
    memory = f"{max(peaks):.0f}", f"{statistics.mean(proportional):.0f}"
    return count, figures[0], f"{sum(shares):.2f}", *figures[1:], *memory


def games(counts):
    warmup.wait()
    headings = ("Games", "Pause key, ms: median, 95th percentile", "Cores used", "`o` from all at once, ms")
    table(
        (*headings, "Help key while all search, ms", "Peak MB each", "MB each, sharing counted"),
        map(games_at_once, counts),
    )


def marking(title, names, students=300):
    """Each design is drawn within three steps of par. Equal ones are run once, so few knobs make for little work."""
    with tempfile.TemporaryDirectory() as folder:

        def command(*words):
            return subprocess.run([*KANBANLAB, *words], cwd=folder, check=True, capture_output=True).stdout

        command("assign", *names, "--seed", "1")
        assignment, rng = read_assignment(Path(folder, "assignment.json")), Random(1)
        Path(folder, "in").mkdir()
        for number in range(students):
            work = {}
            for exercise in assignment.exercises:
                knobs = scenario_of(assignment.playables[exercise.name]).knobs
                near = {n: [v for v in k.values if abs(v - exercise.par[n]) <= 3 * k.step] for n, k in knobs.items()}
                work[exercise.name] = {"design": {name: rng.choice(values) for name, values in near.items()}}
            head = {"format": 1, "kind": "submission", "assignment": assignment.id, "student": f"s{number}"}
            document = head | {"handed_in": "2026-01-01T00:00:00Z", "exercises": work}
            Path(folder, "in", f"{number}.json").write_text(json.dumps(document))
        seconds, report = timed(lambda: command("grade", "assignment.json", "in", "--json"))
        assert len(json.loads(report)["students"]) == students
        alone = sum(timed(lambda name=name: command("run", name))[0] for name in SETS["The five studies' presets"])
    return title, f"{seconds:.1f}", f"{seconds / alone:.1f}"


def main():
    games((1, 15, 30))
    headings = ("300 submissions of", "Seconds", "× one `run` of each of the five presets")
    table(headings, (marking(title, names) for title, names in SETS.items()))


if __name__ == "__main__":
    games(map(int, sys.argv[1:] or ["30"]))
