"""A short use of every dependency, through the installed kanbanlab. scripts/check-oldest runs it in an empty folder."""

import asyncio
import errno
import json
import re
import subprocess
import sys
from importlib.metadata import requires, version
from pathlib import Path
from unittest import mock

import openpyxl
import xlwt

from kanbanlab.course.progress import Progress, progress_file, read_saved
from kanbanlab.course.record import Record
from kanbanlab.tui.app import Game

# The slower station takes 2 minutes, so the line makes 30 an hour.
SHEET = [["Station", "Cycle time (s)"], ["Découpe", 60], ["Pièce soudée", 120]]


def kanbanlab(*words: str, code: int = 0) -> str:
    done = subprocess.run([sys.executable, "-m", "kanbanlab", *words], capture_output=True, encoding="utf-8")
    assert done.returncode == code and "Traceback" not in done.stderr, (words, done.returncode, done.stderr)
    return done.stderr if code else done.stdout


def the_bounds_are_what_is_installed() -> None:
    for need in requires("kanbanlab") or []:
        if ";" not in need:
            name, bound = re.split("[<>=]", need)[0], re.findall(r">=([\d.]+)", need)[0]
            print(f"  {name} {version(name)}")
            # A newer Python has no wheels of some old versions.
            assert sys.version_info >= (3, 12) or f"{version(name)}.".startswith(f"{bound}."), f"{need} was not tried"


def commands() -> None:
    assert "optimize" in kanbanlab("--help") and "--replications" in kanbanlab("run", "--help")
    assert "sunroof" in kanbanlab("list") and "oneOf" in json.loads(kanbanlab("schema"))
    assert "Missing argument" in kanbanlab("run", code=2) and "Missing argument" in kanbanlab("check", code=2)
    assert "--threads" in kanbanlab("run", "sunroof", "--threads", "0", code=2)
    assert "needs a terminal" in kanbanlab("--challenge", "size", code=2)
    assert "cost" in kanbanlab("run", "supply-chain")


def the_compiled_engine() -> None:
    words = ("run", "gas-assembly", "--replications", "2", "--json", "--engine")
    compiled, simpy = (json.loads(kanbanlab(*words, engine))["metrics"] for engine in ("compiled", "simpy"))
    assert compiled == simpy
    from kanbanlab.simulation import warmup

    assert warmup.is_cached()
    assert "throughput" in kanbanlab("sweep", "sunroof", "K1=1..4", "--replications", "2").casefold()
    assert json.loads(kanbanlab("optimize", "sunroof", "--budget", "30", "--json"))


def saving_progress() -> None:
    Progress(progress_file()).save("with locks", Record(stars=1))
    for number in (errno.ENOSYS, errno.ENOLCK):
        with mock.patch("fcntl.flock", side_effect=OSError(number, "no locks")):
            Progress(progress_file()).save(errno.errorcode[number], Record(stars=1))
    assert read_saved(progress_file()).lessons.keys() == {"with locks", "ENOSYS", "ENOLCK"}


def the_game() -> None:
    async def play() -> None:
        async with Game().run_test(size=(140, 40)) as pilot:
            await pilot.press("enter", "n")
            await pilot.pause(1)
            assert pilot.app.screen.tuning.playback.run.clock.time > 0
            await pilot.press("enter", "1")
            for _ in range(300):
                if pilot.app.screen.play.step.kind != "tune":
                    await pilot.press("e", "enter")
                    await pilot.pause(0.1)
            await pilot.press("2", "tab", "3", "enter", "e")
            for _ in range(300):
                if not pilot.app.screen.tuning.tries.stars:
                    await pilot.pause(0.1)
            assert pilot.app.screen.tuning.tries.stars

    asyncio.run(play())


def sheets() -> None:
    text = "".join(f"{name},{time}\n" for name, time in SHEET)
    Path("line.csv").write_text(text, "utf-8")
    Path("windows.csv").write_text(text, "cp1252")
    book, old_book = openpyxl.Workbook(), xlwt.Workbook()
    old_sheet = old_book.add_sheet("Line")
    for number, row in enumerate(SHEET):
        book.active.append(row)
        for column, cell in enumerate(row):
            old_sheet.write(number, column, cell)
    book.save("line.xlsx")
    old_book.save("line.xls")
    for name in ("line.csv", "windows.csv", "line.xlsx", "line.xls"):
        throughput = json.loads(kanbanlab("run", name, "--json"))["metrics"]["throughput"]["mean"]
        assert abs(throughput - 30) < 1, (name, throughput)


for check in (the_bounds_are_what_is_installed, commands, the_compiled_engine, saving_progress, the_game, sheets):
    check()
    print(f"Passed: {check.__name__.replace('_', ' ')}", flush=True)
