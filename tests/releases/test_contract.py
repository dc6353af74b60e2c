"""A program that was written against the last release still works, and gets the same figures."""

import importlib
import json

import pytest

from tests.support import contract
from tests.support.commands import json_of
from tests.support.places import REFERENCE

RELEASED = json.loads((REFERENCE / "contract.json").read_text())


def assert_holds_all_of(released, found, path):
    """More keys may be added. A value that was null stands for any value."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in found, f"{path}.{key}"
            assert_holds_all_of(value, found[key], f"{path}.{key}")
    elif isinstance(released, list):
        assert len(found) == len(released), path
        for at, value in enumerate(released):
            assert_holds_all_of(value, found[at], f"{path}[{at}]")
    elif released is not None:
        assert found == pytest.approx(released, rel=1e-9, abs=1e-12), path


@pytest.mark.parametrize("line", contract.COMMANDS)
def test_a_command_keeps_its_keys_and_figures(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = contract.answer_to(line)
    if line == "list --json":
        # The catalogue may grow, and a season's length may change. Every entry keeps the released keys and types.
        for kind, released in RELEASED[line].items():
            assert len(found[kind]) >= len(released)
            assert all(type(one[key]) is type(value) for one in found[kind] for key, value in released[0].items())
        return
    assert_holds_all_of(RELEASED[line], found, "")


def test_every_flag_is_still_there():
    flags = contract.flags()
    for name, released in RELEASED["flags"].items():
        assert set(released) <= set(flags[name]), name


def test_every_function_keeps_its_arguments():
    signatures = contract.signatures()
    for name, released in RELEASED["signatures"].items():
        assert signatures[name][: len(released)] == released


@pytest.mark.parametrize(
    ("module", "names"), [("kanbanlab.search.problem", "Ask Steps Task"), ("kanbanlab.errors", "InputError")]
)
def test_the_promised_modules_import(module, names):
    assert set(names.split()) <= set(vars(importlib.import_module(module)))


def test_every_released_name_is_still_listed():
    listed = json_of("list")
    released = {
        "scenarios": "assembly auto-supplier gas-assembly press rework-cell rework-cheap-shipping sunroof "
        "sunroof-demand supply-chain ",
        "lessons": "bins-and-spiders container-size conwip demand-moves fewest-cards formulas-against-search "
        "hidden-stock improve levelling littles-law luck number-and-size one-loop pareto-front "
        "placing-cards push-and-pull real-card rework-and-lot-size takt-time three-parts two-feeders "
        "variability wrong-tool ",
        "seasons": "model-change summer-rush worn-press ",
    }
    for kind, names in released.items():
        assert set(names.split()) <= {one["name"] for one in listed[kind]}
