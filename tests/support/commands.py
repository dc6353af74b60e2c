"""Runs the real command line inside the test's process."""

import contextlib
import io
import json
import sys
from typing import NamedTuple
from unittest import mock

from kanbanlab.cli.main import main


class Answer(NamedTuple):
    code: int
    out: str
    err: str


def command(*words):
    out, err, code = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["kanbanlab", *map(str, words)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
    return Answer(code, out.getvalue(), err.getvalue())


def json_of(*words):
    answer = command(*words, "--json")
    assert answer.code == 0, answer.err
    return json.loads(answer.out)


def refusal(*words):
    """The one message with which a command refuses its input."""
    answer = command(*words)
    assert (answer.code, answer.out) == (2, "")
    assert "Traceback" not in answer.err
    return answer.err
