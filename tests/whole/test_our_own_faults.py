"""A fault of ours is owned up to, and a compiled engine that cannot be had is done without."""

import json
import os
import subprocess
import sys

import pytest

from tests.support.commands import command, json_of
from tests.support.terminals import KANBANLAB, Terminal

BROKEN_GAME = """
from kanbanlab.cli.main import main
from kanbanlab.tui.screens.home import Home
Home.draw = lambda self: 1 / 0
main()
"""
# As a later numba might be.
RENAMED = """
import numba.core.caching
del numba.core.caching.CompileResultCacheImpl
from kanbanlab.cli.main import main
main()
"""


def test_a_command_says_whose_fault_it_is_what_to_report_and_how_to_see_more(monkeypatch):
    monkeypatch.setattr("kanbanlab.evaluation.referee.Referee.score_all", lambda *_, **__: {}["gone"])
    with pytest.raises(KeyError):
        command("run", "sunroof")
    monkeypatch.delenv("KANBANLAB_DEBUG")
    answer = command("run", "sunroof")
    assert answer.code == 1 and "Traceback" not in answer.err
    for words in ("a fault of its own", "KeyError", "in evaluation/referee.py, line", "KANBANLAB_DEBUG"):
        assert words in answer.err


def test_the_game_says_so_too(monkeypatch):
    monkeypatch.delenv("KANBANLAB_DEBUG")
    with Terminal(program=[sys.executable, "-c", BROKEN_GAME]) as game:
        game.wait_for("KANBANLAB_DEBUG")
        assert game.process.wait(30) == 1


@pytest.mark.parametrize(
    ("program", "settings"),
    [(KANBANLAB, {"NUMBA_DISABLE_JIT": "1"}), ([sys.executable, "-c", RENAMED], {})],
    ids=["switched off", "renamed"],
)
def test_simpy_serves_when_the_compiled_engine_cannot_be_had(program, settings):
    words = ["run", "sunroof", "--replications", "2", "--engine", "compiled"]
    done = subprocess.run([*program, *words, "--json"], env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 0 and "The SimPy engine serves" in " ".join(done.stderr.split()), done.stderr
    assert json.loads(done.stdout)["metrics"] == json_of(*words)["metrics"]
