"""The reference answers, derived again from their Markov chains."""

import json

import pytest

from tests.support.markov import solve
from tests.support.places import REFERENCE

EXACT = json.loads((REFERENCE / "exact.json").read_text())


def edited(name, old, new, folder):
    path = folder / "line.toml"
    path.write_text((REFERENCE / f"{name}.toml").read_text().replace(old, new))
    return path


@pytest.mark.parametrize("name", EXACT)
def test_each_reference_figure_follows_from_its_chain(name):
    found = solve(REFERENCE / f"{name}.toml")
    assert {metric: round(value, 5) for metric, value in found.items()} == EXACT[name]


@pytest.mark.parametrize("cards", [1, 2, 9])
def test_the_solver_meets_the_formula_for_two_like_machines(cards, tmp_path):
    found = solve(edited("two-stations", "cards = 3", f"cards = {cards}", tmp_path))
    assert found["throughput"] == pytest.approx((cards + 1) / (cards + 2), abs=1e-9)


def test_the_solver_refuses_a_feature_that_it_does_not_model(tmp_path):
    with pytest.raises(TypeError, match="machines"):
        solve(edited("two-stations", "cards = 3", "cards = 3\nmachines = 2", tmp_path))
