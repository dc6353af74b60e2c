"""Other machines than ours: full disks, drives with no locks, Intel Macs, and Windows, which is mocked."""

import contextlib
import errno
import io
import os
import shlex
import subprocess
import sys
import threading
import tomllib
from pathlib import Path
from unittest import mock

import pytest
from packaging.requirements import Requirement

from kanbanlab.cli import main, output
from kanbanlab.course import locking
from kanbanlab.course.progress import Progress, progress_file, read_saved
from kanbanlab.course.record import Record
from kanbanlab.tui.terminal import courtesy
from tests.support.places import ROOT

QUICK = ["--engine", "simpy", "--replications", "2", "--set", "run.length=300 min", "--set", "run.warmup=0 s"]
DISK_FULL = "kanbanlab: the output cannot be written: No space left on device\n"
needs_a_full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


def on(system):
    """Only our own modules are told, since the libraries would go looking for the real thing."""
    stack = contextlib.ExitStack()

    class System:
        platform = system

        def __getattr__(self, name):
            return getattr(sys, name)

    for module in (main, output, courtesy):
        stack.enter_context(mock.patch.object(module, "sys", System()))
    return stack


def printing_to(stream, *words):
    """The exit code, and what was said on stderr."""
    err, code = io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["kanbanlab", *words]),
        mock.patch.object(sys, "stdout", stream),
        contextlib.redirect_stderr(err),
    ):
        try:
            main.main()
        except SystemExit as stop:
            code = stop.code
    return code, err.getvalue()


@needs_a_full_disk
@pytest.mark.parametrize("buffering", [1, 1_000_000])
@pytest.mark.parametrize(
    "words",
    [
        *(["run", "sunroof", *QUICK, *form] for form in ([], ["--json"], ["--csv"], ["--trace", "-"])),
        *(["sweep", "sunroof", "K1=1..2", *QUICK, *form] for form in ([], ["--csv"])),
        *map(str.split, ["list", "schema", "--version", "--help", "run --help", "progress", "check supply-chain"]),
    ],
    ids=lambda words: f"{words[0]} {words[-1]}",
)
def test_output_to_a_full_disk_gives_one_message(words, buffering):
    with Path("/dev/full").open("w", buffering, "utf-8") as full:
        code, said = printing_to(full, *words)
    assert (code, [line for line in said.splitlines(True) if not line.startswith("Warning")]) == (2, [DISK_FULL])


@needs_a_full_disk
def test_python_adds_nothing_to_that_message_as_it_exits():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([sys.executable, "-m", "kanbanlab", "--version"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr.decode()) == (2, DISK_FULL)


def test_closed_output_gives_one_message():
    assert printing_to(None, "list") == (2, "kanbanlab: the output cannot be written: it is closed\n")


def test_another_file_s_failure_is_not_blamed_on_the_output():
    with pytest.raises(OSError, match="elsewhere"), output.watched():
        raise OSError(errno.ENOSPC, "elsewhere")


@pytest.mark.parametrize("call", ["write", "flush"])
@pytest.mark.parametrize(("system", "is_quiet"), [("win32", True), ("linux", False)])
def test_einval_is_a_closed_pipe_on_windows_only(system, is_quiet, call):
    def fail(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    with on(system), mock.patch.object(stream := type("Pipe", (io.StringIO,), {})(), call, fail):
        assert (printing_to(stream, "--version")[1] == "") == is_quiet


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("--challenge size", "play --challenge size"),
        ("--ascii --theme list --challenge run", "play --ascii --theme list --challenge run"),
        ("--challenge size play", "play --challenge size"),
        ("--challenge=size", "play --challenge=size"),
        ("--title check -o new assign a", "assign --title check -o new a"),
        ("--name --profile submit a", "submit --name --profile a"),
        ("--json run size", "run --json size"),
    ],
)
def test_an_option_s_value_is_never_taken_for_a_command(typed, meant):
    assert main.with_a_command(typed.split()) == meant.split()


@pytest.mark.parametrize(
    ("system", "typed", "meant"),
    [
        ("win32", "check *.toml", "check a.toml b.toml"),
        ("win32", "check ?.toml [1]/*", "check a.toml b.toml [1]/c.toml"),
        ("win32", "check ~/*.toml *.csv", "check HOME/a.toml HOME/b.toml *.csv"),
        ("win32", "assign ~ --title * -o ~/new.json", "assign HOME --title * -o HOME/new.json"),
        ("win32", "run ~root a.time=+10% %HOME% $HOME", "run ~root a.time=+10% %HOME% $HOME"),
        ("linux", "check *.toml ~", "check *.toml ~"),
    ],
)
def test_patterns_are_filled_in_on_windows_only(system, typed, meant, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    Path("[1]").mkdir()
    for name in ("b.toml", "a.toml", "[1]/c.toml"):
        Path(name).touch()
    with on(system), mock.patch.object(type(main.app), "__call__") as parser:
        printing_to(io.StringIO(), *typed.split())
    assert [word.replace(str(tmp_path), "HOME") for word in parser.call_args.args[0]] == meant.split()


@pytest.mark.parametrize(
    ("text", "on_windows"),
    [
        (r"C:\lines\a.toml", r"C:\lines\a.toml"),
        ("my line.toml", '"my line.toml"'),
        ("Ana's.json", '"Ana\'s.json"'),
        ("R&D.csv", '"R&D.csv"'),
        ("my lines\\", r'"my lines\\"'),
        ('3" pipe', '"3"" pipe"'),
    ],
)
def test_advice_is_quoted_for_the_user_s_shell(text, on_windows):
    with on("win32"):
        assert output.shell_word(text) == on_windows
    with on("linux"):
        assert shlex.split(output.shell_word(text)) == [text]


def test_the_switch_interval_is_a_whole_millisecond_on_windows():
    with on("win32"), mock.patch("sys.setswitchinterval") as setting:
        courtesy.share_the_gil_finely()
    assert int(setting.call_args.args[0] * 1_000_000) // 1000 == 1


@pytest.mark.parametrize(
    ("system", "machine", "is_held"),
    [("darwin", "x86_64", True), ("darwin", "arm64", False), ("linux", "x86_64", False)],
)
def test_only_intel_macs_are_held_to_the_last_numba_with_wheels_for_them(system, machine, is_held):
    needs = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    place = {"sys_platform": system, "platform_machine": machine}
    ranges = [n.specifier for n in needs if n.name == "numba" and (not n.marker or n.marker.evaluate(place))]
    assert all("0.62.1" in allowed for allowed in ranges)
    assert any("0.63.0" not in allowed for allowed in ranges) == is_held


@pytest.fixture(params=["ENOLCK", "ENOSYS", "EOPNOTSUPP"])
def no_locks(request):
    number = getattr(errno, request.param)
    with mock.patch("fcntl.flock", side_effect=OSError(number, os.strerror(number))):
        yield


@pytest.mark.filterwarnings("error")
def test_two_games_on_a_drive_with_no_locks_keep_all_that_they_save(no_locks):
    def play(name):
        progress = Progress(progress_file())
        for number in range(10):
            progress.save(f"{name}{number}", Record(stars=1))

    games = [threading.Thread(target=play, args=[name]) for name in "ab"]
    for game in games:
        game.start()
    for game in games:
        game.join()
    assert len(read_saved(progress_file()).lessons) == 20


def test_a_game_that_died_on_a_drive_with_no_locks_blocks_no_later_save(no_locks, monkeypatch):
    monkeypatch.setattr(locking, "_SECONDS_TO_WAIT", 0.05)
    (mark := progress_file().with_suffix(".busy")).mkdir(parents=True)
    progress = Progress(progress_file())
    progress.save("a", Record(stars=1))
    assert progress.is_stored and not progress.notice and not mark.exists()
