"""One result on every Python. From 3.12 `sum` rounds floats differently, and each numpy has its own last digits."""

import builtins
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import kanbanlab
from kanbanlab.arithmetic import add_up
from kanbanlab.search.catalog import METHODS
from kanbanlab.search.methods import surface
from tests.support.commands import command
from tests.support.lines import generated_line
from tests.support.places import ROOT

PACKAGE = str(Path(kanbanlab.__file__).parent)
PRESETS = sorted(path.stem for path in (ROOT / "scenarios").glob("*.toml"))


@pytest.fixture
def float_sums(monkeypatch):
    """The places in the package that have passed floats to `sum`."""
    places, plain_sum = set(), sum

    def watched_sum(numbers, start=0):
        numbers, caller = list(numbers), sys._getframe(1)
        if caller.f_code.co_filename.startswith(PACKAGE) and any(type(number) is float for number in numbers):
            places.add(f"{caller.f_code.co_filename}:{caller.f_lineno}")
        return plain_sum(numbers, start)

    monkeypatch.setattr(builtins, "sum", watched_sum)
    return places


def test_floats_are_added_from_left_to_right():
    assert add_up([0.1, 0.2, 0.3]) == (0.1 + 0.2) + 0.3 != 0.6
    assert add_up([1e16, 1.0, -1e16]) == 0


@pytest.mark.parametrize("preset", PRESETS)
def test_no_score_depends_on_how_sum_rounds(preset, float_sums):
    assert command("run", preset).code == 0
    command("size", preset)
    kanbanlab.optimize(preset, budget=30)
    assert not float_sums


def test_no_feature_of_a_line_depends_on_how_sum_rounds(float_sums):
    for seed in range(20):
        assert kanbanlab.simulate(generated_line(seed)).rank
    assert not float_sums


@pytest.mark.parametrize("method", METHODS)
def test_no_search_depends_on_how_sum_rounds(method, float_sums):
    line = kanbanlab.load("sunroof", {"run.length": "300 min", "run.warmup": "0 s"})
    kanbanlab.optimize("rework-cell" if method == "exact" else line, method, budget=150)
    assert not float_sums


def test_a_fit_does_not_depend_on_the_solver_s_last_digits(monkeypatch):
    rows = np.array(list(product(range(2, 7), repeat=3)), float)
    # No term in the last knob, so designs that differ only in it have to tie.
    responses = rows[:, 0] / 3 + rows[:, 0] * rows[:, 1] / 7
    predicted = surface.fit(rows, responses, quadratic=True).predict(rows)
    assert predicted == pytest.approx(responses, rel=1e-7) and len(set(predicted[:5])) == 1
    solve = np.linalg.lstsq
    monkeypatch.setattr(np.linalg, "lstsq", lambda *given, rcond: [solve(*given, rcond=rcond)[0] + 1e-14])
    other = surface.fit(rows, responses, quadratic=True)
    assert [other.predict(row[None])[0] for row in rows] == predicted.tolist()
