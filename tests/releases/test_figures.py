"""A design keeps the score that the first release gave it."""

import json

import pytest

from tests.support import released

FIGURES = json.loads((released.TESTS / "reference" / "released.json").read_text())


@pytest.fixture(scope="module")
def cases():
    return released.cases()


def test_every_case_has_its_figures(cases):
    assert cases.keys() == FIGURES.keys()


@pytest.mark.parametrize("name", FIGURES)
def test_the_figures_are_the_releases(name, cases):
    found = released.figures(*cases[name])
    for what, expected in FIGURES[name].items():
        # The last bits of an interval depend on the machine's sine and cosine.
        assert found[what] == pytest.approx(expected, rel=1e-12), what
